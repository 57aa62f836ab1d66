//! The global constraints that decomposition has left, each encoded or on bounds.

use microcp::kernel::Outcome;
use microcp::model::Global;
use microcp::propagators::Relation;

use super::Encoder;
use crate::domains::{IntVar, Predicate};
use crate::propagators::Task;
use crate::propagators::on_bounds::{Loads, NValue, Precede, Rectangle, Rectangles};

impl Encoder {
    /// `is_encoded` says whether the budget allows a Boolean for each value or pair.
    pub(super) fn global(&mut self, global: Global<IntVar>, is_encoded: bool) -> Outcome {
        match global {
            Global::AllDifferent { vars }
            | Global::AllDifferentValues { vars }
            | Global::AllDifferentBounds { vars } => self.all_different(&vars, is_encoded),
            Global::AllDifferentExcept { vars, except } => {
                self.distinct(&vars, &except, is_encoded && self.is_narrow(&vars))
            }
            Global::Circuit { next } => self.circuit(&next, false, is_encoded),
            Global::Subcircuit { next } => self.circuit(&next, true, is_encoded),
            Global::Inverse { f, g } => self.inverse(&f, &g, is_encoded),
            Global::Table { vars, tuples } => self.table(&vars, &tuples, is_encoded),
            Global::Regular { vars, automaton } => self.regular(&vars, &automaton, is_encoded),
            Global::Disjunctive { starts, durations } => {
                self.disjunctive(&starts, &durations, is_encoded)
            }
            Global::Cumulative { starts, durations, demands, capacity } => {
                let task = |at: usize| Task {
                    start: starts[at],
                    duration: durations[at],
                    demand: demands[at],
                };
                self.cumulative((0..starts.len()).map(task).collect(), capacity)
            }
            Global::Cardinality { vars, values, counts } => self.loads(
                vars.into_iter().map(|x| (x, 1)).collect(),
                values.into_iter().zip(counts).collect(),
                is_encoded,
            ),
            Global::Packing { bins, weights, loads } => {
                bins.iter().try_for_each(|&x| self.confine(x, 0, loads.len() as i64 - 1))?;
                self.loads(
                    bins.into_iter().zip(weights).filter(|item| item.1 > 0).collect(),
                    (0..).zip(loads).collect(),
                    is_encoded,
                )
            }
            Global::Diffn { x, y, width, height, strict } => {
                width.iter().chain(&height).try_for_each(|size| self.clause([size.at_least(0)]))?;
                let rectangle =
                    |at: usize| Rectangle { corner: [x[at], y[at]], size: [width[at], height[at]] };
                for members in (0..x.len()).map(|at| [width[at], height[at], x[at], y[at]]) {
                    self.groups.add(&members, &members);
                }
                Rectangles::post(&mut self.engine, (0..x.len()).map(rectangle).collect(), strict);
                Ok(())
            }
            Global::NValue { vars, count } => {
                self.clause([count.at_least(i64::from(!vars.is_empty()))])?;
                self.groups.add(&vars, &[count]);
                NValue::post(&mut self.engine, &vars, count);
                Ok(())
            }
            Global::ValuePrecede { chain, vars } => {
                Precede::post(&mut self.engine, &vars, &chain);
                Ok(())
            }
            _ => unreachable!("decomposition has replaced or refused {}", global.name()),
        }
    }

    /// Each bin is a value, and the total weight of the items that take it. The weights are positive.
    fn loads(
        &mut self,
        items: Vec<(IntVar, i64)>,
        mut bins: Vec<(i64, IntVar)>,
        is_encoded: bool,
    ) -> Outcome {
        bins.sort_by_key(|bin| bin.0);
        for pair in bins.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            self.equal(Predicate::TRUE, pair[0].1, pair[1].1)?;
        }
        bins.dedup_by_key(|bin| bin.0);
        let between = |(min, max): (i64, i64)| {
            bins.partition_point(|bin| bin.0 < min)..bins.partition_point(|bin| bin.0 <= max)
        };

        // The weight that each bin could get, as its difference from the bin before, and the weight that must go to some bin.
        let (mut steps, mut least) = (vec![0; bins.len() + 1], 0);
        for &(x, weight) in &items {
            let (range, reach) = (self.bounds(x), between(self.bounds(x)));
            least += if reach.len() as i64 > range.1 - range.0 { weight } else { 0 };
            steps[reach.start] += weight;
            steps[reach.end] -= weight;
        }
        let mut most = 0;
        for (bin, step) in bins.iter().zip(steps) {
            most += step;
            self.confine(bin.1, 0, most)?;
        }
        let loads = Vec::from_iter(bins.iter().map(|bin| bin.1));
        self.groups.add(&Vec::from_iter(items.iter().map(|item| item.0)), &loads);
        let loads = Vec::from_iter(loads.into_iter().map(|load| (1, load)));
        self.linear(Predicate::TRUE, &loads, Relation::GreaterEqual, least.into())?;
        if !is_encoded {
            Loads::post(&mut self.engine, items, bins);
            return Ok(());
        }
        let mut sums = Vec::from_iter(bins.iter().map(|bin| vec![(-1, bin.1)]));
        for &(x, weight) in &items {
            self.heed_stop()?;
            for value in self.values(x) {
                for bin in between((value, value)) {
                    let equal = self.equals(x, value);
                    sums[bin].push((weight, self.indicator(equal)));
                }
            }
        }
        self.at_most(Predicate::TRUE, &loads, items.iter().map(|item| i128::from(item.1)).sum())?;
        sums.iter().try_for_each(|terms| self.linear(Predicate::TRUE, terms, Relation::Equal, 0))
    }
}
