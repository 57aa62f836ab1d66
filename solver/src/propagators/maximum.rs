//! The greatest and the least of an array.
//!
//! The result lies between the greatest minimum and the greatest maximum, and no entry exceeds it. If only
//! one entry can reach the result's minimum, it must. The least is the same on negated variables.
//!
//! A long array is a tree of short ones, each with a variable for its own result. That prunes the same,
//! and a change climbs only as far as it matters.

use super::cycles;
use super::support::{BLOCK, LONG, Unshared, hull, post};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts `result = max(vars)`, bounds consistent. An empty array has no maximum, so it fails.
pub fn maximum(cp: &mut Engine, vars: &[IntVar], result: IntVar) -> Outcome {
    extreme::<false>(cp, vars, result)
}

/// Posts `result = min(vars)`, bounds consistent. An empty array has no minimum, so it fails.
pub fn minimum(cp: &mut Engine, vars: &[IntVar], result: IntVar) -> Outcome {
    extreme::<true>(cp, vars, result)
}

/// A variable, or its negation. Unlike the view `-x`, it is as fast as `x`.
#[derive(Clone, Copy)]
struct Signed<const NEGATED: bool>(IntVar);

impl<const NEGATED: bool> Signed<NEGATED> {
    #[inline(always)]
    fn bounds(self, cp: &Engine) -> (i64, i64) {
        let (min, max) = self.0.bounds(cp);
        if NEGATED { (-max, -min) } else { (min, max) }
    }

    #[inline(always)]
    fn set_min(self, cp: &mut Engine, min: i64) -> Outcome {
        if NEGATED { self.0.set_max(cp, -min) } else { self.0.set_min(cp, min) }
    }

    #[inline(always)]
    fn set_max(self, cp: &mut Engine, max: i64) -> Outcome {
        if NEGATED { self.0.set_min(cp, -max) } else { self.0.set_max(cp, max) }
    }
}

fn extreme<const NEGATED: bool>(cp: &mut Engine, vars: &[IntVar], result: IntVar) -> Outcome {
    if vars.len() > LONG {
        let part = |block: &[IntVar]| {
            let (min, max) = hull(block.iter().map(|x| x.bounds(cp)));
            let part = IntVar::new(cp, min..=max)?;
            extreme::<NEGATED>(cp, block, part).map(|()| part)
        };
        let parts: Result<Vec<_>, _> = vars.chunks(BLOCK).map(part).collect();
        return extreme::<NEGATED>(cp, &parts?, result);
    }
    cycles::note_extreme(cp, if NEGATED { -1 } else { 1 }, vars, result);
    let result = Unshared::beside(cp, &[result], vars)?[0];
    let (watched, result) = ([vars, &[result]].concat(), Signed::<NEGATED>(result));
    match *vars {
        [] => Err(Fail),
        [x, y] => post(cp, Priority::HIGH, Event::Bounds, &watched, move |cp| {
            propagate(cp, &[Signed(x), Signed(y)], result)
        }),
        _ => {
            let vars = Vec::from_iter(vars.iter().copied().map(Signed));
            post(cp, Priority::MEDIUM, Event::Bounds, &watched, move |cp| {
                propagate(cp, &vars, result)
            })
        }
    }
}

#[inline(always)]
fn propagate<const NEGATED: bool>(
    cp: &mut Engine,
    vars: &[Signed<NEGATED>],
    result: Signed<NEGATED>,
) -> Outcome {
    let (floor, ceiling) = result.bounds(cp);
    let (mut least, mut greatest, mut candidates, mut candidate) = (i64::MIN, i64::MIN, 0, &result);
    for x in vars {
        let (min, max) = x.bounds(cp);
        if max > ceiling {
            x.set_max(cp, ceiling)?;
        }
        (least, greatest) = (least.max(min), greatest.max(max));
        if max >= floor {
            (candidates, candidate) = (candidates + 1, x);
        }
    }
    let must_raise = candidates == 1 && least < floor;
    if least > floor {
        result.set_min(cp, least)?;
    } else if must_raise {
        candidate.set_min(cp, floor)?;
    }
    if greatest < ceiling {
        result.set_max(cp, greatest)?;
    }
    if least == ceiling.min(greatest) {
        cp.retire()
    } else if !must_raise && result.bounds(cp) == (floor.max(least), greatest) {
        // No entry has moved, and the result has landed in no hole.
        cp.reached_fixpoint()
    } else {
        Ok(())
    }
}
