//! The multi-dimensional knapsack: the most profit within every capacity.

use anyhow::ensure;
use microcp::model::{Model, knapsack, sum};
use microcp::search::label;

use super::{Statement, Verdict, check_shape};
use crate::paper::instances::knapsack::Knapsack;

/// How a capacity is stated. Both give the same tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rows {
    Global,
    Linear,
}

pub fn state(data: &Knapsack, rows: Rows) -> Statement {
    let mut model = Model::new();
    let x = model.bool_vars(data.profits.len());
    let weighted = |weights: &[i64]| sum(x.iter().zip(weights).map(|(x, weight)| x * weight));
    for (weights, &capacity) in data.weights.iter().zip(&data.capacities) {
        match rows {
            Rows::Global => {
                let total = model.int_var(0..=capacity);
                model.add(knapsack(&x, weights, total));
            }
            Rows::Linear => model.add(weighted(weights).le(capacity)),
        }
    }
    model.maximize(weighted(&data.profits));
    Statement::new(model, x.clone(), move || label(&x))
}

pub fn check(data: &Knapsack, x: &[i64]) -> Verdict {
    check_shape(x, data.profits.len(), 0..=1)?;
    let total = |weights: &[i64]| x.iter().zip(weights).map(|(x, weight)| x * weight).sum::<i64>();
    for (row, (weights, &capacity)) in data.weights.iter().zip(&data.capacities).enumerate() {
        ensure!(total(weights) <= capacity, "row {} is over its capacity", row + 1);
    }
    Ok(Some(total(&data.profits)))
}
