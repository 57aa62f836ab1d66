//! `run`: runs a suite into a results folder.

mod filter;
mod summary;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::Bench;
use crate::results::{Metadata, Results};
use crate::run::{IfOutdated, Progress, Runner, Study, local, metadata, slurm};
use crate::suite::Suite;
use crate::suite::plan::{Plan, Run};
use crate::text;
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
    let Some(out) = args.out.filter(|_| !args.dry_run) else {
        return print_commands(&runner.plan, &filtered(&runs));
    };

    let wanted = Metadata {
        jobs: args.local.jobs.into(),
        pinned_cpus: args.local.pin.clone(),
        ..metadata(&suite, &runner.plan)?
    };
    let mut folder =
        Study { suite: &suite, plan: &runner.plan, wanted }.open(&out, &mut runs, outdated)?;
    let mut runs = filtered(&runs);
    let selected = runs.len();
    runs.retain(|run| !folder.has(run.id));
    let done = selected - runs.len();
    if done > 0 {
        note!("{} already holds {done} of the {selected} runs.", out.display());
    }
    let mut progress = Progress::new(done, &runs);
    match args.executor {
        Executor::Local => local::execute(&runner, &runs, &mut folder, &mut progress, &args.local),
        Executor::Slurm => slurm::execute(&runner, &runs, &mut folder, &mut progress, &args.slurm),
    }?;
    drop(progress);
    let rows = std::mem::take(&mut folder.rows);
    let mut results = Results { rows, known: runner.plan.known, metadata: None };
    results.rows.iter_mut().for_each(|row| bench.catalog.compare(row));
    results.cross_check();
    summarize(&folder, &results.rows)
}

impl Args {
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
    let mut out = std::io::stdout().lock();
    for run in runs {
        let cell = &plan.cells[run.cell];
        let call = plan.call(cell, run.mode, &[]);
        let command = call.solver.kind().command(&call);
        let set = |(name, value): (_, String)| format!("{name}={}", text::shell_quote(&value));
        let mut words: Vec<_> = plan.env(cell).into_iter().map(set).collect();
        words.extend(command.iter().map(|word| text::shell_quote(word).into()));
        writeln!(out, "{}  # run {}, {}", words.join(" "), run.id, run.mode)?;
    }
    Ok(ExitCode::SUCCESS)
}
