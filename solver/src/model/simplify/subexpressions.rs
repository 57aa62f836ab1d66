//! Common subexpressions, found by hashing each definition after those of its operands.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::model::atom::Atom;
use crate::model::constraint::{Body, Statement};
use crate::model::expr::Function;
use crate::model::kind::Kind;
use crate::model::variables::canonical;
use crate::model::{Model, ModelError};
use crate::propagators::Relation;

/// Computes a function or a reified condition once, however often the model states it.
///
/// The results become [aliases](super::aliases), which can prune more than the copies did.
pub fn common_subexpressions(model: Model) -> Result<Model, ModelError> {
    let mut model = super::flat(model)?;
    let Model { variables, constraints, stop, .. } = &mut model;
    // An operand's variable is older than that of whatever is made from it.
    let newest_operand =
        |body| Some(definition(body)?.1.iter().map(|a| a.vars().next_back()).max());
    let places = constraints.iter().enumerate();
    let mut places =
        Vec::from_iter(places.filter_map(|(at, body)| Some((newest_operand(body)?, at))));
    places.sort_unstable();

    let (mut results, mut originals) = (HashMap::new(), HashMap::new());
    for (_, place) in places {
        ModelError::heed(stop)?;
        let (kind, operands, result) = definition(&constraints[place]).expect("it was chosen so");
        let original = |atom| {
            let atom = canonical(variables, atom);
            originals.get(&atom).copied().unwrap_or(atom)
        };
        let (key, is_negated) = key(kind, operands.iter().copied().map(original).collect());
        let result = original(if is_negated { !result } else { result });
        let first = match results.entry(key) {
            Entry::Vacant(new) => *new.insert(result),
            Entry::Occupied(known) => {
                let first = *known.get();
                constraints[place] = match kind {
                    Kind::Function(_) => {
                        Body::flat(Kind::Equal(0), vec![result, first, Atom::TRUE])
                    }
                    _ => Body::flat(Kind::Equivalent, vec![result, first]),
                };
                first
            }
        };
        if first != result {
            originals.insert(result, first);
            if let (Atom::Literal(..), Atom::Literal(..)) = (result, first) {
                originals.insert(!result, !first);
            }
        }
    }
    if originals.is_empty() { Ok(model) } else { super::aliases(model) }
}

/// The operands and the result of a constraint that gives the one as a function of the others.
fn definition(body: &Body) -> Option<(&Kind, &[Atom], Atom)> {
    let (Statement::Reified(kind, atoms) | Statement::Flat(kind @ Kind::Function(_), atoms)) =
        body.statement()?
    else {
        return None;
    };
    atoms.split_last().map(|(&result, operands)| (kind, operands, result))
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// `Σ terms = constant` if the flag is set, and else `Σ terms ≤ constant`.
    Sum(Vec<(Atom, i128)>, bool, i128),
    Member(Atom, Box<[(i64, i64)]>),
    All(Vec<Atom>),
    Function(Function, Vec<Atom>),
}

/// What a definition computes, in one form for all ways to write it, and whether it negates that.
fn key(kind: &Kind, mut operands: Vec<Atom>) -> (Key, bool) {
    match *kind {
        Kind::Linear { ref coefficients, relation, constant, .. } => {
            sum_key(operands, coefficients, relation, constant)
        }
        Kind::Equal(c) => sum_key(operands, &[1, -1], Relation::Equal, c),
        Kind::NotEqual(c) => sum_key(operands, &[1, -1], Relation::NotEqual, c),
        Kind::Member(ref runs) => (Key::Member(operands[0], runs.clone()), false),
        Kind::Function(function) => {
            if matches!(function, Function::Times | Function::Minimum | Function::Maximum) {
                operands.sort_unstable();
            }
            (Key::Function(function, operands), false)
        }
        Kind::All => {
            operands.sort_unstable();
            (Key::All(operands), false)
        }
        _ => unreachable!("{kind:?} defines nothing"),
    }
}

fn sum_key(
    atoms: Vec<Atom>,
    coefficients: &[i64],
    relation: Relation,
    constant: i64,
) -> (Key, bool) {
    let mut terms = Vec::from_iter(atoms.into_iter().zip(coefficients.iter().map(|&a| a.into())));
    terms.sort_unstable();
    let is_equation = matches!(relation, Relation::Equal | Relation::NotEqual);
    let mut is_negated = matches!(relation, Relation::NotEqual | Relation::GreaterEqual);
    let mut constant = i128::from(constant) - i128::from(relation == Relation::GreaterEqual);
    if terms.first().is_some_and(|term: &(Atom, i128)| term.1 < 0) {
        terms.iter_mut().for_each(|term| term.1 = -term.1);
        constant = -constant - i128::from(!is_equation);
        is_negated ^= !is_equation;
    }
    (Key::Sum(terms, is_equation, constant), is_negated)
}
