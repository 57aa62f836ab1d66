//! Checking a suite, and spelling it out as a plan.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use super::allocators::Allocators;
use super::combinations::check_run_count;
use super::file::Suite;
use super::keys::Experiment;
use super::models::Names;
use super::plan::{Cell, Plan, Precision};
use super::solvers::Solvers;
use super::tasks::tasks;
use crate::benchmark::Catalog;
use crate::compression;
use crate::files::{sha256, sha256_of};
use crate::measure::{Limits, program};
use crate::results::{CACHE_FOLDER, Mode};
use crate::solvers::{Input, Kinds, Site, Solver, Task};

const GRACE_S: f64 = 1.0;
const BUDGET_S: f64 = 60.0;

/// Says whether to plan a task, given the name of its experiment.
type Wanted<'a> = &'a mut dyn FnMut(&str, &Task) -> bool;

/// What a suite has declared and listed so far.
struct Planner<'a> {
    suite: &'a Suite,
    plan: Plan,
    solvers: Solvers,
    allocators: Allocators,
    names: Names,
    /// The ids of the cells, and those of the ways in which they were asked for.
    ids: HashSet<String>,
    runs: usize,
}

impl Plan {
    /// Checks the whole suite: its names, sizes, templates, data files and executables.
    pub fn new(catalog: &Catalog, suite: &Suite) -> Result<Self> {
        let plan = Self::of_some(catalog, suite, &mut |_, _| true)?;
        ensure!(!plan.cells.is_empty(), "{}: no [[experiment]] has anything to run", suite.origin);
        Ok(plan)
    }

    /// The same with only the tasks that are `wanted`. The files of the others are not read.
    pub fn of_some(catalog: &Catalog, suite: &Suite, wanted: Wanted) -> Result<Self> {
        let harness = std::env::current_exe().context("cannot find this executable")?;
        let site = Site { catalog: catalog.clone(), harness, cache: CACHE_FOLDER.into() };
        let mut skipped = Vec::new();
        let solvers = Solvers::declared(suite, &site, &mut skipped)?;
        let allocators = Allocators::declared(suite, &site.harness, &mut skipped)?;
        let (tasks, cells, known, hashes, names, ids) = Default::default();
        let all = solvers.configurations.clone();
        let plan = Self { site, solvers: all, tasks, cells, skipped, known, hashes };
        let mut planner = Planner { suite, plan, solvers, allocators, names, ids, runs: 0 };
        for (table, experiment) in suite.experiments() {
            planner.add(&experiment, wanted).map_err(|error| suite.locate(table, error))?;
        }

        let mut plan = planner.plan;
        if let Some(advice) = &suite.file.if_no_valgrind
            && program::find("valgrind").is_err()
        {
            plan.skip_simulations(advice);
        }
        let used: HashSet<_> = plan.cells.iter().map(|cell| &cell.solver).collect();
        plan.solvers.retain(|name, _| used.contains(name));
        Ok(plan)
    }

    fn skip_simulations(&mut self, advice: &str) {
        self.skipped.push(format!("Running without simulation: {advice}"));
        self.cells.retain_mut(|cell| {
            cell.modes.retain(|&mode| mode != Mode::Simulated);
            !cell.modes.is_empty()
        });
    }
}

impl Planner<'_> {
    fn add(&mut self, experiment: &Experiment, wanted: Wanted) -> Result<()> {
        let usual = usual_cell(experiment)?;
        let (mut tasks, known) =
            tasks(&self.plan.site.catalog, self.suite, experiment, &mut self.names)?;
        self.plan.known.extend(known);
        tasks.retain(|task| wanted(&experiment.name, task));
        let names = self.solvers_for(experiment, &tasks)?;
        let solvers = names.iter().filter_map(|name| self.plan.solvers.get_key_value(name));
        let solvers = self.allocators.combine(
            experiment.allocators.as_deref(),
            solvers,
            &self.plan.site.harness,
        )?;
        self.runs += (tasks.len() * solvers.len()).saturating_mul(usual.repetitions as usize);
        check_run_count(self.runs)?;

        let plan = &mut self.plan;
        for mut task in tasks {
            task.input_hash = hash(&task.paths(), &mut plan.hashes)?;
            let is_packed =
                task.files().is_some() && task.paths().into_iter().any(compression::is_packed);
            plan.tasks.push(task);
            for (name, allocator) in solvers.iter().cloned() {
                let mut cell =
                    Cell { solver: name, allocator, task: plan.tasks.len() - 1, ..usual.clone() };
                let call = plan.call(&cell, Mode::Timed, &[]);
                call.solver.kind().check(&call).with_context(|| {
                    format!("{} cannot go to the solver `{}`", call.task.name(), cell.solver)
                })?;
                cell.id = new_id(&cell, call.task, &mut self.ids)?;
                cell.unpack = is_packed && call.solver.unpack.or(experiment.unpack) == Some(true);
                cell.reading = reading(call.solver, call.task);
                plan.cells.push(cell);
            }
        }
        Ok(())
    }

    /// Those that the experiment names, or else all that take its tasks.
    fn solvers_for(&self, experiment: &Experiment, tasks: &[Task]) -> Result<Vec<String>> {
        const NEEDS: &str = "`models` need solvers with the key `minizinc`, and `benchmarks` need \
            solvers without it; a `command` with `{file}` takes `files` and `models`";
        let refused = |name: &String| {
            let solver = &self.solvers.configurations[name];
            tasks.iter().find(|task| !solver.kind().takes(solver, &task.input))
        };
        let Some(names) = &experiment.solvers else {
            let all = self.solvers.families.iter().flat_map(|(_, names)| names);
            let suitable = Vec::from_iter(all.filter(|name| refused(name).is_none()).cloned());
            let some_are_missing = self.solvers.families.iter().any(|(_, names)| names.is_empty());
            ensure!(!suitable.is_empty() || some_are_missing, NEEDS);
            return Ok(suitable);
        };
        let named =
            names.iter().map(|name| self.solvers.named(name)).collect::<Result<Vec<_>>>()?.concat();
        match named.iter().find_map(|name| Some((name, refused(name)?))) {
            Some((name, task)) => Err(anyhow!("`{name}` cannot solve {}: {NEEDS}", task.name())),
            None => Ok(named),
        }
    }
}

/// What all the cells of `experiment` share.
fn usual_cell(experiment: &Experiment) -> Result<Cell> {
    let repetitions = experiment.repetitions.unwrap_or(1);
    ensure!(repetitions > 0, "`repetitions` must be at least 1");
    let modes = experiment.modes.clone().unwrap_or(vec![Mode::Timed]);
    let has_solvers = experiment.solvers.as_ref().is_none_or(|names| !names.is_empty());
    ensure!(!modes.is_empty() && has_solvers, "`modes` and `solvers` must not be empty");
    let tolerance = experiment.tolerance;
    ensure!(
        tolerance.is_none_or(|share| (0.0..1.0).contains(&share)),
        "`tolerance` is relative: it must be at least 0 and below 1, as in 1e-4"
    );
    Ok(Cell {
        experiment: experiment.name.clone(),
        repetitions,
        precision: precision(experiment)?,
        warmup: experiment.warmup.unwrap_or(0),
        limits: limits(experiment)?,
        modes,
        tolerance,
        ..Cell::default()
    })
}

fn precision(experiment: &Experiment) -> Result<Option<Precision>> {
    let budget = seconds("budget_s", experiment.budget_s.unwrap_or(BUDGET_S))?;
    let Some(share) = experiment.precision else {
        ensure!(experiment.budget_s.is_none(), "`budget_s` needs a `precision`");
        return Ok(None);
    };
    ensure!(
        share > 0.0 && share < 1.0,
        "`precision` is {share}; it must be between 0 and 1, as in 0.02 for 2%"
    );
    Ok(Some(Precision { share, budget }))
}

fn limits(experiment: &Experiment) -> Result<Limits> {
    let memory_mb = experiment.memory_limit_mb;
    ensure!(memory_mb != Some(0), "`memory_limit_mb` must be at least 1");
    let time = experiment.time_limit_s.map(|s| seconds("time_limit_s", s)).transpose()?;
    let cpu_time =
        experiment.cpu_time_limit_s.map(|s| seconds("cpu_time_limit_s", s)).transpose()?;
    let seconds = experiment.grace_s.unwrap_or(GRACE_S);
    let grace = Duration::try_from_secs_f64(seconds);
    let grace =
        grace.map_err(|_| anyhow!("`grace_s` is {seconds}; it must be a number, 0 or more"))?;
    Ok(Limits { time, cpu_time, memory_mb, overtime: Duration::ZERO, grace })
}

fn seconds(key: &str, value: f64) -> Result<Duration> {
    let time = Duration::try_from_secs_f64(value).ok().filter(|time| !time.is_zero());
    time.ok_or_else(|| anyhow!("`{key}` is {value}; it must be a positive number"))
}

/// A default that is spelt out gives the same id, unless the suite has the cell both ways.
fn new_id(cell: &Cell, task: &Task, taken: &mut HashSet<String>) -> Result<String> {
    let mut label = task.label.clone();
    let threads = label.threads.take_if(|&mut threads| threads == 1);
    let allocator = cell.allocator.as_ref().map_or("", |allocator| &allocator.name);
    let what =
        [&*cell.experiment, &cell.solver, allocator, &label.arguments().join("\0")].join("\0");
    let spelt_out = match &task.input {
        Input::Benchmark(request) => {
            [&request.variant, &request.search, &request.engine].map(Option::is_some)
        }
        Input::Files(_) => [false; 3],
    };
    // The letter keeps a spreadsheet from taking it for a number.
    let id = |what: &str| format!("c{}", &sha256(what)[..15]);
    let (plain, exact) = (id(&what), id(&format!("{what}{spelt_out:?}{threads:?}")));
    ensure!(
        taken.insert(exact.clone()),
        "`{}` is listed twice for {} under one experiment name",
        task.name(),
        cell.solver
    );
    Ok(if taken.insert(plain.clone()) { plain } else { exact })
}

/// Names all that turns a run's output into its row. A suite has no say in that for a benchmark.
fn reading(solver: &Solver, task: &Task) -> String {
    if matches!(solver.kind, Kinds::Solve(_)) {
        return String::new();
    }
    let (checks, sense) = (&task.checks, task.sense);
    let all = serde_json::json!([
        solver.format(),
        solver.clock,
        checks.solutions,
        checks.identity,
        sense
    ]);
    format!("r{}", &sha256(all.to_string())[..11])
}

/// Of the contents of `paths`, each of which is read once for the whole suite.
fn hash(paths: &[&Path], hashes: &mut BTreeMap<PathBuf, String>) -> Result<String> {
    let mut all = String::new();
    for &path in paths {
        if !hashes.contains_key(path) {
            hashes.insert(path.to_owned(), sha256_of([path])?);
        }
        all += &hashes[path];
    }
    // The letters keep a spreadsheet from taking it for a number.
    Ok(if paths.is_empty() { all } else { format!("sha256:{}", &sha256(all)[..16]) })
}
