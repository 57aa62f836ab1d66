//! A running average for each value of a variable. On a wide domain, neighbouring values share one.

use crate::fd::IntVar;
use crate::kernel::Engine;

const MAX_SLOTS: u64 = 128;

/// How much of an average the newest sample is.
const SAMPLE_WEIGHT: f64 = 1.0 / 8.0;

pub(super) struct ValueScores {
    min: i64,
    width: i64,
    scores: Vec<Option<f64>>,
}

impl ValueScores {
    pub(super) fn new(cp: &Engine, x: IntVar) -> ValueScores {
        let (min, max) = x.bounds(cp);
        let span = max.abs_diff(min) + 1;
        let width = span.div_ceil(MAX_SLOTS);
        ValueScores { min, width: width as i64, scores: vec![None; span.div_ceil(width) as usize] }
    }

    pub(super) fn record(&mut self, value: i64, sample: f64) {
        let slot = self.slot(value);
        if let Some(score) = self.scores.get_mut(slot) {
            *score = Some(score.map_or(sample, |old| old + SAMPLE_WEIGHT * (sample - old)));
        }
    }

    /// The least value that `x` has in each slot, and the slot's average if it has had a sample.
    pub(super) fn of(&self, cp: &Engine, x: IntVar) -> impl Iterator<Item = (i64, Option<f64>)> {
        let next = move |&value: &i64| x.next_value(cp, self.slot_end(value) + 1);
        std::iter::successors(Some(x.min(cp)), next)
            .map(|value| (value, self.scores.get(self.slot(value)).copied().flatten()))
    }

    /// The value with the least average, where one that has had no sample counts as 0.
    pub(super) fn least(&self, cp: &Engine, x: IntVar) -> i64 {
        let scores = self.of(cp, x).map(|(value, score)| (value, score.unwrap_or(0.0)));
        let least = scores.min_by(|a, b| a.1.total_cmp(&b.1));
        least.map_or(x.min(cp), |(value, _)| value)
    }

    /// The last value that shares a slot with `value`.
    pub(super) fn slot_end(&self, value: i64) -> i64 {
        self.min + ((value - self.min).div_euclid(self.width) + 1) * self.width - 1
    }

    fn slot(&self, value: i64) -> usize {
        (value - self.min).div_euclid(self.width) as usize
    }
}
