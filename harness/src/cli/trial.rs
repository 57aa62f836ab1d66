//! `trial`: one configuration on one problem, for a tuner to call.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};

use super::Bench;
use crate::results::{Folder, IfLocked, Metadata, Number, Results, Row, Sense, Status};
use crate::run::{IfOutdated, Runner, Study, in_rounds, metadata};
use crate::solvers::Task;
use crate::suite::Suite;
use crate::suite::plan::{Plan, Run};
use crate::text;

#[derive(clap::Args)]
pub struct Args {
    /// A TOML file
    suite: PathBuf,
    /// A value for a key of the solver's `sweep`; the other keys keep their first
    #[arg(value_name = "KEY=VALUE")]
    values: Vec<String>,
    /// The problem: a name that --list prints, or its file
    #[arg(long, required_unless_present = "list")]
    problem: Option<String>,
    /// The results folder, which trials may share; one that it holds is not run again
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// The solver, if the suite has several
    #[arg(long)]
    solver: Option<String>,
    /// Look for the problem in this experiment only
    #[arg(long)]
    experiment: Option<String>,
    /// The solver's seed [default: the suite's first]
    #[arg(long)]
    seed: Option<u64>,
    /// What to print: parN for seconds with N times the limit if unsolved, objective, a column or a statistic
    #[arg(long, default_value = "par2")]
    cost: String,
    /// Override a key of the suite, as in --set time_limit_s=10; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the names of the problems, and run nothing
    #[arg(long)]
    list: bool,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let mut suite = Suite::load(&bench.catalog, &args.suite)?;
    suite.set(&args.set)?;
    suite.narrow(args.solver.as_deref(), &args.values, args.seed)?;
    let (mut plan, names) = args.plan(bench, &suite)?;
    let (Some(problem), Some(out), false) = (&args.problem, &args.out, args.list) else {
        names.iter().try_for_each(|name| writeln!(io::stdout(), "{name}"))?;
        return Ok(ExitCode::SUCCESS);
    };
    let names = names.iter().map(String::as_str);
    ensure!(!plan.tasks.is_empty(), text::unknown("problem", problem, names));
    ensure!(!plan.cells.is_empty(), "{}", plan.skipped.join(" "));
    ensure!(plan.cells.len() == 1, "a trial is one run, and `{problem}` has {}", plan.cells.len());
    plan.site.cache = std::path::absolute(out.join(&plan.site.cache))?;

    let runner = Runner::new(plan, &[])?;
    let (folder, id) = measure(&suite, &runner, out)?;
    let stored = folder.rows.iter().find(|row| row.run == id).expect("it is stored");
    let rivals = folder.rows.iter().filter(|row| row.problem_key() == stored.problem_key());
    let mut results =
        Results { rows: rivals.cloned().collect(), known: runner.plan.known, metadata: None };
    drop(folder);
    results.rows.iter_mut().for_each(|row| bench.catalog.compare(row));
    results.cross_check();

    let row = results.rows.iter().find(|row| row.run == id).expect("it is among them");
    let cost = cost(row, &args.cost)?;
    writeln!(io::stdout(), "{}", cost.map_or("inf".into(), |cost| cost.to_string()))?;
    if row.is_wrong() || row.status == Status::Crash {
        note!("run {id}, {}: {}", row.status, text::plain(&row.message));
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// The plan of the problem's first task, and the names of all the problems.
    fn plan(&self, bench: &Bench, suite: &Suite) -> Result<(Plan, BTreeSet<String>)> {
        let file = self.problem.as_ref().and_then(|name| Path::new(name).canonicalize().ok());
        let is_file = |task: &Task| {
            let own = task.files().map(|files| files.data.first().unwrap_or(&files.main));
            file.is_some() && own.and_then(|path| path.canonicalize().ok()) == file
        };
        let (mut names, mut experiments, mut found) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let plan = Plan::of_some(&bench.catalog, suite, &mut |experiment, task| {
            experiments.insert(experiment.to_owned());
            let name = Row { seed: None, ..task.row() }.problem();
            let is_chosen = self.experiment.as_ref().is_none_or(|chosen| chosen == experiment);
            let is_named = self.problem.as_ref() == Some(&name) || is_file(task);
            names.extend(is_chosen.then(|| name.clone()));
            is_chosen && is_named && found.insert(format!("`{name}` of `{experiment}`"))
        })?;
        if let Some(name) = self.experiment.as_ref().filter(|name| !experiments.contains(*name)) {
            bail!(text::unknown("experiment", name, experiments.iter().map(String::as_str)));
        }
        ensure!(
            found.len() < 2,
            "that is {}: choose by name and with --experiment",
            text::join(found, " and ")
        );
        Ok((plan, names))
    }
}

/// Makes the plan's one run unless the folder has it, and returns its number there. Other trials have
/// the folder while the solver runs.
fn measure(suite: &Suite, runner: &Runner, out: &Path) -> Result<(Folder, u64)> {
    let wanted = Metadata { jobs: 1, ..metadata(suite, &runner.plan)? };
    let open = || -> Result<(Folder, Run)> {
        let study =
            Study { suite, plan: &runner.plan, wanted: wanted.clone(), if_locked: IfLocked::Wait };
        let mut runs = runner.plan.runs(false);
        let mut folder = study.open(out, &mut runs, IfOutdated::Refuse)?;
        runner.refresh(&mut folder, 1)?;
        let run = in_rounds(&runner.plan, &runs, &folder)[0];
        Ok((folder, run))
    };
    let (folder, run) = open()?;
    if folder.has(run.id) {
        return Ok((folder, run.id));
    }
    drop(folder);
    let (mut record, log) = runner.execute(&run, &[])?;
    let (mut folder, run) = open()?;
    if !folder.has(run.id) {
        (record.row.run, record.row.round) = (run.id, run.round);
        log.write(out, run.id)?;
        folder.record(&[record])?;
    }
    Ok((folder, run.id))
}

/// Less is better. `None` is worse than any number.
fn cost(row: &Row, name: &str) -> Result<Option<Number>> {
    let penalty = name.strip_prefix("par").and_then(|factor| factor.parse::<u16>().ok());
    let (ms, limit) = match row.cpu_time_limit_s {
        Some(limit) => (row.cpu_ms, Some(limit)),
        None => (row.wall_ms, row.time_limit_s),
    };
    Ok(match (penalty, row.status.finished()) {
        _ if row.is_wrong() => None,
        (Some(_), true) => ms.map(|ms| ((ms * 1e3).round() / 1e6).into()),
        (Some(factor), false) => limit.map(|limit| (f64::from(factor) * limit).into()),
        _ if name == "objective" => {
            ensure!(
                !row.has_solution() || row.objective.is_some(),
                "--cost objective: the run has none"
            );
            row.exact_objective().filter(|_| row.has_solution()).map(|value| match value {
                _ if row.sense != Some(Sense::Max) => value,
                Number::Integer(integer) => Number::Integer(integer.saturating_neg()),
                Number::Float(float) => Number::Float(-float),
            })
        }
        (None, false) => None,
        (None, true) => Some(figure(row, name).context("--cost")?),
    })
}

/// A column of the row, or a statistic.
fn figure(row: &Row, name: &str) -> Result<Number> {
    let columns: serde_json::Map<_, _> = serde_json::from_value(serde_json::to_value(row)?)?;
    let cells = columns.iter().map(|(name, value)| (name, value.to_string()));
    let all = cells.chain(row.statistics.iter().map(|(name, value)| (name, value.clone())));
    let numbers =
        Vec::from_iter(all.filter_map(|(name, value)| Some((&**name, Number::parse(&value)?))));
    let found = numbers.iter().find(|number| number.0 == name).map(|number| number.1);
    found.ok_or_else(|| text::unknown("figure", name, numbers.iter().map(|number| number.0)))
}
