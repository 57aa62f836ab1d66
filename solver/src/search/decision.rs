//! What a search branches on.

use std::fmt;

use super::Solver;
use crate::fd::BoolVar;
use crate::model::Var;
use crate::model::flat::Literal;

/// `x = v` or `x ≤ v`, or the negation (`!`) of one. A choice tries a decision, then its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use = "a decision does nothing until a goal takes it"]
pub struct Decision {
    var: Var,
    value: i64,
    equality: bool,
    negated: bool,
}

impl Decision {
    /// `var = value`
    pub fn equal(var: Var, value: i64) -> Decision {
        Decision { var, value, equality: true, negated: false }
    }

    /// `var ≤ value`
    pub fn at_most(var: Var, value: i64) -> Decision {
        Decision { var, value, equality: false, negated: false }
    }

    /// `var ≥ value`
    pub fn at_least(var: Var, value: i64) -> Decision {
        !Decision::at_most(var, value.saturating_sub(1))
    }

    /// The variable.
    pub fn var(self) -> Var {
        self.var
    }

    /// The value, if the decision is `var = value`.
    pub fn assignment(self) -> Option<i64> {
        (self.equality && !self.negated).then_some(self.value)
    }

    /// The decision as text, such as `x ≤ 3`, where its variable is called `name`.
    pub fn display(self, name: impl fmt::Display) -> impl fmt::Display {
        let relation =
            [["≤", ">"], ["=", "≠"]][usize::from(self.equality)][usize::from(self.negated)];
        fmt::from_fn(move |f| write!(f, "{name} {relation} {}", self.value))
    }

    /// What it says, in a solver's engine.
    #[inline(always)]
    pub fn literal(self, solver: &Solver) -> BoolVar {
        let x = solver.var(self.var);
        let literal = if self.equality { x.equals(self.value) } else { x.at_most(self.value) };
        if self.negated { !literal } else { literal }
    }
}

impl From<Decision> for Literal {
    fn from(Decision { var, value, equality, negated }: Decision) -> Literal {
        let literal =
            if equality { Literal::Equal(var, value) } else { Literal::AtMost(var, value) };
        if negated { !literal } else { literal }
    }
}

impl std::ops::Not for Decision {
    type Output = Decision;

    fn not(self) -> Decision {
        Decision { negated: !self.negated, ..self }
    }
}
