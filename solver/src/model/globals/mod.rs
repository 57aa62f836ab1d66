//! The built-in global constraints: what each holds, how it is made, and how it is posted.
//!
//! To add one, give it a variant here, a constructor in `constructors.rs` and an arm in `post.rs`.

pub(super) mod constructors;
mod post;

use super::{Automaton, Tuples};

/// A built-in global constraint as data, over arguments of type `T`.
///
/// Each variant means what the function of its name does, and has that function's arguments.
/// `Diffn` and `Lex` are `diffn` and `lex_less` if `strict`, and else `diffn_nonstrict` and `lex_less_equal`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the constructors document the variants and their fields")]
pub enum Global<T> {
    AllDifferent { vars: Vec<T> },
    AllDifferentValues { vars: Vec<T> },
    Cardinality { vars: Vec<T>, values: Vec<i64>, counts: Vec<T> },
    Table { vars: Vec<T>, tuples: Tuples },
    Knapsack { taken: Vec<T>, weights: Vec<i64>, total: T },
    Packing { bins: Vec<T>, weights: Vec<i64>, loads: Vec<T> },
    Circuit { next: Vec<T> },
    Inverse { f: Vec<T>, g: Vec<T> },
    Regular { vars: Vec<T>, automaton: Automaton },
    Disjunctive { starts: Vec<T>, durations: Vec<T> },
    Cumulative { starts: Vec<T>, durations: Vec<T>, demands: Vec<T>, capacity: T },
    AllDifferentBounds { vars: Vec<T> },
    AllDifferentExcept { vars: Vec<T>, except: Vec<i64> },
    Diffn { x: Vec<T>, y: Vec<T>, width: Vec<T>, height: Vec<T>, strict: bool },
    Lex { left: Vec<T>, right: Vec<T>, strict: bool },
    ValuePrecede { chain: Vec<i64>, vars: Vec<T> },
    NValue { vars: Vec<T>, count: T },
    Subcircuit { next: Vec<T> },
    ArgMax { vars: Vec<T>, index: T },
}

impl<T> Global<T> {
    /// The name of the function that makes it.
    pub fn name(&self) -> &'static str {
        match self {
            Global::AllDifferent { .. } => "all_different",
            Global::AllDifferentValues { .. } => "all_different_values",
            Global::Cardinality { .. } => "cardinality",
            Global::Table { .. } => "table",
            Global::Knapsack { .. } => "knapsack",
            Global::Packing { .. } => "packing",
            Global::Circuit { .. } => "circuit",
            Global::Inverse { .. } => "inverse",
            Global::Regular { .. } => "regular",
            Global::Disjunctive { .. } => "disjunctive",
            Global::Cumulative { .. } => "cumulative",
            Global::AllDifferentBounds { .. } => "all_different_bounds",
            Global::AllDifferentExcept { .. } => "all_different_except",
            Global::Diffn { strict: true, .. } => "diffn",
            Global::Diffn { .. } => "diffn_nonstrict",
            Global::Lex { strict: true, .. } => "lex_less",
            Global::Lex { .. } => "lex_less_equal",
            Global::ValuePrecede { .. } => "value_precede",
            Global::NValue { .. } => "nvalue",
            Global::Subcircuit { .. } => "subcircuit",
            Global::ArgMax { .. } => "arg_max",
        }
    }

    /// The same constraint on other arguments, which `change` makes from these, in order.
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Global<U> {
        use Global::*;
        let mut all = |items: Vec<T>| Vec::from_iter(items.into_iter().map(&mut change));
        match self {
            AllDifferent { vars } => AllDifferent { vars: all(vars) },
            AllDifferentValues { vars } => AllDifferentValues { vars: all(vars) },
            Cardinality { vars, values, counts } => {
                Cardinality { vars: all(vars), values, counts: all(counts) }
            }
            Table { vars, tuples } => Table { vars: all(vars), tuples },
            Knapsack { taken, weights, total } => {
                Knapsack { taken: all(taken), weights, total: change(total) }
            }
            Packing { bins, weights, loads } => {
                Packing { bins: all(bins), weights, loads: all(loads) }
            }
            Circuit { next } => Circuit { next: all(next) },
            Inverse { f, g } => Inverse { f: all(f), g: all(g) },
            Regular { vars, automaton } => Regular { vars: all(vars), automaton },
            Disjunctive { starts, durations } => {
                Disjunctive { starts: all(starts), durations: all(durations) }
            }
            Cumulative { starts, durations, demands, capacity } => Cumulative {
                starts: all(starts),
                durations: all(durations),
                demands: all(demands),
                capacity: change(capacity),
            },
            AllDifferentBounds { vars } => AllDifferentBounds { vars: all(vars) },
            AllDifferentExcept { vars, except } => AllDifferentExcept { vars: all(vars), except },
            Diffn { x, y, width, height, strict } => {
                Diffn { x: all(x), y: all(y), width: all(width), height: all(height), strict }
            }
            Lex { left, right, strict } => Lex { left: all(left), right: all(right), strict },
            ValuePrecede { chain, vars } => ValuePrecede { chain, vars: all(vars) },
            NValue { vars, count } => NValue { vars: all(vars), count: change(count) },
            Subcircuit { next } => Subcircuit { next: all(next) },
            ArgMax { vars, index } => ArgMax { vars: all(vars), index: change(index) },
        }
    }

    /// Why its arguments make no sense, if they don't.
    pub(super) fn fault(&self) -> Option<String> {
        let counted = |vars: &[T], expected: usize, what: &str| {
            (vars.len() != expected)
                .then(|| format!("it has {} variables for {expected} {what}", vars.len()))
        };
        let parallel = |arrays: &[&Vec<T>]| {
            let lengths = Vec::from_iter(arrays.iter().map(|array| array.len()));
            (lengths.iter().any(|&len| len != lengths[0]))
                .then(|| format!("its arrays have the unequal lengths {lengths:?}"))
        };
        match self {
            Global::Cardinality { values, counts, .. } => counted(counts, values.len(), "values"),
            Global::Table { vars, tuples } => counted(vars, tuples.arity(), "columns"),
            Global::Knapsack { taken: items, weights, .. }
            | Global::Packing { bins: items, weights, .. } => {
                counted(items, weights.len(), "weights")
            }
            Global::Inverse { f, g } => parallel(&[f, g]),
            Global::Disjunctive { starts, durations } => parallel(&[starts, durations]),
            Global::Cumulative { starts, durations, demands, .. } => {
                parallel(&[starts, durations, demands])
            }
            Global::Diffn { x, y, width, height, .. } => parallel(&[x, y, width, height]),
            _ => None,
        }
    }

    /// Whether its weights are too large for their sum to be an `i64`.
    pub(super) fn overflows(&self) -> bool {
        let (Global::Knapsack { weights, .. } | Global::Packing { weights, .. }) = self else {
            return false;
        };
        let add = |total: i64, weight: &i64| total.checked_add(weight.checked_abs()?);
        weights.iter().try_fold(0, add).is_none()
    }
}
