//! Solving a problem in this process with the built-in solver.

use std::any::Any;
use std::sync::OnceLock;

use anyhow::Result;
use microcp::kernel::Stop;
use microcp::model::{Direction, Var};
use microcp::search::{
    self, BlackBox, Goal, Options, Restarts, Solution, Solver, Summary, solve_in_parallel,
};

use crate::allocator;
use crate::benchmark::Problem;
use crate::benchmark::{LEARNING, SEARCHES, Statement};
use crate::measure::fixpoints::Fixpoints;
use crate::measure::heap;
use crate::measure::phases::{self, Mark};
use crate::results::{Counting, Improvement, Row, Sense, Status};

/// For the searches that learn, so that what they learn can change the first decisions.
const RESTARTS: Restarts = Restarts::Geometric(100, 1.5);

/// Solutions wait to be checked until they hold this many values, which keeps checking out of the
/// time of most searches.
const WAITING_VALUES: usize = 1 << 15;

pub struct Outcome {
    pub row: Row,
    /// Kept, so that a process about to end can skip freeing it.
    _solver: Option<Box<dyn Any>>,
}

/// Is shown the solver and the decision variables before the search.
type Watch<'a> = &'a mut dyn FnMut(&Solver, &[Var]);

#[derive(Default)]
pub struct Settings<'a> {
    /// Also count allocations and record each fixpoint, which spoils the times.
    pub instrument: bool,
    /// Make SIGTERM end the search, rather than the process.
    pub heed_sigterm: bool,
    /// For one thread of the default engine.
    pub watch: Option<Watch<'a>>,
}

/// Solves `problem`, checks every solution, and shows it the values of the decision variables.
pub fn solve(
    problem: &Problem,
    Settings { instrument, heed_sigterm, watch }: Settings,
    mut show: impl FnMut(Vec<i64>) + Send,
) -> Result<Outcome> {
    let mut row = problem.row.clone();
    let threads = row.threads.unwrap_or(1) as usize;
    let learns = row.engine == LEARNING;
    // Its histograms are made first, so that they do not count as the solver's heap.
    let mut fixpoints = (instrument && threads == 1 && !learns).then(Fixpoints::new);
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
    row.sense = Some(match model.objective() {
        Some((Direction::Minimize, _)) => Sense::Min,
        Some(_) => Sense::Max,
        None if first_only => Sense::Sat,
        None => Sense::All,
    });
    let built = OnceLock::new();
    let goal = |solver: &mut Solver, thread: usize| {
        built.get_or_init(Mark::now);
        let goal = black_box.map_or_else(&search, |(_, black_box)| {
            let seed = row.seed.unwrap_or(0).wrapping_add(thread as u64);
            black_box.goal(solver, &decisions, seed)
        });
        if heed_sigterm { stopped_by_sigterm(goal) } else { goal }
    };
    let (mut checker, mut waiting, mut trace) = (problem.checker(), Vec::new(), Vec::new());
    let mut pass_on = |waiting: &mut Vec<Vec<i64>>| {
        for values in waiting.drain(..) {
            checker.add(&values);
            show(values);
        }
    };
    let keep = |solution: &Solution| {
        trace.extend(solution.objective().map(|objective| (start.elapsed(), objective.value())));
        waiting.push(solution.values(&decisions));
        if waiting.len() * decisions.len().max(8) >= WAITING_VALUES {
            pass_on(&mut waiting);
        }
    };
    let (summary, _solver) = if threads > 1 {
        (solve_in_parallel(model, threads, goal, &options, keep)?, None)
    } else if learns {
        let mut solver = Box::new(microcp_learn::Solver::new(model)?);
        solver.seed(row.seed.unwrap_or(0));
        let stop = Stop::new();
        if heed_sigterm {
            stop_on_sigterm(&stop);
        }
        built.get_or_init(Mark::now);
        row.counting = Counting::Native;
        (solver.solve(&search(), &options.stop_on(stop), keep), Some(solver as Box<dyn Any>))
    } else {
        let mut solver = Box::new(Solver::new(model)?);
        let goal = goal(&mut solver, 0);
        fixpoints.iter_mut().for_each(|fixpoints| fixpoints.listen(solver.informers()));
        watch.into_iter().for_each(|watch| watch(&solver, &decisions));
        (solver.solve(&goal, &options, keep), Some(solver as Box<dyn Any>))
    };
    let end = Mark::now();

    phases::record(&mut row, [start, built.into_inner().unwrap_or(end), end]);
    fixpoints.iter().for_each(|fixpoints| fixpoints.record(&mut row));
    record_summary(&mut row, &summary);
    row.trace = Vec::from_iter(trace.into_iter().map(|(time, value)| Improvement {
        time_ms: time.as_micros() as f64 / 1e3,
        objective: problem.objective(value).value(),
    }));
    let objective = summary.solution.and_then(|solution| solution.objective());
    row.set_objective(objective.map(|objective| problem.objective(objective.value())));
    row.allocator = allocator::in_use();
    pass_on(&mut waiting);
    checker.judge(&mut row);
    Ok(Outcome { row, _solver })
}

/// `Options::stop_on` would start a thread, and so change what `malloc` and the counters show.
fn stopped_by_sigterm(goal: Goal) -> Goal {
    search::dynamic(move |solver| {
        stop_on_sigterm(solver.engine().stop_handle());
        goal.clone()
    })
}

/// Only the first call counts.
fn stop_on_sigterm(stop: &Stop) {
    static STOP: OnceLock<Stop> = OnceLock::new();
    extern "C" fn on_signal(_: libc::c_int) {
        STOP.get().inspect(|stop| stop.request());
    }
    if STOP.set(stop.clone()).is_ok() {
        // SAFETY: the handler touches nothing but atomics.
        unsafe { libc::signal(libc::SIGTERM, on_signal as *const () as libc::sighandler_t) };
    }
}

fn record_summary(row: &mut Row, summary: &Summary) {
    row.status = match summary.status {
        search::Status::AllSolutions => Status::Solved,
        search::Status::Satisfied if row.sense == Some(Sense::Sat) => Status::Solved,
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
