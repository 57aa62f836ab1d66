//! Literals and terms. Their variables are no views, and are known by their indices.

use std::ops::Not;

/// How a variable compares with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Test {
    Above,
    AtMost,
    Equal,
    NotEqual,
}

/// `var test value`. A literal and its negation are neighbours in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit {
    pub(crate) var: u32,
    pub(crate) value: i64,
    pub(crate) test: Test,
}

/// A literal, or a constant in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    Known(bool),
    Open(Lit),
}

/// A variable, or 1 if a literal holds and else 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Var(u32),
    Lit(Lit),
}

/// `weight · atom`, with a weight that is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) weight: i64,
    pub(crate) atom: Atom,
}

/// A term, if any, plus an offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine {
    pub(crate) term: Option<Term>,
    pub(crate) offset: i64,
}

/// A change to the domain of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Rise,
    Fall,
    Hole,
}

impl Test {
    fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Test::Above => left > right,
            Test::AtMost => left <= right,
            Test::Equal => left == right,
            Test::NotEqual => left != right,
        }
    }
}

impl Lit {
    /// Whichever of it and its negation is `>` or `=`.
    pub(crate) fn positive(self) -> Lit {
        if matches!(self.test, Test::Above | Test::Equal) { self } else { !self }
    }

    /// The events that can make it true.
    pub(crate) fn causes(self) -> &'static [Event] {
        match self.test {
            Test::Above => &[Event::Rise],
            Test::AtMost => &[Event::Fall],
            Test::Equal => &[Event::Rise, Event::Fall],
            Test::NotEqual => &Event::ALL,
        }
    }
}

impl Atom {
    pub(crate) fn var(self) -> u32 {
        match self {
            Atom::Var(var) | Atom::Lit(Lit { var, .. }) => var,
        }
    }
}

impl Term {
    pub(crate) fn negated(self) -> Term {
        Term { weight: -self.weight, ..self }
    }

    /// If it is on a literal, the literal that gives it the greater of its two values.
    pub(crate) fn high(self) -> Option<Lit> {
        let Atom::Lit(lit) = self.atom else { return None };
        Some(if self.weight > 0 { lit } else { !lit })
    }

    /// The events that can raise it.
    pub(crate) fn causes(self) -> &'static [Event] {
        match self.high() {
            Some(high) => high.causes(),
            None if self.weight > 0 => &[Event::Rise],
            None => &[Event::Fall],
        }
    }

    /// The truth of `self test key`.
    pub(crate) fn compared(self, test: Test, key: i128) -> Truth {
        let weight = i128::from(self.weight);
        let var = match self.atom {
            Atom::Var(var) => var,
            Atom::Lit(lit) => {
                return match (test.holds(0, key), test.holds(weight, key)) {
                    (false, true) => Truth::Open(lit),
                    (true, false) => Truth::Open(!lit),
                    (truth, _) => Truth::Known(truth),
                };
            }
        };
        let open = |value: i128| {
            Truth::Open(Lit { var, test, value: value.clamp(-1 << 62, 1 << 62) as i64 })
        };
        match test {
            _ if weight == 1 => open(key),
            Test::Equal | Test::NotEqual if key % weight == 0 => open(key / weight),
            Test::Equal | Test::NotEqual => Truth::Known(test == Test::NotEqual),
            _ if weight > 0 => open(key.div_euclid(weight)),
            _ => !open((-key - 1).div_euclid(-weight)),
        }
    }
}

impl Affine {
    pub(crate) fn constant(offset: i64) -> Affine {
        Affine { term: None, offset }
    }

    /// `scale · self + offset`, where that is a view in a flat model, so that its numbers fit.
    pub(crate) fn scaled(self, scale: i64, offset: i64) -> Affine {
        let term = self.term.filter(|_| scale != 0);
        let offset = i128::from(scale) * i128::from(self.offset) + i128::from(offset);
        Affine {
            term: term.map(|term| Term { weight: term.weight * scale, ..term }),
            offset: offset.try_into().expect("the offset of a view is an i64"),
        }
    }

    /// The truth of `self test key`.
    pub(crate) fn compared(self, test: Test, key: i128) -> Truth {
        let key = key - i128::from(self.offset);
        self.term.map_or(Truth::Known(test.holds(0, key)), |term| term.compared(test, key))
    }
}

impl Event {
    pub(crate) const ALL: [Event; 3] = [Event::Rise, Event::Fall, Event::Hole];

    /// Numbers the events of all the variables from 0.
    pub(crate) fn of(self, var: u32) -> u32 {
        3 * var + self as u32
    }
}

impl From<Atom> for Affine {
    fn from(atom: Atom) -> Affine {
        Affine { term: Some(Term { weight: 1, atom }), offset: 0 }
    }
}

/// Its literal is positive.
impl From<Truth> for Affine {
    fn from(truth: Truth) -> Affine {
        match truth {
            Truth::Known(truth) => Affine::constant(truth.into()),
            Truth::Open(lit) if lit == lit.positive() => Atom::Lit(lit).into(),
            Truth::Open(lit) => Affine::from(Atom::Lit(!lit)).scaled(-1, 1),
        }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        let test = match self.test {
            Test::Above => Test::AtMost,
            Test::AtMost => Test::Above,
            Test::Equal => Test::NotEqual,
            Test::NotEqual => Test::Equal,
        };
        Lit { test, ..self }
    }
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        match self {
            Truth::Known(truth) => Truth::Known(!truth),
            Truth::Open(lit) => Truth::Open(!lit),
        }
    }
}
