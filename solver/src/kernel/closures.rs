//! Closures, stored once, and the listeners that refer to them.

use super::queues::{Batch, INERT, NESTED};
use super::{Cell, Engine, Kernel, Outcome};

/// The queue that a closure waits in. Value events come before all of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(pub(super) u8);

impl Priority {
    /// Priority 0: runs last, and runs even after a failure. For daemons that observe.
    pub const ALWAYS: Priority = Priority(0);
    /// For global constraints.
    pub const LOW: Priority = Priority(1);
    /// For work that is linear in the size of a constraint.
    pub const MEDIUM: Priority = Priority(2);
    /// For constant-time work.
    pub const HIGH: Priority = Priority(3);
}

/// A stored closure. It is in its queue at most once, however many events ask for it (AC-3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[must_use = "a closure runs only if it is scheduled or subscribed"]
pub struct Closure {
    pub(super) index: u32,
    /// Where it waits in the queues.
    pub(super) entry: u32,
}

/// A stored closure that runs once for each event, and receives its value (AC-5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "a closure runs only if it is subscribed"]
pub struct ValueClosure(pub(super) u32);

/// A trailed number that events reduce at once, and that schedules a closure while it is below its alarm.
///
/// It lets a propagator sleep through any number of events until they add up to something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Countdown(Cell);

/// What an event does: schedule a [`Closure`], call a [`ValueClosure`] or reduce a [`Countdown`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "a listener hears nothing until it is subscribed"]
pub struct Listener(pub(super) i64);

impl Closure {
    /// A dense number, from 0 in order of creation, to index side tables with.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}

impl ValueClosure {
    /// A listener that calls this closure with `tag`, which tells it who changed.
    pub fn with(self, tag: i32) -> Listener {
        Listener::pack(Listener::VALUE, self.0, tag)
    }
}

impl Countdown {
    /// A listener that takes `amount` off this countdown.
    pub fn by(self, amount: u32) -> Listener {
        Listener::pack(Listener::COUNTDOWN, self.0.0, amount as i32)
    }

    /// The cell that holds what is left. It starts at 0.
    pub fn cell(self) -> Cell {
        self.0
    }

    /// The cell that holds the least that may be left without waking the closure. It starts at 0.
    pub fn alarm(self) -> Cell {
        self.0.plus(Countdown::ALARM)
    }

    pub(super) const ALARM: usize = 1;
    pub(super) const CLOSURE: usize = 2;
}

impl From<Closure> for Listener {
    fn from(closure: Closure) -> Self {
        let Batch { entry, bits } = Batch::of(closure);
        Listener::pack(Listener::CLOSURES, entry, bits as i32)
    }
}

// A listener fits a cell: its kind in two bits, a target in thirty and an argument in the rest.
impl Listener {
    pub(super) const CLOSURES: i64 = 1;
    pub(super) const VALUE: i64 = 2;
    pub(super) const COUNTDOWN: i64 = 3;

    pub(super) fn pack(kind: i64, target: u32, argument: i32) -> Self {
        Listener(kind | i64::from(target) << 2 | i64::from(argument) << 32)
    }

    #[inline(always)]
    pub(super) fn kind(self) -> i64 {
        self.0 & 3
    }

    #[inline(always)]
    pub(super) fn target(self) -> u32 {
        self.0 as u32 >> 2
    }

    #[inline(always)]
    pub(super) fn argument(self) -> i64 {
        self.0 >> 32
    }

    #[inline(always)]
    pub(super) fn batch(self) -> Batch {
        Batch { entry: self.target(), bits: self.argument() as u32 }
    }

    /// One listener that does the work of both, if they schedule closures of one batch.
    pub(super) fn merged(self, other: Listener) -> Option<Listener> {
        (self.kind() == Listener::CLOSURES && self.0 as u32 == other.0 as u32)
            .then_some(Listener(self.0 | other.0))
    }
}

/// Absent while it runs, since it borrows the engine that owns it.
pub(super) type Body = Option<Box<dyn FnMut(&mut Engine, i64) -> Outcome>>;

/// What a closure is, besides its body.
pub(super) struct Slot {
    pub(super) kernel: Option<Kernel>,
    /// Or else `INERT`, for a value closure, which only its own events may run.
    pub(super) priority: u8,
    /// Whether it is in a queue of its nested kernel.
    pub(super) is_queued: bool,
}

impl Engine {
    /// Stores a closure. It runs when [scheduled](Self::schedule), or when an event asks for it.
    pub fn closure(
        &mut self,
        priority: Priority,
        mut body: impl FnMut(&mut Engine) -> Outcome + 'static,
    ) -> Closure {
        self.store(priority.0, Some(Box::new(move |cp, _| body(cp))))
    }

    /// Stores a closure whose every run ends with [`reached_fixpoint`](Self::reached_fixpoint).
    pub fn idempotent_closure(
        &mut self,
        priority: Priority,
        mut body: impl FnMut(&mut Engine) -> Outcome + 'static,
    ) -> Closure {
        self.closure(priority, move |cp| body(cp).and_then(|()| cp.reached_fixpoint()))
    }

    /// Stores a closure for value events and triggers.
    pub fn value_closure(
        &mut self,
        body: impl FnMut(&mut Engine, i64) -> Outcome + 'static,
    ) -> ValueClosure {
        ValueClosure(self.store(INERT as u8, Some(Box::new(body))).index)
    }

    /// Makes a countdown, and the closure that it schedules from a body that may use it.
    pub fn countdown<F>(
        &mut self,
        priority: Priority,
        body: impl FnOnce(Countdown) -> F,
    ) -> (Countdown, Closure)
    where
        F: FnMut(&mut Engine) -> Outcome + 'static,
    {
        let countdown = self.new_countdown();
        let closure = self.closure(priority, body(countdown));
        self.wake_by(countdown, closure);
        (countdown, closure)
    }

    /// Lets a countdown's closure sleep until less than `alarm` is left, which may be at once.
    #[inline(always)]
    pub fn set_alarm(&mut self, countdown: Countdown, alarm: i64) {
        let [left, old, closure] = self.record(countdown.0);
        // Any alarm from what is left up goes off at the next tick, so one is as good as another.
        if old.min(left) != alarm {
            self.set(countdown.alarm(), alarm);
        }
        if left < alarm {
            self.queues.add(Listener(closure).batch());
        }
    }

    /// A countdown that must be given its closure by [`wake_by`](Self::wake_by).
    pub(crate) fn new_countdown(&mut self) -> Countdown {
        Countdown(self.cells(Countdown::CLOSURE + 1, 0).at(0))
    }

    pub(crate) fn wake_by(&mut self, countdown: Countdown, closure: Closure) {
        self.set(countdown.0.plus(Countdown::CLOSURE), Listener::from(closure).0);
    }

    fn store(&mut self, priority: u8, body: Body) -> Closure {
        assert!(self.slots.len() < 1 << 30, "an engine holds at most 2^30 closures");
        // From here on, a claim may come from the constraint being posted and not from its poster.
        self.end_run();
        // Daemons stay in the root kernel, which alone still runs after a failure.
        let stays = priority == Priority::ALWAYS.0 || priority == INERT as u8;
        let kernel = self.host.filter(|_| !stays);
        self.slots.push(Slot { kernel, priority, is_queued: false });
        self.bodies.push(body);
        self.queues.reserve(self.slots.len());
        self.closure_at(self.slots.len() as u32 - 1)
    }

    #[inline(always)]
    pub(super) fn closure_at(&self, index: u32) -> Closure {
        let lane = |slot: &Slot| if slot.kernel.is_some() { NESTED } else { slot.priority.into() };
        Closure::in_lane(index, self.slots.get(index as usize).map_or(INERT, lane))
    }

    /// The closure that is running, or else the last that ran: after a failure, the one that failed.
    #[inline]
    pub fn running(&self) -> Closure {
        if self.running.is_inert() { self.closure_at(self.running.index) } else { self.running }
    }

    /// Leaves `running` as a record only, so that no later call can act on that closure.
    #[inline(always)]
    pub(super) fn end_run(&mut self) {
        self.running = Closure::inert(self.running.index);
    }

    /// Drops the events that the running closure has raised for itself: it has nothing more to prune.
    /// It does nothing where [`retire`](Self::retire) does nothing.
    ///
    /// Returns `Ok`, so that it can end the closure.
    #[inline(always)]
    pub fn reached_fixpoint(&mut self) -> Outcome {
        self.queues.unschedule(self.running);
        Ok(())
    }

    /// Stops running the running closure until the engine backtracks: its work is done.
    ///
    /// It never touches another closure. So it does nothing outside a run, as at posting, nor in a
    /// [`ValueClosure`], nor once the run has stored a closure: the call may then come from what is
    /// being posted. A closure that hands its work to a new constraint retires first, and then posts.
    ///
    /// Returns `Ok`, so that it can end the closure.
    #[inline]
    pub fn retire(&mut self) -> Outcome {
        if self.queues.is_active(self.running) {
            self.queues.set_active(self.running, false);
            self.retired.push(self.running);
        }
        Ok(())
    }
}
