//! The float builtins, read into a few forms.

use num_traits::{CheckedMul, CheckedSub};

use super::too_fine;
use crate::error::{Error, Result};
use crate::fraction::{self, Fraction};
use crate::program::{Constraint, Name, Program, Span, Value};

pub struct Statement {
    pub form: Form,
    pub name: Name,
    pub title: Option<Name>,
    pub line: u32,
}

pub enum Form {
    Linear(Linear),
    /// The value lies in one of the closed ranges.
    Domain(Value, Vec<(f64, f64)>),
    /// The result is a function of the operands.
    Function(Function, Span, Value),
    /// Such as a sine, whose values are no fractions. It has the first argument.
    Inexact(Option<Value>),
}

/// `Σ coefficient · variable  relation  constant`. The variables are floats or integers.
pub struct Linear {
    pub terms: Vec<(Fraction, usize)>,
    /// As in FlatZinc's names: `eq`, `ne`, `le` or `lt`.
    pub relation: &'static str,
    pub constant: Fraction,
    /// `_reif` or `_imp`, and its Boolean.
    pub condition: Option<(&'static str, Value)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Product,
    Quotient,
    Power(u32),
    Absolute,
    Minimum,
    Maximum,
    /// The operand at this index, counted from 1.
    Element(Value),
}

impl Statement {
    /// The compiler writes `x != 3.3` as a domain that ends just before 3.3 and starts again just after,
    /// and prints either end as 3.3 or nearly. This closes such gaps, and gives a `≠` for each.
    pub fn take_holes(&mut self) -> Vec<Statement> {
        let Form::Domain(Value::Var(var), ranges) = &mut self.form else { return Vec::new() };
        let mut holes = Vec::new();
        ranges.dedup_by(|next, last| {
            let are_points = next.0 == next.1 && last.0 == last.1;
            let is_hole = !are_points && (0.0..=4e-15 * next.0.abs()).contains(&(next.0 - last.1));
            if is_hole {
                holes.extend(fraction::of(next.0));
                last.1 = next.1;
            }
            is_hole
        });
        let unequal = |constant| {
            let (terms, relation) = (vec![(1.into(), *var)], "ne");
            let form = Form::Linear(Linear { terms, relation, constant, condition: None });
            Statement { form, name: self.name, title: self.title, line: self.line }
        };
        holes.into_iter().map(unequal).collect()
    }
}

pub fn read(program: &mut Program, constraint: &Constraint) -> Result<Statement> {
    let Constraint { name, title, line, .. } = *constraint;
    let (text, args) = (program.name(name).to_owned(), program.array(constraint.args).to_vec());
    let shown = || format!("`{}`", text.escape_debug());
    match form(program, &text, &args) {
        Ok(form) => Ok(Statement { form, name, title, line }),
        Err(Fault::Arguments) => {
            Err(Error::new(line, format!("{} has the wrong arguments", shown())))
        }
        Err(Fault::Size) => Err(too_fine(shown(), line)),
    }
}

enum Fault {
    Arguments,
    Size,
}

type Parsed<T> = std::result::Result<T, Fault>;

fn form(program: &mut Program, name: &str, args: &[Value]) -> Parsed<Form> {
    use Value::{Array, Float, Floats, Int};
    let suffix = ["_reif", "_imp"].into_iter().find(|suffix| name.ends_with(suffix));
    let (stem, args, condition) = match (suffix, args) {
        (None, _) => (name, args, None),
        (Some(suffix), [args @ .., truth]) if program.is_bool(*truth) => {
            (&name[..name.len() - suffix.len()], args, Some((suffix, *truth)))
        }
        _ => return Err(Fault::Arguments),
    };
    let relation = stem.strip_prefix("float_lin_").or(stem.strip_prefix("float_"));
    let relation = ["eq", "ne", "le", "lt"].into_iter().find(|&known| relation == Some(known));
    let (one, minus_one) = (Int(1), Int(-1));
    let equation = |program: &Program, weights: &[Value], operands: &[Value], constant| {
        let relation = relation.unwrap_or("eq");
        let (terms, constant) = sum(program, weights, operands, constant, stem == "int2float")?;
        Ok(Form::Linear(Linear { terms, relation, constant, condition }))
    };
    let (function, operands, result) = match (stem, args) {
        (_, &[Array(weights), Array(operands), constant]) if relation.is_some() => {
            return equation(program, program.array(weights), program.array(operands), constant);
        }
        (_, [_, _]) if relation.is_some() => {
            return equation(program, &[one, minus_one], args, Int(0));
        }
        _ if relation.is_some() => return Err(Fault::Arguments),
        _ if condition.is_some() => return Ok(Form::Inexact(None)),
        ("int2float", &[x, y]) if program.is_int(x) && program.is_float(y) => {
            return equation(program, &[one, minus_one], args, Int(0));
        }
        ("float_plus", _) => return equation(program, &[one, one, minus_one], args, Int(0)),
        ("float_in", &[x, min, max]) => return domain(program, x, &[min, max]),
        ("float_dom", &[x, Array(ends) | Floats(ends)]) => {
            return domain(program, x, program.array(ends));
        }
        ("float_times", &[x, y, z]) => (Function::Product, program.add_array(&[x, y]), z),
        ("float_div", &[x, y, z]) => (Function::Quotient, program.add_array(&[x, y]), z),
        ("float_pow", &[x, Float(power @ 0.0..=64.0), z]) if power.fract() == 0.0 => {
            (Function::Power(power as u32), program.add_array(&[x]), z)
        }
        ("float_abs", &[x, z]) => (Function::Absolute, program.add_array(&[x]), z),
        ("float_min", &[x, y, z]) => (Function::Minimum, program.add_array(&[x, y]), z),
        ("float_max", &[x, y, z]) => (Function::Maximum, program.add_array(&[x, y]), z),
        ("array_float_minimum", &[z, Array(all)]) => (Function::Minimum, all, z),
        ("array_float_maximum", &[z, Array(all)]) => (Function::Maximum, all, z),
        ("array_float_element" | "array_var_float_element", &[index, Array(all), z])
            if program.is_int(index) =>
        {
            (Function::Element(index), all, z)
        }
        _ => return Ok(Form::Inexact(args.first().copied())),
    };
    match program.array(operands).iter().chain([&result]).all(|&x| program.is_float(x)) {
        true => Ok(Form::Function(function, operands, result)),
        false => Err(Fault::Arguments),
    }
}

/// The fraction that a constant stands for.
pub fn exact(value: Value) -> Option<Fraction> {
    match value {
        Value::Int(value) => Some(i128::from(value).into()),
        Value::Float(value) => fraction::of(value),
        _ => None,
    }
}

/// The terms of the variables, and the constant less the other terms.
fn sum(
    program: &Program,
    weights: &[Value],
    operands: &[Value],
    constant: Value,
    takes_integers: bool,
) -> Parsed<(Vec<(Fraction, usize)>, Fraction)> {
    let number = |value| match value {
        Value::Int(_) | Value::Float(_) => exact(value).ok_or(Fault::Size),
        _ => Err(Fault::Arguments),
    };
    if weights.len() != operands.len() {
        return Err(Fault::Arguments);
    }
    let (mut terms, mut constant) = (Vec::with_capacity(weights.len()), number(constant)?);
    for (&weight, &operand) in weights.iter().zip(operands) {
        let weight = number(weight)?;
        match operand {
            Value::Var(var) if takes_integers || program.vars[var].float => {
                terms.push((weight, var))
            }
            _ => {
                let term = weight.checked_mul(&number(operand)?);
                constant = term.and_then(|term| constant.checked_sub(&term)).ok_or(Fault::Size)?;
            }
        }
    }
    Ok((terms, constant))
}

fn domain(program: &Program, x: Value, ends: &[Value]) -> Parsed<Form> {
    let end = |value| match value {
        Value::Float(end) => Ok(end),
        Value::Int(i64::MIN) => Ok(f64::NEG_INFINITY),
        Value::Int(i64::MAX) => Ok(f64::INFINITY),
        Value::Int(end) => Ok(end as f64),
        _ => Err(Fault::Arguments),
    };
    let (pairs, []) = ends.as_chunks() else { return Err(Fault::Arguments) };
    let ranges = pairs.iter().map(|&[min, max]| Ok((end(min)?, end(max)?)));
    match program.is_float(x) {
        true => Ok(Form::Domain(x, ranges.collect::<Parsed<_>>()?)),
        false => Err(Fault::Arguments),
    }
}
