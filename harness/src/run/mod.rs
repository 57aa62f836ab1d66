//! Carrying out a plan, on this machine or through Slurm.

mod identity;
pub mod local;
mod outcome;
mod progress;
pub mod slurm;

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

pub use identity::metadata;
pub use progress::Progress;

use crate::benchmark::Problem;
use crate::measure::cachegrind::{Detail, Simulation};
use crate::measure::program;
use crate::measure::{self, Job};
use crate::results::{Mode, Record};
use crate::suite::plan::{Plan, Run};
use identity::Stamps;

/// Turns runs into records. It can be sent to another machine that sees the same files.
#[derive(Serialize, Deserialize)]
pub struct Runner {
    pub plan: Plan,
    pub detail: Detail,
    valgrind: Option<PathBuf>,
    stamps: Stamps,
    /// The cells that this process has warmed up.
    #[serde(skip)]
    warm: Mutex<HashSet<usize>>,
}

impl Runner {
    pub fn new(plan: Plan, runs: &[Run]) -> Result<Self> {
        let simulates = runs.iter().any(|run| run.mode == Mode::Simulated);
        let valgrind = simulates.then(|| program::find("valgrind")).transpose();
        Ok(Self {
            valgrind: valgrind.context("simulated counters need valgrind")?,
            detail: Detail::default(),
            stamps: Stamps::take(&plan)?,
            plan,
            warm: Mutex::default(),
        })
    }

    /// Measures `run` in a fresh process. Whatever the solver does ends up in the record: an error
    /// means that the harness cannot go on.
    pub fn execute(&self, run: &Run, cpus: &[usize]) -> Result<Record> {
        let cell = &self.plan.cells[run.cell];
        let mut job = Job {
            command: self.plan.command(run),
            env: self.plan.env(run),
            limits: cell.limits,
            cpus: cpus.to_vec(),
            counters: run.mode == Mode::Timed,
        };
        let compilation = self.plan.compilation(cell);
        self.stamps.check()?;
        if let Some(compilation) = &compilation
            && let Some(failed) = compilation.make(&self.plan.harness, &job)?
        {
            return Ok(outcome::uncompiled(cell, run, failed));
        }
        let valgrind = self.valgrind.as_deref().filter(|_| run.mode == Mode::Simulated);
        let simulation =
            valgrind.map(|path| Simulation::wrap(path, self.detail, &mut job)).transpose()?;

        if run.mode == Mode::Timed && self.warm.lock().expect("no worker panics").insert(run.cell) {
            for _ in 0..cell.warmup {
                measure::run(&self.plan.harness, &job)?;
            }
        }
        let finished = measure::run(&self.plan.harness, &job)?;
        self.stamps.check()?;

        let printed = match compilation {
            Some(compilation) => compilation.answer(&finished.stdout),
            None => {
                outcome::parse(&Problem::load(&self.plan.catalog, &cell.request)?, &finished.stdout)
            }
        };
        let mut row = outcome::row(cell, run, printed, &finished);
        self.plan.catalog.judge(&mut row);
        if let Some(allocator) = &cell.allocator {
            allocator.confirm(&mut row, &finished.stderr);
        }
        if let Some(simulation) = simulation.filter(|_| row.status.finished()) {
            simulation.record(&mut row)?;
        }
        let counters = finished.usage.counters.into_iter().filter(|_| row.status.finished());
        let missing_counters: BTreeMap<_, _> =
            counters.filter_map(|(column, count)| Some((column, count.err()?))).collect();
        Ok(Record { row, stderr: finished.stderr, missing_counters })
    }
}
