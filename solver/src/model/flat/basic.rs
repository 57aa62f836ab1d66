//! The constraints that flattening leaves.

use super::{Function, Literal, Operand};
use crate::model::atom::Atom;
use crate::model::constraint::{Body, Statement};
use crate::model::kind::Kind;
use crate::model::{Global, ModelId};
use crate::propagators::Relation;

/// A constraint of a flat model. One with a `condition` need hold only if that does.
///
/// A variable may stand in several places. No sum exceeds 2¹²⁵ in magnitude.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's formula names its fields")]
pub enum Basic {
    /// `Σ coefficient · operand  relation  constant`
    Linear { terms: Vec<(i64, Operand)>, relation: Relation, constant: i64, condition: Literal },
    /// `x = y + offset`
    Equal { x: Operand, y: Operand, offset: i64, condition: Literal },
    /// `x ≠ y + offset`
    NotEqual { x: Operand, y: Operand, offset: i64, condition: Literal },
    /// `x` lies in one of the closed `ranges`, which are sorted by their starts and may overlap.
    Member { x: Operand, ranges: Vec<(i64, i64)>, condition: Literal },
    /// One of the literals holds, at least.
    Clause(Vec<Literal>),
    /// Both hold, or neither.
    Equivalent(Literal, Literal),
    /// `result` holds if and only if all the `literals` do.
    And { literals: Vec<Literal>, result: Literal },
    /// All the `literals` hold.
    All { literals: Vec<Literal>, condition: Literal },
    /// An odd number of the literals hold.
    Odd(Vec<Literal>),
    /// The `function` is defined on the `operands`, and `result` is its value.
    Function { function: Function, operands: Vec<Operand>, result: Operand },
    /// A built-in global constraint.
    Global(Global<Operand>),
    /// All of these hold. An engine is free to ignore that they are [grouped](crate::model::group).
    Group(Vec<Basic>),
    /// A [`custom`](crate::model::custom) constraint, which only this crate's solver can post.
    Custom { name: &'static str, arguments: Vec<Operand> },
}

impl Basic {
    /// Its arguments in order, with a condition or a result last. Those of a group are its members'.
    pub fn operands(&self) -> Vec<Operand> {
        let truths = |literals: &[Literal], last: Option<Literal>| {
            literals.iter().copied().chain(last).map(Operand::Literal).collect()
        };
        match *self {
            Basic::Linear { ref terms, condition, .. } => {
                terms.iter().map(|term| term.1).chain([Operand::Literal(condition)]).collect()
            }
            Basic::Equal { x, y, condition, .. } | Basic::NotEqual { x, y, condition, .. } => {
                vec![x, y, Operand::Literal(condition)]
            }
            Basic::Member { x, condition, .. } => vec![x, Operand::Literal(condition)],
            Basic::Clause(ref literals) | Basic::Odd(ref literals) => truths(literals, None),
            Basic::Equivalent(a, b) => truths(&[a, b], None),
            Basic::And { ref literals, result: last }
            | Basic::All { ref literals, condition: last } => truths(literals, Some(last)),
            Basic::Function { ref operands, result, .. } => [operands, &[result][..]].concat(),
            Basic::Global(ref global) => {
                let mut operands = Vec::new();
                global.clone().map(|operand| operands.push(operand));
                operands
            }
            Basic::Group(ref members) => members.iter().flat_map(Basic::operands).collect(),
            Basic::Custom { ref arguments, .. } => arguments.clone(),
        }
    }

    /// What a stored constraint says: nothing, one constraint, or the two halves of a reification.
    pub(super) fn of(model: ModelId, body: &Body) -> impl Iterator<Item = Basic> + use<> {
        let var = |index| Operand::of(model, Atom::Shifted(index, 0));
        let mut second = None;
        let first = match (body, body.statement()) {
            (&Body::Precedence { x, y, c }, _) => Some(Basic::Linear {
                terms: vec![(1, var(x)), (-1, var(y))],
                relation: Relation::LessEqual,
                constant: c.into(),
                condition: Literal::Constant(true),
            }),
            (_, Some(Statement::Settled)) => None,
            (_, Some(Statement::Flat(kind, atoms))) => Some(Basic::of_kind(model, kind, atoms)),
            (_, Some(Statement::Reified(kind, atoms))) => {
                match Basic::of_kind(model, kind, atoms) {
                    Basic::All { literals, condition } => {
                        Some(Basic::And { literals, result: condition })
                    }
                    half => {
                        let (kind, atoms) = kind.converse(atoms);
                        second = Some(Basic::of_kind(model, &kind, &atoms));
                        Some(half)
                    }
                }
            }
            (_, Some(Statement::Group(group))) => {
                let members = group.members.iter().flatten();
                Some(Basic::Group(members.flat_map(|body| Basic::of(model, body)).collect()))
            }
            _ => unreachable!("the model is flat"),
        };
        first.into_iter().chain(second)
    }

    fn of_kind(model: ModelId, kind: &Kind, atoms: &[Atom]) -> Basic {
        let operand = |atom: &Atom| Operand::of(model, *atom);
        let literal = |atom: &Atom| Literal::of(model, *atom);
        let operands = |atoms: &[Atom]| Vec::from_iter(atoms.iter().map(operand));
        let literals = |atoms: &[Atom]| Vec::from_iter(atoms.iter().map(literal));
        match (kind, atoms) {
            (Kind::Linear { coefficients, relation, constant, .. }, [atoms @ .., condition]) => {
                let terms = coefficients.iter().zip(atoms).flat_map(|(&coefficient, atom)| {
                    atom.summands().map(move |summand| (coefficient, operand(&summand)))
                });
                Basic::Linear {
                    terms: terms.collect(),
                    relation: *relation,
                    constant: *constant,
                    condition: literal(condition),
                }
            }
            (&Kind::Equal(offset), [x, y, when]) => {
                Basic::Equal { x: operand(x), y: operand(y), offset, condition: literal(when) }
            }
            (&Kind::NotEqual(offset), [x, y, when]) => {
                Basic::NotEqual { x: operand(x), y: operand(y), offset, condition: literal(when) }
            }
            (Kind::Member(ranges), [x, when]) => {
                Basic::Member { x: operand(x), ranges: ranges.to_vec(), condition: literal(when) }
            }
            (Kind::Clause, _) => Basic::Clause(literals(atoms)),
            (Kind::Equivalent, [a, b]) => Basic::Equivalent(literal(a), literal(b)),
            (Kind::All, [atoms @ .., when]) => {
                Basic::All { literals: literals(atoms), condition: literal(when) }
            }
            (Kind::Odd, _) => Basic::Odd(literals(atoms)),
            (&Kind::Function(function), [atoms @ .., result]) => {
                Basic::Function { function, operands: operands(atoms), result: operand(result) }
            }
            (Kind::Global(shape), _) => Basic::Global(shape.on(atoms.iter().map(operand))),
            (Kind::Custom(custom), _) => {
                Basic::Custom { name: custom.name, arguments: operands(atoms) }
            }
            _ => unreachable!("{kind:?} with {} arguments", atoms.len()),
        }
    }
}
