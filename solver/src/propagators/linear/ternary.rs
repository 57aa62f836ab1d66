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
            let side = |sign| {
                sum.integers
                    .iter()
                    .filter(move |term| term.1 == sign)
                    .map(|term| term.0)
            };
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
        let closure = cp.idempotent_closure(Priority::HIGH, move |cp| self.propagate(cp));
        start(
            cp,
            closure,
            Event::Bounds,
            &[self.x.var(), self.y.var(), self.z.var()],
        )
    }

    /// One pass reaches the fixpoint, unless a bound lands in a hole and moves on.
    #[inline]
    fn propagate(self, cp: &mut Engine) -> Outcome {
        let Ternary { x, y, z, c } = self;
        loop {
            let ((x_min, x_max), (y_min, y_max), (z_min, z_max)) =
                (x.bounds(cp), y.bounds(cp), z.bounds(cp));
            let (up, down) = (z_max + c - x_min - y_min, x_max + y_max - z_min - c);
            let mut exact = true;
            if up < (x_max - x_min).max(y_max - y_min).max(z_max - z_min) {
                exact &= lower(cp, x, x_max, x_min + up)?
                    & lower(cp, y, y_max, y_min + up)?
                    & raise(cp, z, z_min, z_max - up)?;
            }
            if down < (x_max - x_min).max(y_max - y_min).max(z_max - z_min) {
                exact &= raise(cp, x, x_min, x_max - down)?
                    & raise(cp, y, y_min, y_max - down)?
                    & lower(cp, z, z_max, z_min + down)?;
            }
            if exact {
                return Ok(());
            }
        }
    }
}

/// Raises a minimum, and tells whether it stopped where asked.
#[inline(always)]
fn raise(cp: &mut Engine, x: Domain, from: i64, to: i64) -> Result<bool, Fail> {
    Ok(to <= from || x.raise_min(cp, to).map(|()| x.min(cp) == to)?)
}

/// Lowers a maximum, and tells whether it stopped where asked.
#[inline(always)]
fn lower(cp: &mut Engine, x: Domain, from: i64, to: i64) -> Result<bool, Fail> {
    Ok(to >= from || x.lower_max(cp, to).map(|()| x.max(cp) == to)?)
}
