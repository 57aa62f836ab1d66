//! The holes of a wide domain: closed intervals that neither overlap nor touch.
//!
//! They form a treap (Seidel and Aragon, 1996) in trailed cells: a search tree by position, and a heap
//! by a hash of each node's address. So its expected depth is logarithmic, in whatever order holes come.

use crate::kernel::{Cell, Engine};

/// A tree, by the cell of its root.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Intervals(pub(super) Cell);

// A node has the two ends of its interval, then its two subtrees, each pair by side.
const LOW: usize = 0;
const HIGH: usize = 1;
const SUBTREE: usize = 2;
/// How many values its whole tree covers.
const VALUES: usize = 4;
/// How many nodes its whole tree has.
const NODES: usize = 5;
const CELLS: usize = NODES + 1;

// The empty tree is the engine's zeros.
const _: () = assert!(CELLS <= Cell::ZEROS_LEN);

impl Intervals {
    const EMPTY: Intervals = Intervals(Cell::ZEROS);

    pub(super) fn len(self, cp: &Engine) -> i64 {
        cp.get(self.0.plus(NODES))
    }

    /// The last interval that ends before `value`, and the one after that.
    #[inline]
    pub(super) fn around(mut self, cp: &Engine, value: i64) -> [Option<[i64; 2]>; 2] {
        let mut nearest = [None; 2];
        while self != Intervals::EMPTY {
            let (ends, subtrees) = self.node(cp);
            let is_before = ends[HIGH] < value;
            nearest[usize::from(!is_before)] = Some(ends);
            self = subtrees[usize::from(is_before)];
        }
        nearest
    }

    /// How many of the values below `value` it covers.
    pub(super) fn count_below(mut self, cp: &Engine, value: i64) -> i64 {
        let mut count = 0;
        while self != Intervals::EMPTY {
            let ([low, high], [before, after]) = self.node(cp);
            if low < value {
                count += cp.get(before.0.plus(VALUES)) + value.min(high + 1) - low;
            }
            self = if low < value { after } else { before };
        }
        count
    }

    /// Adds an interval, and returns the new root.
    pub(super) fn with(self, cp: &mut Engine, new: [i64; 2]) -> Intervals {
        if self == Intervals::EMPTY {
            return Intervals(cp.cells(CELLS, 0).at(0)).rewritten(cp, new, [self; 2]);
        }
        let (mut ends, mut subtrees) = self.node(cp);
        let Some(side) = [LOW, HIGH].into_iter().find(|&side| lies_beyond(new, side, ends)) else {
            ends = hull(ends, new);
            subtrees = [LOW, HIGH].map(|side| subtrees[side].beyond(cp, side, &mut ends));
            return self.rewritten(cp, ends, subtrees);
        };
        let child = subtrees[side].with(cp, new);
        if child.rank() < self.rank() {
            subtrees[side] = child;
            return self.rewritten(cp, ends, subtrees);
        }
        let (child_ends, mut grandchildren) = child.node(cp);
        subtrees[side] = grandchildren[1 - side];
        grandchildren[1 - side] = self.rewritten(cp, ends, subtrees);
        child.rewritten(cp, child_ends, grandchildren)
    }

    /// What is left of a subtree on one `side` of an interval, once that has taken in all it touches.
    fn beyond(self, cp: &mut Engine, side: usize, interval: &mut [i64; 2]) -> Intervals {
        if self == Intervals::EMPTY {
            return self;
        }
        let (ends, mut subtrees) = self.node(cp);
        if !lies_beyond(ends, side, *interval) {
            *interval = hull(*interval, ends);
            return subtrees[side].beyond(cp, side, interval);
        }
        subtrees[1 - side] = subtrees[1 - side].beyond(cp, side, interval);
        self.rewritten(cp, ends, subtrees)
    }

    #[inline(always)]
    fn node(self, cp: &Engine) -> ([i64; 2], [Intervals; 2]) {
        let [low, high, before, after] = cp.record(self.0);
        ([low, high], [before, after].map(|address| Intervals(Cell::at(address))))
    }

    fn rewritten(self, cp: &mut Engine, ends: [i64; 2], subtrees: [Intervals; 2]) -> Intervals {
        let [before, after] = subtrees.map(|tree| cp.record::<CELLS>(tree.0));
        let mut node = [0; CELLS];
        for side in [LOW, HIGH] {
            (node[side], node[SUBTREE + side]) = (ends[side], subtrees[side].0.address());
        }
        node[VALUES] = before[VALUES] + after[VALUES] + ends[HIGH] - ends[LOW] + 1;
        node[NODES] = before[NODES] + after[NODES] + 1;
        let old = cp.record::<CELLS>(self.0);
        for field in (0..CELLS).filter(|&field| old[field] != node[field]) {
            cp.set(self.0.plus(field), node[field]);
        }
        self
    }

    fn rank(self) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = (self.0.address() as u64).wrapping_mul(ODD);
        (mixed ^ mixed >> 32).wrapping_mul(ODD)
    }
}

/// Whether an interval lies on one side of another, with a gap between.
fn lies_beyond(interval: [i64; 2], side: usize, other: [i64; 2]) -> bool {
    let (first, second) = if side == LOW { (interval, other) } else { (other, interval) };
    first[HIGH] + 1 < second[LOW]
}

fn hull(a: [i64; 2], b: [i64; 2]) -> [i64; 2] {
    [a[LOW].min(b[LOW]), a[HIGH].max(b[HIGH])]
}
