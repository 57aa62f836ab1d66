//! Runs a costly propagator only while it pays.

use microcp::kernel::Outcome;

use crate::domains::Predicate;
use crate::engine::{Past, Propagator, State};

/// So many fruitless runs earn one more skip.
const PATIENCE: u32 = 16;

/// Wraps a propagator whose constraint something cheaper already enforces, so that it may skip a run.
/// The longer it has found nothing, the more runs it skips.
pub(crate) struct Redundant<P> {
    inner: P,
    fruitless: u32,
    skips: u32,
}

impl<P> Redundant<P> {
    pub(crate) fn new(inner: P) -> Self {
        Redundant { inner, fruitless: 0, skips: 0 }
    }
}

impl<P: Propagator> Propagator for Redundant<P> {
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn cells(&self) -> usize {
        self.inner.cells()
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        if self.skips > 0 && state.domains.level() > 0 {
            self.skips -= 1;
            return Ok(());
        }
        let before = state.domains.now();
        let outcome = self.inner.propagate(state);
        let has_paid = outcome.is_err() || state.domains.now() > before;
        self.fruitless = if has_paid { self.fruitless / 2 } else { (self.fruitless + 1).min(4096) };
        self.skips = if has_paid { 0 } else { self.fruitless / PATIENCE };
        outcome
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        self.inner.explain(past, inferred, hint, reason)
    }
}
