//! `run`: runs a suite into a results folder.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::Bench;
use crate::allocator::SYSTEM;
use crate::results::{Folder, Metadata, RUNS_FILE, Results, Row, STDERR_FOLDER, Status, agreement};
use crate::run::{IfOutdated, Progress, Runner, Study, local, metadata, slurm};
use crate::suite::Suite;
use crate::suite::plan::{Cell, Plan, Run};
use crate::text;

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

#[derive(clap::Args)]
#[command(next_help_heading = "Filters, each a list with commas")]
struct Filter {
    /// Only these benchmarks
    #[arg(long, value_delimiter = ',')]
    benchmark: Vec<String>,
    /// Only these sizes
    #[arg(long, value_delimiter = ',')]
    size: Vec<String>,
    /// Only these variants
    #[arg(long, value_delimiter = ',')]
    variant: Vec<String>,
    /// Only these solvers
    #[arg(long, value_delimiter = ',')]
    solver: Vec<String>,
    /// Only these allocators
    #[arg(long, value_delimiter = ',')]
    allocator: Vec<String>,
    /// Only these experiments
    #[arg(long, value_delimiter = ',')]
    experiment: Vec<String>,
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

impl Filter {
    /// Whether each cell passes.
    fn cells(&self, plan: &Plan) -> Result<Vec<bool>> {
        let mut chosen = vec![true; plan.cells.len()];
        let mut keep = |what, wanted: &[String], of: &dyn Fn(&Cell) -> Vec<String>| {
            if wanted.is_empty() {
                return Ok(());
            }
            let present: BTreeSet<_> = plan.cells.iter().flat_map(of).collect();
            if let Some(name) = wanted.iter().find(|name| !present.contains(*name)) {
                let accepted = present.iter().map(String::as_str).filter(|name| !name.is_empty());
                return Err(text::unknown(what, name, accepted));
            }
            for (cell, chosen) in plan.cells.iter().zip(&mut chosen) {
                *chosen &= of(cell).iter().any(|name| wanted.contains(name));
            }
            Ok(())
        };
        let label = |cell: &Cell| plan.tasks[cell.task].row();
        keep("benchmark", &self.benchmark, &|cell| vec![label(cell).benchmark])?;
        keep("size", &self.size, &|cell| vec![label(cell).size.to_string()])?;
        keep("variant", &self.variant, &|cell| vec![label(cell).variant])?;
        keep("solver", &self.solver, &|cell| {
            vec![cell.solver.clone(), plan.solvers[&cell.solver].family.clone()]
        })?;
        keep("allocator", &self.allocator, &|cell| {
            vec![cell.allocator.clone().map_or(SYSTEM.into(), |a| a.name)]
        })?;
        keep("experiment", &self.experiment, &|cell| vec![cell.experiment.clone()])?;
        Ok(chosen)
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

/// Counts the rows by status, and fails on a crash, a wrong answer or a different tree.
fn summarize(folder: &Folder, rows: &[Row]) -> Result<ExitCode> {
    let mut out = std::io::stdout().lock();
    let mut by_reason = BTreeMap::<_, Vec<_>>::new();
    for (column, reason) in &folder.metadata.missing_counters {
        by_reason.entry(reason).or_default().push(column.as_str());
    }
    for (reason, columns) in by_reason {
        writeln!(out, "No {}: {reason}.", columns.join(", "))?;
    }

    let mut statuses = BTreeMap::<_, usize>::new();
    let mut faults = BTreeMap::new();
    for row in rows {
        *statuses.entry(row.status.to_string()).or_default() += 1;
        let verdict = row.verdict();
        let crash = (row.status == Status::Crash).then_some(row.message.as_str());
        if let Some(what) = verdict.fault().or(crash) {
            let fault = format!("{} {}: {what}", row.solver, row.problem());
            faults.entry(fault).or_insert(row.run);
        }
    }
    for found in agreement::contradictions(rows) {
        let fault = format!("{} {}: {}", found.solvers(), found.0.problem(), found.claims());
        faults.insert(fault, found.1.run);
    }
    for (fault, run) in &faults {
        let stderr = folder.path().join(STDERR_FOLDER).join(format!("{run}.txt"));
        let see = stderr.exists().then(|| format!(" (see {})", stderr.display()));
        writeln!(out, "FAILED {fault}{}", see.unwrap_or_default())?;
    }
    let unchecked = || rows.iter().filter(|row| row.checked == Some(0) && row.has_solution());
    if let Some(row) = unchecked().next() {
        let (count, first) = (unchecked().count(), format!("{} {}", row.solver, row.problem()));
        writeln!(
            out,
            "The solutions of {count} runs could not be checked, such as {first}; statistics.csv says why."
        )?;
    }
    let counts: Vec<_> = statuses.iter().map(|(status, n)| format!("{n} {status}")).collect();
    let file = folder.path().join(RUNS_FILE);
    writeln!(out, "{} holds {} runs: {}.", file.display(), rows.len(), counts.join(", "))?;
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
