//! Runs a costly propagator only while it pays.

use microcp::kernel::{Outcome, Priority};

use super::Pace;
use crate::domains::{Predicate, Side};
use crate::engine::{Engine, Past, Propagator, State};

/// Wraps a propagator whose constraint something cheaper already enforces, so that it may skip a run.
/// The longer it has found nothing, and the more a run costs, the more runs it skips.
pub(crate) struct Redundant<P> {
    inner: P,
    pace: Pace,
    fruitless: u64,
    skips: u64,
    patience: u64,
    most_skips: u64,
    most_restless_events: usize,
}

impl<P: Propagator> Redundant<P> {
    pub(crate) fn post(engine: &mut Engine, watched: impl IntoIterator<Item = Side>, inner: P) {
        let parameters = engine.parameters.clone();
        let redundant = Redundant {
            inner,
            pace: Pace::new(&parameters),
            fruitless: 0,
            skips: 0,
            patience: parameters.redundant_patience,
            most_skips: parameters.redundant_skips,
            most_restless_events: parameters.redundant_restless_events,
        };
        if parameters.redundant {
            let _ = engine.post(Priority::LOW, watched, redundant);
        }
    }
}

impl<P: Propagator> Propagator for Redundant<P> {
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        // Its steps would hide a cycle from the engine, which can cut short those of the cheaper constraints.
        if state.domains.restless_events > self.most_restless_events {
            return Ok(());
        }
        let is_due = self.pace.starts(state, 1);
        if !is_due || self.skips > 0 && state.domains.level() > 0 {
            self.skips = self.skips.saturating_sub(1);
            return Ok(());
        }
        let before = state.domains.now();
        let outcome = self.inner.propagate(state).map(|()| self.pace.finish(state, 1));
        if outcome.is_err() || state.domains.now() > before {
            (self.fruitless, self.skips) = (self.fruitless / 2, 0);
        } else {
            self.fruitless = (self.fruitless + 1).min(self.most_skips * self.patience);
            self.skips = self.fruitless / self.patience;
        }
        outcome
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        self.inner.explain(past, inferred, hint, reason)
    }
}
