//! The leaves of expressions, and the arguments of flat constraints.

use std::ops::Range;

/// How a value compares with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Test {
    Equal,
    NotEqual,
    AtMost,
    Above,
}

impl Test {
    pub(super) fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Test::Equal => left == right,
            Test::NotEqual => left != right,
            Test::AtMost => left <= right,
            Test::Above => left > right,
        }
    }
}

impl std::ops::Not for Test {
    type Output = Test;

    fn not(self) -> Test {
        match self {
            Test::Equal => Test::NotEqual,
            Test::NotEqual => Test::Equal,
            Test::AtMost => Test::Above,
            Test::Above => Test::AtMost,
        }
    }
}

/// What concretizes to a variable or a view at no cost. A `u32` is a variable's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Atom {
    Constant(i64),
    /// A variable plus a constant.
    Shifted(u32, i64),
    /// 1 if the variable compares so with the constant, else 0.
    Literal(Test, u32, i64),
    /// The sum of so many literals that differ only in their variables, which follow each other.
    /// It is no view, and stands only in a sum.
    Count(u16, Test, u32, i64),
}

impl Atom {
    pub(super) const TRUE: Atom = Atom::Constant(1);

    pub(super) fn var(self) -> Option<u32> {
        match self {
            Atom::Constant(_) | Atom::Count(..) => None,
            Atom::Shifted(var, _) | Atom::Literal(_, var, _) => Some(var),
        }
    }

    /// The truth of `weight · self  test  constant`.
    pub(super) fn compared(self, weight: i64, test: Test, constant: i128) -> Atom {
        let weight = i128::from(weight);
        let (var, constant) = match self {
            Atom::Constant(value) => {
                return Atom::Constant(test.holds(weight * i128::from(value), constant).into());
            }
            Atom::Shifted(var, offset) if weight != 0 => {
                (var, constant - weight * i128::from(offset))
            }
            _ => {
                return match (test.holds(0, constant), test.holds(weight, constant)) {
                    (false, true) => self,
                    (true, false) => !self,
                    (truth, _) => Atom::Constant(truth.into()),
                };
            }
        };
        let (test, key) = match test {
            _ if weight == 1 => (test, constant),
            Test::Equal | Test::NotEqual if constant % weight != 0 => {
                return Atom::Constant((test == Test::NotEqual).into());
            }
            Test::Equal | Test::NotEqual => (test, constant / weight),
            _ if weight > 0 => (test, constant.div_euclid(weight)),
            _ => (!test, (-constant - 1).div_euclid(-weight)),
        };
        Atom::Literal(test, var, key.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }

    /// Its sum with `next`, if that is a count.
    #[inline(always)]
    pub(super) fn followed_by(self, next: Atom) -> Option<Atom> {
        let (len, test, first, key) = match self {
            Atom::Literal(test, var, key) => (1, test, var, key),
            Atom::Count(len, test, first, key) => (len, test, first, key),
            _ => return None,
        };
        let count = Atom::Count(len.checked_add(1)?, test, first, key);
        (next == Atom::Literal(test, first + u32::from(len), key)).then_some(count)
    }

    /// The literals of a count, or else the atom itself.
    pub(super) fn summands(self) -> impl Iterator<Item = Atom> {
        let len = if let Atom::Count(len, ..) = self { u32::from(len) } else { 1 };
        (0..len).map(move |i| match self {
            Atom::Count(_, test, first, key) => Atom::Literal(test, first + i, key),
            _ => self,
        })
    }

    pub(super) fn vars(self) -> Range<u32> {
        match self {
            Atom::Count(len, _, first, _) => first..first + u32::from(len),
            _ => self.var().map_or(0..0, |var| var..var + 1),
        }
    }
}

/// The negation of an atom that is 0 or 1.
impl std::ops::Not for Atom {
    type Output = Atom;

    fn not(self) -> Atom {
        match self {
            Atom::Constant(truth) => Atom::Constant(1 - truth),
            Atom::Shifted(var, offset) => Atom::Literal(Test::AtMost, var, -offset),
            Atom::Literal(test, var, key) => Atom::Literal(!test, var, key),
            Atom::Count(..) => unreachable!("a count is no condition"),
        }
    }
}
