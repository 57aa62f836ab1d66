//! How a model stores its variables, and how to see through its views.

use super::atom::{Atom, Test};
use super::expr::Expr;

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) min: i64,
    pub(super) max: i64,
    pub(super) definition: Definition,
}

#[derive(Clone, Debug)]
pub(super) enum Definition {
    /// A solution gives it a value.
    Declared,
    /// It follows from the declared variables, and the search leaves it alone.
    Auxiliary,
    /// It equals an expression that is not yet flat.
    Expr(Box<Expr>),
    /// It is `scale * of + offset`. Only simplification makes a view of a later variable.
    View { of: Atom, scale: i64, offset: i64 },
}

impl Variable {
    pub(super) fn is_bit(&self) -> bool {
        (self.min, self.max) == (0, 1)
    }

    pub(super) fn is_view(&self) -> bool {
        matches!(self.definition, Definition::View { .. })
    }

    /// The variable that it is a view of.
    pub(super) fn source(&self) -> Option<u32> {
        if let Definition::View { of, .. } = self.definition { of.var() } else { None }
    }
}

/// The indices of the variables, rising but for views, which wait for their sources.
pub(super) fn sources_first(variables: &[Variable]) -> Vec<u32> {
    let mut order = Vec::with_capacity(variables.len());
    let mut is_placed = vec![false; variables.len()];
    while order.len() < variables.len() {
        for (index, variable) in variables.iter().enumerate() {
            if !is_placed[index] && variable.source().is_none_or(|of| is_placed[of as usize]) {
                is_placed[index] = true;
                order.push(index as u32);
            }
        }
    }
    order
}

/// The variable that `var` is, or is a view of.
pub(super) fn underlying(variables: &[Variable], mut var: u32) -> u32 {
    while let Some(source) = variables[var as usize].source() {
        var = source;
    }
    var
}

/// An atom of the same value, through as many views as an atom can say.
///
/// A 0/1 variable comes out as the literal `x > 0`, and any test of one as that or its negation.
pub(super) fn canonical(variables: &[Variable], mut atom: Atom) -> Atom {
    while let Some(var) = atom.var() {
        let variable = &variables[var as usize];
        atom = match (atom, &variable.definition) {
            (Atom::Shifted(_, 0), _) if variable.is_bit() => Atom::Literal(Test::Above, var, 0),
            (
                Atom::Shifted(_, shift),
                &Definition::View { of: Atom::Shifted(source, 0), scale: 1, offset },
            ) => Atom::Shifted(source, offset + shift),
            (Atom::Literal(test, _, key), &Definition::View { of, scale, offset }) => {
                of.compared(scale, test, i128::from(key) - i128::from(offset))
            }
            (Atom::Literal(test, _, key), _) if variable.is_bit() => {
                return Atom::Literal(Test::Above, var, 0).compared(1, test, key.into());
            }
            _ => break,
        };
    }
    atom
}
