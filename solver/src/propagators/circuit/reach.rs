//! Which nodes lie on a cycle with a given one, found a word of successors at a time.

use std::ops::Range;

use crate::fd::{IntVar, ones};
use crate::kernel::{Engine, Fail};
use crate::propagators::support::LONG;

pub(super) struct Reach {
    reached: Vec<u64>,
    order: Vec<usize>,
    /// What finding the last component of a long circuit took.
    pub(super) steps: usize,
}

/// The words in which a successor has values. In a short circuit it is quicker to read them all.
#[inline(always)]
fn words_of<const IS_LONG: bool>(cp: &Engine, x: &IntVar, words: usize) -> Range<usize> {
    if !IS_LONG { 0..words } else { x.min(cp) as usize / 64..x.max(cp) as usize / 64 + 1 }
}

impl Reach {
    pub(super) fn new(nodes: usize) -> Reach {
        Reach { reached: vec![0; nodes.div_ceil(64)], order: Vec::with_capacity(nodes), steps: 0 }
    }

    /// Whether a node is in the component that was found last.
    pub(super) fn has(&self, node: usize) -> bool {
        self.reached[node / 64] >> (node % 64) & 1 == 1
    }

    /// Finds the strongly connected component of `root`, and returns its size.
    #[inline(always)]
    pub(super) fn component(
        &mut self,
        cp: &mut Engine,
        next: &[IntVar],
        root: usize,
    ) -> Result<usize, Fail> {
        if next.len() > LONG {
            self.search::<true>(cp, next, root)
        } else {
            self.search::<false>(cp, next, root)
        }
    }

    fn search<const IS_LONG: bool>(
        &mut self,
        cp: &mut Engine,
        next: &[IntVar],
        root: usize,
    ) -> Result<usize, Fail> {
        self.restart(root);
        self.order.clear();
        self.order.push(root);
        let (mut visited, mut steps) = (0, 4 * next.len());
        while visited < self.order.len() && self.order.len() < next.len() {
            cp.yield_if_stopped()?;
            let node = self.order[visited];
            visited += 1;
            let words = words_of::<IS_LONG>(cp, &next[node], self.reached.len());
            steps += words.len();
            for (index, reached) in words.clone().zip(&mut self.reached[words]) {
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
                    && words_of::<IS_LONG>(cp, &next[node], self.reached.len()).any(|index| {
                        steps += usize::from(IS_LONG);
                        next[node].word(cp, index as i64) & self.reached[index] != 0
                    });
                self.reached[node / 64] |= u64::from(arrives) << (node % 64);
                !arrives
            });
            cp.yield_if_stopped()?;
            if self.order.len() == waiting {
                self.steps = if IS_LONG { steps } else { 0 };
                return Ok(forwards - waiting);
            }
        }
    }

    fn restart(&mut self, root: usize) {
        self.reached.fill(0);
        self.reached[root / 64] = 1 << (root % 64);
    }
}
