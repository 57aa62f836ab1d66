//! A suite, checked and spelt out as cells and then as an ordered list of runs.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use super::allocators::{Allocator, Allocators};
use super::models::Names;
use super::solvers::Families;
use super::{Experiment, Suite, check_run_count, tasks};
use crate::benchmark::Catalog;
use crate::files::sha256;
use crate::measure::{Limits, cachegrind, program};
use crate::results::{CACHE_FOLDER, Mode, Row};
use crate::solvers::{Call, Input, Site, Solver, Task};

/// The name of the solver that needs no declaring.
pub const BUILT_IN_SOLVER: &str = "microcp";

const GRACE_S: f64 = 1.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    pub site: Site,
    pub solvers: BTreeMap<String, Solver>,
    pub tasks: Vec<Task>,
    pub cells: Vec<Cell>,
    /// A line for each optional solver, allocator or tool that is not installed.
    pub skipped: Vec<String>,
    /// The best known values, as runs.
    #[serde(skip)]
    pub known: Vec<Row>,
    /// The SHA-256 of each file that a task reads.
    #[serde(skip)]
    pub hashes: BTreeMap<PathBuf, String>,
}

/// One solver on one task. The cells of a task run back to back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// The same in every suite that has this cell, wherever it stands.
    pub id: String,
    pub experiment: String,
    pub solver: String,
    /// `None` leaves the choice to the solver.
    pub allocator: Option<Allocator>,
    pub task: usize,
    pub repetitions: u32,
    pub warmup: u32,
    pub limits: Limits,
    pub modes: Vec<Mode>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// From 1, and the same whatever is filtered out. A folder that has grown numbers them anew.
    pub id: u64,
    pub cell: usize,
    pub mode: Mode,
    pub repetition: u32,
}

/// What a suite has declared and listed so far.
struct Scope {
    families: Families,
    allocators: Allocators,
    names: Names,
    /// The ids of the cells, and those of the ways in which they were asked for.
    ids: HashSet<String>,
    runs: usize,
}

impl Plan {
    /// Checks the whole suite: its names, sizes, templates, data files and executables.
    pub fn new(catalog: &Catalog, suite: &Suite) -> Result<Self> {
        let harness = std::env::current_exe().context("cannot find this executable")?;
        let mut plan = Self {
            site: Site { catalog: catalog.clone(), harness, cache: CACHE_FOLDER.into() },
            solvers: BTreeMap::new(),
            tasks: Vec::new(),
            cells: Vec::new(),
            skipped: Vec::new(),
            known: Vec::new(),
            hashes: BTreeMap::new(),
        };
        let mut scope = Scope {
            families: Families::declared(suite, &mut plan)?,
            allocators: Allocators::declared(suite, &mut plan)?,
            names: Names::default(),
            ids: HashSet::new(),
            runs: 0,
        };
        for table in &suite.file.experiment {
            plan.add_experiment(suite, &suite.complete(table.get_ref()), &mut scope)
                .map_err(|error| suite.locate(table, error))?;
        }
        if let Some(advice) = &suite.file.if_no_valgrind
            && program::find("valgrind").is_err()
        {
            plan.skip_simulations(advice);
        }
        ensure!(!plan.cells.is_empty(), "{}: no [[experiment]] has anything to run", suite.origin);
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

    fn add_experiment(
        &mut self,
        suite: &Suite,
        experiment: &Experiment,
        scope: &mut Scope,
    ) -> Result<()> {
        let repetitions = experiment.repetitions.unwrap_or(1);
        ensure!(repetitions > 0, "`repetitions` must be at least 1");
        let modes = experiment.modes.clone().unwrap_or(vec![Mode::Timed]);
        let has_solvers = experiment.solvers.as_ref().is_none_or(|names| !names.is_empty());
        ensure!(!modes.is_empty() && has_solvers, "`modes` and `solvers` must not be empty");
        let limits = limits(experiment)?;
        let tasks = tasks::tasks(suite, experiment, &mut scope.names, self)?;
        let solvers = self.solvers_for(experiment, &tasks, &scope.families)?;
        let solvers = scope.allocators.combine(experiment.allocators.as_deref(), &solvers, self)?;
        scope.runs += (tasks.len() * solvers.len()).saturating_mul(repetitions as usize);
        check_run_count(scope.runs)?;

        for task in tasks {
            self.tasks.push(task);
            for (solver, allocator) in &solvers {
                let mut cell = Cell {
                    id: String::new(),
                    experiment: experiment.name.clone(),
                    solver: solver.clone(),
                    allocator: allocator.clone(),
                    task: self.tasks.len() - 1,
                    repetitions,
                    warmup: experiment.warmup.unwrap_or(0),
                    limits,
                    modes: modes.clone(),
                };
                let call = self.call(&cell, Mode::Timed, &[]);
                call.solver.kind().check(&call).with_context(|| {
                    format!("{} cannot go to the solver `{solver}`", call.task.name())
                })?;
                cell.id = new_id(&cell, call.task, &mut scope.ids)?;
                self.cells.push(cell);
            }
        }
        Ok(())
    }

    /// Those that the experiment names, or else all that take its tasks.
    fn solvers_for(
        &self,
        experiment: &Experiment,
        tasks: &[Task],
        families: &Families,
    ) -> Result<Vec<String>> {
        const NEEDS: &str = "`models` need solvers with the key `minizinc`, and `benchmarks` need \
            solvers without it; a `command` with `{file}` takes `files` and `models`";
        let refused = |name: &String| {
            let solver = &self.solvers[name];
            tasks.iter().find(|task| !solver.kind().takes(solver, &task.input))
        };
        let Some(names) = &experiment.solvers else {
            let all = families.0.iter().flat_map(|(_, names)| names);
            let suitable = Vec::from_iter(all.filter(|name| refused(name).is_none()).cloned());
            let some_are_missing = families.0.iter().any(|(_, names)| names.is_empty());
            ensure!(!suitable.is_empty() || some_are_missing, NEEDS);
            return Ok(suitable);
        };
        let named =
            names.iter().map(|name| families.named(name)).collect::<Result<Vec<_>>>()?.concat();
        match named.iter().find_map(|name| Some((name, refused(name)?))) {
            Some((name, task)) => Err(anyhow!("`{name}` cannot solve {}: {NEEDS}", task.name())),
            None => Ok(named),
        }
    }

    /// Every run, in order. Timed runs go round by round, so that a drift in the machine's speed
    /// touches all cells alike, and the solvers take turns to go first. With `simulate_all`, a
    /// simulated run of each cell that has none comes last, which leaves the other ids as they are.
    pub fn runs(&self, simulate_all: bool) -> Vec<Run> {
        let cells = || self.cells.iter().enumerate();
        let mut timed = Vec::new();
        for (index, cell) in cells().filter(|(_, cell)| cell.modes.contains(&Mode::Timed)) {
            timed.extend((1..=cell.repetitions).map(|round| (round, cell.task, index)));
        }
        timed.sort_unstable();
        for group in timed.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)) {
            group.rotate_left((group[0].0 as usize - 1) % group.len());
        }
        let mut order: Vec<_> =
            timed.iter().map(|&(round, _, cell)| (cell, Mode::Timed, round)).collect();
        let mut once = |mode, wanted: &dyn Fn(&Cell) -> bool| {
            order.extend(cells().filter(|(_, cell)| wanted(cell)).map(|(cell, _)| (cell, mode, 1)));
        };
        once(Mode::Instrumented, &|cell| {
            cell.modes.contains(&Mode::Instrumented) && self.solvers[&cell.solver].instrument
        });
        once(Mode::Simulated, &|cell| cell.modes.contains(&Mode::Simulated));
        once(Mode::Simulated, &|cell| simulate_all && !cell.modes.contains(&Mode::Simulated));
        let run = |(id, (cell, mode, repetition))| Run { id, cell, mode, repetition };
        (1..).zip(order).map(run).collect()
    }

    /// All that a solver needs for a run of `cell`.
    pub fn call<'a>(&'a self, cell: &Cell, mode: Mode, cpus: &'a [usize]) -> Call<'a> {
        let solver = &self.solvers[&cell.solver];
        let is_told = solver.kind().tells_time_limit(solver);
        let overtime = if is_told { cell.limits.grace } else { Duration::ZERO };
        let limits = Limits { overtime, ..cell.limits };
        Call {
            site: &self.site,
            solver,
            task: &self.tasks[cell.task],
            limits: if mode == Mode::Simulated { cachegrind::widened(limits) } else { limits },
            mode,
            allocator: cell.allocator.iter().flat_map(Allocator::arguments).collect(),
            cpus,
        }
    }

    /// The variables that a run of `cell` adds to the environment.
    pub fn env(&self, cell: &Cell) -> BTreeMap<String, String> {
        let mut env = self.solvers[&cell.solver].env.clone();
        if let Some(allocator) = &cell.allocator {
            allocator.add_variables(&mut env);
        }
        env
    }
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
    let (name, solver) = (task.name(), &cell.solver);
    ensure!(
        taken.insert(exact.clone()),
        "`{name}` is listed twice for {solver} under one experiment name"
    );
    Ok(if taken.insert(plain.clone()) { plain } else { exact })
}

fn limits(experiment: &Experiment) -> Result<Limits> {
    let memory_mb = experiment.memory_limit_mb;
    ensure!(memory_mb != Some(0), "`memory_limit_mb` must be at least 1");
    let time = experiment.time_limit_s.map(|seconds| {
        let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
        time.ok_or_else(|| anyhow!("`time_limit_s` is {seconds}; it must be a positive number"))
    });
    let seconds = experiment.grace_s.unwrap_or(GRACE_S);
    let grace = Duration::try_from_secs_f64(seconds);
    let grace =
        grace.map_err(|_| anyhow!("`grace_s` is {seconds}; it must be a number, 0 or more"))?;
    Ok(Limits { time: time.transpose()?, memory_mb, overtime: Duration::ZERO, grace })
}
