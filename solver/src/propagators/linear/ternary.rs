//! `x + y = z + c`, the commonest equation. A missing variable is the domain `{0}`.

use super::sum::Sum;
use crate::fd::{Domain, Event};
use crate::kernel::{Engine, Fail, Outcome, Priority};
use crate::propagators::support::start;

#[derive(Clone, Copy)]
pub(super) struct Ternary {
    x: Domain,
    y: Domain,
    z: Domain,
    c: i64,
}

impl Ternary {
    pub(super) fn of(sum: &Sum) -> Option<Ternary> {
        if !sum.literals.is_empty()
            || sum.integers.len() > 3
            || sum.integers.iter().any(|&(_, a)| a.abs() != 1)
        {
            return None;
        }
        [1, -1].into_iter().find_map(|sign| {
            let side =
                |sign| sum.integers.iter().filter(move |term| term.1 == sign).map(|term| term.0);
            let (mut left, mut right) = (side(sign), side(-sign));
            let [x, y, z] =
                [left.next(), left.next(), right.next()].map(|x| x.unwrap_or(Domain::ZERO));
            left.chain(right).next().is_none().then_some(Ternary {
                x,
                y,
                z,
                c: sign * sum.constant,
            })
        })
    }

    pub(super) fn post(self, cp: &mut Engine) -> Outcome {
        let closure = cp.closure(Priority::HIGH, move |cp| self.propagate(cp));
        start(cp, closure, Event::Bounds, &[self.x.var(), self.y.var(), self.z.var()])
    }

    /// One pass reaches the fixpoint, unless a bound lands in a hole and moves on.
    #[inline(always)]
    fn propagate(&self, cp: &mut Engine) -> Outcome {
        loop {
            let (x, y, z) = (self.x.bounds(cp), self.y.bounds(cp), self.z.bounds(cp));
            // How far `x + y - z` can rise from its least, and fall from its greatest.
            let (up, down) = (z.1 + self.c - x.0 - y.0, x.1 + y.1 - z.0 - self.c);
            if up | down < 0 {
                return Err(Fail);
            }
            if narrow(cp, self.x, x, up, down)?
                & narrow(cp, self.y, y, up, down)?
                & narrow(cp, self.z, z, down, up)?
            {
                return cp.reached_fixpoint();
            }
        }
    }
}

/// Keeps `x` within `up` of its minimum and `down` of its maximum, and tells whether it stopped there.
#[inline(always)]
fn narrow(
    cp: &mut Engine,
    x: Domain,
    (min, max): (i64, i64),
    up: i64,
    down: i64,
) -> Result<bool, Fail> {
    let mut is_exact = true;
    if min + up < max {
        x.lower_max(cp, min + up);
        is_exact = x.max(cp) == min + up;
    }
    if max - down > min {
        x.set_min(cp, max - down)?;
        is_exact &= x.min(cp) == max - down;
    }
    Ok(is_exact)
}
