//! Noticing a propagation that drags on, at no cost to one that does not.
//!
//! A full trail drops the entries that repeat. That is off the hot path, and happens only where the
//! same cells are written again and again. Once enough have gone, a service's *remedy* gets to look
//! at the *clues* that were left for it, and may find a short cut.

use std::any::Any;

use super::propagation::{Class, ValueEvent};
use super::{Cell, Engine, Outcome};

/// It may take about as many steps as it is given.
pub(crate) type Remedy = fn(&mut Engine, usize) -> Outcome;

/// How many clues hold in this state. Any beyond them are left over from a branch that is gone.
const CLUE_COUNT: Cell = Cell(Cell::ZEROS_LEN as u32);
/// How many steps it takes to read those.
const CLUE_SIZE: Cell = Cell(CLUE_COUNT.0 + 1);
/// The cells that every engine starts with.
pub(super) const RESERVED_CELLS: usize = CLUE_SIZE.0 as usize + 1;

/// A step of a remedy takes about as long as this many writes.
const WRITES_PER_STEP: usize = 8;

#[derive(Default)]
pub(super) struct Stalls {
    clues: Vec<Box<dyn Any>>,
    remedy: Option<Remedy>,
    /// The entries that the trail has dropped since the remedy last ran.
    dropped: usize,
    /// Each run that finds no failure doubles the wait, so a long propagation pays a bounded share.
    fruitless_runs: u32,
}

impl Engine {
    /// Keeps a clue, which takes `size` steps to read, until the engine backtracks.
    pub(crate) fn leave_clue(&mut self, clue: impl Any, size: usize, remedy: Remedy) {
        let count = self.add(CLUE_COUNT, 1) as usize;
        self.add(CLUE_SIZE, size as i64);
        self.stalls.clues.truncate(count - 1);
        self.stalls.clues.push(Box::new(clue));
        self.stalls.remedy = Some(remedy);
    }

    pub(crate) fn clues<T: Any>(&self) -> impl Iterator<Item = &T> {
        let clues = &self.stalls.clues[..self.get(CLUE_COUNT) as usize];
        clues.iter().filter_map(|clue| clue.downcast_ref())
    }

    /// Hears that the trail has dropped some entries, which may be in the middle of any closure.
    pub(super) fn note_dropped(&mut self, entries: usize) {
        let size = self.get(CLUE_SIZE) as usize;
        let Some(remedy) = self.stalls.remedy.filter(|_| size > 0) else { return };
        let steps = (4 * size + 256).saturating_mul(1 << self.stalls.fruitless_runs.min(30));
        self.stalls.dropped += entries;
        if self.stalls.dropped / WRITES_PER_STEP < steps {
            return;
        }
        self.stalls.dropped = 0;
        self.stalls.fruitless_runs += 1;
        // As a value event it comes before the closures that keep each other running.
        let caller = self.running;
        let closure = self.value_closure(move |cp, _| {
            // No constraint asked for it, so it is not among their events.
            cp.counts.values -= 1;
            remedy(cp, steps).inspect_err(|_| cp.stalls.fruitless_runs = 0)
        });
        self.running = caller;
        self.value_queue.push_back(ValueEvent::new(closure.with(0), 0, Class::Value));
    }
}
