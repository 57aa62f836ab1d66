//! Variables, and what can be said of them.

use std::ops::{Add, Neg, Not, Sub};

/// A variable or its negation. An upper bound of `x` is a lower bound of `-x`, so everything here
/// is written for lower bounds alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side(pub(crate) u32);

/// An integer variable of a learning solver, or a view of one: `-x` and `x + 3` cost nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntVar {
    pub(crate) side: Side,
    pub(crate) offset: i64,
}

/// A bound, such as `x ≥ 5`. Its negation (`!`) is a bound too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Predicate {
    pub(crate) side: Side,
    pub(crate) bound: i64,
}

/// Beyond every value, with room left to add an offset or to negate.
const FAR: i64 = 1 << 62;

/// A number to use as a bound: one that is too large stays beyond every value.
pub(crate) fn narrow(value: i128) -> i64 {
    value.clamp((-FAR).into(), FAR.into()) as i64
}

impl Side {
    /// The first variable of every solver is the constant 0.
    pub(crate) const ZERO: Side = Side(0);

    pub(crate) fn of(variable: usize) -> Side {
        Side(2 * variable as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn variable(self) -> usize {
        self.index() / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn at_least(self, bound: i64) -> Predicate {
        Predicate { side: self, bound }
    }

    /// Its value, given those of all variables.
    pub(crate) fn value_in(self, values: &[i64]) -> i64 {
        if self.is_negated() { -values[self.variable()] } else { values[self.variable()] }
    }
}

impl IntVar {
    /// A variable with one value.
    pub fn constant(value: i64) -> IntVar {
        IntVar { side: Side::ZERO, offset: value }
    }

    /// `self ≥ value`
    #[inline]
    pub fn at_least(self, value: i64) -> Predicate {
        self.side.at_least(value.clamp(-FAR, FAR) - self.offset)
    }

    /// `self ≤ value`
    #[inline]
    pub fn at_most(self, value: i64) -> Predicate {
        (-self).at_least(value.saturating_neg())
    }

    pub(crate) fn value_in(self, values: &[i64]) -> i64 {
        self.side.value_in(values) + self.offset
    }
}

impl Predicate {
    /// It always holds.
    pub const TRUE: Predicate = Predicate { side: Side::ZERO, bound: 0 };
    /// It never holds.
    pub const FALSE: Predicate = Predicate { side: Side(1), bound: 1 };

    pub(crate) fn holds_in(self, values: &[i64]) -> bool {
        self.side.value_in(values) >= self.bound
    }
}

impl From<Side> for IntVar {
    fn from(side: Side) -> IntVar {
        IntVar { side, offset: 0 }
    }
}

impl Neg for Side {
    type Output = Side;

    fn neg(self) -> Side {
        Side(self.0 ^ 1)
    }
}

impl Neg for IntVar {
    type Output = IntVar;

    fn neg(self) -> IntVar {
        IntVar { side: -self.side, offset: -self.offset }
    }
}

impl Add<i64> for IntVar {
    type Output = IntVar;

    fn add(self, offset: i64) -> IntVar {
        IntVar { offset: self.offset + offset, ..self }
    }
}

impl Sub<i64> for IntVar {
    type Output = IntVar;

    fn sub(self, offset: i64) -> IntVar {
        IntVar { offset: self.offset - offset, ..self }
    }
}

impl Not for Predicate {
    type Output = Predicate;

    fn not(self) -> Predicate {
        (-self.side).at_least(1 - self.bound)
    }
}
