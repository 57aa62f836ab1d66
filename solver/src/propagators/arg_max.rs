//! The position of the greatest of an array.
//!
//! Compare entries by value, and on a tie let the earlier win. Then there is always one winner, and
//! three rules prune all there is to prune: a position whose maximum loses to some minimum is not the
//! index; an entry that is not the index loses to the best that the index can offer; and once the index
//! is fixed, its entry beats every minimum.
//!
//! Gange and Stuckey, *The Argmax Constraint*, CP 2020.

use super::support::{Blocks, Index, LONG, start};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts that `index`, counted from 0, is the first position of the greatest of `vars`. Domain
/// consistent. An empty array has no such position, so it fails.
pub fn arg_max(cp: &mut Engine, vars: &[IntVar], index: IntVar) -> Outcome {
    index.set_bounds(cp, 0, vars.len() as i64 - 1)?;
    let (entries, positions) = (vars.to_vec(), Index::new(cp, index));
    if vars.len() > LONG {
        let blocks = Blocks::new(cp, vars.len());
        let closure = cp.closure(Priority::MEDIUM, move |cp| long(cp, &entries, positions, blocks));
        blocks.watch(cp, closure, |cp, at, mark| vars[at].watch(cp, Event::Bounds, mark));
        return start(cp, closure, Event::Domain, &[index]);
    }
    let mut maxima = vec![0; vars.len()];
    let closure =
        cp.closure(Priority::MEDIUM, move |cp| propagate(cp, &entries, positions, &mut maxima));
    index.watch(cp, Event::Domain, closure);
    start(cp, closure, Event::Bounds, vars)
}

fn propagate(cp: &mut Engine, vars: &[IntVar], index: Index, maxima: &mut [i64]) -> Outcome {
    // The greatest minimum, and the first position that has it.
    let (mut floor, mut holder) = (i64::MIN, 0);
    for (at, (x, seen)) in vars.iter().zip(&mut *maxima).enumerate() {
        let (min, max) = x.bounds(cp);
        *seen = max;
        if min > floor {
            (floor, holder) = (min, at);
        }
    }
    let (mut ceiling, mut leader) = (i64::MIN, 0);
    index.retain(cp, |_, at| {
        if maxima[at] > ceiling {
            (ceiling, leader) = (maxima[at], at);
        }
        maxima[at] >= floor + i64::from(holder < at)
    })?;
    let mut has_rival = false;
    for (at, (x, &max)) in vars.iter().zip(&*maxima).enumerate().filter(|each| each.0 != leader) {
        let limit = ceiling - i64::from(at < leader);
        if max > limit {
            x.set_max(cp, limit)?;
        }
        has_rival |= max >= floor + i64::from(holder < at);
    }
    match index.value(cp) {
        Some(_) if holder == leader && !has_rival => cp.retire(),
        Some(at) => vars[at].set_min(cp, floor + i64::from(holder < at)),
        None => Ok(()),
    }
}

// What a block keeps: its greatest minimum and maximum, then the greatest and the least maximum among
// the positions that the index has.
const MIN: usize = 0;
const MAX: usize = 1;
const BEST: usize = 2;
const WORST: usize = 3;

/// The same rules, on the blocks that they can prune.
fn long(cp: &mut Engine, vars: &[IntVar], index: Index, blocks: Blocks<4>) -> Outcome {
    let of = |cp: &Engine, at: usize| match vars[at].bounds(cp) {
        (min, max) if index.has(cp, at) => [min, max, max, -max],
        (min, max) => [min, max, i64::MIN, i64::MIN],
    };
    let (floor, holder) = blocks.greatest(cp, MIN, of).ok_or(Fail)?;
    for (part, needed) in [(0..holder + 1, floor), (holder + 1..vars.len(), floor + 1)] {
        let loses = |summary: [i64; 4]| summary[WORST] > -needed;
        blocks.for_each(cp, part.clone(), loses, |cp, block| {
            for at in block.clone().filter(|at| part.contains(at)) {
                if loses(of(cp, at)) {
                    index.remove(cp, at)?;
                }
            }
            blocks.sum_up(cp, block, of);
            Ok(())
        })?;
    }
    let (ceiling, leader) = blocks.greatest(cp, BEST, of).ok_or(Fail)?;
    for (part, limit) in [(0..leader, ceiling - 1), (leader..vars.len(), ceiling)] {
        let exceeds = |summary: [i64; 4]| summary[MAX] > limit;
        blocks.for_each(cp, part.clone(), exceeds, |cp, block| {
            block.filter(|at| part.contains(at)).try_for_each(|at| vars[at].set_max(cp, limit))
        })?;
    }
    index.value(cp).map_or(Ok(()), |at| vars[at].set_min(cp, floor + i64::from(holder < at)))
}
