//! The kinds of basic constraint, as a model stores them.

use std::fmt;
use std::sync::Arc;

use super::Global;
use super::atom::Atom;
use super::expr::Function;
use crate::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use crate::kernel::{Engine, Outcome};
use crate::propagators::Relation;

/// A basic constraint, less the arguments that the comments list. `if` is a condition that implies it.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// A term for each coefficient, then `if`.
    Linear {
        coefficients: Box<[i64]>,
        relation: Relation,
        constant: i64,
        on_domains: bool,
    },
    /// `x = y + c`: x, y, `if`.
    Equal(i64),
    /// `x ≠ y + c`: x, y, `if`.
    NotEqual(i64),
    /// x, `if`.
    Member(Box<[(i64, i64)]>),
    /// Literals that all hold, then `if`.
    All,
    Clause,
    /// Two literals.
    Equivalent,
    /// Literals, of which an odd number hold.
    Odd,
    /// Operands, then the result.
    Function(Function),
    /// An argument for each place in the shape.
    Global(Box<Global<()>>),
    Custom(Custom),
}

pub(super) type Post = dyn Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync;

#[derive(Clone)]
pub(super) struct Custom {
    pub(super) name: &'static str,
    pub(super) post: Arc<Post>,
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Kind {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Kind::Global(shape) => shape.name(),
            Kind::Custom(custom) => custom.name,
            _ => "condition",
        }
    }

    /// Whether its last argument is an `if`.
    pub(super) fn is_conditional(&self) -> bool {
        use Kind::*;
        matches!(self, Linear { .. } | Equal(_) | NotEqual(_) | Member(_) | All)
    }

    /// From `if ⇒ constraint`, the other half of its reification: `¬if ⇒ ¬constraint`.
    pub(super) fn converse(&self, atoms: &[Atom]) -> (Kind, Vec<Atom>) {
        let mut atoms = atoms.to_vec();
        (self.turn_round(&mut atoms), atoms)
    }

    /// The same, in the atoms' own memory.
    pub(super) fn turn_round(&self, atoms: &mut [Atom]) -> Kind {
        let (condition, operands) = atoms.split_last_mut().expect("it has a condition");
        if let Kind::All = self {
            operands.iter_mut().for_each(|literal| *literal = !*literal);
        } else {
            *condition = !*condition;
        }
        self.negated()
    }

    fn negated(&self) -> Kind {
        match *self {
            Kind::Linear { ref coefficients, relation, constant, .. } => {
                // Flattening has checked that the constant has room.
                let (relation, constant) = match relation {
                    Relation::Equal => (Relation::NotEqual, constant),
                    Relation::NotEqual => (Relation::Equal, constant),
                    Relation::LessEqual => (Relation::GreaterEqual, constant + 1),
                    Relation::GreaterEqual => (Relation::LessEqual, constant - 1),
                };
                let coefficients = coefficients.clone();
                Kind::Linear { coefficients, relation, constant, on_domains: false }
            }
            Kind::Equal(c) => Kind::NotEqual(c),
            Kind::NotEqual(c) => Kind::Equal(c),
            Kind::Member(ref runs) => Kind::Member(complement(runs)),
            Kind::All => Kind::Clause,
            _ => unreachable!("{self:?} has no condition"),
        }
    }
}

/// The values outside sorted runs.
pub(super) fn complement(runs: &[(i64, i64)]) -> Box<[(i64, i64)]> {
    let mut from = MIN_VALUE;
    let gaps = runs.iter().chain(&[(MAX_VALUE + 1, MAX_VALUE + 1)]).filter_map(|&(start, end)| {
        let gap = (from < start).then_some((from, start - 1));
        from = from.max(end + 1);
        gap
    });
    gaps.collect()
}

impl Global<()> {
    /// This shape with its arguments in place.
    pub(super) fn on<T>(&self, mut arguments: impl Iterator<Item = T>) -> Global<T> {
        self.clone().map(|()| arguments.next().expect("an argument for each place"))
    }
}
