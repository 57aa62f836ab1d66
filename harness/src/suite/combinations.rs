//! Every combination of a suite's lists.

use anyhow::{Result, ensure};

pub const MAX_RUNS: usize = 250_000;

pub fn check_run_count(runs: usize) -> Result<()> {
    ensure!(runs <= MAX_RUNS, "the suite has more than the limit of {MAX_RUNS} runs");
    Ok(())
}

/// Replaces each item by a copy for each of `values`, if the suite lists any.
pub fn vary<R: Clone, T: Clone>(
    items: &mut Vec<R>,
    key: &str,
    values: &Option<Vec<T>>,
    set: impl Fn(&mut R, T),
) -> Result<()> {
    let Some(values) = values else { return Ok(()) };
    ensure!(!values.is_empty(), "`{key}` is empty");
    check_run_count(items.len() * values.len())?;
    for item in std::mem::take(items) {
        for value in values {
            let mut copy = item.clone();
            set(&mut copy, value.clone());
            items.push(copy);
        }
    }
    Ok(())
}
