//! Which nodes lie on a cycle with a given one, found a word of successors at a time.

use crate::fd::{IntVar, ones};
use crate::kernel::{Engine, Fail};

pub(super) struct Reach {
    reached: Vec<u64>,
    order: Vec<usize>,
}

impl Reach {
    pub(super) fn new(nodes: usize) -> Reach {
        Reach { reached: vec![0; nodes.div_ceil(64)], order: Vec::with_capacity(nodes) }
    }

    /// Whether a node is in the component that was found last.
    pub(super) fn has(&self, node: usize) -> bool {
        self.reached[node / 64] >> (node % 64) & 1 == 1
    }

    /// Finds the strongly connected component of `root`, and returns its size.
    pub(super) fn component(
        &mut self,
        cp: &mut Engine,
        next: &[IntVar],
        root: usize,
    ) -> Result<usize, Fail> {
        self.restart(root);
        self.order.clear();
        self.order.push(root);
        let mut visited = 0;
        while visited < self.order.len() && self.order.len() < next.len() {
            cp.yield_if_stopped()?;
            let node = self.order[visited];
            visited += 1;
            for (index, reached) in self.reached.iter_mut().enumerate() {
                let new = next[node].word(cp, index as i64) & !*reached;
                *reached |= new;
                self.order.extend(ones(new).map(|bit| 64 * index + bit));
            }
        }
        let forwards = self.order.len();

        // Backwards. Taking the farthest nodes first settles a whole path in one sweep.
        self.restart(root);
        self.order.reverse();
        self.order.pop();
        loop {
            let waiting = self.order.len();
            self.order.retain(|&node| {
                let arrives = !cp.is_stopping()
                    && (0..)
                        .zip(&self.reached)
                        .any(|(index, word)| next[node].word(cp, index) & word != 0);
                self.reached[node / 64] |= u64::from(arrives) << (node % 64);
                !arrives
            });
            cp.yield_if_stopped()?;
            if self.order.len() == waiting {
                return Ok(forwards - waiting);
            }
        }
    }

    fn restart(&mut self, root: usize) {
        self.reached.fill(0);
        self.reached[root / 64] = 1 << (root % 64);
    }
}
