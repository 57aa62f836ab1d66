//! The objectives and assumptions that a file states outside the method of its solve item.

use microcp::model::Direction;

use crate::error::{Error, Result};
use crate::program::{Program, Value};

/// Moves each `goal_hierarchy` and `fzn_assume` into the solve item.
pub fn gather(program: &mut Program) -> Result<()> {
    for annotation in std::mem::take(&mut program.solve.annotations) {
        match annotation {
            Value::Call(name, args) if program.name(name) == "goal_hierarchy" => {
                let goals = program.array(args).iter().flat_map(|list| program.elements(list));
                for goal in Vec::from_iter(goals.copied()) {
                    add_goal(program, goal)?;
                }
            }
            _ => program.solve.annotations.push(annotation),
        }
    }

    let Some(assume) = program.names.iter().position(|name| name == "fzn_assume") else {
        return Ok(());
    };
    let calls = program.constraints.extract_if(.., |call| call.name.0 as usize == assume);
    for call in Vec::from_iter(calls) {
        let assumed = match *program.array(call.args) {
            [Value::Array(span)] if program.array(span).iter().all(|&b| program.is_bool(b)) => {
                program.array(span).to_vec()
            }
            _ => return Err(Error::new(call.line, "`fzn_assume` takes an array of Booleans")),
        };
        for value in assumed.into_iter().filter(|&value| value != Value::Bool(true)) {
            let var = program.as_var(value, call.line);
            program.solve.assumptions.extend(var);
        }
    }
    Ok(())
}

/// A goal that is not understood is an error: to leave it out would change what is optimal.
fn add_goal(program: &mut Program, goal: Value) -> Result<()> {
    let understood = match goal {
        Value::Call(name, args) => match (program.name(name), program.array(args)) {
            ("min_goal" | "int_min_goal" | "float_min_goal", &[x]) => {
                Some((Direction::Minimize, x))
            }
            ("max_goal" | "int_max_goal" | "float_max_goal" | "sat_goal", &[x]) => {
                Some((Direction::Maximize, x))
            }
            _ => None,
        },
        _ => None,
    };
    let (direction, value) = understood.ok_or_else(|| {
        let wanted = "`goal_hierarchy` takes only `min_goal`, `max_goal`, `sat_goal` and their kin";
        Error::new(program.solve.line, wanted)
    })?;
    add_objective(program, direction, value)
}

pub fn add_objective(program: &mut Program, direction: Direction, value: Value) -> Result<()> {
    let line = program.solve.line;
    let var = program.as_var(value, line);
    let var = var.ok_or_else(|| Error::new(line, "an objective must be a number"))?;
    program.solve.objectives.push((direction, var));
    Ok(())
}
