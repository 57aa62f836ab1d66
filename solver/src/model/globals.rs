//! Global constraints. Their strength is that of their namesakes in [`propagators`](crate::propagators).

use std::sync::Arc;

use super::constraint::{Constraint, Custom, Kind};
use super::{Automaton, Expr, Tuples};
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};
use crate::propagators;

fn exprs(items: impl IntoIterator<Item: Into<Expr>>) -> Vec<Expr> {
    items.into_iter().map(Into::into).collect()
}

/// A constraint on `arguments` and then `rest`, provided that there are `expected` of the former.
fn counted(
    kind: Kind,
    mut arguments: Vec<Expr>,
    (expected, what): (usize, &str),
    rest: Vec<Expr>,
) -> Constraint {
    if arguments.len() != expected {
        return Constraint::invalid(
            kind.name(),
            format!("it has {} variables for {expected} {what}", arguments.len()),
        );
    }
    arguments.extend(rest);
    Constraint::global(kind, arguments)
}

/// No two are equal. Domain consistent.
pub fn all_different(vars: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Constraint::global(Kind::AllDifferent, exprs(vars))
}

/// No two are equal. As strong as a `≠` for each pair.
pub fn all_different_values(vars: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Constraint::global(Kind::AllDifferentValues, exprs(vars))
}

/// For each `(value, count)`, exactly `count` of the variables equal `value`.
pub fn cardinality<C: Into<Expr>>(
    vars: impl IntoIterator<Item: Into<Expr>>,
    counts: impl IntoIterator<Item = (i64, C)>,
) -> Constraint {
    let (values, counts): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
    let mut arguments = exprs(vars);
    arguments.extend(exprs(counts));
    Constraint::global(Kind::Cardinality(values.into()), arguments)
}

/// The variables equal one of the rows.
pub fn table(vars: impl IntoIterator<Item: Into<Expr>>, tuples: &Tuples) -> Constraint {
    counted(Kind::Table(tuples.clone()), exprs(vars), (tuples.arity(), "columns"), Vec::new())
}

/// `total = Σ weights[i] · taken[i]`, and each of `taken` is 0 or 1.
pub fn knapsack(
    taken: impl IntoIterator<Item: Into<Expr>>,
    weights: &[i64],
    total: impl Into<Expr>,
) -> Constraint {
    counted(
        Kind::Knapsack(weights.into()),
        exprs(taken),
        (weights.len(), "weights"),
        vec![total.into()],
    )
}

/// `loads[b]` is the weight of the items `i` with `bins[i] = b`, and every item is in a bin. Bins count from 0.
pub fn packing(
    bins: impl IntoIterator<Item: Into<Expr>>,
    weights: &[i64],
    loads: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    counted(Kind::Packing(weights.into()), exprs(bins), (weights.len(), "weights"), exprs(loads))
}

/// Following `next`, with nodes numbered from 0, visits every node and then returns.
pub fn circuit(next: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    custom("circuit", next, propagators::circuit)
}

/// `f[i] = j` if and only if `g[j] = i`, with indices from 0.
pub fn inverse(
    f: impl IntoIterator<Item: Into<Expr>>,
    g: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    parallel("inverse", [exprs(f), exprs(g)], None, |cp, [f, g], _| propagators::inverse(cp, f, g))
}

/// The automaton accepts the sequence of the variables.
pub fn regular(vars: impl IntoIterator<Item: Into<Expr>>, automaton: &Automaton) -> Constraint {
    let automaton = automaton.clone();
    custom("regular", vars, move |cp, vars| propagators::regular(cp, vars, &automaton))
}

/// Of any two tasks, one ends before or when the other starts.
pub fn disjunctive(
    starts: impl IntoIterator<Item: Into<Expr>>,
    durations: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    let arrays = [exprs(starts), exprs(durations)];
    parallel("disjunctive", arrays, None, |cp, [starts, durations], _| {
        propagators::disjunctive(cp, starts, durations)
    })
}

/// At every time, the demands of the tasks then running add up to at most `capacity`.
pub fn cumulative(
    starts: impl IntoIterator<Item: Into<Expr>>,
    durations: impl IntoIterator<Item: Into<Expr>>,
    demands: impl IntoIterator<Item: Into<Expr>>,
    capacity: impl Into<Expr>,
) -> Constraint {
    let arrays = [exprs(starts), exprs(durations), exprs(demands)];
    parallel(
        "cumulative",
        arrays,
        Some(capacity.into()),
        |cp, [starts, durations, demands], rest| {
            propagators::cumulative(cp, starts, durations, demands, rest[0])
        },
    )
}

/// A constraint on `arrays`, which must be of one length, and perhaps one more argument.
fn parallel<const N: usize>(
    name: &'static str,
    arrays: [Vec<Expr>; N],
    rest: Option<Expr>,
    post: fn(&mut Engine, [&[IntVar]; N], &[IntVar]) -> Outcome,
) -> Constraint {
    let lengths = arrays.each_ref().map(Vec::len);
    let len = lengths[0];
    if lengths != [len; N] {
        return Constraint::invalid(
            name,
            format!("its arrays have the unequal lengths {lengths:?}"),
        );
    }
    custom(name, arrays.into_iter().flatten().chain(rest), move |cp, vars| {
        post(cp, std::array::from_fn(|i| &vars[i * len..][..len]), &vars[N * len..])
    })
}

/// A constraint of your own: each concretization calls `post` with the arguments' concrete variables.
///
/// `post` should schedule its work rather than propagate, so that a time limit covers it. It must fail
/// once the arguments are fixed and break the constraint: a search labels no variable that `post` makes.
pub fn custom(
    name: &'static str,
    arguments: impl IntoIterator<Item: Into<Expr>>,
    post: impl Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync + 'static,
) -> Constraint {
    Constraint::global(Kind::Custom(Custom { name, post: Arc::new(post) }), exprs(arguments))
}
