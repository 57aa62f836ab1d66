//! The greatest and the least of an array.

use super::support::post;
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts `result = max(vars)`, bounds consistent. An empty array has no maximum, so it fails.
pub fn maximum(cp: &mut Engine, vars: &[IntVar], result: IntVar) -> Outcome {
    if vars.is_empty() {
        return Err(Fail);
    }
    let priority = if vars.len() > 3 {
        Priority::MEDIUM
    } else {
        Priority::HIGH
    };
    let (watched, vars) = ([vars, &[result]].concat(), vars.to_vec());
    post(cp, priority, Event::Bounds, &watched, move |cp| {
        let (floor, ceiling) = result.bounds(cp);
        let (mut least, mut greatest, mut candidates, mut candidate) = (floor, i64::MIN, 0, result);
        for &x in &vars {
            x.set_max(cp, ceiling)?;
            let (min, max) = x.bounds(cp);
            (least, greatest) = (least.max(min), greatest.max(max));
            if max >= floor {
                (candidates, candidate) = (candidates + 1, x);
            }
        }
        result.set_bounds(cp, least, greatest)?;
        if candidates == 1 {
            candidate.set_min(cp, floor)
        } else {
            Ok(())
        }
    })
}

/// Posts `result = min(vars)`, bounds consistent. An empty array has no minimum, so it fails.
pub fn minimum(cp: &mut Engine, vars: &[IntVar], result: IntVar) -> Outcome {
    maximum(cp, &vars.iter().map(|&x| -x).collect::<Vec<_>>(), -result)
}
