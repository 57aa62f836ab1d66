//! How often to do work that may be left undone.

use crate::engine::State;
use crate::parameters::Parameters;

/// The first levels hold a search's assumptions. What is inferred there serves all the rest.
const SHALLOW: u32 = 2;
/// What an inference costs later on: its place in the log, its spreading and its undoing.
const WORK_OF_INFERENCE: u64 = 32;

/// A pass that costs `k` times as much as a cheap one waits for `k²` turns.
///
/// A dive gives a constraint on `n` variables some `n` turns. With this rule all its passes together
/// cost about the same at any size, and the strength fades with the size rather than ends at one.
/// What passes infer stays in the log, so the costly ones also pause while that is long.
pub(crate) struct Pace {
    cheap: f64,
    most_events: usize,
    /// What the last pass cost for each item.
    rate: f64,
    waited: u64,
    started_at: u64,
}

fn clock(state: &State) -> u64 {
    state.domains.work + WORK_OF_INFERENCE * u64::from(state.domains.now())
}

impl Pace {
    pub(crate) fn new(parameters: &Parameters) -> Pace {
        Pace {
            cheap: parameters.cheap_pass as f64,
            most_events: parameters.costly_pass_events,
            rate: 0.0,
            waited: 0,
            started_at: 0,
        }
    }

    pub(crate) fn is_shallow(state: &State) -> bool {
        state.domains.level() <= SHALLOW
    }

    /// Takes a turn, and tells whether to make a pass over so many items.
    #[inline]
    pub(crate) fn starts(&mut self, state: &State, items: usize) -> bool {
        self.waited += 1;
        self.started_at = clock(state);
        let cost = self.rate * items as f64 / self.cheap;
        let has_room = state.domains.log.len() <= self.most_events + 2 * state.domains.variables();
        cost <= 1.0 || has_room && cost * cost <= self.waited as f64 || Pace::is_shallow(state)
    }

    /// The pass has ended without a failure. One that fails has paid for itself.
    #[inline]
    pub(crate) fn finish(&mut self, state: &State, items: usize) {
        self.rate = (clock(state) - self.started_at) as f64 / items.max(1) as f64;
        self.waited = 0;
    }
}
