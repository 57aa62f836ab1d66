//! MiniZinc's relational meaning (Frisch and Stuckey, 2009): an undefined value makes the nearest
//! comparison false.
//!
//! A partial function gets an operand on which it is always defined, and leaves a *guard*: a literal
//! for "the true operand was fine". The comparison is then in conjunction with its guards.

use super::terms::Term;
use super::{Atom, Cause, Flattener, Test};
use crate::model::expr::Function;

impl Flattener {
    pub(super) fn guarded_function(
        &mut self,
        function: Function,
        mut operands: Vec<Atom>,
    ) -> Result<Atom, Cause> {
        match (function, &mut operands[..]) {
            (Function::Minimum | Function::Maximum, []) | (Function::Element, [_]) => {
                self.guards.push(!Atom::TRUE);
                return Ok(Atom::Constant(0));
            }
            (Function::Divide | Function::Modulo, [_, divisor]) => {
                let guard = self.test(*divisor, Test::NotEqual, 0);
                *divisor = self.one_unless(guard, *divisor)?;
            }
            (Function::Power, [base, exponent]) => {
                let either =
                    [self.test(*base, Test::NotEqual, 0), self.test(*exponent, Test::Above, -1)];
                let guard = self.junction(either.into(), false, false);
                *base = self.one_unless(guard, *base)?;
            }
            (Function::Element, [array @ .., index]) => {
                let last = array.len() as i64 - 1;
                for (test, key, clamp, end) in [
                    (Test::Above, -1, Function::Maximum, 0),
                    (Test::AtMost, last, Function::Minimum, last),
                ] {
                    let guard = self.test(*index, test, key);
                    if guard != Atom::TRUE {
                        self.guards.push(guard);
                        *index = self.function(clamp, vec![*index, Atom::Constant(end)])?;
                    }
                }
            }
            _ => {}
        }
        self.function(function, operands)
    }

    /// A comparison with a constant, which is true as it stands if the bounds say so.
    fn test(&self, atom: Atom, test: Test, key: i64) -> Atom {
        let (min, max) = self.bounds(atom);
        let always = [min, max, key.clamp(min, max)].iter().all(|&value| test.holds(value, key));
        if always { Atom::TRUE } else { atom.compared(1, test, key.into()) }
    }

    /// An atom that is `operand` where the guard holds, and elsewhere 1 in place of its 0.
    fn one_unless(&mut self, guard: Atom, operand: Atom) -> Result<Atom, Cause> {
        if guard == Atom::TRUE {
            return Ok(operand);
        }
        self.guards.push(guard);
        let (start, (min, max)) = (self.terms.len(), self.bounds(operand));
        self.terms.extend([operand, !guard].map(|atom| Term { atom, weight: 1 }));
        let sum = self.sum(start..start + 2)?;
        self.variable_for(sum, min, max.max(1))
    }
}
