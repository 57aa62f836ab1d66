//! Global constraints in terms of smaller ones.

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::flat::Operand;
use microcp::model::{Condition, Expr, Global, Model, Var, all, any, max, sum};
use rustc_hash::FxHashSet;

use crate::load::budget::{BOOLEAN, CLAUSE, VALUE, pairs};
use crate::parameters::Parameters;

/// The bytes that a decomposition would take, if the constraint can be propagated on bounds instead.
pub(super) fn cost(
    global: &Global<Operand>,
    bounds: impl Fn(Operand) -> (i64, i64),
    parameters: &Parameters,
) -> Option<u64> {
    let table = |rows: usize, columns: usize| rows as u64 * columns as u64;
    let is_value = |value: &i64| (MIN_VALUE..=MAX_VALUE).contains(value);
    Some(match global {
        Global::Cardinality { vars, values, .. } if values.iter().all(is_value) => {
            table(vars.len(), values.len()) * (VALUE + 4 * CLAUSE)
        }
        Global::Packing { weights, loads, .. } if weights.iter().all(|&weight| weight >= 0) => {
            table(weights.len(), loads.len()) * (VALUE + 4 * CLAUSE)
        }
        Global::Diffn { x, .. } => pairs(x.len()) * 6 * BOOLEAN,
        Global::ValuePrecede { chain, vars }
            if chain.iter().all(is_value) && FxHashSet::from_iter(chain).len() == chain.len() =>
        {
            table(vars.len(), chain.len()) * (VALUE + 2 * BOOLEAN)
        }
        Global::NValue { vars, .. } => match counted_values(vars, bounds, parameters) {
            Some((min, max)) => table(vars.len(), (max - min + 1) as usize) * (VALUE + 2 * CLAUSE),
            None => pairs(vars.len()) * 4 * BOOLEAN,
        },
        _ => return None,
    })
}

/// The range of the values, if they are so few that `nvalue` can ask of each whether it is taken.
fn counted_values(
    vars: &[Operand],
    bounds: impl Fn(Operand) -> (i64, i64),
    parameters: &Parameters,
) -> Option<(i64, i64)> {
    let (min, max) = vars.iter().map(|&x| bounds(x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    (min <= max && max.abs_diff(min) <= parameters.nvalue_values_per_variable * vars.len() as u64)
        .then_some((min, max))
}

/// Adds constraints that mean the same, or else returns the name of the one that it does not know.
pub(super) fn replace(
    global: Global<Operand>,
    bounds: impl Fn(Operand) -> (i64, i64),
    parameters: &Parameters,
    model: &mut Model,
) -> Result<(), &'static str> {
    let counted = match &global {
        Global::NValue { vars, .. } => counted_values(vars, bounds, parameters),
        _ => None,
    };
    let global = global.map(|operand| model.define(operand));
    match global {
        Global::Cardinality { vars, values, counts } => {
            for (&value, count) in values.iter().zip(counts) {
                model.add(sum(vars.iter().map(|x| x.eq(value))).eq(count));
            }
        }
        Global::Knapsack { taken, weights, total } => {
            taken.iter().for_each(|x| model.add(x.within([0..=1])));
            model.add(sum(taken.into_iter().zip(weights).map(|(x, weight)| x * weight)).eq(total));
        }
        Global::Packing { bins, weights, loads } => packing(model, &bins, &weights, loads),
        Global::Diffn { x, y, width, height, strict } => {
            diffn(model, [(&x, &width), (&y, &height)], strict)
        }
        Global::Lex { left, right, strict } => lex(model, &left, &right, strict),
        Global::ValuePrecede { chain, vars } => {
            chain.windows(2).for_each(|pair| precede(model, pair[0], pair[1], &vars))
        }
        Global::NValue { vars, count } => model.add(nvalue(&vars, counted).eq(count)),
        Global::ArgMax { vars, index } => arg_max(model, &vars, index),
        other => return Err(other.name()),
    }
    Ok(())
}

/// A Boolean that no solution need give a value to.
fn flag(model: &mut Model) -> Condition {
    let flag = model.bool_var();
    model.hide(flag);
    flag.eq(1)
}

fn packing(model: &mut Model, bins: &[Var], weights: &[i64], loads: Vec<Var>) {
    bins.iter().for_each(|x| model.add(x.within([0..=loads.len() as i64 - 1])));
    for (bin, load) in (0i64..).zip(&loads) {
        model.add(
            load.eq(sum(bins
                .iter()
                .zip(weights)
                .map(|(x, &weight)| Expr::from(x.eq(bin)) * weight))),
        );
    }
    model.add(sum(loads).eq(weights.iter().sum::<i64>()));
}

/// Each axis has the starts and the sizes.
fn diffn(model: &mut Model, axes: [(&[Var], &[Var]); 2], is_strict: bool) {
    axes.iter().flat_map(|axis| axis.1).for_each(|size| model.add(size.ge(0)));
    for (i, j) in (0..axes[0].0.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let ways = axes.iter().flat_map(|&axis| [(axis, i, j), (axis, j, i)]);
        let apart =
            ways.clone().map(|((start, size), a, b)| sum([&start[a], &size[a]]).le(start[b]));
        let empty = ways.filter(|_| !is_strict).map(|((_, size), a, _)| size[a].le(0));
        model.add(any(apart.chain(empty)));
    }
}

fn lex(model: &mut Model, left: &[Var], right: &[Var], is_strict: bool) {
    // No earlier place has settled the order.
    let mut is_tied = Condition::from(true);
    for (x, y) in left.iter().zip(right) {
        let is_still_tied = flag(model);
        model.add(is_tied.clone().implies(x.le(y)));
        model.add(is_tied.implies(x.lt(y) | is_still_tied.clone()));
        is_tied = is_still_tied;
    }
    model.add(is_tied.implies((left.len() + usize::from(is_strict) <= right.len()).into()));
}

fn precede(model: &mut Model, first: i64, second: i64, vars: &[Var]) {
    let mut was_seen = Condition::from(false);
    for x in vars {
        let is_seen = flag(model);
        model.add(x.eq(second).implies(was_seen.clone()));
        model.add(is_seen.clone().iff(was_seen | x.eq(first)));
        was_seen = is_seen;
    }
}

fn nvalue(vars: &[Var], counted: Option<(i64, i64)>) -> Expr {
    if let Some((min, max)) = counted {
        return sum((min..=max).map(|value| any(vars.iter().map(|x| x.eq(value)))));
    }
    sum(vars
        .iter()
        .enumerate()
        .map(|(count, x)| all(vars[..count].iter().map(|earlier| x.ne(earlier)))))
}

fn arg_max(model: &mut Model, vars: &[Var], index: Var) {
    model.add(index.within([0..=vars.len() as i64 - 1]));
    let greatest = model.define(max(vars));
    for (place, x) in (0i64..).zip(vars) {
        model.add(index.eq(place).implies(x.ge(greatest)));
        model.add(index.gt(place).implies(x.lt(greatest)));
    }
}
