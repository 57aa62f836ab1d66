//! Propagation that costs what has changed, and does more only while that is cheap.
//!
//! When one of `n` tasks is placed, the earliest start of every other may move. Moving them all
//! after each decision makes a dive quadratic, though the search reads only the next one. So a run
//! narrows just the items that have changed, and a *pass* over the rest is made at a [`Pace`]. Once
//! a pass has been put off, the engine reports the variable that it is about to branch on as changed.

use microcp::kernel::{Outcome, Priority};

use super::Pace;
use crate::domains::{Predicate, Side};
use crate::engine::{Engine, Past, Propagator, State};

/// What a change at one place came to.
pub(crate) struct Update {
    /// A pass could still narrow this item.
    pub(crate) is_open: bool,
    /// The change may narrow other items.
    pub(crate) affects_others: bool,
}

/// A constraint on many items, one at each place, with its own copy of what it needs of their bounds.
///
/// The copy is as of the last run, so it is at least as tight as at any inference that still stands.
pub(crate) trait Items: 'static {
    const NAME: &'static str;

    /// Refreshes the copy. Backtracking may have loosened the bounds.
    fn update(&mut self, state: &mut State, place: usize) -> Update;

    /// Draws what follows for the whole, once the copy is true.
    fn check(&mut self, state: &mut State, changed: &[usize]) -> Outcome {
        let _ = (state, changed);
        Ok(())
    }

    /// Tightens the bounds of one item. If it is fixed and breaks the constraint, this or `check` fails.
    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome;

    /// Narrows the open items that the changes since the last pass may affect.
    fn pass(&mut self, state: &mut State, open: &[usize]) -> Outcome {
        open.iter().try_for_each(|&place| {
            state.yield_if_stopped()?;
            self.narrow(state, place)
        })
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>);
}

const CLOSED: usize = usize::MAX;

pub(crate) struct OnDemand<T> {
    items: T,
    changed: Vec<usize>,
    open: Vec<usize>,
    /// Where each place stands in `open`.
    positions: Vec<usize>,
    needs_pass: bool,
    pace: Pace,
}

impl<T: Items> OnDemand<T> {
    pub(crate) fn post(
        engine: &mut Engine,
        priority: Priority,
        places: Vec<impl IntoIterator<Item = Side>>,
        items: T,
    ) {
        let on_demand = OnDemand {
            items,
            changed: Vec::new(),
            open: Vec::new(),
            positions: vec![CLOSED; places.len()],
            needs_pass: false,
            pace: Pace::new(&engine.parameters),
        };
        engine.post_with_changes(priority, places, on_demand);
    }

    fn set_open(&mut self, place: usize, is_open: bool) {
        let position = self.positions[place];
        if is_open && position == CLOSED {
            self.positions[place] = self.open.len();
            self.open.push(place);
        } else if !is_open && position != CLOSED {
            self.positions[self.open[self.open.len() - 1]] = position;
            self.open.swap_remove(position);
            self.positions[place] = CLOSED;
        }
    }
}

impl<T: Items> Propagator for OnDemand<T> {
    fn name(&self) -> &'static str {
        T::NAME
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        while let Some(place) = state.next_change() {
            let Update { is_open, affects_others } = self.items.update(state, place);
            self.set_open(place, is_open);
            self.needs_pass |= affects_others;
            self.changed.push(place);
        }
        // A stop leaves the rest of the list to the next run. A failure undoes its changes.
        let mut outcome = self.items.check(state, &self.changed);
        while outcome.is_ok() && !self.changed.is_empty() {
            state.yield_if_stopped()?;
            outcome = self.changed.pop().map_or(Ok(()), |place| self.items.narrow(state, place));
        }
        self.changed.clear();
        outcome?;
        if self.needs_pass && self.pace.starts(state, self.open.len()) {
            state.spend(4 * self.open.len());
            self.items.pass(state, &self.open)?;
            self.pace.finish(state, self.open.len());
            self.needs_pass = false;
        } else if self.needs_pass {
            state.defer();
        }
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        self.items.explain(past, inferred, hint, reason)
    }
}
