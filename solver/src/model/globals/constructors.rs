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

/// No two are equal. Bounds consistent, at a cost that does not depend on the width of the domains.
pub fn all_different_bounds(vars: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Global::AllDifferentBounds { vars: exprs(vars) }.into()
}

/// No two are equal, unless to a value in `except`.
pub fn all_different_except(
    vars: impl IntoIterator<Item: Into<Expr>>,
    except: impl IntoIterator<Item = i64>,
) -> Constraint {
    Global::AllDifferentExcept { vars: exprs(vars), except: Vec::from_iter(except) }.into()
}

/// The variables take exactly `count` distinct values.
pub fn nvalue(vars: impl IntoIterator<Item: Into<Expr>>, count: impl Into<Expr>) -> Constraint {
    Global::NValue { vars: exprs(vars), count: count.into() }.into()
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
///
/// It is [`propagators::knapsack`](crate::propagators::knapsack), but with over 8 items a total that is only a
/// capacity gets no holes, however narrow it is.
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

/// The nodes that are not their own `next`, if any, form one cycle. Nodes are numbered from 0.
pub fn subcircuit(next: impl IntoIterator<Item: Into<Expr>>) -> Constraint {
    Global::Subcircuit { next: exprs(next) }.into()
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

/// Of any two rectangles, one ends before or where the other starts, on one axis at least.
///
/// `(x[i], y[i])` is a rectangle's lowest corner. No size is negative.
pub fn diffn(
    x: impl IntoIterator<Item: Into<Expr>>,
    y: impl IntoIterator<Item: Into<Expr>>,
    width: impl IntoIterator<Item: Into<Expr>>,
    height: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Diffn {
        x: exprs(x),
        y: exprs(y),
        width: exprs(width),
        height: exprs(height),
        strict: true,
    }
    .into()
}

/// As [`diffn`], but a rectangle with no area may lie anywhere.
pub fn diffn_nonstrict(
    x: impl IntoIterator<Item: Into<Expr>>,
    y: impl IntoIterator<Item: Into<Expr>>,
    width: impl IntoIterator<Item: Into<Expr>>,
    height: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Diffn {
        x: exprs(x),
        y: exprs(y),
        width: exprs(width),
        height: exprs(height),
        strict: false,
    }
    .into()
}

/// `left` comes before `right` in a dictionary. A prefix comes first.
pub fn lex_less(
    left: impl IntoIterator<Item: Into<Expr>>,
    right: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Lex { left: exprs(left), right: exprs(right), strict: true }.into()
}

/// `left` comes before `right` in a dictionary, or equals it.
pub fn lex_less_equal(
    left: impl IntoIterator<Item: Into<Expr>>,
    right: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::Lex { left: exprs(left), right: exprs(right), strict: false }.into()
}

/// A value of `chain` appears among the variables only after the one before it in the chain has.
///
/// It breaks the symmetry between values that can be exchanged, such as colours.
pub fn value_precede(
    chain: impl IntoIterator<Item = i64>,
    vars: impl IntoIterator<Item: Into<Expr>>,
) -> Constraint {
    Global::ValuePrecede { chain: Vec::from_iter(chain), vars: exprs(vars) }.into()
}

/// `index`, counted from 0, is the first position of the greatest. For the least, negate the variables.
pub fn arg_max(vars: impl IntoIterator<Item: Into<Expr>>, index: impl Into<Expr>) -> Constraint {
    Global::ArgMax { vars: exprs(vars), index: index.into() }.into()
}
