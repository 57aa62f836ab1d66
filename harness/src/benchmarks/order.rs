//! A chain `x[0] < x[1] < … < x[n]` that propagation alone fixes, in a quadratic number of events.

use anyhow::ensure;
use microcp::model::{Model, Var, berge_group};
use microcp::search::succeed;

use super::{Statement, Verdict, check_shape};

pub fn state(n: usize) -> Statement {
    let mut model = Model::new();
    let x = model.int_vars(n + 1, 0..=n as i64);
    for k in 0..n {
        model.add(x[k].lt(x[k + 1]));
    }
    statement(model, x)
}

/// The same chain in a Berge-acyclic group, which takes a linear number of events.
pub fn state_grouped(n: usize) -> Statement {
    let mut model = Model::new();
    let x = model.int_vars(n + 1, 0..=n as i64);
    model.add(berge_group((0..n).map(|k| x[k].lt(x[k + 1]))));
    statement(model, x)
}

fn statement(model: Model, x: Vec<Var>) -> Statement {
    Statement {
        model,
        decisions: x,
        search: Box::new(succeed),
        first_only: true,
    }
}

pub fn check(n: usize, x: &[i64]) -> Verdict {
    check_shape(x, n + 1, 0..=n as i64)?;
    ensure!(
        x.windows(2).all(|pair| pair[0] < pair[1]),
        "the chain does not rise"
    );
    Ok(None)
}
