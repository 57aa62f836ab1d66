//! A long array as a tree of summaries, so that reading it costs what changed.
//!
//! The leaves are blocks of positions. An event only marks its block, which is read again when asked
//! for. So one change costs a block and a path, and a change to everything costs one pass.

use std::array::from_fn;
use std::ops::Range;

use crate::fd::Changes;
use crate::kernel::{Cell, Closure, Engine, Outcome};

/// An array of up to this many is short: it is cheaper to read it whole in each run.
pub const LONG: usize = 128;

/// The positions in a block.
pub const BLOCK: usize = 32;

/// A summary is `N` numbers. The first `SUMS` add up, and of each other the greatest is kept, so a
/// least is kept negated. All of it is trailed.
#[derive(Clone, Copy)]
pub struct Blocks<const N: usize, const SUMS: usize = 0> {
    len: usize,
    /// Node 1 is the root, and node `k` has the children `2k` and `2k + 1`.
    nodes: Cell,
    first_leaf: usize,
    changes: Changes,
}

impl<const N: usize, const SUMS: usize> Blocks<N, SUMS> {
    /// Every block starts as empty, and as changed.
    pub fn new(cp: &mut Engine, len: usize) -> Self {
        let first_leaf = len.div_ceil(BLOCK).next_power_of_two();
        let nodes = cp.cells(2 * first_leaf * N, i64::MIN).at(0);
        for node in 0..2 * first_leaf {
            (0..SUMS).for_each(|field| cp.set(nodes.plus(N * node + field), 0));
        }
        Blocks { len, nodes, first_leaf, changes: Changes::new(cp, len.div_ceil(BLOCK)) }
    }

    /// The summary of nothing.
    #[inline(always)]
    pub fn empty() -> [i64; N] {
        from_fn(|field| if field < SUMS { 0 } else { i64::MIN })
    }

    #[inline(always)]
    pub fn join(a: [i64; N], b: [i64; N]) -> [i64; N] {
        from_fn(|at| if at < SUMS { a[at].saturating_add(b[at]) } else { a[at].max(b[at]) })
    }

    /// Calls `subscribe` with each position, and a closure that marks its block and wakes `reader`.
    pub fn watch(
        &self,
        cp: &mut Engine,
        reader: Closure,
        mut subscribe: impl FnMut(&mut Engine, usize, Closure),
    ) {
        for block in 0..self.len.div_ceil(BLOCK) {
            let listener = self.changes.listener(cp, block, reader);
            self.positions(block).for_each(|position| subscribe(cp, position, listener));
        }
    }

    pub fn mark(&self, cp: &mut Engine, position: usize) {
        self.changes.insert(cp, position / BLOCK);
    }

    /// Takes the mark off a block that has changed.
    #[inline]
    pub fn next_changed(&self, cp: &mut Engine) -> Option<Range<usize>> {
        self.changes.pop(cp).map(|block| self.positions(block))
    }

    /// Sums up the blocks that have changed, given the summary `of` each position.
    #[inline]
    pub fn refresh(&self, cp: &mut Engine, of: impl Fn(&Engine, usize) -> [i64; N] + Copy) {
        while let Some(block) = self.next_changed(cp) {
            self.sum_up(cp, block, of);
        }
    }

    #[inline]
    pub fn sum_up(
        &self,
        cp: &mut Engine,
        block: Range<usize>,
        of: impl Fn(&Engine, usize) -> [i64; N],
    ) {
        let mut summary = Self::empty();
        for position in block.clone() {
            summary = Self::join(summary, of(cp, position));
        }
        self.set(cp, block.start, summary);
    }

    /// Gives a summary to the block of `position`.
    pub fn set(&self, cp: &mut Engine, position: usize, mut summary: [i64; N]) {
        let mut node = self.first_leaf + position / BLOCK;
        while node > 0
            && let old = self.node(cp, node)
            && old != summary
        {
            for field in (0..N).filter(|&field| old[field] != summary[field]) {
                cp.set(self.nodes.plus(N * node + field), summary[field]);
            }
            (summary, node) = (Self::join(summary, self.node(cp, node ^ 1)), node / 2);
        }
    }

    #[inline]
    pub fn total(&self, cp: &Engine) -> [i64; N] {
        self.node(cp, 1)
    }

    /// The first block from that of position `from` on whose summary passes `test`, as those of all
    /// the nodes above it must.
    #[inline]
    pub fn find(
        &self,
        cp: &Engine,
        from: usize,
        test: impl Fn([i64; N]) -> bool,
    ) -> Option<Range<usize>> {
        if from >= self.len {
            return None;
        }
        let mut node = self.first_leaf + from / BLOCK;
        // Up to the highest node that starts there.
        node >>= node.trailing_zeros();
        loop {
            if !test(self.node(cp, node)) {
                node = (node + 1) >> (node + 1).trailing_zeros();
                if node == 1 {
                    return None;
                }
            } else if node < self.first_leaf {
                node *= 2;
            } else {
                return Some(self.positions(node - self.first_leaf)).filter(|at| !at.is_empty());
            }
        }
    }

    /// Visits the blocks that meet `within` and pass `test`.
    #[inline]
    pub fn for_each(
        &self,
        cp: &mut Engine,
        mut within: Range<usize>,
        test: impl Fn([i64; N]) -> bool,
        mut visit: impl FnMut(&mut Engine, Range<usize>) -> Outcome,
    ) -> Outcome {
        while let Some(block) = self.find(cp, within.start, &test)
            && block.start < within.end
        {
            within.start = block.end;
            visit(cp, block)?;
        }
        Ok(())
    }

    /// The greatest of one field, and the first position that has it, after a refresh. A block that
    /// no longer has what it claims is summed up anew, so a number that only falls needs no marks.
    #[inline]
    pub fn greatest(
        &self,
        cp: &mut Engine,
        field: usize,
        of: impl Fn(&Engine, usize) -> [i64; N] + Copy,
    ) -> Option<(i64, usize)> {
        loop {
            self.refresh(cp, of);
            let greatest = Some(self.total(cp)[field]).filter(|&value| value != i64::MIN)?;
            let block = self.find(cp, 0, |summary| summary[field] == greatest)?;
            match block.clone().find(|&position| of(cp, position)[field] == greatest) {
                Some(position) => return Some((greatest, position)),
                None => self.mark(cp, block.start),
            }
        }
    }

    #[inline(always)]
    fn node(&self, cp: &Engine, node: usize) -> [i64; N] {
        cp.record(self.nodes.plus(N * node))
    }

    fn positions(&self, block: usize) -> Range<usize> {
        BLOCK * block..self.len.min(BLOCK * (block + 1))
    }
}
