//! One measure of every contender of a ranking: the totals, their intervals and their differences.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::{Kind, Measure, Total};
use crate::report::document::Value;
use crate::report::format::{count, list, plural};
use crate::report::query::Better;
use crate::report::ranking::{Contender, Ranking, Split};
use crate::report::stats::{Mean, Sample, mean, median};

/// One for each problem.
pub type Values = Vec<Option<f64>>;

pub struct Scores<'a> {
    pub measure: &'a Measure,
    ranking: &'a Ranking<'a>,
    /// Of each contender. Those that have any values have them on the same problems.
    pub rows: Vec<Values>,
}

impl<'a> Scores<'a> {
    pub fn new(measure: &'a Measure, ranking: &'a Ranking<'a>) -> Self {
        let is_pointless = ranking.contenders.len() == 1
            && matches!(measure.kind, Kind::Points(_) | Kind::Alone | Kind::SpeedUp);
        let values = |contender: &Contender<'a>| {
            let entries = contender.entries.iter().zip(&ranking.problems);
            let values = entries.map(|(entry, problem)| {
                measure.fair_value(entry, problem, &ranking.query.attributes)
            });
            let is_void = is_pointless
                || matches!(measure.kind, Kind::Integral)
                    && !contender.has_traces(&ranking.problems);
            Vec::from_iter(values.map(|value| {
                value.filter(|&value| !is_void && measure.total.inward(value).is_finite())
            }))
        };
        let mut rows = Vec::from_iter(ranking.contenders.iter().map(values));
        let mut filled =
            Vec::from_iter(rows.iter_mut().filter(|row| row.iter().any(Option::is_some)));
        for problem in 0..ranking.problems.len() {
            if filled.iter().any(|row| row[problem].is_none()) {
                filled.iter_mut().for_each(|row| row[problem] = None);
            }
        }
        Self { measure, ranking, rows }
    }

    /// On each problem, the best of any contender. There is none of what they take from each other.
    pub fn virtual_best(&self) -> Values {
        let is_shared = matches!(self.measure.kind, Kind::Points(_) | Kind::Alone);
        let best = |problem: usize| {
            let values = self.rows.iter().map(|row| row[problem]).collect::<Option<Vec<_>>>()?;
            values
                .into_iter()
                .filter(|_| !is_shared && self.measure.better.is_some())
                .min_by(|&a, &b| self.order(Some(a), Some(b)))
        };
        (0..self.ranking.problems.len()).map(best).collect()
    }

    /// On each problem, the mean of the contenders at these `places`.
    pub fn blend(&self, places: &[usize]) -> Values {
        let total = self.measure.total;
        let blend = |problem: usize| {
            let values = places.iter().map(|&place| Some(total.inward(self.rows[place][problem]?)));
            Some(total.outward(values.sum::<Option<f64>>()? / places.len() as f64))
        };
        (0..self.ranking.problems.len()).map(blend).collect()
    }

    pub fn total(&self, values: &Values) -> Option<f64> {
        let (total, values) = (self.measure.total, values.iter().flatten().copied());
        values.clone().next()?;
        match total {
            Total::Sum => Some(values.sum::<f64>() + 0.0),
            Total::Mean | Total::Geometric(_) => {
                Some(total.outward(mean(values.map(|value| total.inward(value)))))
            }
            Total::Median => median(&Vec::from_iter(values)),
            Total::Min => values.reduce(f64::min),
            Total::Max => values.reduce(f64::max),
        }
    }

    pub fn totals(&self) -> Vec<Option<f64>> {
        self.rows.iter().map(|row| self.total(row)).collect()
    }

    /// The better total is the lesser, and any is better than none.
    pub fn order(&self, a: Option<f64>, b: Option<f64>) -> Ordering {
        // Sums of the same values in another order differ in their last bits.
        let key = |total: Option<f64>| {
            total.map_or(f64::INFINITY, |total| {
                f64::from_bits(
                    (self.sign() * total + 0.0).to_bits().saturating_add(1 << 15) & !0xffff,
                )
            })
        };
        key(a).total_cmp(&key(b))
    }

    fn sign(&self) -> f64 {
        if self.measure.better == Some(Better::More) { -1.0 } else { 1.0 }
    }

    /// The least and the most that one problem can give.
    fn range(&self) -> Option<RangeInclusive<f64>> {
        match self.measure.kind {
            Kind::Points(_) => Some(0.0..=self.ranking.contenders.len() as f64 - 1.0),
            Kind::Closed | Kind::Alone | Kind::Unanswered => Some(0.0..=1.0),
            Kind::Integral | Kind::FinalGap | Kind::BestGap => Some(0.0..=100.0),
            Kind::Penalised(_) | Kind::SpeedUp | Kind::Formula(_) => None,
        }
    }

    /// The mean or the sum of `values`, if the total is either.
    fn estimate(
        &self,
        values: impl Iterator<Item = Option<f64>>,
        range: Option<RangeInclusive<f64>>,
    ) -> Option<Mean> {
        let samples = self
            .ranking
            .problems
            .iter()
            .zip(values)
            .filter_map(|(problem, value)| Some((problem.cluster, value?)));
        let samples: Vec<Sample> = samples.collect();
        let mean = match range {
            Some(range) if !samples.is_empty() => Mean::within(range, &samples),
            _ => Mean::of(&samples)?,
        };
        match self.measure.total {
            Total::Sum => Some(mean.times(samples.len() as f64)),
            Total::Mean | Total::Geometric(_) => Some(mean),
            Total::Median | Total::Min | Total::Max => None,
        }
    }

    /// The ends of the total's 95% interval over the problems.
    pub fn interval(&self, values: &Values) -> Option<(f64, f64)> {
        let total = self.measure.total;
        let mean =
            self.estimate(values.iter().map(|value| Some(total.inward((*value)?))), self.range())?;
        let least = if values.iter().flatten().all(|&value| value >= 0.0) { 0.0 } else { f64::MIN };
        Some((total.outward(mean.low).max(least), total.outward(mean.high)))
            .filter(|(low, high)| low < high)
    }

    /// By how much `first` is better than `second`, problem by problem, and whether that is sure.
    /// For a geometric mean it is a factor.
    pub fn lead(&self, first: &Values, second: &Values) -> Option<(Mean, bool)> {
        let total = self.measure.total;
        let leads = first
            .iter()
            .zip(second)
            .map(|(a, b)| Some(self.sign() * (total.inward((*b)?) - total.inward((*a)?)) + 0.0));
        let lead = self.estimate(leads, self.range().map(|range| -range.end()..=*range.end()))?;
        let factor = Mean { value: lead.value.exp(), low: lead.low.exp(), high: lead.high.exp() };
        Some((if self.is_geometric() { factor } else { lead }, lead.low > 0.0))
    }

    pub fn is_geometric(&self) -> bool {
        matches!(self.measure.total, Total::Geometric(_))
    }

    /// The total as a table shows it.
    pub fn value(&self, values: &Values, with_interval: bool) -> Value {
        let interval = || with_interval.then(|| self.interval(values)).flatten();
        let value = |total| match self.measure.kind {
            Kind::Closed => Value::Tally(total, interval()),
            Kind::Alone | Kind::Unanswered => Value::Tally(total, None),
            // A sum or an extreme of counts is one too.
            Kind::Formula(_)
                if !matches!(self.measure.total, Total::Mean | Total::Geometric(_))
                    && total.fract() == 0.0 =>
            {
                Value::Tally(total, None)
            }
            _ if with_interval => Value::Estimate(total, interval()),
            _ => Value::Number(total),
        };
        self.total(values).map(value).into()
    }

    /// The totals of `rows`, with the best marked unless they are all the same.
    pub fn column(&self, rows: &[Values], with_interval: bool) -> Vec<Value> {
        let totals = Vec::from_iter(rows.iter().map(|row| self.total(row)));
        let best = totals.iter().copied().min_by(|&a, &b| self.order(a, b)).flatten();
        let is_best = |total| self.order(total, best).is_eq();
        let is_marked = self.measure.better.is_some()
            && totals.iter().any(|&total| total.is_some() && !is_best(total));
        let values = rows.iter().zip(&totals);
        values
            .map(|(row, &total)| {
                self.value(row, with_interval).best_if(is_marked && is_best(total))
            })
            .collect()
    }

    /// What the measure is, for a caption.
    pub fn definition(&self) -> String {
        let clock = self.ranking.query.clock.name();
        match &self.measure.kind {
            Kind::Points(Split::Seconds) => format!("On each problem, every two solvers share a point as in the MiniZinc Challenge: by the better solution, then a proof, then the {clock} in whole seconds."),
            Kind::Points(Split::Fine) => format!("Fine points split a point between two proofs by the {clock} as measured."),
            Kind::Closed | Kind::Alone | Kind::Unanswered => String::new(),
            Kind::Penalised(k) => format!("PAR{k} is the mean {clock}, with {k} times the limit for a problem left open."),
            Kind::Integral => "The primal integral is the mean gap to the best known objective, over the time limit.".into(),
            Kind::FinalGap => "The final gap is the mean relative distance between a run's solution and its own bound, or 100% without either.".into(),
            Kind::BestGap => "The gap to best is the mean relative distance from the best known objective, or 100% with no solution.".into(),
            Kind::SpeedUp => format!("The speed-up is the geometric mean of the {clock} of {} divided by a solver's, over the problems that all close.", self.ranking.baseline),
            Kind::Formula(_) => {
                let total = match self.measure.total {
                    Total::Sum => "the sum".into(),
                    Total::Mean => "the mean".into(),
                    Total::Geometric(0.0) => "the geometric mean".into(),
                    Total::Geometric(shift) => format!("the geometric mean, shifted by {shift},"),
                    Total::Median => "the median".into(),
                    Total::Min => "the least".into(),
                    Total::Max => String::from("the most"),
                };
                let which = if self.measure.needs_closing { "that all close" } else { "on which all have a value" };
                format!("“{}” is {total} over the problems {which}.", self.ranking.query.label(&self.measure.heading))
            }
        }
    }

    /// The same, with how many problems count here and who has no value.
    pub fn explanation(&self) -> String {
        let counted = self.rows.iter().map(|row| row.iter().flatten().count()).max().unwrap_or(0);
        let lacking = self
            .ranking
            .contenders
            .iter()
            .zip(&self.rows)
            .filter(|(_, row)| row.iter().all(Option::is_none));
        let lacking = list(lacking.map(|(contender, _)| &contender.name));
        let is_partial = matches!(self.measure.kind, Kind::SpeedUp | Kind::Formula(_));
        let mut text = self.definition();
        match self.measure.kind {
            Kind::Formula(_) if counted == 0 && self.measure.needs_closing => {
                return text + " There are none; `unfinished` counts the others too.";
            }
            Kind::Formula(_) if counted == 0 => return text + " There are none.",
            _ if counted == 0 => return String::new(),
            _ if is_partial => {
                text += &format!(
                    " That is {} of {}.",
                    count(counted as u64),
                    plural(self.ranking.problems.len(), "problem")
                )
            }
            _ => {}
        }
        match self.measure.kind {
            _ if lacking.is_empty() => text,
            Kind::Integral => {
                format!("{text} There is none for {lacking}, whose solutions have no stored times.")
            }
            _ => format!("{text} There is none for {lacking}."),
        }
    }
}

impl Total {
    /// To the scale on which values are averaged. A value that has no logarithm is not finite there.
    fn inward(self, value: f64) -> f64 {
        if let Self::Geometric(shift) = self { (value + shift).ln() } else { value }
    }

    fn outward(self, mean: f64) -> f64 {
        if let Self::Geometric(shift) = self { mean.exp() - shift } else { mean }
    }
}
