//! Checking a benchmark's solutions one at a time.

use anyhow::{Result, ensure};

use super::Instance;
use super::statement::Check;
use crate::results::{Number, Row, Status};

/// It keeps eight bytes of each solution.
pub struct Checker<'a> {
    check: &'a Check,
    objective_scale: i64,
    hashes: Vec<u64>,
    /// The objective of the last solution, or the first fault.
    state: Result<Option<i64>, String>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let (check, objective_scale) = (&*instance.check, instance.objective_scale);
        Self { check, objective_scale, hashes: Vec::new(), state: Ok(None) }
    }

    pub(super) fn in_units(&self, objective: i64) -> Number {
        match self.objective_scale {
            1 => Number::Integer(objective.into()),
            scale => (objective as f64 / scale as f64).into(),
        }
    }

    pub fn add(&mut self, values: &[i64]) {
        self.hashes.push(values.iter().fold(0, |hash, &value| mix(hash ^ value as u64)));
        if self.state.is_ok() {
            let number = self.hashes.len();
            self.state =
                (self.check)(values).map_err(|error| format!("solution {number}: {error:#}"));
        }
    }

    /// Holds what `row` claims against the solutions, and says in it how that went.
    pub fn judge(mut self, row: &mut Row) {
        if let Err(error) = self.confirm(row) {
            (row.status, row.message) = (Status::Wrong, error.to_string());
            return;
        }
        row.checked = Some(self.hashes.len() as u64);
        if row.status == Status::Solved && row.enumerates() {
            let sum = self.hashes.into_iter().fold(0, u64::wrapping_add);
            row.solutions_hash = format!("values:{sum:016x}");
        }
    }

    fn confirm(&mut self, row: &Row) -> Result<()> {
        let shown = self.hashes.len() as u64;
        let claimed = row.solutions.unwrap_or(shown);
        ensure!(shown == claimed, "{claimed} solutions claimed, and {shown} shown");
        let last = self.state.clone().map_err(anyhow::Error::msg)?;
        self.hashes.sort_unstable();
        ensure!(self.hashes.is_sorted_by(|a, b| a < b), "a solution comes twice");
        if let Some(real) = last.map(|value| self.in_units(value)) {
            let is_claimed = row.exact_objective() == Some(real);
            ensure!(is_claimed, "the last solution has objective {real}, not the one claimed");
        }
        let is_denied = shown > 0 && row.status == Status::Unsatisfiable;
        ensure!(!is_denied, "it shows a solution, and says that there is none");
        Ok(())
    }
}

/// A step of SplitMix64. Results store these hashes, so they must not change with the compiler.
fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
