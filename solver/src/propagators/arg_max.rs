//! The position of the greatest of an array.
//!
//! Compare entries by value, and on a tie let the earlier win. Then there is always one winner, and
//! three rules prune all there is to prune: a position whose maximum loses to some minimum is not the
//! index; an entry that is not the index loses to the best that the index can offer; and once the index
//! is fixed, its entry beats every minimum.
//!
//! Gange and Stuckey, *The Argmax Constraint*, CP 2020.

use std::cmp::Reverse;

use super::support::start;
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts that `index`, counted from 0, is the first position of the greatest of `vars`. Domain
/// consistent. An empty array has no such position, so it fails.
pub fn arg_max(cp: &mut Engine, vars: &[IntVar], index: IntVar) -> Outcome {
    index.set_bounds(cp, 0, vars.len() as i64 - 1)?;
    let entries = vars.to_vec();
    let closure = cp.closure(Priority::MEDIUM, move |cp| propagate(cp, &entries, index));
    index.watch(cp, Event::Domain, closure);
    start(cp, closure, Event::Bounds, vars)
}

fn propagate(cp: &mut Engine, vars: &[IntVar], index: IntVar) -> Outcome {
    let floor = (0..).zip(vars).map(|(at, x)| (x.min(cp), Reverse(at))).max().ok_or(Fail)?;
    let best = |cp: &Engine, at: i64| (vars[at as usize].max(cp), Reverse(at));
    index.retain(cp, |cp, at| best(cp, at) >= floor)?;
    let (ceiling, Reverse(leader)) = index.values(cp).map(|at| best(cp, at)).max().ok_or(Fail)?;
    for (at, x) in (0..).zip(vars).filter(|&(at, _)| at != leader) {
        x.set_max(cp, ceiling - i64::from(at < leader))?;
    }
    if index.is_fixed(cp) {
        let (value, Reverse(at)) = floor;
        vars[leader as usize].set_min(cp, value + i64::from(at < leader))?;
    }
    Ok(())
}
