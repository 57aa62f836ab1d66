//! The operators and methods that build expressions and conditions.

use std::iter::{Product, Sum};
use std::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign,
    Mul, MulAssign, Neg, Not, RangeInclusive, Rem, RemAssign, Sub, SubAssign,
};

use super::Var;
use super::atom::{Atom, Test};
use super::expr::{Condition, Expr, Form, Function, Node};

impl Expr {
    #[inline(always)]
    fn plus(self, other: Expr) -> Expr {
        if let (Form::Short(a), Form::Short(b)) = (&self.form, &other.form)
            && let Some(short) = a.plus(*b)
        {
            return Expr { model: self.model.join(other.model), form: Form::Short(short) };
        }
        // Rebuilt, so that the call does not make the short form above go through memory.
        let Expr { model, form } = self.with_term(other);
        Expr { model, form: Form::Tree(form.into_nodes()) }
    }

    #[inline(always)]
    fn minus(self, other: Expr) -> Expr {
        self.plus(-other)
    }

    fn times(self, other: Expr) -> Expr {
        let factor = |expr: &Expr| match expr.form.as_atom()? {
            Atom::Constant(factor) => Some(factor),
            _ => None,
        };
        match (factor(&self), factor(&other)) {
            (_, Some(1)) => self,
            (Some(1), _) => other,
            (_, Some(factor)) => self.under(Node::Scale(factor)),
            (Some(factor), _) => other.under(Node::Scale(factor)),
            _ => self.call(Function::Times, other),
        }
    }

    fn over(self, other: Expr) -> Expr {
        self.call(Function::Divide, other)
    }

    fn modulo(self, other: Expr) -> Expr {
        self.call(Function::Modulo, other)
    }

    fn call(self, function: Function, other: Expr) -> Expr {
        self.pair(Node::Function(function, 2), other)
    }

    #[inline(never)]
    fn under(self, node: Node) -> Expr {
        Expr::apply(|_| node, [self])
    }

    #[inline(never)]
    pub(super) fn pair(self, node: Node, other: Expr) -> Expr {
        Expr::apply(|_| node, [self, other])
    }

    #[inline(always)]
    fn compare(self, test: Test, other: Expr) -> Condition {
        let Expr { model, form } = self.minus(other);
        let form = match form {
            Form::Short(short) => Form::Test(short, test),
            form => {
                let tree = Expr { model, form }.gathered().under(Node::Compare(test));
                // Rebuilt, as in `plus`.
                Form::Tree(tree.form.into_nodes())
            }
        };
        Condition(Expr { model, form })
    }

    /// Comparison with a constant is the most common, so `<` moves the constant, not the operands.
    #[inline(always)]
    fn successor(self) -> Expr {
        self.plus(1.into())
    }
}

/// Gives `Var` and `Expr` the same methods. A `Var` is borrowed so that these win over `PartialEq`.
macro_rules! methods {
    ($type:ty, $this:ident, $($receiver:tt)+) => {
        impl $type {
            /// `self = other`
            #[inline(always)]
            pub fn eq($($receiver)+, other: impl Into<Expr>) -> Condition {
                Expr::from($this).compare(Test::Equal, other.into())
            }

            /// `self ≠ other`
            #[inline(always)]
            pub fn ne($($receiver)+, other: impl Into<Expr>) -> Condition {
                Expr::from($this).compare(Test::NotEqual, other.into())
            }

            /// `self ≤ other`
            #[inline(always)]
            pub fn le($($receiver)+, other: impl Into<Expr>) -> Condition {
                Expr::from($this).compare(Test::AtMost, other.into())
            }

            /// `self < other`
            #[inline(always)]
            pub fn lt($($receiver)+, other: impl Into<Expr>) -> Condition {
                Expr::from($this).successor().compare(Test::AtMost, other.into())
            }

            /// `self ≥ other`
            #[inline(always)]
            pub fn ge($($receiver)+, other: impl Into<Expr>) -> Condition {
                Expr::from($this).successor().compare(Test::Above, other.into())
            }

            /// `self > other`
            #[inline(always)]
            pub fn gt($($receiver)+, other: impl Into<Expr>) -> Condition {
                Expr::from($this).compare(Test::Above, other.into())
            }

            /// `self` lies in one of the ranges.
            pub fn within($($receiver)+, ranges: impl IntoIterator<Item = RangeInclusive<i64>>) -> Condition {
                let ends = ranges.into_iter().filter(|range| !range.is_empty()).flat_map(|range| [*range.start(), *range.end()]);
                Condition(Expr::apply(Node::Member, std::iter::once(Expr::from($this)).chain(ends.map(Expr::from))))
            }

            /// `|self|`
            pub fn abs($($receiver)+) -> Expr {
                Expr::from($this).under(Node::Function(Function::Absolute, 1))
            }

            /// `self` to a power, as [`power`](crate::propagators::power) defines it.
            pub fn pow($($receiver)+, exponent: impl Into<Expr>) -> Expr {
                Expr::from($this).call(Function::Power, exponent.into())
            }
        }
    };
}

methods!(Var, self, &self);
methods!(Expr, self, self);

macro_rules! arithmetic {
    ($($trait:ident $name:ident $assign:ident $assign_name:ident $method:ident),*) => {$(
        arithmetic!(@ $trait $name $method: Expr, &Expr, Var, &Var, Condition, &Condition);

        impl<R: Into<Expr>> $assign<R> for Expr {
            #[inline]
            fn $assign_name(&mut self, other: R) {
                *self = std::mem::take(self).$method(other.into());
            }
        }
    )*};
    (@ $trait:ident $name:ident $method:ident: $($type:ty),*) => {$(
        impl<R: Into<Expr>> $trait<R> for $type {
            type Output = Expr;

            #[inline(always)]
            fn $name(self, other: R) -> Expr {
                Expr::from(self).$method(other.into())
            }
        }

        // With a second integer type here, Rust could not tell the type of `2 * x`.
        arithmetic!(@ $trait $name $method on $type: i64, &i64);
    )*};
    (@ $trait:ident $name:ident $method:ident on $type:ty: $($number:ty),*) => {$(
        impl $trait<$type> for $number {
            type Output = Expr;

            #[inline(always)]
            fn $name(self, other: $type) -> Expr {
                Expr::from(self).$method(other.into())
            }
        }
    )*};
}

arithmetic!(
    Add add AddAssign add_assign plus,
    Sub sub SubAssign sub_assign minus,
    Mul mul MulAssign mul_assign times,
    Div div DivAssign div_assign over,
    Rem rem RemAssign rem_assign modulo
);

/// The constant 0.
impl Default for Expr {
    #[inline]
    fn default() -> Expr {
        0i64.into()
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    #[inline]
    fn sum<I: Iterator<Item = T>>(terms: I) -> Expr {
        Expr::sum_of(terms.map(Into::into))
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Expr {
        factors.fold(1i64.into(), Mul::mul)
    }
}

impl Neg for Expr {
    type Output = Expr;

    #[inline(always)]
    fn neg(self) -> Expr {
        if let Form::Short(short) = self.form
            && let Some(negated) = short.negated()
        {
            return Expr { model: self.model, form: Form::Short(negated) };
        }
        self.under(Node::Scale(-1))
    }
}

macro_rules! prefix {
    ($trait:ident $name:ident $output:ty: $($type:ty),*) => {$(
        impl $trait for $type {
            type Output = $output;

            fn $name(self) -> $output {
                <$output>::from(self).$name()
            }
        }
    )*};
}

prefix!(Neg neg Expr: Var, &Var, &Expr);
prefix!(Not not Condition: Var, &Var, &Condition);

impl Var {
    /// If this variable is not 0, `other` holds.
    pub fn implies(self, other: impl Into<Condition>) -> Condition {
        !self | other
    }

    /// This variable is not 0 if and only if `other` holds.
    pub fn iff(self, other: impl Into<Condition>) -> Condition {
        Condition::from(self).iff(other.into())
    }
}

impl Condition {
    /// If `self` holds, so does `other`.
    pub fn implies(self, other: Condition) -> Condition {
        !self | other
    }

    /// Both hold, or neither.
    pub fn iff(self, other: Condition) -> Condition {
        self.0.eq(other)
    }

    fn and(self, other: Condition) -> Condition {
        Condition(self.0.pair(Node::All(2), other.0))
    }

    fn or(self, other: Condition) -> Condition {
        Condition(self.0.pair(Node::Any(2), other.0))
    }

    fn xor(self, other: Condition) -> Condition {
        self.0.ne(other)
    }
}

impl Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        Condition(match self.0.form {
            Form::Test(short, test) => Expr { model: self.0.model, form: Form::Test(short, !test) },
            _ => self.0.under(Node::Not),
        })
    }
}

macro_rules! logic {
    ($($trait:ident $name:ident $assign:ident $assign_name:ident $method:ident),*) => {$(
        logic!(@ $trait $name $method: Condition, &Condition, Var, &Var);

        impl<R: Into<Condition>> $assign<R> for Condition {
            fn $assign_name(&mut self, other: R) {
                *self = Condition(std::mem::take(&mut self.0)).$method(other.into());
            }
        }
    )*};
    (@ $trait:ident $name:ident $method:ident: $($type:ty),*) => {$(
        impl<R: Into<Condition>> $trait<R> for $type {
            type Output = Condition;

            fn $name(self, other: R) -> Condition {
                Condition::from(self).$method(other.into())
            }
        }
    )*};
}

logic!(
    BitAnd bitand BitAndAssign bitand_assign and,
    BitOr bitor BitOrAssign bitor_assign or,
    BitXor bitxor BitXorAssign bitxor_assign xor
);
