//! Magic series, where `x[i]` counts the `i`s in `x`: magic-s, and magic-r with two redundant sums.

use anyhow::ensure;
use microcp::model::{Flatten, Model, Var, sum};
use microcp::search::{ValueOrder, VariableOrder, branch, label};

use super::{Statement, Verdict, check_shape};

fn series(n: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = model.int_vars(n, 0..=n as i64 - 1);
    for (i, &count) in (0..).zip(&x) {
        model.add(sum(x.iter().map(|v| v.eq(i))).eq(count));
    }
    (model, x)
}

/// The variant `reified` is flattened without views.
fn formulate(model: Model, variant: &str) -> Model {
    match variant {
        "reified" => model.apply(Flatten::with_reification()).expect("no sum can overflow"),
        _ => model,
    }
}

pub fn state_simple(n: usize, variant: &str) -> Statement {
    let (model, x) = series(n);
    Statement::new(formulate(model, variant), x.clone(), move || label(&x))
}

pub fn state_redundant(n: usize, variant: &str) -> Statement {
    let (mut model, x) = series(n);
    model.add(sum((0..).zip(&x).map(|(i, v)| v * i)).eq(n as i64));
    model.add(sum((0..).zip(&x).map(|(i, v)| v * (i - 1))).eq(0));
    Statement::new(formulate(model, variant), x.clone(), move || {
        branch(&x, VariableOrder::Input, ValueOrder::Max)
    })
    .first_only()
}

pub fn check(n: usize, x: &[i64]) -> Verdict {
    check_shape(x, n, 0..=n as i64 - 1)?;
    let mut counts = vec![0; n];
    x.iter().for_each(|&value| counts[value as usize] += 1);
    ensure!(counts == x, "the series does not count its own values");
    Ok(None)
}
