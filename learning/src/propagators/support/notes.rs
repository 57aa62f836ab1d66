//! Hints that do not fit in a number.

use microcp::kernel::Outcome;

use crate::domains::{Moment, Predicate};
use crate::engine::State;

/// What a propagator must remember of each of its lazy inferences, for as long as that stands.
pub(crate) struct Notes<T>(Vec<(Moment, T)>);

impl<T> Notes<T> {
    pub(crate) fn new() -> Self {
        Notes(Vec::new())
    }

    /// Infers lazily, with a hint that [`get`](Self::get) turns back into the note.
    pub(crate) fn infer(&mut self, state: &mut State, predicate: Predicate, note: T) -> Outcome {
        if state.holds(predicate) {
            return Ok(());
        }
        let now = state.domains.now();
        while self.0.pop_if(|undone| undone.0 >= now).is_some() {}
        self.0.push((now, note));
        state.infer_lazily(predicate, self.0.len() as u32 - 1)
    }

    pub(crate) fn get(&self, hint: u32) -> &T {
        &self.0[hint as usize].1
    }
}
