//! Variables and solutions, as the author of a model knows them.

use std::fmt::{self, Write as _};

use crate::program::{Output, Program, Value, Variable};

/// The variables of an output, each with a label such as `grid[2,3]`.
pub fn labels<'a>(
    program: &'a Program,
    output: &'a Output,
) -> impl Iterator<Item = (usize, String)> {
    (0..).zip(program.elements(&output.value)).filter_map(|(mut position, value)| {
        let Value::Var(var) = *value else { return None };
        let indices = output.dimensions.iter().rev().map(|&(min, max)| {
            let (index, length) = (position, max - min + 1);
            position /= length;
            (min + index % length).to_string()
        });
        let mut indices = Vec::from_iter(indices);
        indices.reverse();
        Some(match &indices[..] {
            [] => (var, output.name.clone()),
            _ => (var, format!("{}[{}]", output.name, indices.join(","))),
        })
    })
}

/// The value of a variable, as FlatZinc prints it.
#[derive(Clone, Copy)]
pub enum Number {
    Bool(bool),
    Int(i64),
    Float(f64),
}

impl Number {
    /// `value` is the integer that stands for the variable.
    pub fn of(program: &Program, var: usize, value: i64) -> Number {
        match program.vars[var] {
            Variable { boolean: true, .. } => Number::Bool(value == 1),
            _ => Number::numeric(program, var, value),
        }
    }

    /// The same, but a Boolean is 0 or 1.
    pub fn numeric(program: &Program, var: usize, value: i64) -> Number {
        match program.vars[var].float {
            true => Number::Float(value as f64 / program.denominator(var) as f64),
            false => Number::Int(value),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Bool(truth) => truth.fmt(f),
            Number::Int(value) => value.fmt(f),
            Number::Float(value) => fmt::Debug::fmt(value, f),
        }
    }
}

/// Appends an assignment for each output.
pub fn write_solution(
    text: &mut String,
    program: &Program,
    value_of: &impl Fn(usize) -> i64,
) -> fmt::Result {
    for output in &program.outputs {
        let is_array = !output.dimensions.is_empty();
        write!(text, "{} = ", output.name)?;
        // MiniZinc before 2.7.8 needs `arrayNd`, and later versions accept it.
        if is_array {
            write!(text, "array{}d(", output.dimensions.len())?;
            output.dimensions.iter().try_for_each(|(min, max)| write!(text, "{min}..{max}, "))?;
            text.push('[');
        }
        for (position, &value) in program.elements(&output.value).iter().enumerate() {
            *text += if position > 0 { ", " } else { "" };
            match value {
                Value::Var(var) => write!(text, "{}", Number::of(program, var, value_of(var))),
                Value::Bool(truth) => write!(text, "{truth}"),
                Value::Int(value) => write!(text, "{value}"),
                Value::Float(value) => write!(text, "{value:?}"),
                Value::Set(set) if program.set(set).is_empty() => write!(text, "{{}}"),
                Value::Set(set) => {
                    let ranges = program.set(set).iter().map(|(min, max)| format!("{min}..{max}"));
                    write!(text, "{}", Vec::from_iter(ranges).join(" union "))
                }
                _ => unreachable!("the reader refuses what cannot be printed"),
            }?;
        }
        *text += if is_array { "]);\n" } else { ";\n" };
    }
    Ok(())
}
