//! A chain `x[0] < x[1] < … < x[n]` that propagation alone fixes, in a quadratic number of events.

use anyhow::ensure;
use microcp::model::{Model, berge_group};
use microcp::search::succeed;

use super::{Statement, Verdict, check_shape};

/// The variant `group` puts the chain in a Berge-acyclic group, which takes a linear number instead.
pub fn state(n: usize, variant: &str) -> Statement {
    let mut model = Model::new();
    let x = model.int_vars(n + 1, 0..=n as i64);
    let links = (0..n).map(|k| x[k].lt(x[k + 1]));
    match variant {
        "group" => model.add(berge_group(links)),
        _ => links.for_each(|link| model.add(link)),
    }
    Statement::new(model, x, succeed).first_only()
}

pub fn check(n: usize, x: &[i64]) -> Verdict {
    check_shape(x, n + 1, 0..=n as i64)?;
    ensure!(x.windows(2).all(|pair| pair[0] < pair[1]), "the chain does not rise");
    Ok(None)
}
