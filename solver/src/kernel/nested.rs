//! Kernels as first-class objects (§3.5).

use std::collections::VecDeque;
use std::num::NonZeroU32;

use super::propagation::Halt;
use super::queues::{NESTED, PRIORITIES};
use super::{Closure, Engine, Fail, Outcome, Priority};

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
        self.nested.push(Nested { queues: Default::default(), propagation_loop });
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
        self.hand_to_nested_kernels();
        let nested = &mut self.nested[kernel.index()];
        if self.stop.is_requested() {
            let propagation_loop = nested.propagation_loop;
            self.schedule(propagation_loop);
            return None;
        }
        let mut waiting =
            std::iter::from_fn(|| nested.queues.iter_mut().rev().find_map(VecDeque::pop_front));
        waiting.find(|&closure| {
            self.slots[closure.index()].is_queued = false;
            self.queues.is_active(closure)
        })
    }

    /// Runs a closure now, with the value events before and after it, which outrank every queue.
    ///
    /// If a stop cuts short those before it, the closure is scheduled instead.
    pub fn run(&mut self, closure: Closure) -> Outcome {
        self.and_return(|cp| {
            if closure.is_inert() || !cp.empty_value_queue()? {
                cp.schedule(closure);
            } else if cp.run_closure(closure).is_ok() || std::mem::take(&mut cp.has_yielded) {
                cp.empty_value_queue()?;
            } else {
                return Err(Fail);
            }
            Ok(())
        })
    }

    /// Gives a closure its first run as part of posting it, which is no event.
    pub(crate) fn run_first(&mut self, closure: Closure) -> Outcome {
        self.and_return(|cp| cp.call(closure, 0))
    }

    /// Runs other closures, then goes on as the caller. After a failure the culprit stays on record.
    #[inline(always)]
    fn and_return(&mut self, run: impl FnOnce(&mut Engine) -> Outcome) -> Outcome {
        let caller = self.running;
        run(self).map(|()| self.running = caller).inspect_err(|_| self.end_run())
    }

    /// Tells whether it got to the end before any stop.
    fn empty_value_queue(&mut self) -> Result<bool, Fail> {
        match self.run_value_events() {
            Err(Halt::Failed) => Err(Fail),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// Puts closures in their own kernels' queues, and each such kernel's loop in its parent's.
    #[cold]
    pub(super) fn hand_to_nested_kernels(&mut self) {
        while let Some(batch) = self.queues.take(NESTED) {
            for closure in batch {
                let slot = &mut self.slots[closure.index()];
                let kernel = slot.kernel.expect("the closure is nested");
                let nested = &mut self.nested[kernel.index()];
                if !std::mem::replace(&mut slot.is_queued, true) {
                    nested.queues[slot.priority as usize].push_back(closure);
                }
                let propagation_loop = nested.propagation_loop;
                self.schedule(propagation_loop);
            }
        }
    }

    #[cold]
    pub(super) fn discard_nested_events(&mut self) {
        self.queues.discard(NESTED);
        for queue in self.nested.iter_mut().flat_map(|kernel| &mut kernel.queues) {
            for closure in queue.drain(..) {
                self.slots[closure.index()].is_queued = false;
            }
        }
    }
}
