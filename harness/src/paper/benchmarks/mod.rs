//! The paper's ten benchmarks, two that compare styles of propagation, one with a large heap, and one for
//! each other global constraint. Each file has a model, its search, and a checker.
//!
//! A checker is plain arithmetic on the values of the decision variables, and shares no code with the
//! solver. It returns the objective, if there is one.

pub mod at_least;
pub mod chain;
pub mod globals;
pub mod golomb;
pub mod knapsack;
pub mod magic;
pub mod order;
pub mod perfect;
pub mod ppp;
pub mod queens;
pub mod slab;
pub mod slow;
pub mod sport;

use anyhow::{Result, ensure};
use microcp_bench::{Statement, Verdict};

/// Checks that there are `count` values, all within `range`.
fn check_shape(values: &[i64], count: usize, range: std::ops::RangeInclusive<i64>) -> Result<()> {
    ensure!(values.len() == count, "{} values in place of {count}", values.len());
    ensure!(values.iter().all(|value| range.contains(value)), "a value is outside {range:?}");
    Ok(())
}

fn are_distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> bool {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable();
    values.windows(2).all(|pair| pair[0] != pair[1])
}

/// All `(i, j)` with `i < j < n`, by rising `i`.
fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |i| (i + 1..n).map(move |j| (i, j)))
}
