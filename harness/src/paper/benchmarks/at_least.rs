//! Counting against triggers, on `Σ b ≥ c` over the 100 literals `x ≠ v` of three variables.
//!
//! Exactly three literals end up false, so for every `c` up to 97 the tree is the same and nothing is
//! pruned. What is left to measure is the cost of waiting. The sum is posted many times, in different orders.

use anyhow::ensure;
use microcp::fd::{BoolVar, IntVar};
use microcp::kernel::{Engine, Fail, Outcome};
use microcp::model::{Model, custom, sum};
use microcp::search::label;
use microcp::styles::at_least_watched;

use super::{Statement, Verdict, check_shape};

const SIZES: [i64; 3] = [33, 33, 34];
const COPIES: usize = 200;

pub fn state(count: usize, variant: &str) -> Statement {
    let mut model = Model::new();
    let x = SIZES.map(|size| model.int_var(0..=size - 1));
    let pairs = x.into_iter().zip(SIZES);
    let mut literals: Vec<_> =
        pairs.flat_map(|(x, size)| (0..size).map(move |v| x.ne(v))).collect();
    for _ in 0..COPIES {
        literals.rotate_left(1);
        let literals = literals.clone();
        model.add(match variant {
            "countdown" => sum(literals).ge(count as i64).into(),
            "watched" => {
                custom("watched", literals, move |cp, b| at_least_watched(cp, &truths(b), count))
            }
            _ => custom("counter", literals, move |cp, b| at_least_counted(cp, truths(b), count)),
        });
    }
    Statement::new(model, x.into(), move || label(x))
}

fn truths(vars: &[IntVar]) -> Vec<BoolVar> {
    vars.iter().map(|b| b.at_least(1)).collect()
}

/// The textbook way: hears of every literal that becomes false, and counts how many more may.
fn at_least_counted(cp: &mut Engine, literals: Vec<BoolVar>, count: usize) -> Outcome {
    let possible = literals.iter().filter(|b| !b.is_false(cp)).count();
    let (spare, all) = (cp.cell(possible as i64 - count as i64), literals.clone());
    let settle = move |cp: &mut Engine, lost: i64| match cp.add(spare, -lost) {
        ..0 => Err(Fail),
        0 => all.iter().try_for_each(|b| b.set(cp, !b.is_false(cp))),
        _ => Ok(()),
    };
    let closure = cp.value_closure(settle.clone());
    literals.iter().for_each(|&b| (!b).watch_true(cp, closure.with(1)));
    settle(cp, 0)
}

pub fn check(count: usize, x: &[i64]) -> Verdict {
    check_shape(x, SIZES.len(), 0..=SIZES[2] - 1)?;
    ensure!(x.iter().zip(SIZES).all(|(&x, size)| x < size), "a value is too large");
    // A value in range makes exactly one literal of its variable false.
    let truths: i64 = SIZES.iter().map(|size| size - 1).sum();
    ensure!(truths >= count as i64, "only {truths} literals are true");
    Ok(None)
}
