//! The position of the greatest of an array.
//!
//! Compare entries by value, and on a tie let the earlier win. Then there is always one winner, and
//! three rules prune all there is to prune: a position whose maximum loses to some minimum is not the
//! index; an entry that is not the index loses to the best that the index can offer; and once the index
//! is fixed, its entry beats every minimum.
//!
//! Gange and Stuckey, *The Argmax Constraint*, CP 2020.

use super::support::{Index, start};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts that `index`, counted from 0, is the first position of the greatest of `vars`. Domain
/// consistent. An empty array has no such position, so it fails.
pub fn arg_max(cp: &mut Engine, vars: &[IntVar], index: IntVar) -> Outcome {
    index.set_bounds(cp, 0, vars.len() as i64 - 1)?;
    let (entries, positions) = (vars.to_vec(), Index::new(cp, index));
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
