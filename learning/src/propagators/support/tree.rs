//! The least of several keys over any range of a list.

use std::ops::Range;

use super::Facing;

/// A binary tree over a list, where each node has the least of each key below it.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct MinTree<const KEYS: usize> {
    /// The root is at 1, and the leaves are the second half.
    nodes: Box<[[i64; KEYS]]>,
}

fn least<const KEYS: usize>(a: [i64; KEYS], b: [i64; KEYS]) -> [i64; KEYS] {
    std::array::from_fn(|key| a[key].min(b[key]))
}

impl<const KEYS: usize> MinTree<KEYS> {
    pub(crate) const EMPTY: [i64; KEYS] = [i64::MAX; KEYS];

    pub(crate) fn new(len: usize) -> Self {
        MinTree { nodes: vec![Self::EMPTY; 2 * len.next_power_of_two()].into() }
    }

    fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    pub(crate) fn get(&self, leaf: usize) -> [i64; KEYS] {
        self.nodes[self.leaves() + leaf]
    }

    pub(crate) fn set(&mut self, leaf: usize, mut keys: [i64; KEYS]) {
        let mut node = self.leaves() + leaf;
        while node > 0 && self.nodes[node] != keys {
            self.nodes[node] = keys;
            (keys, node) = (least(keys, self.nodes[node ^ 1]), node / 2);
        }
    }

    pub(crate) fn least_in(&self, range: Range<usize>) -> [i64; KEYS] {
        let (mut low, mut high) = (self.leaves() + range.start, self.leaves() + range.end);
        let mut keys = Self::EMPTY;
        while low < high {
            // An end whose sibling is outside the range cannot leave it to its parent.
            keys = if low % 2 == 1 { least(keys, self.nodes[low]) } else { keys };
            keys = if high % 2 == 1 { least(keys, self.nodes[high - 1]) } else { keys };
            (low, high) = (low.div_ceil(2), high / 2);
        }
        keys
    }

    /// Visits the leaves of a range, in order or in reverse, until `visit` has an answer.
    /// It passes over each subtree whose keys `admits` refuses.
    pub(crate) fn find<T>(
        &self,
        range: Range<usize>,
        facing: Facing,
        mut admits: impl FnMut([i64; KEYS]) -> bool,
        mut visit: impl FnMut(usize) -> Option<T>,
    ) -> Option<T> {
        let (first_child, mut node, mut width) = (facing as usize, 1, self.leaves());
        loop {
            let start = node * width - self.leaves();
            if start < range.end && range.start < start + width && admits(self.nodes[node]) {
                if width > 1 {
                    (node, width) = (2 * node + first_child, width / 2);
                    continue;
                } else if let Some(answer) = visit(start) {
                    return Some(answer);
                }
            }
            while node > 1 && node % 2 != first_child {
                (node, width) = (node / 2, 2 * width);
            }
            if node == 1 {
                return None;
            }
            node ^= 1;
        }
    }
}
