//! The engine: everything that the kernel owns, and backtracking over it.

use std::collections::VecDeque;
use std::fmt;

use super::closures::{Body, Closure, Listener, Slot};
use super::nested::{Kernel, Nested};
use super::propagation::{EventCounts, Stop, ValueEvent};
use super::queues::Queues;
use super::stalls::Stalls;
use super::trail::{Trail, TrailMark};

/// The current state has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fail;

impl fmt::Display for Fail {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("propagation failed")
    }
}

impl std::error::Error for Fail {}

/// The result of anything that can prove the current state inconsistent.
pub type Outcome = Result<(), Fail>;

/// Owns all state, closures and queues. Everything else is a `Copy` handle into it.
pub struct Engine {
    pub(super) trail: Trail,
    pub(super) bodies: Vec<Body>,
    pub(super) slots: Vec<Slot>,
    pub(super) listeners: Vec<Listener>,
    pub(super) retired: Vec<Closure>,
    pub(super) queues: Queues,
    pub(super) value_queue: VecDeque<ValueEvent>,
    pub(super) nested: Vec<Nested>,
    /// The nested kernel that takes new closures, if any.
    pub(super) host: Option<Kernel>,
    /// The closure whose run this is. Between runs it is inert, and tells only which ran last.
    pub(super) running: Closure,
    pub(super) failed: bool,
    pub(super) stop: Stop,
    /// Whether the `Err` on its way up is a closure giving way to a stop, and no failure.
    pub(super) has_yielded: bool,
    /// Whether a stop may cut even posting short, since the engine is then thrown away.
    pub(crate) is_loading: bool,
    pub(super) counts: EventCounts,
    pub(super) stalls: Stalls,
    levels: Vec<Level>,
    pending: Vec<Pending>,
}

/// The events that were waiting at a `push`. The `pop` undoes their work, so they must wait again.
struct Pending {
    depth: usize,
    closures: Vec<Closure>,
    values: VecDeque<ValueEvent>,
}

/// The length of every arena at a `push`.
struct Level {
    trail: TrailMark,
    slots: u32,
    listeners: u32,
    retired: u32,
    nested: u32,
    failed: bool,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// Makes an empty engine.
    pub fn new() -> Self {
        Engine {
            trail: Trail::default(),
            bodies: Vec::new(),
            slots: Vec::new(),
            listeners: Vec::new(),
            retired: Vec::new(),
            queues: Queues::default(),
            value_queue: VecDeque::new(),
            nested: Vec::new(),
            host: None,
            running: Closure::inert(0),
            failed: false,
            has_yielded: false,
            is_loading: false,
            stop: Stop::new(),
            counts: EventCounts::default(),
            stalls: Stalls::default(),
            levels: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Saves the current state, with any events that wait. That is cheapest at a fixpoint.
    #[inline]
    pub fn push(&mut self) {
        // A nested kernel's closures wait behind its loop, which is in a queue unless it is running.
        if !self.queues.is_empty() || !self.value_queue.is_empty() || !self.running.is_inert() {
            self.save_pending();
        }
        self.levels.push(Level {
            trail: self.trail.push(),
            slots: self.slots.len() as u32,
            listeners: self.listeners.len() as u32,
            retired: self.retired.len() as u32,
            nested: self.nested.len() as u32,
            failed: self.failed,
        });
    }

    /// Returns to the last saved state, and forgets all that was created or posted since.
    ///
    /// # Panics
    /// If no state is saved.
    pub fn pop(&mut self) {
        let level = self.levels.pop().expect("pop without a matching push");
        self.discard_events();
        for &closure in &self.retired[level.retired as usize..] {
            self.queues.set_active(closure, true);
        }
        self.retired.truncate(level.retired as usize);
        self.trail.pop(level.trail);
        if self.slots.len() > level.slots as usize {
            self.bodies.truncate(level.slots as usize);
            self.slots.truncate(level.slots as usize);
            self.nested.truncate(level.nested as usize);
        }
        self.listeners.truncate(level.listeners as usize);
        self.failed = level.failed;
        if !self.pending.is_empty() {
            self.restore_pending();
        }
    }

    #[cold]
    fn save_pending(&mut self) {
        let nested = self.nested.iter().flat_map(|kernel| kernel.queues.iter().flatten());
        let closures = self.queues.waiting().chain(nested.copied()).collect();
        let (depth, values) = (self.depth(), self.value_queue.clone());
        self.pending.push(Pending { depth, closures, values });
    }

    #[cold]
    fn restore_pending(&mut self) {
        if let Some(pending) = self.pending.pop_if(|pending| pending.depth == self.levels.len()) {
            pending.closures.into_iter().for_each(|closure| self.schedule(closure));
            self.value_queue.extend(pending.values);
        }
    }

    /// The number of saved states.
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    /// Whether propagation has failed in this state. It stays failed until [`pop`](Self::pop).
    pub fn has_failed(&self) -> bool {
        self.failed
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Engine")
            .field("depth", &self.depth())
            .field("has_failed", &self.failed)
            .finish_non_exhaustive()
    }
}
