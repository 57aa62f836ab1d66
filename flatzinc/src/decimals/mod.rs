//! Solves floats exactly, where integers determine them.
//!
//! If `x` and `y` are integers, `0.6·x + y/4` is a multiple of 1/20. So that float variable becomes
//! the integer that counts twentieths, and each constraint on it is multiplied out. [`forms`] reads the
//! float constraints, [`grids`] finds each variable's denominator, and [`lower`] writes integer ones.

mod forms;
mod grids;
mod lower;

use microcp::kernel::Stop;

use crate::error::{Error, Result, unless_stopped};
use crate::program::{Program, Value};

/// Leaves a program with integer and Boolean constraints only, and a denominator for each float variable.
pub fn to_integers(program: &mut Program, stop: &Stop) -> Result<()> {
    let is_on_floats = Vec::from_iter(program.names.iter().map(|name| name.contains("float")));
    if !is_on_floats.contains(&true) && !program.vars.iter().any(|var| var.float) {
        return Ok(());
    }
    let (constraints, mut statements) = (std::mem::take(&mut program.constraints), Vec::new());
    for constraint in constraints {
        unless_stopped(stop)?;
        if is_on_floats[constraint.name.0 as usize] {
            let mut statement = forms::read(program, &constraint)?;
            statements.extend(statement.take_holes());
            statements.push(statement);
        } else if program.array(constraint.args).iter().any(|arg| has_float(program, arg)) {
            let name = program.name(constraint.name).escape_debug();
            return Err(Error::new(constraint.line, format!("`{name}` takes no float variable")));
        } else {
            program.constraints.push(constraint);
        }
    }
    let mut grids = grids::find(program, &statements, stop)?;
    for statement in &statements {
        unless_stopped(stop)?;
        lower::add(&mut grids, statement)?;
    }
    Ok(())
}

fn has_float(program: &Program, value: &Value) -> bool {
    program.vars_in(value).any(|var| program.vars[var].float)
}

/// The message for numbers that are exact, and too long.
fn too_fine(what: impl std::fmt::Display, line: u32) -> Error {
    let advice = "round the data to fewer decimals, bound the variables, or divide by no variable";
    Error::new(line, format!("{what} needs more than 18 digits to be exact; {advice}"))
}
