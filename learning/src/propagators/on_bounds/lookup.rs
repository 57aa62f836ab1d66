//! `result = array[index]`, for an array of constants.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use microcp::kernel::{Outcome, Priority};

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, Propagator, State};
use crate::propagators::support::{Facing, MinTree, reached, sides};

/// So many entries share a leaf of the tree.
const BLOCK: usize = 16;

/// Constants, and the least and the negated greatest of each block of them.
#[derive(PartialEq, Eq)]
pub(crate) struct Array {
    entries: Vec<i64>,
    blocks: MinTree<2>,
}

impl Hash for Array {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.entries.hash(hasher);
    }
}

fn extremes<'a>(entries: impl IntoIterator<Item = &'a i64>, start: [i64; 2]) -> [i64; 2] {
    entries.into_iter().fold(start, |[low, high], &entry| [low.min(entry), high.min(-entry)])
}

impl Array {
    pub(crate) fn new(entries: Vec<i64>) -> Array {
        let mut blocks = MinTree::new(entries.len().div_ceil(BLOCK));
        for (block, entries) in entries.chunks(BLOCK).enumerate() {
            blocks.set(block, extremes(entries, MinTree::EMPTY));
        }
        Array { entries, blocks }
    }

    /// The least entry from `first` to `last`, and the negation of the greatest.
    fn extremes(&self, first: usize, last: usize) -> [i64; 2] {
        let whole = first.div_ceil(BLOCK)..(last + 1) / BLOCK;
        if whole.is_empty() {
            return extremes(&self.entries[first..=last], MinTree::EMPTY);
        }
        let ends =
            [&self.entries[first..whole.start * BLOCK], &self.entries[whole.end * BLOCK..=last]];
        extremes(ends.into_iter().flatten(), self.blocks.least_in(whole))
    }

    /// The first position in `span` with an entry from `min` to `max`, or else the one beyond it.
    /// Facing down, positions are negated.
    fn find(
        &self,
        facing: Facing,
        span: (i64, i64),
        (min, max): (i64, i64),
        work: &mut usize,
    ) -> i64 {
        let (first, last) = facing.span(span);
        let (first, end) = (first as usize, (last + 1) as usize);
        let admits = |[low, high]: [i64; 2]| low <= max && high <= -min;
        let found = self.blocks.find(first / BLOCK..end.div_ceil(BLOCK), facing, admits, |block| {
            *work += BLOCK;
            let positions = first.max(block * BLOCK)..end.min((block + 1) * BLOCK);
            let mut fitting = positions.filter(|&at| (min..=max).contains(&self.entries[at]));
            if facing == Facing::Up { fitting.next() } else { fitting.next_back() }
        });
        found.map_or(span.1 + 1, |at| facing.see(at as i64))
    }
}

const INDEX: usize = 0;
const RESULT: usize = 1;

/// The index lies within the array.
pub(crate) struct Lookup {
    array: Arc<Array>,
    index: IntVar,
    result: IntVar,
}

impl Lookup {
    pub(crate) fn post(engine: &mut Engine, array: Arc<Array>, index: IntVar, result: IntVar) {
        let watched = [index, result].into_iter().flat_map(sides);
        let _ = engine.post(Priority::MEDIUM, watched, Lookup { array, index, result });
    }
}

impl Propagator for Lookup {
    fn name(&self) -> &'static str {
        "lookup"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        for facing in Facing::BOTH {
            let (index, mut work) = (facing.see(self.index), 20);
            let first =
                self.array.find(facing, state.range(index), state.range(self.result), &mut work);
            state.spend(work);
            state.infer_lazily(index.at_least(first), facing.hint(INDEX))?;
        }
        let extremes =
            self.array.extremes(state.min(self.index) as usize, state.max(self.index) as usize);
        Facing::BOTH.into_iter().zip(extremes).try_for_each(|(facing, least)| {
            state.infer_lazily(facing.see(self.result).at_least(least), facing.hint(RESULT))
        })
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, moved) = Facing::of_hint(hint);
        if moved == RESULT {
            // The index need only stay short of the nearest entries that are too low.
            let too_low = facing.span((-i64::MAX, reached(facing.see(self.result), inferred) - 1));
            for outwards in Facing::BOTH {
                let (index, ends) =
                    (outwards.see(self.index), (0, self.array.entries.len() as i64 - 1));
                let beyond = (past.max(index) + 1, outwards.span(ends).1);
                reason.push(index.at_most(self.array.find(outwards, beyond, too_low, &mut 0) - 1));
            }
            return;
        }
        let (index, min) = (facing.see(self.index), past.min(self.result));
        let (mut below, mut above) = (-i64::MAX, i64::MAX);
        for at in past.min(index)..reached(index, inferred) {
            let entry = self.array.entries[facing.see(at) as usize];
            if entry < min { below = below.max(entry) } else { above = above.min(entry) }
        }
        reason.extend([
            past.lower_bound(index),
            self.result.at_least(below + 1),
            self.result.at_most(above - 1),
        ]);
    }
}
