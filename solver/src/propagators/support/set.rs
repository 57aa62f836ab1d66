//! Sets of small numbers in a few words, and graph search on them a word at a time.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::fd::{Covered, IntVar};
use crate::kernel::{Engine, Outcome};

/// A subset of `0..64 * W`.
#[derive(Clone, Copy, PartialEq)]
pub struct Set<const W: usize>([u64; W]);

impl<const W: usize> Set<W> {
    pub const EMPTY: Self = Set([0; W]);
    pub const CAPACITY: usize = 64 * W;

    /// The values of `x`, counted from the start of word `first_word`.
    #[inline(always)]
    pub fn of(cp: &Engine, x: &Covered, first_word: i64) -> Self {
        Set(x.words(cp, first_word))
    }

    /// The values of `x`, counted from `first`.
    pub fn counted_from(cp: &Engine, x: IntVar, first: i64) -> Self {
        Set(from_fn(|index| x.window(cp, first + 64 * index as i64)))
    }

    /// Removes these values, counted as in `of`, from an `x` that has them all.
    #[inline(always)]
    pub fn remove_from(self, cp: &mut Engine, x: &Covered, first_word: i64) -> Outcome {
        if self.is_empty() {
            return Ok(());
        }
        (0..W).try_for_each(|index| {
            x.var().remove_present(cp, first_word + index as i64, self.0[index])
        })
    }

    #[inline(always)]
    pub fn insert(&mut self, member: usize) {
        self.0[(member >> 6) % W] |= 1 << (member & 63);
    }

    #[inline(always)]
    pub fn assign(&mut self, member: usize, is_in: bool) {
        let word = &mut self.0[(member >> 6) % W];
        *word = *word & !(1 << (member & 63)) | u64::from(is_in) << (member & 63);
    }

    // Built without indexing, which would move a small set from registers to memory.
    #[inline(always)]
    pub fn single(member: usize) -> Self {
        Set(from_fn(|index| u64::from(W == 1 || member >> 6 == index) << (member & 63)))
    }

    #[inline(always)]
    pub fn remove_if(&mut self, member: usize, condition: bool) {
        let bit = u64::from(condition) << (member & 63);
        *self = *self - Set(from_fn(|index| if W == 1 || member >> 6 == index { bit } else { 0 }));
    }

    #[inline(always)]
    pub fn has(&self, member: usize) -> bool {
        self.0[(member >> 6) % W] >> (member & 63) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        let index = self.0.iter().position(|&word| word != 0)?;
        Some(64 * index + self.0[index].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate() {
            crate::fd::ones(word).for_each(|bit| visit(64 * index + bit));
        }
    }
}

impl<const W: usize> BitAnd for Set<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Set(from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl<const W: usize> BitOr for Set<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Set(from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl<const W: usize> BitOrAssign for Set<W> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const W: usize> Sub for Set<W> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Set(from_fn(|index| self.0[index] & !other.0[index]))
    }
}

/// Finds strongly connected components by a path-based search that handles a node's edges at once.
#[derive(Default)]
pub struct Components<const W: usize> {
    /// For each node on the path: the nodes that were open before it, and all that its subtree reaches.
    path: Vec<(Set<W>, Set<W>)>,
}

impl<const W: usize> Components<W> {
    /// A quick test that the graph on `nodes` is one component, as dense ones mostly are. It may miss that.
    #[inline]
    pub fn look_connected(nodes: Set<W>, successors: impl Fn(usize) -> Set<W>) -> bool {
        let Some(root) = nodes.first() else {
            return true;
        };
        let (mut reached, mut done) = (successors(root) | Set::single(root), Set::single(root));
        while !(nodes - reached).is_empty() {
            let Some(node) = ((reached & nodes) - done).first() else {
                return false;
            };
            reached |= successors(node);
            done |= Set::single(node);
        }
        let mut leading = Set::single(root);
        (0..3).any(|_| {
            (nodes - leading).for_each(|node| {
                if successors(node).meets(leading) {
                    leading |= Set::single(node);
                }
            });
            leading == nodes
        })
    }

    /// Calls `found` with each component of the graph on `nodes`.
    #[inline]
    pub fn find(
        &mut self,
        nodes: Set<W>,
        successors: impl Fn(usize) -> Set<W>,
        mut found: impl FnMut(Set<W>),
    ) {
        let (mut unseen, mut open) = (nodes, Set::EMPTY);
        // The top of the path, under which lies a root that reaches every node.
        let (mut before, mut reach) = (Set::EMPTY, nodes);
        loop {
            if let Some(node) = (reach & unseen).first() {
                self.path.push((before, reach));
                (before, reach) = (open, successors(node));
                open |= Set::single(node);
                unseen = unseen - Set::single(node);
            } else if let Some((parent_before, parent_reach)) = self.path.pop() {
                if !reach.meets(before) {
                    found(open - before);
                    open = before;
                }
                (before, reach) = (parent_before, parent_reach | reach);
            } else {
                return;
            }
        }
    }
}
