//! A suite, checked and spelt out as cells and then as an ordered list of runs.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use super::{Experiment, Suite, check_run_count, combinations, program};
use crate::measure::Limits;
use crate::problem::Problem;
use crate::request::Request;
use crate::results::{Mode, Row};
use crate::text;

/// The name of the solver that needs no declaring.
pub const BUILT_IN_SOLVER: &str = "microcp";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    /// This executable: the launcher of every run, and the built-in solver.
    pub harness: PathBuf,
    pub solvers: BTreeMap<String, Solver>,
    pub cells: Vec<Cell>,
    /// A line for each optional solver that is not installed.
    pub skipped: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solver {
    /// With absolute paths. A request's arguments follow it.
    pub command: Vec<String>,
    /// The command as the suite gives it.
    pub declared: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub instrument: bool,
}

/// One solver on one problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    pub experiment: String,
    pub solver: String,
    pub request: Request,
    /// The columns that name the problem, with the request's defaults filled in.
    pub label: Row,
    /// Cells that differ only in their solver share a group, and run back to back.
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
    pub fn new(suite: &Suite) -> Result<Self> {
        let mut plan = Self {
            harness: std::env::current_exe().context("cannot find this executable")?,
            solvers: BTreeMap::new(),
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
            plan.solvers
                .insert(BUILT_IN_SOLVER.into(), plan.built_in_solver());
        }
        let mut seen = HashSet::new();
        for table in &suite.file.experiment {
            plan.add_experiment(suite, table.get_ref(), &declared, &mut seen)
                .map_err(|error| suite.locate(table, error))?;
        }
        ensure!(
            !plan.cells.is_empty(),
            "{}: no [[experiment]] has anything to run",
            suite.origin
        );
        plan.solvers
            .retain(|name, _| plan.cells.iter().any(|cell| cell.solver == *name));
        Ok(plan)
    }

    fn built_in_solver(&self) -> Solver {
        Solver {
            command: vec![self.harness.display().to_string(), "solve".into()],
            declared: Vec::new(),
            env: BTreeMap::new(),
            instrument: true,
        }
    }

    fn add_solver(
        &mut self,
        suite: &Suite,
        table: &super::Solver,
        declared: &mut Vec<String>,
    ) -> Result<()> {
        let name = &table.name;
        ensure!(!name.trim().is_empty(), "a solver's name is empty");
        ensure!(
            !declared.contains(name),
            "the solver `{name}` is declared twice"
        );
        declared.push(name.clone());
        let mut solver = self.built_in_solver();
        solver.env = table.env.clone();
        if let Some(command) = &table.command {
            solver.command = match (program::resolve(command, &suite.folder), &table.if_missing) {
                (Ok(command), _) => command,
                (Err(error), None) => return Err(error.context(format!("solver `{name}`"))),
                (Err(_), Some(advice)) => {
                    self.skipped
                        .push(format!("Running without {name}: {advice}"));
                    return Ok(());
                }
            };
            (solver.declared, solver.instrument) = (command.clone(), table.instrument);
        }
        self.solvers.insert(name.clone(), solver);
        Ok(())
    }

    fn add_experiment(
        &mut self,
        suite: &Suite,
        experiment: &Experiment,
        declared: &[String],
        seen: &mut HashSet<(String, String, Request)>,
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
        let solvers = experiment.solvers.as_deref().unwrap_or(declared);
        ensure!(
            !modes.is_empty() && !solvers.is_empty(),
            "`modes` and `solvers` must not be empty"
        );
        if let Some(name) = solvers.iter().find(|name| !declared.contains(name)) {
            return Err(text::unknown(
                "solver",
                name,
                declared.iter().map(String::as_str),
            ));
        }

        let requests = combinations::requests(suite, experiment)?;
        let planned: usize = self
            .cells
            .iter()
            .map(|cell| cell.repetitions as usize)
            .sum();
        let added = requests.len() * solvers.len() * repetitions as usize;
        check_run_count(planned + added)?;
        for mut request in requests {
            let label = Problem::load(&request)?.row;
            // Other solvers need not know the default sizes.
            request.size = Some(label.size).filter(|&size| size > 0);
            request.instance = label.instance;
            let group = self.cells.len();
            for solver in solvers
                .iter()
                .filter(|name| self.solvers.contains_key(*name))
            {
                let new = seen.insert((experiment.name.clone(), solver.clone(), request.clone()));
                ensure!(
                    new,
                    "`{request}` is listed twice for {solver} under one experiment name"
                );
                self.cells.push(Cell {
                    experiment: experiment.name.clone(),
                    solver: solver.clone(),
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
        let mut order: Vec<_> = timed
            .iter()
            .map(|&(round, _, cell)| (cell, Mode::Timed, round))
            .collect();
        let mut once = |mode, wanted: &dyn Fn(&Cell) -> bool| {
            order.extend(
                cells()
                    .filter(|(_, cell)| wanted(cell))
                    .map(|(cell, _)| (cell, mode, 1)),
            );
        };
        once(Mode::Instrumented, &|cell| {
            cell.modes.contains(&Mode::Instrumented) && self.solvers[&cell.solver].instrument
        });
        once(Mode::Simulated, &|cell| {
            cell.modes.contains(&Mode::Simulated)
        });
        once(Mode::Simulated, &|cell| {
            simulate_all && !cell.modes.contains(&Mode::Simulated)
        });
        let run = |(id, (cell, mode, repetition))| Run {
            id,
            cell,
            mode,
            repetition,
        };
        (1..).zip(order).map(run).collect()
    }

    /// The command line of a run.
    pub fn command(&self, run: &Run) -> Vec<String> {
        let cell = &self.cells[run.cell];
        let mut command = self.solvers[&cell.solver].command.clone();
        command.extend(cell.request.arguments());
        command.push("--json".into());
        command.extend((run.mode == Mode::Instrumented).then(|| "--instrument".into()));
        command
    }
}

fn limits(seconds: Option<f64>, memory_mb: Option<u64>) -> Result<Limits> {
    ensure!(memory_mb != Some(0), "`memory_limit_mb` must be at least 1");
    let time = seconds.map(|seconds| {
        let time = Duration::try_from_secs_f64(seconds)
            .ok()
            .filter(|time| !time.is_zero());
        time.ok_or_else(|| anyhow!("`time_limit_s` is {seconds}; it must be a positive number"))
    });
    Ok(Limits {
        time: time.transpose()?,
        memory_mb,
    })
}
