//! Doing without the variable that was just made for a function or a condition, where its parent
//! turns out to have one already.

use super::{Atom, Body, Definition, Flattener, Statement, Test};

impl Flattener {
    /// Whether `atom` is the variable that the last constraint was just made to define (`true`), or its negation.
    fn sign_of_new(&mut self, atom: Atom) -> Option<bool> {
        let (var, last) = (atom.var()? as usize, self.variables.last()?);
        let is_new = var + 1 == self.variables.len()
            && var >= self.first_new
            && matches!(last.definition, Definition::Auxiliary)
            && self.output.last_mut()?.parts_mut()?.1.last()?.var() == atom.var();
        match atom {
            _ if !is_new => None,
            Atom::Shifted(_, 0) => Some(true),
            Atom::Literal(test @ (Test::Above | Test::AtMost), _, 0) if last.is_bit() => {
                Some(test == Test::Above)
            }
            _ => None,
        }
    }

    fn replace_new(&mut self, by: Atom) {
        self.variables.pop();
        let (_, atoms) =
            self.output.last_mut().and_then(Body::parts_mut).expect("it was just made");
        *atoms.last_mut().expect("it has a result") = by;
    }

    /// Spares the equation `result = other`, by making `other` the result.
    pub(super) fn try_as_result(&mut self, result: Atom, other: Atom) -> bool {
        let (min, max) = self.bounds(other);
        let fits = matches!(result, Atom::Shifted(..)) || min >= 0 && max <= 1;
        let sign = self.sign_of_new(result).filter(|_| fits);
        sign.inspect(|&sign| self.replace_new(if sign { other } else { !other })).is_some()
    }

    /// Spares the clause `condition ⇒ truth`, by making `condition` that of the constraint behind `truth`.
    pub(super) fn try_as_condition(&mut self, truth: Atom, condition: Atom) -> bool {
        let Some(sign) = self.sign_of_new(truth) else {
            return false;
        };
        let Some(Statement::Reified(..)) = self.output.last().and_then(Body::statement) else {
            return false;
        };
        self.replace_new(if sign { condition } else { !condition });
        self.output.last_mut().expect("it was just made").halve(sign);
        true
    }
}
