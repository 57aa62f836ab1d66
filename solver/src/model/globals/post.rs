//! The propagators that each global constraint becomes.

use super::Global;
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};
use crate::propagators as post;

impl Global<IntVar> {
    pub(in crate::model) fn post(&self, cp: &mut Engine) -> Outcome {
        match self {
            Global::AllDifferent { vars } => post::all_different(cp, vars),
            Global::AllDifferentValues { vars } => post::all_different_values(cp, vars),
            Global::Cardinality { vars, values, counts } => {
                post::cardinality(cp, vars, &paired(values, counts.iter().copied()))
            }
            Global::Table { vars, tuples } => post::table(cp, vars, tuples),
            Global::Knapsack { taken, weights, total } => {
                taken.iter().try_for_each(|x| x.set_bounds(cp, 0, 1))?;
                let items = paired(weights, taken.iter().map(|x| x.at_least(1)));
                post::lazy_knapsack(cp, &items, *total)
            }
            Global::Packing { bins, weights, loads } => {
                post::packing(cp, &paired(weights, bins.iter().copied()), loads)
            }
            Global::Circuit { next } => post::circuit(cp, next),
            Global::Inverse { f, g } => post::inverse(cp, f, g),
            Global::Regular { vars, automaton } => post::regular(cp, vars, automaton),
            Global::Disjunctive { starts, durations } => post::disjunctive(cp, starts, durations),
            Global::Cumulative { starts, durations, demands, capacity } => {
                post::cumulative(cp, starts, durations, demands, *capacity)
            }
            Global::AllDifferentBounds { vars } => post::all_different_bounds(cp, vars),
            Global::AllDifferentExcept { vars, except } => {
                post::all_different_except(cp, vars, except)
            }
            Global::Diffn { x, y, width, height, strict: true } => {
                post::diffn(cp, x, y, width, height)
            }
            Global::Diffn { x, y, width, height, .. } => {
                post::diffn_nonstrict(cp, x, y, width, height)
            }
            Global::Lex { left, right, strict: true } => post::lex_less(cp, left, right),
            Global::Lex { left, right, .. } => post::lex_less_equal(cp, left, right),
            Global::ValuePrecede { chain, vars } => post::value_precede(cp, chain, vars),
            Global::NValue { vars, count } => post::nvalue(cp, vars, *count),
            Global::Subcircuit { next } => post::subcircuit(cp, next),
            Global::ArgMax { vars, index } => post::arg_max(cp, vars, *index),
        }
    }
}

fn paired<T>(numbers: &[i64], others: impl Iterator<Item = T>) -> Vec<(i64, T)> {
    numbers.iter().copied().zip(others).collect()
}
