//! Whether an assignment is a solution of a flat model.
//!
//! The check computes with exact integers, shares no code with a propagator, and takes O(n log n) time
//! in the size of the model. It passes over a [`custom`](microcp::model::custom) constraint, whose
//! only definition is its propagator: a model with one must get its solutions from the propagation engine.

mod basic;
mod completion;
mod globals;
#[cfg(test)]
pub(crate) mod tests;

use std::borrow::Cow;
use std::fmt;

use microcp::model::Var;
use microcp::model::flat::{Basic, FlatModel, Role, Variable};
use microcp::search::Solution;

pub(crate) use self::basic::truth;
use self::completion::Flags;

/// What an assignment breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Violation(String);

/// Checks every variable and every constraint, and returns the solution, or else the first that is broken.
///
/// The propagation engine may leave the Boolean of a half-reified condition open, and then reports any
/// value for it. Such Booleans, and their views, get values that fit the rest if there are any, and the
/// solution is returned with those. No declared variable changes, nor does the objective.
pub(crate) fn verify<'a>(
    model: &FlatModel,
    solution: &'a Solution,
) -> Result<Cow<'a, Solution>, Violation> {
    let Err(violation) = check(model, solution) else { return Ok(Cow::Borrowed(solution)) };
    let flags = Flags::of(model);
    // A fault that no flag can mend is the one to name. The rest are then within their bounds.
    check_some(model, solution, |var| !flags.has(var))?;
    let completed = flags.complete(model, solution).ok_or(violation)?;
    check(model, &completed).map(|()| Cow::Owned(completed))
}

/// As [`verify`], with every value taken as it is.
pub(crate) fn check(model: &FlatModel, solution: &Solution) -> Result<(), Violation> {
    check_some(model, solution, |_| true)
}

/// A model spelled out, which takes memory but is several times faster to check again and again.
pub(crate) struct Checklist {
    variables: Vec<Variable>,
    constraints: Vec<Basic>,
}

impl Checklist {
    pub(crate) fn of(model: &FlatModel) -> Checklist {
        let constraints = model.constraints().map(|(_, constraint)| constraint).collect();
        Checklist { variables: model.variables().collect(), constraints }
    }

    /// Whether [`check`] would pass.
    pub(crate) fn accepts(&self, model: &FlatModel, solution: &Solution) -> bool {
        self.variables.iter().all(|&variable| check_variable(model, variable, solution).is_ok())
            && self.constraints.iter().all(|constraint| basic::holds(constraint, solution))
    }
}

/// Checks the variables that are chosen, and the constraints on those alone.
fn check_some(
    model: &FlatModel,
    solution: &Solution,
    is_chosen: impl Fn(Var) -> bool,
) -> Result<(), Violation> {
    for variable in model.variables().filter(|variable| is_chosen(variable.var)) {
        check_variable(model, variable, solution)?;
    }
    let is_on_chosen = |constraint: &Basic| {
        constraint.operands().into_iter().all(|operand| operand.var().is_none_or(&is_chosen))
    };
    let mut broken = model.constraints().filter(|(_, each)| !basic::holds(each, solution));
    match broken.find(|(_, constraint)| is_on_chosen(constraint)) {
        Some((origin, constraint)) => Err(Violation::of(model, origin, &constraint, solution)),
        None => Ok(()),
    }
}

fn check_variable(
    model: &FlatModel,
    Variable { var, min, max, role, .. }: Variable,
    solution: &Solution,
) -> Result<(), Violation> {
    let (label, value) = (model.names().label(var), solution[var]);
    if let Role::View { of, scale, offset } = role {
        let defined = i128::from(scale) * basic::value(of, solution) + i128::from(offset);
        if defined != value.into() {
            return Err(Violation(format!("{label} is {value}, but is defined to be {defined}")));
        }
    } else if !(min..=max).contains(&value) {
        return Err(Violation(format!("{label} is {value}, which is outside {min}..={max}")));
    }
    Ok(())
}

impl Violation {
    /// How many values a message shows.
    const SHOWN: usize = 8;

    fn of(
        model: &FlatModel,
        origin: Option<usize>,
        constraint: &Basic,
        solution: &Solution,
    ) -> Violation {
        let names = model.names();
        let mut text = match origin.map(|number| (number, names.constraint(number))) {
            Some((number, Some(name))) => format!("constraint {number} `{name}`"),
            Some((number, None)) => format!("constraint {number}"),
            None => "the definition of a variable".into(),
        };
        if let Basic::Global(global) = constraint {
            text += &format!(" ({})", global.name());
        }
        text += " is broken";
        let mut vars = constraint.operands().into_iter().filter_map(|operand| operand.var());
        for (count, var) in vars.by_ref().take(Self::SHOWN).enumerate() {
            let lead = if count == 0 { " by" } else { "," };
            text += &format!("{lead} {} = {}", names.label(var), solution[var]);
        }
        Violation(if vars.next().is_some() { text + ", …" } else { text })
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
