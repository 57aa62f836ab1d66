//! Kernels as first-class objects (§3.5).

use std::collections::VecDeque;
use std::num::NonZeroU32;

use super::closures::{PRIORITIES, Slot};
use super::{Closure, Engine, Outcome, Priority};

/// A nested kernel: its own queues, and its own loop, which is a closure in its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(NonZeroU32);

pub(super) struct Nested {
    pub(super) queues: [VecDeque<Closure>; PRIORITIES],
    propagation_loop: Closure,
}

impl Kernel {
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl Engine {
    /// Makes a kernel inside the current one, where `propagation_loop` waits at `priority`.
    ///
    /// The loop takes closures with [`next_scheduled`](Self::next_scheduled), and must
    /// [`run`](Self::run) each that it takes, in the order that it likes, unless one fails.
    pub fn kernel(
        &mut self,
        priority: Priority,
        mut propagation_loop: impl FnMut(&mut Engine, Kernel) -> Outcome + 'static,
    ) -> Kernel {
        let kernel = Kernel(NonZeroU32::MIN.saturating_add(self.nested.len() as u32));
        let propagation_loop = self.closure(priority, move |cp| propagation_loop(cp, kernel));
        self.nested.push(Nested {
            queues: Default::default(),
            propagation_loop,
        });
        kernel
    }

    /// Runs `post` so that the closures it makes belong to `kernel`.
    ///
    /// Value events, triggers and priority 0 are the root kernel's wherever they are made.
    pub fn within<T>(&mut self, kernel: Kernel, post: impl FnOnce(&mut Engine) -> T) -> T {
        let outer = self.host.replace(kernel);
        let result = post(self);
        self.host = outer;
        result
    }

    /// The number of closures stored, which is the [index](Closure::index) of the next.
    pub fn closure_count(&self) -> usize {
        self.slots.len()
    }

    /// Takes the next closure from a kernel's queues, the highest priority first.
    ///
    /// Gives `None` too once a stop is requested. The loop is then scheduled to go on later.
    pub fn next_scheduled(&mut self, kernel: Kernel) -> Option<Closure> {
        let nested = &mut self.nested[kernel.index()];
        if self.stop.is_requested() {
            let propagation_loop = nested.propagation_loop;
            self.schedule(propagation_loop);
            return None;
        }
        let closure = nested
            .queues
            .iter_mut()
            .rev()
            .find_map(|queue| queue.pop_front())?;
        self.slots[closure.index()].state &= !Slot::QUEUED;
        Some(closure)
    }

    /// Runs a closure now, with the value events before and after it, which outrank every queue.
    ///
    /// If a stop cuts short those before it, the closure is scheduled instead.
    pub fn run(&mut self, closure: Closure) -> Outcome {
        let caller = self.running;
        self.run_value_events()?;
        if self.value_queue.is_empty() {
            self.run_alone(closure)?;
            self.run_value_events()?;
        } else {
            self.schedule(closure);
        }
        self.running = caller;
        Ok(())
    }

    /// Runs a closure now, ahead of any value event.
    pub(crate) fn run_alone(&mut self, closure: Closure) -> Outcome {
        let (caller, queued) = (
            self.running,
            self.slots[closure.index()].state & Slot::QUEUED,
        );
        let outcome = self.run_closure(closure);
        self.slots[closure.index()].state |= queued;
        outcome.map(|()| self.running = caller)
    }

    fn run_value_events(&mut self) -> Outcome {
        while !self.stop.is_requested()
            && let Some(event) = self.value_queue.pop_front()
        {
            self.run_value_event(event)?;
        }
        Ok(())
    }

    #[cold]
    pub(super) fn enqueue_nested(&mut self, kernel: Kernel, priority: usize, closure: Closure) {
        let nested = &mut self.nested[kernel.index()];
        nested.queues[priority].push_back(closure);
        let propagation_loop = nested.propagation_loop;
        self.schedule(propagation_loop);
    }
}
