//! Queens by `≠` alone: a search over a large heap, for the allocator experiment.
//!
//! The heap is a quadratic number of small propagators, and those that one queen wakes lie all over it.
//! Before it searches for a solution, it tries each queen in a few rows and takes that back. So the
//! whole heap is walked many times, as a long search would, in a time that does not depend on luck.

use anyhow::ensure;
use microcp::model::{Model, Var};
use microcp::search::{
    Goal, ValueOrder, VariableOrder, branch, either, fail, post, sequence, succeed,
};

use super::{Statement, Verdict, are_distinct, check_shape, pairs};

const SLOPES: [i64; 3] = [-1, 0, 1];
const PROBED_ROWS: i64 = 8;

pub fn state(n: usize) -> Statement {
    let mut model = Model::new();
    let rows = model.int_vars(n, 0..=n as i64 - 1);
    for (i, j) in pairs(n) {
        for slope in SLOPES {
            model.add(rows[i].ne(rows[j] + slope * (j - i) as i64));
        }
    }
    let decisions = rows.clone();
    let search = move || {
        let probed = (0..PROBED_ROWS).map(|step| step * n as i64 / PROBED_ROWS);
        let probes = probed.flat_map(|row| rows.iter().map(move |&queen| probe(queen, row)));
        sequence(probes.chain([branch(&rows, VariableOrder::FirstFail, ValueOrder::Min)]))
    };
    Statement::new(model, decisions, search).first_only()
}

fn probe(queen: Var, row: i64) -> Goal {
    let place = post(move |solver| solver.var(queen).set_bounds(solver.engine_mut(), row, row));
    either(sequence([place, fail()]), succeed())
}

pub fn check(n: usize, rows: &[i64]) -> Verdict {
    check_shape(rows, n, 0..=n as i64 - 1)?;
    let is_safe = |slope| are_distinct((0..).zip(rows).map(|(column, row)| row + slope * column));
    ensure!(SLOPES.into_iter().all(is_safe), "two queens attack each other");
    Ok(None)
}
