//! The few forms that all of FlatZinc's constraints come down to.

use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Outcome};

use crate::program::Range;

/// An integer or a Boolean, which is 0 or 1. A variable is an index into the program's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Var(usize),
    Constant(i64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    Equal,
    NotEqual,
    AtMost,
}

/// `Σ coefficient · variable  test  constant`, with no coefficient 0. Comparisons, clauses and
/// conjunctions are all of this form, so one analysis serves them all.
#[derive(Clone, Debug)]
pub struct Linear {
    pub terms: Box<[(i64, usize)]>,
    pub test: Test,
    pub constant: i64,
    /// The model asks for domain consistency.
    pub on_domains: bool,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Linear(Linear),
    Member(usize, Box<[Range]>),
    /// Whether the number of these 0/1 variables that are 1 is odd.
    Parity(Box<[usize]>, bool),
}

/// How a condition is tied to a 0/1 variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// It must hold.
    Always,
    /// It holds exactly if the variable is 1.
    Iff(usize),
    /// It holds if the variable is 1.
    If(usize),
    /// It holds only if the variable is 1.
    OnlyIf(usize),
}

type Post = dyn Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync;

pub enum Item {
    Condition(Condition, Control),
    /// Any other constraint: its operands, and what posts it on their concrete variables.
    Propagator(Box<[Operand]>, Box<Post>),
    /// A constraint that needs no posting, as when a view stands for it.
    Settled,
}

impl Item {
    pub fn propagator(
        operands: impl Into<Box<[Operand]>>,
        post: impl Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync + 'static,
    ) -> Item {
        Item::Propagator(operands.into(), Box::new(post))
    }

    /// The linear constraint, if this is one that must hold.
    pub fn as_linear(&self) -> Option<&Linear> {
        match self {
            Item::Condition(Condition::Linear(linear), Control::Always) => Some(linear),
            _ => None,
        }
    }
}

impl Control {
    pub fn var(self) -> Option<usize> {
        match self {
            Control::Always => None,
            Control::Iff(var) | Control::If(var) | Control::OnlyIf(var) => Some(var),
        }
    }
}

impl Linear {
    pub fn new(terms: impl Into<Box<[(i64, usize)]>>, test: Test, constant: i64) -> Linear {
        Linear { terms: terms.into(), test, constant, on_domains: false }
    }

    /// The sum as `x - y`, if it is that.
    pub fn as_difference(&self) -> Option<(usize, usize)> {
        match *self.terms {
            [(1, x), (-1, y)] | [(-1, y), (1, x)] => Some((x, y)),
            _ => None,
        }
    }
}

impl Condition {
    pub fn constant(truth: bool) -> Condition {
        Condition::Linear(Linear::new([], Test::Equal, (!truth).into()))
    }

    pub fn negated(&self) -> Condition {
        match self {
            Condition::Linear(Linear { terms, test, constant, .. }) => {
                Condition::Linear(match test {
                    Test::Equal => Linear::new(terms.clone(), Test::NotEqual, *constant),
                    Test::NotEqual => Linear::new(terms.clone(), Test::Equal, *constant),
                    Test::AtMost => {
                        let opposite: Box<[_]> = terms.iter().map(|&(a, x)| (-a, x)).collect();
                        Linear::new(opposite, Test::AtMost, !constant)
                    }
                })
            }
            Condition::Member(var, set) => {
                let starts = set.iter().map(|range| range.1 + 1);
                let ends = set.iter().map(|range| range.0 - 1);
                let gaps = [MIN_VALUE].into_iter().chain(starts).zip(ends.chain([MAX_VALUE]));
                Condition::Member(*var, gaps.filter(|(min, max)| min <= max).collect())
            }
            Condition::Parity(vars, odd) => Condition::Parity(vars.clone(), !odd),
        }
    }
}

/// The part of a set that lies within the solver's range.
pub fn clipped(set: &[Range]) -> impl Iterator<Item = Range> {
    let clip = |range: &Range| (range.0.max(MIN_VALUE), range.1.min(MAX_VALUE));
    set.iter().map(clip).filter(|(min, max)| min <= max)
}
