//! How much better the next solution should be.
//!
//! Asking only for "better" can take a solution for each value of the objective. So the step
//! doubles while solutions keep coming, and falls back when one does not.

use crate::parameters::Parameters;

#[derive(Default)]
pub(crate) struct ObjectiveStep {
    /// Solutions in a row.
    streak: u64,
}

impl ObjectiveStep {
    /// The cost to ask for, if that is more than one step below `best`. No solution costs less than `bound`.
    pub(crate) fn target(&self, bound: i64, best: i64, parameters: &Parameters) -> Option<i64> {
        let doublings = self.streak.saturating_sub(parameters.step_patience).min(61);
        let step = (1 << doublings).min((best - bound + 1) / 2);
        (step > 1).then(|| best - step)
    }

    pub(crate) fn record(&mut self, has_found: bool) {
        self.streak = if has_found { (self.streak + 1).min(64) } else { self.streak / 2 };
    }
}
