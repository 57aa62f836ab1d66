//! A suite, checked and spelt out as cells and then as an ordered list of runs.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::allocators::Allocator;
use crate::measure::{Limits, cachegrind};
use crate::results::{Mode, Row};
use crate::solvers::{Call, NO_SCRATCH, Site, Solver, Task};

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
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cell {
    /// The same in every suite that has this cell, wherever it stands.
    pub id: String,
    pub experiment: String,
    pub solver: String,
    /// `None` leaves the choice to the solver.
    pub allocator: Option<Allocator>,
    pub task: usize,
    /// The least, if it has a `precision`.
    pub repetitions: u32,
    pub precision: Option<Precision>,
    pub warmup: u32,
    pub limits: Limits,
    pub modes: Vec<Mode>,
    /// Whether it has compressed files, and gets them decompressed.
    pub unpack: bool,
    pub tolerance: Option<f64>,
    /// Names the way in which its output is read and checked; empty if that cannot change.
    pub reading: String,
}

/// How narrow the intervals of a problem's times should be, and how long its runs may take in all.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Precision {
    pub share: f64,
    pub budget: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// From 1, and the same whatever is filtered out. A folder that has grown numbers them anew.
    pub id: u64,
    pub cell: usize,
    pub mode: Mode,
    pub repetition: u32,
    /// Known only once it is about to be made.
    pub round: Option<u64>,
}

impl Plan {
    /// Every run, in order: the timed ones first. With `simulate_all`, a simulated run of each cell
    /// that has none comes last, which leaves the other ids as they are.
    pub fn runs(&self, simulate_all: bool) -> Vec<Run> {
        let cells = || self.cells.iter().enumerate();
        let mut timed = Vec::new();
        for (index, cell) in cells().filter(|(_, cell)| cell.modes.contains(&Mode::Timed)) {
            timed.extend((1..=cell.repetitions).map(|repetition| (index, repetition)));
        }
        self.interleave(&mut timed);
        let mut order = Vec::from_iter(timed.into_iter().map(|(cell, n)| (cell, Mode::Timed, n)));
        let mut once = |mode, wanted: &dyn Fn(&Cell) -> bool| {
            order.extend(cells().filter(|(_, cell)| wanted(cell)).map(|(cell, _)| (cell, mode, 1)));
        };
        once(Mode::Instrumented, &|cell| {
            cell.modes.contains(&Mode::Instrumented) && self.solvers[&cell.solver].instrument
        });
        once(Mode::Simulated, &|cell| cell.modes.contains(&Mode::Simulated));
        once(Mode::Simulated, &|cell| simulate_all && !cell.modes.contains(&Mode::Simulated));
        let run = |(id, (cell, mode, repetition))| Run { id, cell, mode, repetition, round: None };
        (1..).zip(order).map(run).collect()
    }

    /// Orders pairs of a cell and a repetition. They go round by round, so that a drift in the
    /// machine's speed touches all cells alike, and the solvers take turns to go first.
    pub fn interleave(&self, runs: &mut [(usize, u32)]) {
        let round = |&(cell, repetition): &(usize, u32)| (repetition, self.cells[cell].task);
        runs.sort_unstable_by_key(|run| (round(run), run.0));
        for together in runs.chunk_by_mut(|a, b| round(a) == round(b)) {
            together.rotate_left((together[0].1 as usize - 1) % together.len());
        }
    }

    /// Whether two runs belong back to back.
    pub fn are_of_one_round(&self, a: &Run, b: &Run) -> bool {
        let key = |run: &Run| (self.cells[run.cell].task, run.mode, run.repetition);
        key(a) == key(b)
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
            scratch: NO_SCRATCH,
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
