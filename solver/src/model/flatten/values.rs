//! Atoms for integer values: views where they can be, and otherwise new variables.

use std::ops::Range;

use super::terms::{Sum, Term, in_range, narrow};
use super::{Atom, Cause, Definition, Flattener, Kind, Variable};
use crate::fd::{MAX_VALUE, MIN_VALUE};
use crate::model::expr::Function;
use crate::propagators::Relation;

impl Flattener {
    /// An atom that equals the sum of some terms.
    pub(super) fn atom(&mut self, range: Range<usize>) -> Result<Atom, Cause> {
        if let [Term { atom, weight: 1 }] = self.terms[range.clone()]
            && let Atom::Constant(MIN_VALUE..=MAX_VALUE) | Atom::Literal(..) = atom
        {
            return Ok(atom);
        }
        let sum = self.sum(range)?;
        let (min, max) = (in_range(sum.min)?, in_range(sum.max)?);
        match self.terms[sum.range.clone()] {
            [] => return Ok(Atom::Constant(min)),
            [Term { atom, weight: 1 }] if sum.constant == 0 => return Ok(atom),
            [Term { atom: Atom::Shifted(var, _), weight: 1 }]
                if !self.variables[var as usize].is_view() =>
            {
                return Ok(Atom::Shifted(var, sum.constant as i64));
            }
            _ => {}
        }
        self.variable_for(sum, min, max)
    }

    pub(super) fn variable_for(&mut self, sum: Sum, min: i64, max: i64) -> Result<Atom, Cause> {
        let var = self.new_variable(min, max, Definition::Auxiliary);
        self.equate(var, sum)?;
        Ok(Atom::Shifted(var, 0))
    }

    /// Makes variable `index` equal the terms on the stack.
    pub(super) fn define(&mut self, index: usize) -> Result<(), Cause> {
        let sum = self.sum(0..self.terms.len())?;
        let variable = &mut self.variables[index];
        (variable.min, variable.max) = (in_range(sum.min)?, in_range(sum.max)?);
        self.equate(index as u32, sum)?;
        self.terms.clear();
        Ok(())
    }

    /// Makes `var`, which has the bounds of the sum, equal it.
    fn equate(&mut self, var: u32, sum: Sum) -> Result<(), Cause> {
        let (own, constant) = (Atom::Shifted(var, 0), narrow(sum.constant)?);
        if sum.range.is_empty() {
            let variable = &mut self.variables[var as usize];
            (variable.min, variable.max) = (constant, constant);
            return Ok(());
        }
        if let [Term { atom, weight }] = self.terms[sum.range.clone()]
            && (self.try_view(var, atom, weight, constant)
                || (weight, constant) == (1, 0) && self.try_as_result(atom, own))
        {
            return Ok(());
        }
        let total = Term { atom: own, weight: -1 };
        let equation = self.linear(sum.range, Some(total), Relation::Equal, narrow(-sum.constant)?);
        self.reify(true, equation);
        Ok(())
    }

    /// Makes `var` the view `scale * of + offset`, if `of` is on an earlier variable and the numbers are small.
    fn try_view(&mut self, var: u32, of: Atom, scale: i64, offset: i64) -> bool {
        let fold = |of: Atom, scale: i64, offset: i64| match of {
            Atom::Constant(_) | Atom::Count(..) => None,
            Atom::Literal(..) => Some((of, scale, offset)),
            Atom::Shifted(base, shift) => {
                let offset = offset.checked_add(scale.checked_mul(shift)?)?;
                let Definition::View { of, scale: inner, offset: shift } =
                    self.variables[base as usize].definition
                else {
                    return Some((Atom::Shifted(base, 0), scale, offset));
                };
                Some((
                    of,
                    scale.checked_mul(inner)?,
                    offset.checked_add(scale.checked_mul(shift)?)?,
                ))
            }
        };
        let is_small = |number: i64| number.unsigned_abs() <= 2 * MAX_VALUE as u64;
        match fold(of, scale, offset) {
            Some((of, scale, offset))
                if of.var().is_some_and(|base| base < var)
                    && is_small(scale)
                    && is_small(offset) =>
            {
                self.variables[var as usize].definition = Definition::View { of, scale, offset };
                true
            }
            _ => false,
        }
    }

    /// The result of a function may be too large only if it is then replaced by what is not.
    pub(super) fn check_new_variables(&self) -> Result<(), Cause> {
        let is_in_range =
            |variable: &Variable| MIN_VALUE <= variable.min && variable.max <= MAX_VALUE;
        if self.variables[self.first_new..].iter().all(is_in_range) {
            Ok(())
        } else {
            Err(Cause::OutOfRange)
        }
    }

    pub(super) fn function(
        &mut self,
        function: Function,
        mut operands: Vec<Atom>,
    ) -> Result<Atom, Cause> {
        let bounds: Vec<_> = operands.iter().map(|&atom| self.bounds(atom)).collect();
        let (min, max) = result_bounds(function, &bounds);
        let clamp = |bound: i64| bound.clamp(MIN_VALUE - 1, MAX_VALUE + 1);
        let var = self.new_variable(
            clamp(min).min(MAX_VALUE),
            clamp(max).max(MIN_VALUE),
            Definition::Auxiliary,
        );
        if let (Function::Times, &[Atom::Constant(factor), of] | &[of, Atom::Constant(factor)]) =
            (function, &operands[..])
            && MIN_VALUE <= min
            && max <= MAX_VALUE
            && self.try_view(var, of, factor, 0)
        {
            return Ok(Atom::Shifted(var, 0));
        }
        operands.push(Atom::Shifted(var, 0));
        self.emit(Kind::Function(function), operands);
        Ok(Atom::Shifted(var, 0))
    }
}

/// Bounds, saturated, that hold every result. Propagation tightens them.
fn result_bounds(function: Function, operands: &[(i64, i64)]) -> (i64, i64) {
    let hull = |bounds: &[(i64, i64)]| {
        bounds.iter().copied().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
    };
    let ends = |pick: fn(i64, i64) -> i64| {
        let both = |a: (i64, i64), b: (i64, i64)| (pick(a.0, b.0), pick(a.1, b.1));
        operands.iter().copied().reduce(both).unwrap_or((0, 0))
    };
    let magnitude = |&(min, max): &(i64, i64)| max.max(-min);
    match (function, operands) {
        (Function::Times, &[(a, b), (c, d)]) => hull(
            &[(a, c), (a, d), (b, c), (b, d)]
                .map(|(x, y)| (x.saturating_mul(y), x.saturating_mul(y))),
        ),
        (Function::Divide, [x, y]) if x.0 >= 0 && y.0 >= 0 => (0, x.1),
        (Function::Divide, [x, _]) => (-magnitude(x), magnitude(x)),
        (Function::Modulo, [x, y]) => (x.0.clamp(-magnitude(y), 0), x.1.clamp(0, magnitude(y))),
        (Function::Power, [x, y]) => {
            let largest = magnitude(x).max(1).saturating_pow(y.1.clamp(0, 64) as u32);
            (if x.0 < 0 { -largest } else { 0 }, largest)
        }
        (Function::Absolute, [x]) => (0, magnitude(x)),
        (Function::Element, [array @ .., _]) => hull(array),
        (Function::Minimum, _) => ends(i64::min),
        _ => ends(i64::max),
    }
}
