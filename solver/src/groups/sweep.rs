//! The propagation loop of a Berge-acyclic group. Like a lift, it serves every call on its way, then turns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::kernel::{Closure, Engine, Kernel, Outcome};

pub(super) struct Sweep {
    /// The closures that wait above the current rank, and below it. Each has the nearest on top.
    above: BinaryHeap<Reverse<(u32, Closure)>>,
    below: BinaryHeap<(u32, Closure)>,
    /// Which closures are in a heap, counted from `first`.
    is_waiting: Vec<bool>,
    first: usize,
}

impl Sweep {
    pub(super) fn new(first: usize) -> Sweep {
        Sweep { above: BinaryHeap::new(), below: BinaryHeap::new(), is_waiting: Vec::new(), first }
    }

    pub(super) fn run(
        &mut self,
        cp: &mut Engine,
        kernel: Kernel,
        rank: impl Fn(Closure) -> u32,
    ) -> Outcome {
        let (mut position, mut is_rising) = (0, true);
        loop {
            while let Some(closure) = cp.next_scheduled(kernel) {
                if !self.set_waiting(closure, true) {
                    // A member reaches its own fixpoint before the sweep moves on.
                    match rank(closure) {
                        rank if rank > position || rank == position && is_rising => {
                            self.above.push(Reverse((rank, closure)))
                        }
                        rank => self.below.push((rank, closure)),
                    }
                }
            }
            is_rising = self.below.is_empty() || is_rising && !self.above.is_empty();
            let Some((rank, closure)) = self.pop(is_rising) else {
                return Ok(());
            };
            position = rank;
            cp.run(closure).inspect_err(|_| self.clear())?;
        }
    }

    fn pop(&mut self, is_rising: bool) -> Option<(u32, Closure)> {
        let (rank, closure) = match is_rising {
            true => self.above.pop()?.0,
            false => self.below.pop()?,
        };
        self.set_waiting(closure, false);
        Some((rank, closure))
    }

    fn clear(&mut self) {
        while self.pop(true).or_else(|| self.pop(false)).is_some() {}
    }

    /// Returns what the flag was.
    fn set_waiting(&mut self, closure: Closure, is_waiting: bool) -> bool {
        let index = closure.index() - self.first;
        if self.is_waiting.len() <= index {
            self.is_waiting.resize(index + 1, false);
        }
        std::mem::replace(&mut self.is_waiting[index], is_waiting)
    }
}
