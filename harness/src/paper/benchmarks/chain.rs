//! AC-3 against AC-5, on a chain `x[k + 1] = x[k] + 1` whose head loses a block of values at each decision.
//!
//! Value events cost the same for any block: one for each value. A `propagate` method rereads the
//! domains once for each block, so it gains as the blocks grow.

use anyhow::ensure;
use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};
use microcp::model::{Model, Var, custom};
use microcp::search::{Goal, either, post, sequence};
use microcp::styles::{offset_by_propagate, offset_by_values};

use super::{Statement, Verdict, check_shape};

const LINKS: i64 = 1000;
const VALUES: i64 = 256;

type Offset = fn(&mut Engine, IntVar, IntVar, i64) -> Outcome;

pub fn state(block: usize, variant: &str) -> Statement {
    let offset: Offset = match variant {
        "ac5" => offset_by_values,
        _ => offset_by_propagate,
    };
    let mut model = Model::new();
    let x: Vec<_> = (0..=LINKS).map(|k| model.int_var(k..=k + VALUES - 1)).collect();
    for link in x.windows(2) {
        model.add(custom("offset", link, move |cp, x| offset(cp, x[1], x[0], 1)));
    }
    let head = x[0];
    Statement::new(model, x, move || whittle(head, block as i64)).first_only()
}

/// Rules out one block after another, each far from the last, so that the domain fills with holes.
fn whittle(var: Var, block: i64) -> Goal {
    let mut starts: Vec<_> = (0..VALUES).step_by(block as usize).collect();
    starts.sort_by_key(|start| ((start / block) as u64).reverse_bits());
    sequence(starts.into_iter().map(|start| {
        let end = start + block - 1;
        either(
            post(move |solver| solver.var(var).remove_range(solver.engine_mut(), start, end)),
            post(move |solver| solver.var(var).set_bounds(solver.engine_mut(), start, end)),
        )
    }))
}

pub fn check(_block: usize, x: &[i64]) -> Verdict {
    check_shape(x, LINKS as usize + 1, 0..=LINKS + VALUES - 1)?;
    ensure!(x.windows(2).all(|link| link[1] == link[0] + 1), "a link does not rise by 1");
    Ok(None)
}
