//! A suite, checked and spelt out as cells and then as an ordered list of runs.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use super::allocators::{Allocator, Allocators};
use super::{Experiment, Suite, check_run_count, combinations};
use crate::benchmark::Catalog;
use crate::benchmark::Problem;
use crate::benchmark::Request;
use crate::measure::Limits;
use crate::measure::program;
use crate::results::{Mode, Row};
use crate::solvers::minizinc::{Compilation, Compiler};
use crate::text;

/// The name of the solver that needs no declaring.
pub const BUILT_IN_SOLVER: &str = "microcp";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    #[serde(skip)]
    pub catalog: Catalog,
    /// This executable: the launcher of every run, and the built-in solver.
    pub harness: PathBuf,
    pub solvers: BTreeMap<String, Solver>,
    /// The folder for compiled MiniZinc models.
    pub compiled: PathBuf,
    pub cells: Vec<Cell>,
    /// A line for each optional solver, allocator or tool that is not installed.
    pub skipped: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solver {
    /// With absolute paths. A request's arguments follow it.
    pub command: Vec<String>,
    /// The command as the suite gives it.
    pub declared: Vec<String>,
    /// For a MiniZinc solver, whose command is its FlatZinc executable.
    pub compiler: Option<Compiler>,
    pub env: BTreeMap<String, String>,
    pub instrument: bool,
    pub allocator: bool,
}

/// One solver on one problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    pub experiment: String,
    pub solver: String,
    /// `None` leaves the choice to the solver.
    pub allocator: Option<Allocator>,
    pub request: Request,
    /// The columns that name the problem, with the request's defaults filled in.
    pub label: Row,
    /// Cells that differ only in their solver or allocator share a group, and run back to back.
    pub group: usize,
    pub repetitions: u32,
    pub warmup: u32,
    pub limits: Limits,
    pub modes: Vec<Mode>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// From 1, and the same whatever is filtered out.
    pub id: u64,
    pub cell: usize,
    pub mode: Mode,
    pub repetition: u32,
}

impl Plan {
    /// Checks the whole suite: its names, sizes, data files and executables.
    pub fn new(catalog: &Catalog, suite: &Suite) -> Result<Self> {
        let mut plan = Self {
            catalog: catalog.clone(),
            harness: std::env::current_exe().context("cannot find this executable")?,
            solvers: BTreeMap::new(),
            compiled: "flatzinc".into(),
            cells: Vec::new(),
            skipped: Vec::new(),
        };
        let mut declared = Vec::new();
        for table in &suite.file.solver {
            plan.add_solver(suite, table.get_ref(), &mut declared)
                .map_err(|error| suite.locate(table, error))?;
        }
        if !declared.iter().any(|name| name == BUILT_IN_SOLVER) {
            declared.insert(0, BUILT_IN_SOLVER.into());
            plan.solvers.insert(BUILT_IN_SOLVER.into(), plan.built_in_solver());
        }
        let allocators = Allocators::declared(suite, &mut plan)?;
        let mut seen = HashSet::new();
        for table in &suite.file.experiment {
            plan.add_experiment(suite, table.get_ref(), &declared, &allocators, &mut seen)
                .map_err(|error| suite.locate(table, error))?;
        }
        if let Some(advice) = &suite.file.if_no_valgrind
            && program::find("valgrind").is_err()
        {
            plan.skip_simulations(advice);
        }
        ensure!(!plan.cells.is_empty(), "{}: no [[experiment]] has anything to run", suite.origin);
        plan.solvers.retain(|name, _| plan.cells.iter().any(|cell| cell.solver == *name));
        Ok(plan)
    }

    fn skip_simulations(&mut self, advice: &str) {
        self.skipped.push(format!("Running without simulation: {advice}"));
        self.cells.retain_mut(|cell| {
            cell.modes.retain(|&mode| mode != Mode::Simulated);
            !cell.modes.is_empty()
        });
    }

    fn built_in_solver(&self) -> Solver {
        Solver {
            command: vec![self.harness.display().to_string(), "solve".into()],
            declared: Vec::new(),
            compiler: None,
            env: BTreeMap::new(),
            instrument: true,
            allocator: true,
        }
    }

    fn add_solver(
        &mut self,
        suite: &Suite,
        table: &super::Solver,
        declared: &mut Vec<String>,
    ) -> Result<()> {
        let name = &table.name;
        // runs.csv trims its cells, which would merge `a ` with `a`.
        ensure!(
            !name.is_empty() && name == name.trim(),
            "a solver's name is empty, or has a space at an end"
        );
        ensure!(!declared.contains(name), "the solver `{name}` is declared twice");
        declared.push(name.clone());
        let is_minizinc = table.minizinc.is_some();
        ensure!(
            !is_minizinc || table.command.is_none(),
            "a solver has `command` or `minizinc`, not both"
        );
        ensure!(
            is_minizinc || table.flags.is_none() && table.library.is_none(),
            "`flags` and `library` need the key `minizinc`"
        );
        match (self.find_solver(suite, table), &table.if_missing) {
            (Ok(solver), _) => drop(self.solvers.insert(name.clone(), solver)),
            (Err(error), None) => return Err(error.context(format!("solver `{name}`"))),
            (Err(_), Some(advice)) => {
                self.skipped.push(format!("Running without {name}: {advice}"))
            }
        }
        Ok(())
    }

    fn find_solver(&self, suite: &Suite, table: &super::Solver) -> Result<Solver> {
        let mut solver = self.built_in_solver();
        solver.env = table.env.clone();
        if let Some(command) = &table.command {
            solver.command = program::resolve(command, &suite.folder)?;
            (solver.declared, solver.instrument) = (command.clone(), table.instrument);
            solver.allocator = table.allocator;
        } else if let Some(id) = &table.minizinc {
            let (compiler, command) = Compiler::find(id, table.library.as_deref(), &table.env)?;
            let flags = table.flags.as_deref().unwrap_or_default();
            let library = table.library.iter().flat_map(|library| ["-G", library]);
            let declared =
                ["minizinc", "--solver", id].into_iter().chain(library).map(String::from);
            solver.declared = declared.chain(flags.iter().cloned()).collect();
            solver.command = [&command, flags].concat();
            (solver.compiler, solver.instrument) = (Some(compiler), false);
            solver.allocator = false;
        }
        Ok(solver)
    }

    fn add_experiment(
        &mut self,
        suite: &Suite,
        experiment: &Experiment,
        declared: &[String],
        allocators: &Allocators,
        seen: &mut HashSet<(String, String, Option<String>, Request)>,
    ) -> Result<()> {
        let defaults = &suite.file;
        let repetitions = experiment.repetitions.or(defaults.repetitions).unwrap_or(1);
        ensure!(repetitions > 0, "`repetitions` must be at least 1");
        let limits = limits(
            experiment.time_limit_s.or(defaults.time_limit_s),
            experiment.memory_limit_mb.or(defaults.memory_limit_mb),
        )?;
        let modes = experiment.modes.as_ref().or(defaults.modes.as_ref());
        let modes = modes.cloned().unwrap_or(vec![Mode::Timed]);
        let has_models = experiment.models.is_some();
        let suits = |name: &String| {
            self.solvers.get(name).is_none_or(|solver| solver.compiler.is_some() == has_models)
        };
        let suitable = Vec::from_iter(declared.iter().filter(|name| suits(name)).cloned());
        let solvers = experiment.solvers.as_deref().unwrap_or(&suitable);
        ensure!(
            !suitable.is_empty() && solvers.iter().all(suits),
            "`models` need solvers with the key `minizinc`, and `benchmarks` need solvers without it"
        );
        ensure!(
            !modes.is_empty() && !solvers.is_empty(),
            "`modes` and `solvers` must not be empty"
        );
        if let Some(name) = solvers.iter().find(|name| !declared.contains(name)) {
            return Err(text::unknown("solver", name, declared.iter().map(String::as_str)));
        }

        let solvers = allocators.combine(experiment.allocators.as_deref(), solvers, self)?;
        let requests = combinations::requests(suite, experiment)?;
        let planned: usize = self.cells.iter().map(|cell| cell.repetitions as usize).sum();
        let added = requests.len() * solvers.len() * repetitions as usize;
        check_run_count(planned + added)?;
        for mut request in requests {
            let mut label = match request.model {
                Some(_) => request.row(),
                None => Problem::load(&self.catalog, &request)?.row,
            };
            // As the suite gives it, so that results from two checkouts name the same problem.
            if let Some(Ok(path)) = request.data.as_ref().map(|p| p.strip_prefix(&suite.folder)) {
                label.data = path.display().to_string();
            }
            // Other solvers need not know the default sizes.
            request.size = Some(label.size).filter(|&size| size > 0);
            request.instance = label.instance;
            let group = self.cells.len();
            for (solver, allocator) in &solvers {
                let heap = allocator.as_ref().map(|allocator| allocator.name.clone());
                let new =
                    seen.insert((experiment.name.clone(), solver.clone(), heap, request.clone()));
                ensure!(new, "`{request}` is listed twice for {solver} under one experiment name");
                if let Some(compiler) = &self.solvers[solver].compiler {
                    compiler.check(&request).with_context(|| format!("solver `{solver}`"))?;
                }
                self.cells.push(Cell {
                    experiment: experiment.name.clone(),
                    solver: solver.clone(),
                    allocator: allocator.clone(),
                    request: request.clone(),
                    label: label.clone(),
                    group,
                    repetitions,
                    warmup: experiment.warmup.or(defaults.warmup).unwrap_or(0),
                    limits,
                    modes: modes.clone(),
                });
            }
        }
        Ok(())
    }

    /// Every run, in order. Timed runs go round by round, so that a drift in the machine's speed
    /// touches all cells alike, and the solvers take turns to go first. With `simulate_all`, a
    /// simulated run of each cell that has none comes last, which leaves the other ids as they are.
    pub fn runs(&self, simulate_all: bool) -> Vec<Run> {
        let cells = || self.cells.iter().enumerate();
        let mut timed = Vec::new();
        for (index, cell) in cells().filter(|(_, cell)| cell.modes.contains(&Mode::Timed)) {
            timed.extend((1..=cell.repetitions).map(|round| (round, cell.group, index)));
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

    /// The cell's MiniZinc model as compiled for its solver, if it has one.
    pub fn compilation<'a>(&'a self, cell: &'a Cell) -> Option<Compilation<'a>> {
        Some(Compilation {
            compiler: self.solvers[&cell.solver].compiler.as_ref()?,
            model: cell.request.model.as_ref()?,
            folder: &self.compiled,
        })
    }

    /// The variables that a run adds to the environment.
    pub fn env(&self, run: &Run) -> BTreeMap<String, String> {
        let cell = &self.cells[run.cell];
        let mut env = self.solvers[&cell.solver].env.clone();
        if let Some(allocator) = &cell.allocator {
            allocator.add_variables(&mut env);
        }
        env
    }

    /// The command line of a run.
    pub fn command(&self, run: &Run) -> Vec<String> {
        let cell = &self.cells[run.cell];
        let mut command = self.solvers[&cell.solver].command.clone();
        if let Some(compilation) = self.compilation(cell) {
            command.extend(compilation.compiler.arguments(&cell.request));
            command.push(compilation.flatzinc().display().to_string());
            return command;
        }
        command.extend(cell.request.arguments());
        if let Some(allocator) = &cell.allocator {
            allocator.add_arguments(&mut command);
        }
        command.push("--json".into());
        command.extend((run.mode == Mode::Instrumented).then(|| "--instrument".into()));
        command
    }
}

fn limits(seconds: Option<f64>, memory_mb: Option<u64>) -> Result<Limits> {
    ensure!(memory_mb != Some(0), "`memory_limit_mb` must be at least 1");
    let time = seconds.map(|seconds| {
        let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
        time.ok_or_else(|| anyhow!("`time_limit_s` is {seconds}; it must be a positive number"))
    });
    Ok(Limits { time: time.transpose()?, memory_mb })
}
