//! What a long array of variables still does in a run that is not due to read it all: it checks the
//! entries that changed, and keeps the bounds of the entries and of the result in step.

use crate::fd::IntVar;
use crate::kernel::{Engine, Fail, Outcome};
use crate::propagators::comparison::intersect;
use crate::propagators::support::{Blocks, Index};

/// Of the entries that the index has: the least and the greatest minimum, then the same of the maxima.
pub(super) type Extremes = Blocks<4>;

const LEAST_MIN: usize = 0;
const GREATEST_MIN: usize = 1;
const LEAST_MAX: usize = 2;
const GREATEST_MAX: usize = 3;

pub(super) fn follow_changes(
    cp: &mut Engine,
    entries: &[IntVar],
    index: Index,
    result: IntVar,
    blocks: Extremes,
) -> Outcome {
    let of = |cp: &Engine, at: usize| match entries[at].bounds(cp) {
        (min, max) if index.has(cp, at) => [-min, min, -max, max],
        _ => Extremes::empty(),
    };
    let check = |cp: &mut Engine, block: std::ops::Range<usize>| {
        for at in block.clone() {
            if index.has(cp, at) && !intersect(cp, entries[at], result, 0) {
                index.remove(cp, at)?;
            }
        }
        blocks.sum_up(cp, block, of);
        cp.yield_if_stopped()
    };
    while let Some(block) = blocks.next_changed(cp) {
        check(cp, block)?;
    }
    let (min, max) = result.bounds(cp);
    let misses = |summary: [i64; 4]| summary[GREATEST_MIN] > max || summary[LEAST_MAX] > -min;
    blocks.for_each(cp, 0..entries.len(), misses, check)?;
    let (least, _) = blocks.greatest(cp, LEAST_MIN, of).ok_or(Fail)?;
    let (greatest, _) = blocks.greatest(cp, GREATEST_MAX, of).ok_or(Fail)?;
    result.set_bounds(cp, -least, greatest)
}
