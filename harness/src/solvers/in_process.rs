//! Solving a problem in this process with the built-in solver.

use std::sync::OnceLock;

use anyhow::Result;
use microcp::search::{
    self, BlackBox, Options, Restarts, Solution, Solver, Summary, solve_in_parallel,
};

use crate::allocator;
use crate::benchmark::Problem;
use crate::benchmark::{SEARCHES, Statement};
use crate::measure::fixpoints::Fixpoints;
use crate::measure::heap;
use crate::measure::phases::{self, Mark};
use crate::results::{Row, Status};

/// For the searches that learn, so that what they learn can change the first decisions.
const RESTARTS: Restarts = Restarts::Geometric(100, 1.5);

pub struct Outcome {
    pub row: Row,
    /// The decision variables' values in each solution, in the order found.
    pub assignments: Vec<Vec<i64>>,
    /// Kept, so that a process about to end can skip freeing it.
    _solver: Option<Solver>,
}

/// Solves `problem` and checks every solution. With `instrument`, it also counts allocations and
/// records each fixpoint, which spoils the times.
pub fn solve(problem: &Problem, instrument: bool) -> Result<Outcome> {
    let mut row = problem.row.clone();
    let threads = row.threads.unwrap_or(1) as usize;
    // Its histograms are made first, so that they do not count as the solver's heap.
    let mut fixpoints = (instrument && threads == 1).then(Fixpoints::new);
    if instrument {
        heap::start_counting();
    }

    let start = Mark::now();
    let Statement { model, decisions, search, first_only } = problem.state();
    let options = if first_only { Options::first_solution() } else { Options::new() };
    let black_box = SEARCHES.iter().find(|(name, _)| *name == row.search);
    let options = match black_box {
        None | Some((_, BlackBox::FirstFail)) => options,
        Some(_) => options.restarts(RESTARTS),
    };
    let built = OnceLock::new();
    let goal = |solver: &mut Solver, thread: usize| {
        built.get_or_init(Mark::now);
        black_box.map_or_else(&search, |(_, black_box)| {
            let seed = row.seed.unwrap_or(0).wrapping_add(thread as u64);
            black_box.goal(solver, &decisions, seed)
        })
    };
    let mut assignments = Vec::new();
    let keep = |solution: &Solution| assignments.push(solution.values(&decisions));
    let (summary, _solver) = if threads > 1 {
        (solve_in_parallel(model, threads, goal, &options, keep)?, None)
    } else {
        let mut solver = Solver::new(model)?;
        let goal = goal(&mut solver, 0);
        fixpoints.iter_mut().for_each(|fixpoints| fixpoints.listen(solver.informers()));
        (solver.solve(&goal, &options, keep), Some(solver))
    };
    let end = Mark::now();

    phases::record(&mut row, [start, built.into_inner().unwrap_or(end), end]);
    fixpoints.iter().for_each(|fixpoints| fixpoints.record(&mut row));
    record_summary(&mut row, &summary);
    let objective = summary.solution.and_then(|solution| solution.objective());
    row.objective = objective.map(|objective| problem.objective(objective.value()));
    row.allocator = allocator::in_use();
    if let Err(error) = problem.check(&assignments, row.objective) {
        (row.status, row.message) = (Status::Wrong, format!("{error:#}"));
    }
    Ok(Outcome { row, assignments, _solver })
}

fn record_summary(row: &mut Row, summary: &Summary) {
    row.status = match summary.status {
        search::Status::AllSolutions | search::Status::Satisfied => Status::Solved,
        search::Status::Optimal => Status::Optimal,
        search::Status::Unsatisfiable => Status::Unsatisfiable,
        _ => Status::Timeout,
    };
    let statistics = summary.statistics;
    row.solutions = Some(statistics.solutions);
    row.choices = Some(statistics.choices);
    row.failures = Some(statistics.failures);
    row.propagations = Some(statistics.events.propagations());
    row.closure_events = Some(statistics.events.closures);
    row.value_events = Some(statistics.events.values);
    row.trigger_events = Some(statistics.events.triggers);
    row.trail_peak = Some(statistics.peak_trail as u64);
}
