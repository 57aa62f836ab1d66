//! Weighted sums of atoms, and their bounds.

use std::ops::Range;

use super::{Atom, Cause, Flattener, Kind};
use crate::fd::{MAX_VALUE, MIN_VALUE};
use crate::propagators::Relation;

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) atom: Atom,
    pub(super) weight: i64,
}

/// The terms `range` of the stack, none of them constant or shifted, plus `constant`.
pub(super) struct Sum {
    pub(super) range: Range<usize>,
    pub(super) constant: i128,
    /// The bounds of the whole.
    pub(super) min: i128,
    pub(super) max: i128,
}

pub(super) fn in_range(value: i128) -> Result<i64, Cause> {
    i64::try_from(value)
        .ok()
        .filter(|value| (MIN_VALUE..=MAX_VALUE).contains(value))
        .ok_or(Cause::OutOfRange)
}

pub(super) fn narrow(value: i128) -> Result<i64, Cause> {
    i64::try_from(value).map_err(|_| Cause::Overflow)
}

impl Flattener {
    #[inline]
    pub(super) fn bounds(&self, atom: Atom) -> (i64, i64) {
        match atom {
            Atom::Constant(value) => (value, value),
            Atom::Literal(..) => (0, 1),
            Atom::Count(spacing, ..) => (0, spacing.len().into()),
            Atom::Shifted(var, offset) => {
                let variable = &self.variables[var as usize];
                // An empty variable fails at concretization, and any bounds will do until then.
                (variable.min + offset, variable.max.max(variable.min) + offset)
            }
        }
    }

    /// Moves the constants out of some terms, in place.
    pub(super) fn sum(&mut self, range: Range<usize>) -> Result<Sum, Cause> {
        let (mut constant, mut min, mut max, mut magnitude) = (0i128, 0i128, 0i128, 0i128);
        let mut end = range.start;
        for index in range.clone() {
            let Term { mut atom, weight } = self.terms[index];
            let wide = i128::from(weight);
            let (low, high) = match atom {
                Atom::Literal(..) => (0, wide),
                Atom::Count(spacing, ..) => (0, wide * i128::from(spacing.len())),
                Atom::Constant(offset) | Atom::Shifted(_, offset) => {
                    constant =
                        constant.checked_add(wide * i128::from(offset)).ok_or(Cause::Overflow)?;
                    let Some(var) = atom.var() else { continue };
                    atom = Atom::Shifted(var, 0);
                    let (low, high) = self.bounds(atom);
                    (wide * i128::from(low), wide * i128::from(high))
                }
            };
            magnitude += low.abs().max(high.abs());
            if magnitude > 1 << 125 {
                return Err(Cause::Overflow);
            }
            (min, max) = (min + low.min(high), max + low.max(high));
            self.terms[end] = Term { atom, weight };
            end += usize::from(weight != 0);
        }
        if constant.unsigned_abs() > 1 << 125 {
            return Err(Cause::Overflow);
        }
        Ok(Sum { range: range.start..end, constant, min: min + constant, max: max + constant })
    }

    /// `terms + extra  relation  constant`, with room for a condition.
    pub(super) fn linear(
        &self,
        range: Range<usize>,
        extra: Option<Term>,
        relation: Relation,
        constant: i64,
    ) -> (Kind, Vec<Atom>) {
        let terms = self.terms[range].iter().chain(&extra);
        let coefficients: Box<[i64]> = terms.clone().map(|term| term.weight).collect();
        let mut atoms = Vec::with_capacity(coefficients.len() + 1);
        atoms.extend(terms.map(|term| term.atom));
        (Kind::Linear { coefficients, relation, constant, on_domains: false }, atoms)
    }
}
