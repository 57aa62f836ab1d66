//! The integer and Boolean builtins of the FlatZinc specification.

use microcp::model::{Condition, Expr, all, any, element, max, min, sum};

use super::call::{Call, Int};
use super::globals::{self, Tables};
use super::target::Target;
use crate::error::Result;
use crate::program::{Range, Strength};

pub fn add(mut call: Call, target: &mut Target, tables: &mut Tables) -> Result<()> {
    let name = call.name();
    let (stem, is_half) = match name.strip_suffix("_imp") {
        Some(stem) => (stem, true),
        None => (name.strip_suffix("_reif").unwrap_or(name), false),
    };
    // The last argument of a gate is its result, with or without a suffix.
    let is_gate = matches!(stem, "bool_and" | "bool_or" | "array_bool_and" | "array_bool_or")
        || stem == "bool_xor" && call.args.len() > 2;
    call.is_reified = is_gate || stem.len() < name.len();

    let condition = match (relation(&call, stem)?, call.is_reified) {
        (Some(condition), true) => {
            tied(condition, call.scalar(call.args.len() - 1, true)?, is_half)
        }
        (Some(condition), false) => condition,
        (None, false) if let Some(equation) = function(&call, target)? => equation,
        (None, false) if globals::add(&call, target, tables)? => return Ok(()),
        _ => return Err(call.error("is not supported; compile the model with `--solver microcp`")),
    };
    match call.strength {
        Strength::Domain => target.add(condition.on_domains()),
        _ => target.add(condition),
    }
    Ok(())
}

fn tied(condition: Condition, truth: Int, is_half: bool) -> Condition {
    match (truth.value(), is_half) {
        (None, true) => truth.holds().implies(condition),
        (None, false) => truth.holds().iff(condition),
        (Some(0), true) => true.into(),
        (Some(0), false) => !condition,
        (Some(_), _) => condition,
    }
}

/// The builtins that can be reified.
fn relation(call: &Call, stem: &str) -> Result<Option<Condition>> {
    let Some((family, operation)) = stem.rsplit_once('_') else {
        return Ok(None);
    };
    let boolean = family.starts_with("bool");
    let pair =
        || call.takes(2).and_then(|()| Ok([call.scalar(0, boolean)?, call.scalar(1, boolean)?]));
    let literals = |index| Ok(call.scalars(index, true)?.into_iter().map(Int::holds));
    let array = || call.takes(1).and_then(|()| literals(0));
    Ok(Some(match (family, operation, comparison(operation)) {
        ("bool", "not" | "xor", _) => pair().map(|[a, b]| a.holds() ^ b.holds())?,
        ("bool", "and", _) => all(pair()?.map(Int::holds)),
        ("bool", "or", _) => any(pair()?.map(Int::holds)),
        ("bool", "le", _) => pair().map(|[a, b]| a.holds().implies(b.holds()))?,
        ("bool", "lt", _) => pair().map(|[a, b]| !a.holds() & b.holds())?,
        ("array_bool", "xor", _) => array()?.reduce(|a, b| a ^ b).unwrap_or(false.into()),
        ("array_bool", "and", _) => all(array()?),
        ("array_bool", "or", _) => any(array()?),
        ("bool", "clause", _) => {
            call.takes(2)?;
            any(literals(0)?.chain(literals(1)?.map(|literal| !literal)))
        }
        ("int" | "bool", _, Some(compare)) => pair().map(|[x, y]| compare(x.into(), y.into()))?,
        ("int_lin" | "bool_lin", _, Some(compare)) => {
            call.takes(3)?;
            let (coefficients, operands) = (call.constants(0)?, call.scalars(1, boolean)?);
            call.same_length(&[coefficients.len(), operands.len()])?;
            compare(weighted_sum(&coefficients, &operands), call.int(2)?.into())
        }
        ("set", "in", _) => {
            call.takes(2)?;
            let set = call.set(1)?.iter().map(|&(min, max)| min..=max);
            Expr::from(call.scalar(0, call.program.is_bool(call.args[0]))?).within(set)
        }
        ("set", "card", _) => {
            call.takes(2)?;
            let sizes =
                call.set(0)?.iter().map(|&(min, max)| i128::from(max) - i128::from(min) + 1);
            let size = i64::try_from(sizes.sum::<i128>()).unwrap_or(i64::MAX);
            Expr::from(call.int(1)?).within([size..=size])
        }
        ("set", "eq" | "ne" | "subset" | "superset", _) => {
            call.takes(2)?;
            let (s, t) = (call.set(0)?, call.set(1)?);
            match operation {
                "subset" => is_subset(s, t),
                "superset" => is_subset(t, s),
                _ => (s == t) == (operation == "eq"),
            }
            .into()
        }
        _ => return Ok(None),
    }))
}

fn is_subset(s: &[Range], t: &[Range]) -> bool {
    s.iter().all(|&(min, max)| {
        t.get(t.partition_point(|range| range.1 < max)).is_some_and(|range| range.0 <= min)
    })
}

fn comparison(operation: &str) -> Option<fn(Expr, Expr) -> Condition> {
    Some(match operation {
        "eq" => Expr::eq,
        "ne" => Expr::ne,
        "le" => Expr::le,
        "lt" => Expr::lt,
        "ge" => Expr::ge,
        "gt" => Expr::gt,
        _ => return None,
    })
}

pub fn weighted_sum(weights: &[i64], x: &[Int]) -> Expr {
    match (weights, x) {
        // A difference needs no list of terms.
        ([1, -1], &[x, y]) | ([-1, 1], &[y, x]) => Expr::from(x) - y,
        _ => sum(weights.iter().zip(x).map(|(&weight, &x)| Expr::from(x) * weight)),
    }
}

/// The builtins that give one argument as a function of the others.
fn function(call: &Call, target: &mut Target) -> Result<Option<Condition>> {
    let ternary = || call.takes(3).and_then(|()| Ok([call.int(0)?, call.int(1)?, call.int(2)?]));
    let binary =
        |apply: fn(Expr, Expr) -> Expr| ternary().map(|[x, y, z]| apply(x.into(), y.into()).eq(z));
    Ok(Some(match call.name() {
        "bool2int" => {
            call.takes(2)?;
            Expr::from(call.scalar(0, true)?).eq(call.int(1)?)
        }
        "int_plus" => binary(|x, y| x + y)?,
        "int_times" => match ternary()? {
            [x, y, z] if [x, y, z].iter().all(|x| (x.min, x.max) == (0, 1)) => {
                z.holds().iff(x.holds() & y.holds())
            }
            _ => binary(|x, y| x * y)?,
        },
        "int_div" => binary(|x, y| x / y)?,
        "int_mod" => binary(|x, y| x % y)?,
        "int_pow" | "int_pow_fixed" => binary(Expr::pow)?,
        "int_min" => binary(|x, y| min([x, y]))?,
        "int_max" => binary(|x, y| max([x, y]))?,
        "int_abs" => {
            call.takes(2)?;
            Expr::from(call.int(0)?).abs().eq(call.int(1)?)
        }
        name @ ("array_int_minimum" | "array_int_maximum") => {
            call.takes(2)?;
            let (result, values) = (call.int(0)?, call.ints(1)?);
            if name == "array_int_minimum" { min(values) } else { max(values) }.eq(result)
        }
        "array_int_element" | "array_var_int_element" | "array_var_int_element_nonshifted" => {
            subscript(call, target, false)?
        }
        "array_bool_element" | "array_var_bool_element" | "array_var_bool_element_nonshifted" => {
            subscript(call, target, true)?
        }
        _ => return Ok(None),
    }))
}

fn subscript(call: &Call, target: &mut Target, boolean: bool) -> Result<Condition> {
    call.takes(3)?;
    let (index, result) = (call.int(0)?, call.scalar(2, boolean)?);
    // Many constraints may share a large array, and each reach only a row of it.
    let first = index.min.max(1);
    let array = call.stretch(1, boolean, first..=index.max)?;
    let index = target.index(index, first, array.len());
    Ok(element(array, index).eq(result))
}
