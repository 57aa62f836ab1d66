//! The lower bounds of variables that all differ. Negated views give the upper ones.
//!
//! When as many variables lie within an interval as it has values, it is a *Hall interval*: they
//! use it up, and every other variable must keep out (Puget, 1998). The reason is that each lies
//! within the interval, whatever its own bounds (Downing, Feydy and Stuckey, 2012).
//!
//! Taken by rising maximum, each variable gets the least free value from its minimum on. The taken
//! values form runs, and a run that ends at the maximum of its last variable is a Hall interval.

use microcp::kernel::Outcome;

use super::support::Notes;
use crate::domains::{IntVar, Predicate};
use crate::engine::{Past, Propagator, State};
use crate::parameters::Parameters;

pub(crate) struct HallIntervals {
    /// Each variable with its bounds at the start of the run, by rising maximum.
    vars: Vec<(IntVar, i64, i64)>,
    /// Disjoint and in order, as are the `full` ones.
    runs: Vec<(i64, i64)>,
    full: Vec<(i64, i64)>,
    is_lazy: bool,
    /// A variable, and the interval that it has left.
    notes: Notes<(IntVar, (i64, i64))>,
}

impl HallIntervals {
    pub(crate) fn new(
        vars: impl ExactSizeIterator<Item = IntVar>,
        parameters: &Parameters,
    ) -> HallIntervals {
        HallIntervals {
            is_lazy: vars.len() >= parameters.lazy_reasons_from,
            vars: vars.map(|x| (x, 0, 0)).collect(),
            runs: Vec::new(),
            full: Vec::new(),
            notes: Notes::new(),
        }
    }

    /// Takes the least free value from `min` on, and returns the run that it joins.
    fn take(&mut self, min: i64) -> (i64, i64) {
        let at = self.runs.partition_point(|run| run.1 + 1 < min);
        match self.runs.get_mut(at) {
            Some(run) if run.0 <= min => run.1 += 1,
            _ => self.runs.insert(at, (min, min)),
        }
        if self.runs.get(at + 1).is_some_and(|next| next.0 == self.runs[at].1 + 1) {
            self.runs[at].1 = self.runs.remove(at + 1).1;
        }
        self.runs[at]
    }

    /// That the first `count` variables that lie within an interval do so.
    fn within(&self, count: usize, (first, last): (i64, i64)) -> impl Iterator<Item = Predicate> {
        let inside =
            self.vars[..count].iter().filter(move |&&(_, min, max)| first <= min && max <= last);
        inside.flat_map(move |(x, ..)| [x.at_least(first), x.at_most(last)])
    }
}

impl Propagator for HallIntervals {
    fn name(&self) -> &'static str {
        "hall_intervals"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        state.spend(10 * self.vars.len());
        self.vars
            .iter_mut()
            .for_each(|(x, min, max)| (*min, *max) = (state.min(*x), state.max(*x)));
        self.vars.sort_by_key(|&(_, _, max)| max);
        self.runs.clear();
        self.full.clear();
        for number in 0..self.vars.len() {
            let (x, min, max) = self.vars[number];
            let at = self.full.partition_point(|full| full.1 < min);
            if let Some(&full) = self.full.get(at).filter(|full| full.0 <= min) {
                let beyond = x.at_least(full.1 + 1);
                if self.is_lazy {
                    self.notes.infer(state, beyond, (x, full))?;
                } else {
                    state.infer(beyond, self.within(number, full).chain([x.at_least(full.0)]))?;
                }
            }
            let run = self.take(min);
            if run.1 == max {
                self.full.truncate(self.full.partition_point(|full| full.0 < run.0));
                self.full.push(run);
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, _: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let &(x, (first, last)) = self.notes.get(hint);
        let own = self.vars.iter().position(|each| each.0 == x);
        let others = self.vars.iter().enumerate().filter(|each| Some(each.0) != own);
        let within = others.map(|(_, (y, ..))| [y.at_least(first), y.at_most(last)]);
        let within = within.filter(|both| both.iter().all(|&each| past.held(each)));
        reason
            .extend(within.take((last - first + 1) as usize).flatten().chain([x.at_least(first)]));
    }
}
