//! Global constraints. Their strength is that of their namesakes in [`propagators`](crate::propagators).

use super::Global;
use crate::model::{Automaton, Constraint, Expr, Tuples};

fn exprs(items: impl IntoIterator<Item: Into<Expr>>) -> Vec<Expr> {
    items.into_iter().map(Into::into).collect()
}

/// No two are equal. Domain consistent.
pub fn all_different(vars: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Global::AllDifferent { vars: exprs(vars) }.into()
}

/// No two are equal. As strong as a `≠` for each pair.
pub fn all_different_values(vars: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Global::AllDifferentValues { vars: exprs(vars) }.into()
}

/// For each `(value, count)`, exactly `count` of the variables equal `value`.
pub fn cardinality<C: Into<Expr>>(
    vars: impl IntoIterator<Item: Into<Expr>>,
    counts: impl IntoIterator<Item = (i64, C)>,
) -> Constraint {
    let (values, counts): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
    Global::Cardinality { vars: exprs(vars), values, counts: exprs(counts) }.into()
}

/// The variables equal one of the rows.
pub fn table(vars: impl IntoIterator<Item: Into<Expr>>, tuples: &Tuples) -> Constraint {
    Global::Table { vars: exprs(vars), tuples: tuples.clone() }.into()
}

/// `total = Σ weights[i] · taken[i]`, and each of `taken` is 0 or 1.
pub fn knapsack(
    taken: impl IntoIterator<Item: Into<Expr>>,
    weights: &[i64],
    total: impl Into<Expr>,
) -> Constraint {
    Global::Knapsack { taken: exprs(taken), weights: weights.into(), total: total.into() }.into()
}

/// `loads[b]` is the weight of the items `i` with `bins[i] = b`, and every item is in a bin. Bins count from 0.
pub fn packing(
    bins: impl IntoIterator<Item: Into<Expr>>,
    weights: &[i64],
    loads: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Packing { bins: exprs(bins), weights: weights.into(), loads: exprs(loads) }.into()
}

/// Following `next`, with nodes numbered from 0, visits every node and then returns.
pub fn circuit(next: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Global::Circuit { next: exprs(next) }.into()
}

/// `f[i] = j` if and only if `g[j] = i`, with indices from 0.
pub fn inverse(
    f: impl IntoIterator<Item: Into<Expr>>,
    g: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Inverse { f: exprs(f), g: exprs(g) }.into()
}

/// The automaton accepts the sequence of the variables.
pub fn regular(vars: impl IntoIterator<Item: Into<Expr>>, automaton: &Automaton) -> Constraint {
    Global::Regular { vars: exprs(vars), automaton: automaton.clone() }.into()
}

/// Of any two tasks, one ends before or when the other starts.
pub fn disjunctive(
    starts: impl IntoIterator<Item: Into<Expr>>,
    durations: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Disjunctive { starts: exprs(starts), durations: exprs(durations) }.into()
}

/// At every time, the demands of the tasks then running add up to at most `capacity`.
pub fn cumulative(
    starts: impl IntoIterator<Item: Into<Expr>>,
    durations: impl IntoIterator<Item: Into<Expr>>,
    demands: impl IntoIterator<Item: Into<Expr>>,
    capacity: impl Into<Expr>,
) -> Constraint {
    let (starts, durations, demands) = (exprs(starts), exprs(durations), exprs(demands));
    Global::Cumulative { starts, durations, demands, capacity: capacity.into() }.into()
}
