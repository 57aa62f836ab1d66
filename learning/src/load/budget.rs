//! Which constraints get an encoding.
//!
//! A Boolean for each value, pair or arc gives nogoods the most to speak of, but those are
//! quadratic in number. So each encoding's memory is estimated first. If together they exceed the
//! budget, the largest constraints are propagated on bounds instead.

use microcp::model::flat::{Basic, Function, Operand};
use microcp::model::{Automaton, Global, Var};
use rustc_hash::FxHashMap;

use super::diagram::moves_from;
use crate::parameters::Parameters;

/// The bytes of a Boolean that means `x = v`, with its three clauses and the literal of its bound.
pub(super) const VALUE: u64 = 500;
/// The bytes of any other Boolean, with the few clauses or precedences that define it.
pub(super) const BOOLEAN: u64 = 500;
/// The bytes of a Boolean that orders two tasks.
pub(super) const ORDER: u64 = 2 * BOOLEAN;
/// The bytes of a clause of two or three literals.
pub(super) const CLAUSE: u64 = 50;
/// A model with more constraints than this is large anyway, and gets the budget once for each so many.
const CONSTRAINTS_PER_BUDGET: u64 = 50_000;

/// What an encoding would take, but for the sizes of the domains.
pub(super) struct Need {
    /// These get a Boolean for each value, which other constraints may share. With two lists, the smaller does.
    vars: Vec<Vec<Operand>>,
    /// None of them will have more values.
    most_values: u64,
    /// What else it takes for each of those values.
    per_value: u64,
    fixed: u64,
}

/// The memory of an encoding.
#[derive(Default)]
pub(super) struct Cost {
    /// Variables, and how many of their values get Booleans.
    values: Vec<(Option<Var>, u64)>,
    own: u64,
}

impl Cost {
    pub(super) fn new(bytes: u64) -> Cost {
        Cost { values: Vec::new(), own: bytes }
    }

    pub(super) fn alone(&self) -> u64 {
        self.values.iter().fold(self.own, |bytes, each| bytes.saturating_add(each.1 * VALUE))
    }
}

/// The most that one encoding may take, so that all those within it fit the budget together.
pub(super) fn limit(mut costs: Vec<Cost>, constraints: usize, parameters: &Parameters) -> u64 {
    let budget =
        (parameters.encoding_mib << 20) * (constraints as u64 / CONSTRAINTS_PER_BUDGET).max(1);
    costs.sort_by_cached_key(Cost::alone);
    let (mut shared, mut total) = (FxHashMap::<_, u64>::default(), 0u64);
    let fitting = costs.iter().take_while(|cost| {
        total = total.saturating_add(cost.own);
        for &(var, values) in &cost.values {
            let made = shared.entry(var).or_default();
            (total, *made) =
                (total.saturating_add(values.saturating_sub(*made) * VALUE), values.max(*made));
        }
        total <= budget
    });
    let (fitting, mut limit) = (fitting.count(), budget);
    // Constraints of about one size go together: to encode a few of them would buy little.
    for cost in costs[fitting..].iter().rev().map(Cost::alone) {
        limit = if cost <= limit { cost / 2 } else { limit };
    }
    limit
}

impl Need {
    /// `None` for a constraint that has only one form.
    pub(super) fn of(constraint: &Basic, parameters: &Parameters) -> Option<Need> {
        let by_value = |vars: &[Operand], most_values, per_value| Need {
            vars: vec![vars.into()],
            most_values,
            per_value,
            fixed: 0,
        };
        let count = |vars: &[Operand]| vars.len() as u64;
        let global = match constraint {
            Basic::Function { function: Function::Element, operands, result } => {
                let (&index, entries) = operands.split_last()?;
                return Some(
                    match entries.iter().all(|each| matches!(each, Operand::Constant(_))) {
                        true => by_value(&[index, *result], count(entries), CLAUSE),
                        false => by_value(&[index], count(entries), BOOLEAN),
                    },
                );
            }
            Basic::Global(global) => global,
            _ => return None,
        };
        Some(match global {
            Global::AllDifferent { vars }
            | Global::AllDifferentValues { vars }
            | Global::AllDifferentBounds { vars }
            | Global::AllDifferentExcept { vars, .. }
            | Global::Cardinality { vars, .. }
            | Global::Packing { bins: vars, .. } => by_value(vars, u64::MAX, CLAUSE),
            Global::Circuit { next } | Global::Subcircuit { next } => {
                by_value(next, count(next), 3 * CLAUSE)
            }
            Global::Inverse { f, g } => {
                Need { vars: vec![f.clone(), g.clone()], ..by_value(&[], count(f), VALUE / 2) }
            }
            // This much if its rows merge well. Whether they do is known once the diagram is built.
            Global::Table { vars, tuples } => {
                let rows = tuples.rows().len() as u64;
                Need { fixed: rows * CLAUSE * count(vars), ..by_value(vars, rows, 0) }
            }
            Global::Regular { vars, automaton } => Need {
                fixed: unrolled(automaton, vars.len(), parameters.encoding_mib << 20),
                ..by_value(vars, automaton.moves().len() as u64, 0)
            },
            Global::Disjunctive { starts, .. } => {
                Need { fixed: pairs(starts.len()) * ORDER, ..by_value(&[], 0, 0) }
            }
            _ => return None,
        })
    }

    pub(super) fn cost(&self, size: impl Fn(Operand) -> u64, parameters: &Parameters) -> Cost {
        let cost = |vars: &Vec<Operand>| {
            let sizes = vars.iter().map(|&x| (x.var(), size(x).min(self.most_values)));
            let values = Vec::from_iter(sizes.filter(|each| each.1 > 2));
            if values.iter().any(|each| each.1 > parameters.most_values) {
                return Cost::new(u64::MAX);
            }
            let own = self
                .fixed
                .saturating_add(self.per_value * values.iter().map(|each| each.1).sum::<u64>());
            Cost { values, own: own.max(1) }
        };
        self.vars.iter().map(cost).min_by_key(Cost::alone).unwrap_or_default()
    }
}

pub(super) fn pairs(count: usize) -> u64 {
    (count as u64).pow(2) / 2
}

/// The bytes of an automaton's moves that can be reached in each of so many layers. Counting ends beyond `enough`.
fn unrolled(automaton: &Automaton, layers: usize, enough: u64) -> u64 {
    let (mut states, mut bytes) = (vec![automaton.start()], 0);
    for left in (1..=layers as u64).rev() {
        let leaving = |&state: &usize| moves_from(automaton, state);
        let mut arcs = Vec::from_iter(states.iter().flat_map(leaving).map(|each| (each.2, each.0)));
        let count = arcs.len() as u64;
        arcs.sort_unstable();
        arcs.dedup();
        let layer = count * CLAUSE + arcs.len() as u64 * BOOLEAN;
        arcs.dedup_by_key(|arc| arc.0);
        let next = Vec::from_iter(arcs.iter().map(|arc| arc.0));
        if next == states || bytes > enough {
            return bytes + left * layer;
        }
        (states, bytes) = (next, bytes + layer);
    }
    bytes
}
