//! The arguments of basic constraints.

use crate::model::atom::{Atom, Test};
use crate::model::{Condition, Expr, ModelId, Var};

/// An integer argument. Its variable may be a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// A number.
    Constant(i64),
    /// A variable plus a constant.
    Var(Var, i64),
    /// 1 if the literal holds, else 0.
    Literal(Literal),
}

/// A Boolean argument. Its number may lie outside the bounds of its variable, up to the ends of `i64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// Always, or never.
    Constant(bool),
    /// `x = v`
    Equal(Var, i64),
    /// `x ≠ v`
    NotEqual(Var, i64),
    /// `x ≤ v`
    AtMost(Var, i64),
    /// `x > v`
    Above(Var, i64),
}

impl Operand {
    /// Its variable, unless it is a constant.
    pub fn var(self) -> Option<Var> {
        use Literal::{Above, AtMost, Equal, NotEqual};
        match self {
            Operand::Var(x, _)
            | Operand::Literal(Equal(x, _) | NotEqual(x, _) | AtMost(x, _) | Above(x, _)) => {
                Some(x)
            }
            Operand::Constant(_) | Operand::Literal(Literal::Constant(_)) => None,
        }
    }

    pub(super) fn atom(self) -> Atom {
        match self {
            Operand::Constant(value) => Atom::Constant(value),
            Operand::Var(x, offset) => Atom::Shifted(x.index, offset),
            Operand::Literal(literal) => match literal {
                Literal::Constant(truth) => Atom::Constant(truth.into()),
                Literal::Equal(x, value) => Atom::Literal(Test::Equal, x.index, value),
                Literal::NotEqual(x, value) => Atom::Literal(Test::NotEqual, x.index, value),
                Literal::AtMost(x, value) => Atom::Literal(Test::AtMost, x.index, value),
                Literal::Above(x, value) => Atom::Literal(Test::Above, x.index, value),
            },
        }
    }

    pub(super) fn of(model: ModelId, atom: Atom) -> Operand {
        match atom {
            Atom::Constant(value) => Operand::Constant(value),
            Atom::Shifted(index, offset) => Operand::Var(Var { model, index }, offset),
            _ => Operand::Literal(Literal::of(model, atom)),
        }
    }
}

impl Literal {
    /// The truth of an atom that is 0 or 1.
    pub(super) fn of(model: ModelId, atom: Atom) -> Literal {
        let var = |index| Var { model, index };
        match atom {
            Atom::Constant(truth) => Literal::Constant(truth > 0),
            Atom::Shifted(x, offset) => Literal::Above(var(x), -offset),
            Atom::Literal(Test::Equal, x, value) => Literal::Equal(var(x), value),
            Atom::Literal(Test::NotEqual, x, value) => Literal::NotEqual(var(x), value),
            Atom::Literal(Test::AtMost, x, value) => Literal::AtMost(var(x), value),
            Atom::Literal(Test::Above, x, value) => Literal::Above(var(x), value),
            Atom::Count(..) => unreachable!("a count stands only in a sum"),
        }
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        match self {
            Literal::Constant(truth) => Literal::Constant(!truth),
            Literal::Equal(x, value) => Literal::NotEqual(x, value),
            Literal::NotEqual(x, value) => Literal::Equal(x, value),
            Literal::AtMost(x, value) => Literal::Above(x, value),
            Literal::Above(x, value) => Literal::AtMost(x, value),
        }
    }
}

impl From<Literal> for Condition {
    fn from(literal: Literal) -> Condition {
        match literal {
            Literal::Constant(truth) => truth.into(),
            Literal::Equal(x, value) => x.eq(value),
            Literal::NotEqual(x, value) => x.ne(value),
            Literal::AtMost(x, value) => x.le(value),
            Literal::Above(x, value) => x.gt(value),
        }
    }
}

impl From<Operand> for Expr {
    fn from(operand: Operand) -> Expr {
        match operand {
            Operand::Constant(value) => value.into(),
            Operand::Var(x, offset) => x + offset,
            Operand::Literal(literal) => Condition::from(literal).into(),
        }
    }
}

impl From<&Operand> for Expr {
    fn from(operand: &Operand) -> Expr {
        (*operand).into()
    }
}
