//! Whole models, through flattening, concretization and search.

mod cliffs;
mod cycles;
mod expressions;
mod faults;
mod flattening;
mod globals;
mod precedences;
mod refusals;
mod scale;

use microcp::model::{Flatten, Model, ModelError, Var};
use microcp::search::{Options, Solver, label};

/// The values of `vars` in every solution, in order.
fn solve(model: Model, vars: &[Var]) -> Result<Vec<Vec<i64>>, ModelError> {
    let mut found = Vec::new();
    Solver::new(model)?
        .solve(&label(vars), &Options::new(), |solution| found.push(solution.values(vars)));
    Ok(found)
}

/// The same, on which views and explicit reification must agree.
fn solutions(model: Model, vars: &[Var]) -> Vec<Vec<i64>> {
    let reified = model.clone().apply(Flatten::with_reification()).unwrap();
    let found = solve(model, vars).unwrap();
    assert_eq!(solve(reified, vars).unwrap(), found);
    found
}
