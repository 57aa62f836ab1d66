//! Membership of a constant set.

use super::support::{restrict, start};
use crate::fd::{BoolVar, Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts `condition ⇒ x ∈ runs`, domain consistent. Each run is a pair of ends, both included.
pub fn member_if(cp: &mut Engine, condition: BoolVar, x: IntVar, runs: &[(i64, i64)]) -> Outcome {
    let mut runs = runs.to_vec();
    runs.sort_unstable();
    if condition.is_true(cp) {
        return x.restrict(cp, runs);
    }
    let closure = cp.closure(Priority::HIGH, move |cp| {
        match condition.value(cp) {
            None if runs
                .iter()
                .any(|&(low, high)| x.next_value(cp, low).is_some_and(|v| v <= high)) =>
            {
                return Ok(());
            }
            Some(true) => restrict(cp, x, &runs)?,
            _ => condition.set(cp, false)?,
        }
        cp.retire()
    });
    condition.watch_true(cp, closure);
    start(cp, closure, Event::Domain, &[x])
}
