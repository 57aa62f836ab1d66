//! Carrying out a plan, on this machine or through Slurm.

mod identity;
pub mod local;
pub mod log;
mod outcome;
mod progress;
mod reread;
pub mod slurm;
mod study;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result};
use regex_lite::Regex;
use serde::{Deserialize, Serialize};

pub use identity::metadata;
pub use progress::Progress;
pub use study::{IfOutdated, Study};

use crate::measure::cachegrind::{Detail, Simulation, Tool};
use crate::measure::{self, Ending, Finished, Job, Output, program};
use crate::results::{Folder, Log, Mode, Record, Row, Status};
use crate::solvers::{Call, Kinds, NO_SCRATCH, Workspace};
use crate::suite::plan::{Cell, Plan, Run};
use crate::text::{join, shell_quote};
use identity::Stamps;
use log::Scratch;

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
    pub fn execute(&self, run: &Run, cpus: &[usize]) -> Result<(Record, Log)> {
        let (plan, cell) = (&self.plan, &self.plan.cells[run.cell]);
        let planned = plan.call(cell, run.mode, cpus);
        let check_files = || self.stamps.check(std::slice::from_ref(planned.task));
        check_files()?;
        let mut workspace = Workspace::new(&planned, cell.unpack)?;
        if cell.unpack
            && let Err(error) = workspace.unpack()
        {
            let record = outcome::unmeasured(plan, run, Status::Crash, format!("{error:#}"));
            return Ok((record, Log::default()));
        }
        let call = workspace.call(&planned);
        if let Some(mut driver) = call.solver.kind().prepare(&call)? {
            return Ok((outcome::uncompiled(plan, run, &driver), log::of_outputs(&mut driver)?));
        }
        let job = Job { litter: workspace.path().map(Path::to_owned), ..job(plan, cell, &call) };
        let (mut finished, simulation) = self.measure(run, &job, &workspace)?;
        check_files()?;

        // Before a checker can touch it.
        let scratch = Scratch::of(workspace.scratch());
        let mut row = self.read(&call, run, &mut finished);
        row.command = command_line(&job, |word| workspace.lasting(word));
        let is_finished = row.status.finished();
        if let Some(simulation) = simulation.filter(|_| is_finished) {
            simulation.record(&mut row)?;
        }
        let log = match call.solver.kind {
            Kinds::Solve(_) => {
                if is_finished && is_one_object(&finished.stdout.excerpt()?) {
                    // The row says all that it does.
                    finished.stdout = Output::empty();
                }
                log::of_outputs(&mut finished)?
            }
            _ => log::of(&mut finished, scratch)?,
        };
        let counts = finished.usage.counts.columns.into_iter().filter(|_| is_finished);
        let missing_counters =
            counts.filter_map(|(column, count)| Some((column, count.err()?))).collect();
        Ok((Record { row, missing_counters }, log))
    }

    fn measure(
        &self,
        run: &Run,
        job: &Job,
        workspace: &Workspace,
    ) -> Result<(Finished, Option<Simulation>)> {
        let harness = &self.plan.site.harness;
        if let Some(valgrind) = self.valgrind.as_deref().filter(|_| run.mode == Mode::Simulated) {
            let simulate = |tool| {
                let mut job = job.clone();
                let simulation = Simulation::wrap(valgrind, tool, self.detail, &mut job)?;
                anyhow::Ok((measure::run(harness, &job)?, simulation))
            };
            let (mut finished, mut simulation) = simulate(Tool::Cachegrind)?;
            if matches!(finished.ending, Ending::Exit(_)) && simulation.counts_twice() {
                workspace.clear()?;
                (finished, simulation) = simulate(Tool::Callgrind)?;
            }
            return Ok((finished, Some(simulation)));
        }
        if run.mode == Mode::Timed && self.warm.lock().expect("no worker panics").insert(run.cell) {
            for _ in 0..self.plan.cells[run.cell].warmup {
                measure::run(harness, job)?;
                workspace.clear()?;
            }
        }
        Ok((measure::run(harness, job)?, None))
    }

    /// The row of a process that has just ended, or whose log has been loaded.
    fn read(&self, call: &Call, run: &Run, finished: &mut Finished) -> Row {
        let clock = call.solver.clock.as_ref().and_then(|pattern| Regex::new(pattern).ok());
        (finished.stdout.clock, finished.whole_stderr.clock) = (clock.clone(), clock);
        let said = call.solver.kind().answer(call, finished);
        let mut row = outcome::row(&self.plan, run, said, finished);
        self.plan.site.catalog.judge(&mut row);
        if let Some(allocator) = &self.plan.cells[run.cell].allocator {
            allocator.confirm(&mut row, &finished.stderr);
        }
        row
    }
}

/// The process of one run of `cell`.
pub fn job(plan: &Plan, cell: &Cell, call: &Call) -> Job {
    let (kind, start) = (call.solver.kind(), call.solver.start);
    let mut job = call.job(kind.command(call), call.limits);
    job.env = plan.env(cell);
    job.env.values_mut().for_each(|value| *value = value.replace(NO_SCRATCH, call.scratch));
    job.folder = start.in_scratch.then(|| call.scratch.into()).or(job.folder);
    job.stdin = start.stdin.then(|| kind.input(call)).flatten();
    Job { counters: call.mode == Mode::Timed, terminal: start.terminal, ..job }
}

/// `job` as a shell would read it, with each word as `shown`.
pub fn command_line(job: &Job, shown: impl Fn(&str) -> String) -> String {
    let quoted = |word: &str| shell_quote(&shown(word)).into_owned();
    let variables = job.env.iter().map(|(name, value)| format!("{name}={}", quoted(value)));
    let input = job.stdin.iter().map(|path| format!("< {}", quoted(&path.to_string_lossy())));
    join(variables.chain(job.command.iter().map(|word| quoted(word))).chain(input), " ")
}

/// `runs`, which are about to be made in this order, each with a round that is new to `folder`.
pub fn in_rounds(plan: &Plan, runs: &[Run], folder: &Folder) -> Vec<Run> {
    let first = folder.rows.iter().filter_map(|row| row.round).max().unwrap_or(0) + 1;
    let rounds = runs.chunk_by(|a, b| plan.are_of_one_round(a, b)).zip(first..);
    let number =
        |run: &Run, round| Run { round: (run.mode == Mode::Timed).then_some(round), ..*run };
    rounds.flat_map(|(runs, round)| runs.iter().map(move |run| number(run, round))).collect()
}

fn is_one_object(text: &str) -> bool {
    text.starts_with('{') && text.trim_end().ends_with('}') && !text.contains("\n{")
}
