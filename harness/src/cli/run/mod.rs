//! `run`: runs a suite into a results folder.

mod checked;
mod filter;
mod summary;

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::Bench;
use crate::precision;
use crate::results::{Folder, IfLocked, Metadata, Mode, Results, Row, Status};
use crate::run::{IfOutdated, Progress, Runner, Study, command_line, job, local, metadata, slurm};
use crate::suite::Suite;
use crate::suite::plan::{Plan, Run};
use filter::Filter;
use summary::summarize;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in suite (see `list`), a TOML file, or a results folder to run again
    suite: PathBuf,
    /// The results folder; only the runs that it lacks are made
    #[arg(long, value_name = "DIR", required_unless_present = "dry_run")]
    out: Option<PathBuf>,
    /// If DIR holds results of another suite or binary, move them to DIR.1, DIR.2, ...
    #[arg(long)]
    set_aside: bool,
    /// The same, and keep a copy of the runs that the change does not touch
    #[arg(long, conflicts_with = "set_aside")]
    update: bool,
    /// Count the runs that crashed as missing, and so make them again
    #[arg(long)]
    retry_crashes: bool,
    /// Override a key of the suite, as in --set time_limit_s=10; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The folder for compiled MiniZinc models, which studies can share [default: DIR/flatzinc]
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Check the suite and print its commands, without running them
    #[arg(long)]
    dry_run: bool,
    #[arg(long, value_enum, default_value = "hardware")]
    counters: Counters,
    #[arg(long, value_enum, default_value = "local")]
    executor: Executor,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    local: local::Options,
    #[command(flatten)]
    slurm: slurm::Options,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Counters {
    /// Perf events of the timed runs, where the machine has them
    Hardware,
    /// Those, and one more run of each cell under cachegrind
    Simulated,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Executor {
    Local,
    Slurm,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let mut suite = Suite::load(&bench.catalog, &args.suite)?;
    suite.set(&args.set)?;
    let mut plan = Plan::new(&bench.catalog, &suite)?;
    let outdated = match (args.update, args.set_aside) {
        (true, _) => IfOutdated::Update,
        (_, true) => IfOutdated::SetAside,
        _ => IfOutdated::Refuse,
    };
    if let Some(out) = &args.out {
        plan.site.cache = out.join(&plan.site.cache);
        let holds_suite = out.canonicalize().is_ok_and(|out| suite.folder.starts_with(out));
        ensure!(
            outdated == IfOutdated::Refuse || !holds_suite,
            "setting {} aside would move it with your own files: give the results a folder of their own",
            out.display()
        );
    }
    plan.site.cache = std::path::absolute(args.cache.as_ref().unwrap_or(&plan.site.cache))?;
    let mut runs = plan.runs(args.counters == Counters::Simulated);
    let chosen = args.filter.cells(&plan)?;
    let filtered =
        |runs: &[Run]| Vec::from_iter(runs.iter().copied().filter(|run| chosen[run.cell]));
    ensure!(!filtered(&runs).is_empty(), "no run of the suite passes all the filters");
    args.check_executor()?;
    plan.skipped.iter().for_each(|line| note!("{line}"));
    let runner = Runner::new(plan, &filtered(&runs))?;
    let Some(out) = args.out.as_ref().filter(|_| !args.dry_run) else {
        return print_commands(&runner.plan, &filtered(&runs));
    };

    let wanted = Metadata {
        jobs: args.local.jobs.into(),
        pinned_cpus: args.local.pin.clone(),
        ..metadata(&suite, &runner.plan)?
    };
    let study = Study { suite: &suite, plan: &runner.plan, wanted, if_locked: IfLocked::Refuse };
    let mut folder = study.open(out, &mut runs, outdated)?;
    runner.refresh(&mut folder, args.local.jobs.into())?;
    let mut runs = filtered(&runs);
    if args.retry_crashes {
        forget_crashes(&runner.plan, &runs, &mut folder)?;
    }
    let selected = runs.len();
    runs.retain(|run| !folder.has(run.id));
    let done = selected - runs.len();
    if done > 0 {
        note!("{} already holds {done} of the {selected} runs.", out.display());
    }
    args.execute(&runner, &runs, done, &mut folder)?;
    let outlook = loop {
        let outlook = precision::outlook(&runner.plan, &chosen, &folder);
        if outlook.runs.is_empty() {
            break outlook;
        }
        folder.expect(outlook.runs.len())?;
        args.execute(&runner, &outlook.runs, folder.rows.len(), &mut folder)?;
    };
    // Tasks that an earlier command queued have read their output in its way.
    runner.refresh(&mut folder, args.local.jobs.into())?;

    let rows = std::mem::take(&mut folder.rows);
    let mut results = Results { rows, known: runner.plan.known.clone(), metadata: None };
    results.rows.iter_mut().for_each(|row| bench.catalog.compare(row));
    results.cross_check();
    summarize(&runner.plan, &folder, &results.rows, &outlook)
}

/// Drops the crashes among `runs`, and among the rounds that a precision has added to their cells, so
/// that they are missing.
fn forget_crashes(plan: &Plan, runs: &[Run], folder: &mut Folder) -> Result<()> {
    let ids: HashSet<_> = runs.iter().map(|run| run.id).collect();
    let cells = runs.iter().map(|run| &plan.cells[run.cell]);
    let growing: HashSet<_> = cells.filter_map(|cell| cell.precision.and(Some(&cell.id))).collect();
    let is_wanted = |row: &Row| {
        ids.contains(&row.run) || row.mode == Mode::Timed && growing.contains(&row.cell)
    };
    let before = folder.rows.len();
    folder.rows.retain(|row| row.status != Status::Crash || !is_wanted(row));
    note!("Trying {} crashes again.", before - folder.rows.len());
    folder.rewrite()
}

impl Args {
    /// Makes `runs`, after `done` earlier ones.
    fn execute(
        &self,
        runner: &Runner,
        runs: &[Run],
        done: usize,
        folder: &mut Folder,
    ) -> Result<()> {
        let progress = &mut Progress::new(done, runs);
        match self.executor {
            Executor::Local => local::execute(runner, runs, folder, progress, &self.local),
            Executor::Slurm => slurm::execute(runner, runs, folder, progress, &self.slurm),
        }
    }

    fn check_executor(&self) -> Result<()> {
        self.local.workers()?;
        if self.executor == Executor::Local {
            ensure!(self.slurm.sbatch.is_empty(), "--sbatch needs --executor slurm");
        } else {
            let plain = self.local.jobs == 1 && self.local.pin.is_empty();
            ensure!(
                plain,
                "--jobs and --pin are for local runs; with Slurm use --tasks and --sbatch"
            );
            if !self.dry_run {
                self.slurm.max_tasks()?;
            }
        }
        Ok(())
    }
}

fn print_commands(plan: &Plan, runs: &[Run]) -> Result<ExitCode> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    for run in runs {
        let cell = &plan.cells[run.cell];
        let job = job(plan, cell, &plan.call(cell, run.mode, &[]));
        let more = if cell.unpack { ", unpacked first" } else { "" };
        writeln!(
            out,
            "{}  # run {}, {}{more}",
            command_line(&job, str::to_owned),
            run.id,
            run.mode
        )?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
