//! The integer and Boolean builtins of the FlatZinc specification.

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};
use microcp::propagators as post;

use super::bounds;
use super::call::Call;
use super::globals::{self, Tables, index};
use super::item::{Condition, Control, Item, Linear, Operand, Test, clipped};
use crate::error::Result;
use crate::program::Strength;

type Function = fn(&mut Engine, IntVar, IntVar, IntVar) -> Outcome;

pub fn item(mut call: Call, tables: &mut Tables) -> Result<Item> {
    let name = call.name();
    let (stem, is_half) = match name.strip_suffix("_imp") {
        Some(stem) => (stem, true),
        None => (name.strip_suffix("_reif").unwrap_or(name), false),
    };
    // The last argument of a gate is its result, with or without a suffix.
    let is_gate = matches!(stem, "bool_and" | "bool_or" | "array_bool_and" | "array_bool_or")
        || stem == "bool_xor" && call.args.len() > 2;
    call.is_reified = is_gate || stem.len() < name.len();

    let item = match (condition(&call, stem)?, call.is_reified) {
        (Some(condition), false) => Some(always(condition)),
        (Some(condition), true) => {
            Some(tied(condition, call.scalar(call.args.len() - 1, true)?, is_half))
        }
        (None, true) => None,
        (None, false) => match function(&call)? {
            None => globals::item(&call, tables)?,
            item => item,
        },
    };
    item.ok_or_else(|| match name.contains("float") {
        true => call.error("is a float constraint; microcp solves only integer and Boolean models"),
        false => call.error("is not supported; compile the model with `--solver microcp`"),
    })
}

fn always(condition: Condition) -> Item {
    // As an equation, it can make one variable a view of the other.
    let condition = match condition {
        Condition::Parity(vars, odd) if vars.len() == 2 => {
            let terms = [(1, vars[0]), (if odd { 1 } else { -1 }, vars[1])];
            Condition::Linear(Linear::new(terms, Test::Equal, odd.into()))
        }
        other => other,
    };
    Item::Condition(condition, Control::Always)
}

fn tied(condition: Condition, truth: Operand, is_half: bool) -> Item {
    match (truth, is_half) {
        (Operand::Var(var), true) => Item::Condition(condition, Control::If(var)),
        (Operand::Var(var), false) => Item::Condition(condition, Control::Iff(var)),
        (Operand::Constant(0), true) => Item::Settled,
        (Operand::Constant(0), false) => always(condition.negated()),
        (Operand::Constant(_), _) => always(condition),
    }
}

/// The builtins that can be reified.
fn condition(call: &Call, stem: &str) -> Result<Option<Condition>> {
    let Some((family, operation)) = stem.rsplit_once('_') else {
        return Ok(None);
    };
    let boolean = family.starts_with("bool");
    let pair =
        || call.takes(2).and_then(|()| Ok([call.scalar(0, boolean)?, call.scalar(1, boolean)?]));
    let array = || call.takes(1).and_then(|()| call.scalars(0, true));
    Ok(Some(match (family, operation, comparison(operation)) {
        ("bool", "eq", _) => parity(&pair()?, false),
        ("bool", "ne" | "not" | "xor", _) => parity(&pair()?, true),
        ("array_bool", "xor", _) => parity(&array()?, true),
        ("bool", "and", _) => at_least(call, &pair()?, 2)?,
        ("bool", "or", _) => at_least(call, &pair()?, 1)?,
        ("array_bool", "and", _) => array().and_then(|all| at_least(call, &all, all.len()))?,
        ("array_bool", "or", _) => at_least(call, &array()?, 1)?,
        ("bool", "clause", _) => {
            call.takes(2)?;
            let (positive, negative) = (call.scalars(0, true)?, call.scalars(1, true)?);
            let terms = positive.iter().map(|&b| (-1, b)).chain(negative.iter().map(|&b| (1, b)));
            linear(call, terms, Test::AtMost, negative.len() as i64 - 1)?
        }
        ("int" | "bool", _, Some((sign, test, constant))) => {
            linear(call, [sign, -sign].into_iter().zip(pair()?), test, constant)?
        }
        ("int_lin" | "bool_lin", _, Some((sign, test, constant))) => {
            call.takes(3)?;
            let (coefficients, operands) = (call.constants(0)?, call.scalars(1, boolean)?);
            call.same_length(&[coefficients.len(), operands.len()])?;
            let terms = coefficients.iter().map(|a| sign * a).zip(operands);
            linear(call, terms.chain([(-sign, call.int(2)?)]), test, constant)?
        }
        ("set", "in", _) => {
            call.takes(2)?;
            let mut set = clipped(call.set(1)?);
            match call.scalar(0, call.program.is_bool(call.args[0]))? {
                Operand::Var(var) => Condition::Member(var, set.collect()),
                Operand::Constant(value) => {
                    Condition::constant(set.any(|(min, max)| (min..=max).contains(&value)))
                }
            }
        }
        _ => return Ok(None),
    }))
}

/// Reads `a operation b` as `sign · (a - b)  test  constant`.
fn comparison(operation: &str) -> Option<(i64, Test, i64)> {
    Some(match operation {
        "eq" => (1, Test::Equal, 0),
        "ne" => (1, Test::NotEqual, 0),
        "le" => (1, Test::AtMost, 0),
        "lt" => (1, Test::AtMost, -1),
        "ge" => (-1, Test::AtMost, 0),
        "gt" => (-1, Test::AtMost, -1),
        _ => return None,
    })
}

fn at_least(call: &Call, literals: &[Operand], count: usize) -> Result<Condition> {
    linear(call, literals.iter().map(|&b| (-1, b)), Test::AtMost, -(count as i64))
}

/// Moves the constants to the right, and refuses a sum that 128 bits might not hold.
pub fn linear(
    call: &Call,
    terms: impl IntoIterator<Item = (i64, Operand)>,
    test: Test,
    constant: i64,
) -> Result<Condition> {
    let terms = terms.into_iter();
    let mut kept = Vec::with_capacity(terms.size_hint().0);
    let (mut constant, mut magnitude) = (i128::from(constant), 0i128);
    for (a, operand) in terms {
        let (min, max) = bounds(call.program, operand);
        magnitude = magnitude.saturating_add(i128::from(a.abs()) * i128::from(max.max(-min)));
        match operand {
            Operand::Var(var) => kept.extend((a != 0).then_some((a, var))),
            Operand::Constant(value) => {
                constant = constant.saturating_sub(i128::from(a) * i128::from(value))
            }
        }
    }
    match i64::try_from(constant) {
        Ok(constant) if magnitude <= 1 << 125 => {
            let on_domains = call.strength == Strength::Domain;
            Ok(Condition::Linear(Linear { on_domains, ..Linear::new(kept, test, constant) }))
        }
        _ => Err(call.error("has terms too large to add up exactly")),
    }
}

fn parity(operands: &[Operand], mut odd: bool) -> Condition {
    let mut vars = Vec::with_capacity(operands.len());
    for operand in operands {
        match *operand {
            Operand::Var(var) => vars.push(var),
            Operand::Constant(value) => odd ^= value == 1,
        }
    }
    match vars[..] {
        [var] => Condition::Linear(Linear::new([(1, var)], Test::Equal, odd.into())),
        _ => Condition::Parity(vars.into(), odd),
    }
}

/// The builtins that give one argument as a function of the others.
fn function(call: &Call) -> Result<Option<Item>> {
    let ternary = || call.takes(3).and_then(|()| Ok([call.int(0)?, call.int(1)?, call.int(2)?]));
    let general =
        |post: Function| Ok(Item::propagator(ternary()?, move |cp, x| post(cp, x[0], x[1], x[2])));
    let equation =
        |terms: &[(i64, Operand)]| linear(call, terms.iter().copied(), Test::Equal, 0).map(always);
    let is_bit = |operand| matches!(bounds(call.program, operand), (0..=1, 0..=1));
    let item = match call.name() {
        "bool2int" => {
            call.takes(2).and_then(|()| equation(&[(1, call.scalar(0, true)?), (-1, call.int(1)?)]))
        }
        "int_plus" => ternary().and_then(|[x, y, z]| equation(&[(1, x), (1, y), (-1, z)])),
        "int_times" => match ternary()? {
            [Operand::Constant(a), x @ Operand::Var(_), z]
            | [x @ Operand::Var(_), Operand::Constant(a), z] => equation(&[(a, x), (-1, z)]),
            [x, y, z] if [x, y, z].into_iter().all(is_bit) => {
                Ok(tied(at_least(call, &[x, y], 2)?, z, false))
            }
            _ => general(post::times),
        },
        "int_div" => general(post::divide),
        "int_mod" => general(post::modulo),
        "int_pow" | "int_pow_fixed" => general(post::power),
        "int_min" => general(|cp, x, y, z| post::minimum(cp, &[x, y], z)),
        "int_max" => general(|cp, x, y, z| post::maximum(cp, &[x, y], z)),
        "int_abs" => {
            call.takes(2)?;
            Ok(Item::propagator([call.int(0)?, call.int(1)?], |cp, x| {
                post::absolute(cp, x[0], x[1])
            }))
        }
        name @ ("array_int_minimum" | "array_int_maximum") => {
            call.takes(2)?;
            let post = if name == "array_int_minimum" { post::minimum } else { post::maximum };
            let operands = [vec![call.int(0)?], call.ints(1)?].concat();
            Ok(Item::propagator(operands, move |cp, x| post(cp, &x[1..], x[0])))
        }
        "array_int_element" | "array_var_int_element" | "array_var_int_element_nonshifted" => {
            element(call, false)
        }
        "array_bool_element" | "array_var_bool_element" | "array_var_bool_element_nonshifted" => {
            element(call, true)
        }
        _ => return Ok(None),
    };
    item.map(Some)
}

fn element(call: &Call, boolean: bool) -> Result<Item> {
    call.takes(3)?;
    let operands =
        [vec![call.int(0)?, call.scalar(2, boolean)?], call.scalars(1, boolean)?].concat();
    Ok(Item::propagator(operands, |cp, x| {
        let position = index(cp, x[0], 1, x.len() - 2)?;
        post::element(cp, &x[2..], position, x[1])
    }))
}
