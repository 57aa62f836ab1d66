//! How much better the next solution should be.
//!
//! Asking only for "better" can take a solution for each value of the objective. So the step
//! doubles while solutions keep coming, and falls back when one does not.

#[derive(Default)]
pub(crate) struct Probe {
    /// Solutions in a row.
    streak: u32,
}

/// So many solutions in a row are no sign of crawling.
const PATIENCE: u32 = 2;

impl Probe {
    /// The cost to ask for, if that is more than one step below `best`. No solution costs less than `floor`.
    pub(crate) fn target(&self, floor: i64, best: i64) -> Option<i64> {
        let step = (1 << self.streak.saturating_sub(PATIENCE).min(61)).min((best - floor + 1) / 2);
        (step > 1).then(|| best - step)
    }

    pub(crate) fn record(&mut self, has_found: bool) {
        self.streak = if has_found { (self.streak + 1).min(64) } else { self.streak / 2 };
    }
}
