//! Global constraints. Their strength is that of their namesakes in [`propagators`](crate::propagators).

use std::sync::Arc;

use super::constraint::{Constraint, Custom, Kind};
use super::{Expr, Tuples};
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};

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
    counted(
        Kind::Table(tuples.clone()),
        exprs(vars),
        (tuples.arity(), "columns"),
        Vec::new(),
    )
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
    counted(
        Kind::Packing(weights.into()),
        exprs(bins),
        (weights.len(), "weights"),
        exprs(loads),
    )
}

/// A constraint of your own: each concretization calls `post` with the arguments' concrete variables.
///
/// `post` should schedule its work rather than propagate, so that a time limit covers it.
pub fn custom(
    name: &'static str,
    arguments: impl IntoIterator<Item: Into<Expr>>,
    post: impl Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync + 'static,
) -> Constraint {
    Constraint::global(
        Kind::Custom(Custom {
            name,
            post: Arc::new(post),
        }),
        exprs(arguments),
    )
}
