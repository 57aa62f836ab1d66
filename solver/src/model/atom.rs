//! The leaves of expressions, and the arguments of flat constraints.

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
    /// The sum of some literals that differ only in their variables, which are evenly spaced from the
    /// one given. It is no view, and stands only in a sum.
    Count(Spacing, Test, u32, i64),
}

/// How many variables a count has, and how far apart they are, in the two bytes that an atom can spare.
///
/// For variables in a row it is their number. Else it is negative, with the step above the number's bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spacing(i16);

impl Spacing {
    pub(super) const MAX_STEP: u32 = (1 << 15) / Self::SPARSE_LENS - 1;
    const SPARSE_LENS: u32 = 1 << 9;

    pub(super) fn max_len(step: u32) -> u32 {
        if step == 1 { i16::MAX as u32 } else { Self::SPARSE_LENS - 1 }
    }

    pub(super) fn new(len: u32, step: u32) -> Spacing {
        debug_assert!(len <= Self::max_len(step) && (1..=Self::MAX_STEP).contains(&step));
        Spacing(if step == 1 { len as i16 } else { -((step * Self::SPARSE_LENS + len) as i16) })
    }

    pub(super) fn len(self) -> u32 {
        let bits = u32::from(self.0.unsigned_abs());
        if self.0 < 0 { bits % Self::SPARSE_LENS } else { bits }
    }

    pub(super) fn step(self) -> u32 {
        if self.0 < 0 { u32::from(self.0.unsigned_abs()) / Self::SPARSE_LENS } else { 1 }
    }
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

    /// The literals of a count, or else the atom itself.
    pub(super) fn summands(self) -> impl Iterator<Item = Atom> {
        let (first, len, step) = self.spread();
        (0..len.max(1)).map(move |i| match self {
            Atom::Count(_, test, _, key) => Atom::Literal(test, first + i * step, key),
            _ => self,
        })
    }

    /// Its variables, rising.
    #[inline]
    pub(super) fn vars(self) -> impl DoubleEndedIterator<Item = u32> {
        let (first, len, step) = self.spread();
        (0..len).map(move |i| first + i * step)
    }

    /// Its first variable, how many it has, and how far apart they are.
    #[inline]
    fn spread(self) -> (u32, u32, u32) {
        match self {
            Atom::Constant(_) => (0, 0, 1),
            Atom::Shifted(var, _) | Atom::Literal(_, var, _) => (var, 1, 1),
            Atom::Count(spacing, _, first, _) => (first, spacing.len(), spacing.step()),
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
