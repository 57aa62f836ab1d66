//! Scheduling, and the propagation loop (§3.2).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::queues::{Batch, HIGH, NESTED, PRIORITIES};
use super::{Closure, Engine, Fail, Listener, Outcome};

/// How many events of each class the engine has handled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EventCounts {
    /// Runs of a [`Closure`].
    pub closures: u64,
    /// Runs of a [`ValueClosure`](super::ValueClosure) that a list asked for.
    pub values: u64,
    /// Runs of a [`ValueClosure`](super::ValueClosure) that a trigger map asked for.
    pub triggers: u64,
    /// Reductions of a [`Countdown`](super::Countdown), which run nothing.
    pub ticks: u64,
}

impl EventCounts {
    /// Runs of a closure taken from a queue, whatever its class.
    pub fn propagations(&self) -> u64 {
        self.closures + self.values + self.triggers
    }
}

impl std::ops::AddAssign for EventCounts {
    fn add_assign(&mut self, other: Self) {
        self.closures += other.closures;
        self.values += other.values;
        self.triggers += other.triggers;
        self.ticks += other.ticks;
    }
}

/// A request to stop, which any thread can make. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Makes a handle that has no request yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks to stop.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether anyone has asked to stop.
    #[inline(always)]
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Value,
    Trigger,
}

/// Why propagation ended short of a fixpoint.
pub(super) enum Halt {
    Failed,
    Stopped,
}

impl From<Fail> for Halt {
    fn from(_: Fail) -> Halt {
        Halt::Failed
    }
}

#[derive(Clone, Copy)]
pub(super) struct ValueEvent {
    closure: u32,
    class: Class,
    value: i64,
}

impl ValueEvent {
    #[inline(always)]
    pub(super) fn new(listener: Listener, value: i64, class: Class) -> Self {
        ValueEvent { closure: listener.target(), class, value }
    }
}

impl Engine {
    /// Runs `change`, then propagates.
    #[inline]
    pub fn enforce(&mut self, change: impl FnOnce(&mut Engine) -> Outcome) -> Outcome {
        if self.failed || change(self).is_err() {
            return self.fail();
        }
        self.propagate()
    }

    /// Runs scheduled closures, the highest priority first, until none is left or one fails.
    ///
    /// It also returns `Err` as soon as a [stop](Self::stop_on) is requested. The engine has then not
    /// [failed](Self::has_failed), and keeps its pending events for the next call.
    pub fn propagate(&mut self) -> Outcome {
        if self.failed {
            return self.fail();
        }
        let caller = self.running;
        let outcome = match self.check_stop().and_then(|()| self.settle()) {
            Ok(()) => Ok(()),
            Err(Halt::Failed) if !std::mem::take(&mut self.has_yielded) => self.fail(),
            Err(_) => Err(Fail),
        };
        self.running = if caller.is_inert() { Closure::inert(self.running.index) } else { caller };
        outcome
    }

    #[inline(always)]
    fn settle(&mut self) -> Result<(), Halt> {
        // What is left of the batch at the front of each lower queue.
        let mut batches = [None; HIGH];
        loop {
            if !self.value_queue.is_empty() || self.queues.has_waiting(HIGH) {
                self.settle_high()?;
            }
            if self.queues.has_waiting(NESTED) {
                self.hand_to_nested_kernels();
                continue;
            }
            let next = |priority| self.queues.next(priority, &mut batches[priority]);
            let Some(closure) = (0..HIGH).rev().find_map(next) else {
                return Ok(());
            };
            self.check_stop()?;
            self.run_closure(closure)?;
        }
    }

    /// Most events are handled here, so the loop has a function and its registers to itself.
    #[inline(never)]
    fn settle_high(&mut self) -> Result<(), Halt> {
        self.run_value_events()?;
        let mut front = self.queues.front(HIGH);
        while let Some(batch) = front {
            for closure in batch {
                self.check_stop()?;
                self.run_closure(closure)?;
                self.run_value_events()?;
            }
            front = self.queues.advance(HIGH);
        }
        Ok(())
    }

    #[inline(always)]
    fn check_stop(&self) -> Result<(), Halt> {
        if self.is_stopping() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Makes propagation heed `stop`, in place of any earlier handle.
    pub fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// The handle that propagation heeds. During a search, a request through it ends the search.
    pub fn stop_handle(&self) -> &Stop {
        &self.stop
    }

    /// Whether a [stop](Self::stop_on) has been requested.
    #[inline(always)]
    pub(crate) fn is_stopping(&self) -> bool {
        self.stop.is_requested()
    }

    /// Lets a [`Closure`] whose run may be long give way to a stop: `cp.yield_if_stopped()?`.
    ///
    /// That `Err` is no failure. The closure runs again, from its start, when propagation goes on.
    /// While a model loads it ends the loading. Anywhere else, as in a value closure, it does nothing.
    #[inline(always)]
    pub fn yield_if_stopped(&mut self) -> Outcome {
        if self.is_stopping() { self.give_way() } else { Ok(()) }
    }

    #[cold]
    fn give_way(&mut self) -> Outcome {
        if self.failed || self.running.is_inert() {
            return if self.is_loading { Err(Fail) } else { Ok(()) };
        }
        self.schedule(self.running);
        self.has_yielded = true;
        Err(Fail)
    }

    /// The events handled since the engine was made.
    pub fn event_counts(&self) -> EventCounts {
        self.counts
    }

    /// Puts a closure in its queue, unless it is there already or has retired.
    /// The handle of a [`ValueClosure`](super::ValueClosure), which has no value to give it, does nothing.
    #[inline]
    pub fn schedule(&mut self, closure: Closure) {
        self.queues.add(Batch::of(closure));
    }

    #[inline(always)]
    pub(super) fn run_closure(&mut self, closure: Closure) -> Outcome {
        self.counts.closures += 1;
        self.queues.unschedule(closure);
        self.call(closure, 0)
    }

    #[inline(always)]
    pub(super) fn run_value_events(&mut self) -> Result<(), Halt> {
        while !self.value_queue.is_empty() {
            self.check_stop()?;
            let Some(event) = self.value_queue.pop_front() else { break };
            match event.class {
                Class::Value => self.counts.values += 1,
                Class::Trigger => self.counts.triggers += 1,
            }
            self.call(Closure::inert(event.closure), event.value)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn call(&mut self, closure: Closure, value: i64) -> Outcome {
        self.running = closure;
        let body = self.bodies[closure.index()].take();
        let mut body = body.expect("a closure must not run inside itself");
        let outcome = body(self, value);
        // The place is empty, so there is nothing to drop and no need to check.
        std::mem::forget(self.bodies[closure.index()].replace(body));
        outcome
    }

    /// Drops the pending events, but for those of priority 0, which run.
    fn fail(&mut self) -> Outcome {
        self.failed = true;
        let culprit = self.running;
        while let Some(daemons) = self.queues.take(0) {
            // The state has failed already, so a daemon's own outcome changes nothing.
            daemons.for_each(|daemon| self.run_closure(daemon).unwrap_or(()));
        }
        self.running = culprit;
        self.discard_events();
        Err(Fail)
    }

    #[inline]
    pub(super) fn discard_events(&mut self) {
        self.value_queue.clear();
        (0..PRIORITIES).for_each(|priority| self.queues.discard(priority));
        if !self.nested.is_empty() {
            self.discard_nested_events();
        }
    }
}
