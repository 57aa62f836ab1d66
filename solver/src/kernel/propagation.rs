//! Scheduling, and the propagation loop (§3.2).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::closures::{PRIORITIES, Slot};
use super::{Cell, Closure, Engine, Fail, Listener, Outcome};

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

pub(super) struct ValueEvent {
    closure: u32,
    class: Class,
    value: i64,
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
        while !self.stop.is_requested() {
            let outcome = if let Some(event) = self.value_queue.pop_front() {
                self.run_value_event(event)
            } else if let Some(closure) = self
                .queues
                .iter_mut()
                .rev()
                .find_map(|queue| queue.pop_front())
            {
                self.run_closure(closure)
            } else {
                return Ok(());
            };
            if outcome.is_err() {
                return self.fail();
            }
        }
        Err(Fail)
    }

    /// Makes propagation heed `stop`, in place of any earlier handle.
    pub fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// The events handled since the engine was made.
    pub fn event_counts(&self) -> EventCounts {
        self.counts
    }

    /// Puts a closure in its queue, unless it is there already or has retired.
    ///
    /// An idempotent closure may schedule itself, to go on after cheaper ones have run.
    #[inline]
    pub fn schedule(&mut self, closure: Closure) {
        self.enqueue(closure, !Slot::DEAF);
    }

    #[inline(always)]
    fn enqueue(&mut self, closure: Closure, unless: u8) {
        let slot = &mut self.slots[closure.index()];
        if slot.state & unless == 0 {
            slot.state |= Slot::QUEUED;
            let priority = slot.priority as usize % PRIORITIES;
            match slot.kernel {
                None => self.queues[priority].push_back(closure),
                Some(kernel) => self.enqueue_nested(kernel, priority, closure),
            }
        }
    }

    #[inline(always)]
    pub(super) fn schedule_value(&mut self, closure: u32, value: i64, class: Class) {
        self.value_queue.push_back(ValueEvent {
            closure,
            class,
            value,
        });
    }

    #[inline(always)]
    pub(super) fn dispatch(&mut self, listener: Listener, class: Class) {
        match listener.kind() {
            Listener::CLOSURE => self.enqueue(Closure(listener.target()), !0),
            Listener::VALUE => self.schedule_value(listener.target(), listener.argument(), class),
            _ => {
                self.counts.ticks += 1;
                if self.add(Cell(listener.target()), -listener.argument()) < 0 {
                    self.enqueue(self.closure_behind(listener), !0);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn closure_behind(&self, listener: Listener) -> Closure {
        match listener.kind() {
            Listener::COUNTDOWN => Closure(self.get(Cell(listener.target()).plus(1)) as u32),
            _ => Closure(listener.target()),
        }
    }

    #[inline(always)]
    pub(super) fn run_closure(&mut self, closure: Closure) -> Outcome {
        self.counts.closures += 1;
        self.call(closure.0, 0)
    }

    #[inline(always)]
    pub(super) fn run_value_event(&mut self, event: ValueEvent) -> Outcome {
        self.counts.values += u64::from(event.class == Class::Value);
        self.counts.triggers += u64::from(event.class == Class::Trigger);
        self.call(event.closure, event.value)
    }

    #[inline(always)]
    fn call(&mut self, index: u32, value: i64) -> Outcome {
        self.running = index;
        let slot = &mut self.slots[index as usize];
        slot.state = slot.state & !Slot::QUEUED | slot.while_running;
        let mut body = slot
            .body
            .take()
            .expect("a closure must not run inside itself");
        let outcome = body(self, value);
        let slot = &mut self.slots[index as usize];
        slot.state &= !Slot::DEAF;
        // The slot is empty, so there is nothing to drop and no need to check.
        std::mem::forget(slot.body.replace(body));
        outcome
    }

    /// Drops the pending events, but for those of priority 0, which run.
    fn fail(&mut self) -> Outcome {
        self.failed = true;
        self.discard_events(1);
        let culprit = self.running;
        while let Some(daemon) = self.queues[0].pop_front() {
            // The state has failed already, so a daemon's own outcome changes nothing.
            let _ = self.run_closure(daemon);
            self.discard_events(1);
        }
        self.running = culprit;
        Err(Fail)
    }

    #[inline]
    pub(super) fn discard_events(&mut self, from_priority: usize) {
        self.value_queue.clear();
        let nested = self.nested.iter_mut().flat_map(|kernel| &mut kernel.queues);
        self.queues[from_priority..]
            .iter_mut()
            .chain(nested)
            .for_each(|queue| {
                while let Some(closure) = queue.pop_back() {
                    self.slots[closure.index()].state &= !Slot::QUEUED;
                }
            });
    }
}
