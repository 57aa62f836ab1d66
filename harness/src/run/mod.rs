//! Carrying out a plan, on this machine or through Slurm.

mod identity;
pub mod local;
mod outcome;
mod progress;
pub mod slurm;
mod study;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

pub use identity::metadata;
pub use progress::Progress;
pub use study::{IfOutdated, Study};

use crate::measure::cachegrind::{Detail, Simulation};
use crate::measure::{self, Job, program};
use crate::results::{Mode, Record};
use crate::solvers::Kinds;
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
        let (plan, cell) = (&self.plan, &self.plan.cells[run.cell]);
        let call = plan.call(cell, run.mode, cpus);
        let (kind, harness) = (call.solver.kind(), &plan.site.harness);
        let check_files = || self.stamps.check(std::slice::from_ref(call.task));
        check_files()?;
        if let Some(failed) = kind.prepare(&call)? {
            return Ok(outcome::uncompiled(plan, run, failed));
        }
        let mut job = Job {
            env: plan.env(cell),
            counters: run.mode == Mode::Timed,
            ..call.job(kind.command(&call), call.limits)
        };
        let valgrind = self.valgrind.as_deref().filter(|_| run.mode == Mode::Simulated);
        let simulation =
            valgrind.map(|path| Simulation::wrap(path, self.detail, &mut job)).transpose()?;

        if run.mode == Mode::Timed && self.warm.lock().expect("no worker panics").insert(run.cell) {
            for _ in 0..cell.warmup {
                measure::run(harness, &job)?;
            }
        }
        let mut finished = measure::run(harness, &job)?;
        check_files()?;

        let said = kind.answer(&call, &mut finished);
        let mut row = outcome::row(plan, run, said, &finished);
        plan.site.catalog.judge(&mut row);
        if let Some(allocator) = &cell.allocator {
            allocator.confirm(&mut row, &finished.stderr);
        }
        let is_finished = row.status.finished();
        if let Some(simulation) = simulation.filter(|_| is_finished) {
            simulation.record(&mut row)?;
        }
        let mut stdout = finished.stdout.excerpt()?;
        if is_finished
            && matches!(call.solver.kind, Kinds::Solve(_))
            && stdout.starts_with('{')
            && stdout.trim_end().ends_with('}')
            && !stdout.contains("\n{")
        {
            // The row says all that this one object does.
            stdout.clear();
        }
        let counts = finished.usage.counts.columns.into_iter().filter(|_| is_finished);
        let missing_counters =
            counts.filter_map(|(column, count)| Some((column, count.err()?))).collect();
        Ok(Record { row, stdout, stderr: finished.stderr, missing_counters })
    }
}
