//! slowConvergence: a quadratic number of precedences, so most of the work is building the model.

use anyhow::ensure;
use microcp::model::Model;
use microcp::search::label;

use super::{Statement, Verdict, check_shape};

pub fn state(n: usize) -> Statement {
    let mut model = Model::new();
    let y = model.int_vars(n + 1, 0..=10 * n as i64);
    let x = model.int_vars(n + 1, 0..=10 * n as i64);
    for i in 2..=n {
        model.add((y[i - 1] - y[i]).le(0));
    }
    for i in 1..=n {
        model.add((y[0] - y[i]).le((n - i + 1) as i64));
    }
    model.add((y[n] - x[0]).le(0));
    for i in 1..n {
        for j in i + 1..=n {
            model.add((x[i] - x[j]).le(0));
        }
    }
    model.add(y[0].ge(n as i64));

    let vars = [y, x].concat();
    Statement::new(model, vars.clone(), move || label(&vars)).first_only()
}

pub fn check(n: usize, values: &[i64]) -> Verdict {
    check_shape(values, 2 * (n + 1), 0..=10 * n as i64)?;
    let (y, x) = values.split_at(n + 1);
    ensure!(y[1..].is_sorted() && x[1..].is_sorted(), "y or x falls");
    ensure!((1..=n).all(|i| y[0] - y[i] <= (n - i + 1) as i64), "a y is too far below y[0]");
    ensure!(y[n] <= x[0] && y[0] >= n as i64, "x[0] or y[0] is too small");
    Ok(None)
}
