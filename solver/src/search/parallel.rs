//! Search on several threads, each with its own concretization of the model.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::explorer::{Explorer, Side};
use super::goal::Choice;
use super::incumbent::Incumbent;
use super::run::{End, Run};
use super::watchdog::Watchdog;
use super::{Decision, Goal, Options, Solution, Solver, Statistics, Summary};
use crate::kernel::Stop;
use crate::model::{Flatten, Model, ModelError, ObjectiveValue};

/// As [`Solver::solve`], on `threads` threads. Each calls `goal` once, with its solver and its number.
///
/// A depth-first search shares out the tree: a busy thread gives an idle one the route to its highest
/// open branch. The solutions, or the optimum, are those of one thread, in another order. So a goal must
/// depend on nothing but the solver's state, except in what it returns to [`decide`](super::decide).
///
/// With restarts, limited discrepancy or neighbourhoods, the threads race on the whole tree instead, so
/// give them different seeds. Either way each better objective reaches the others by an informer.
///
/// The calling thread is one of the `threads`, so 0 counts as 1. The time limit and the stop of the
/// options cover flattening and loading too, and a thread that is stopped there never calls `goal`.
pub fn solve_in_parallel(
    mut model: Model,
    threads: usize,
    goal: impl Fn(&mut Solver, usize) -> Goal + Sync,
    options: &Options,
    on_solution: impl FnMut(&Solution) + Send,
) -> Result<Summary, ModelError> {
    let incumbent = Incumbent::new(options, on_solution);
    let _watchdog = Watchdog::start(options, &incumbent.stop);
    model.stop_on(incumbent.stop.clone());
    let model = match model.apply(Flatten::default()) {
        Err(error) if error.is_stopped() => {
            return Ok(incumbent.into_summary(false, Statistics::default()));
        }
        flat => flat?,
    };
    let (pool, race_is_won) = (Pool::new(threads.max(1), &incumbent.stop), AtomicBool::new(false));
    let work = |thread| {
        let _stop_others_on_panic = Shift(&pool);
        let Ok(mut solver) = Solver::of_flat(model.clone()) else {
            pool.abandon();
            return Statistics::default();
        };
        let goal = goal(&mut solver, thread);
        let mut run = Run::new(&mut solver, &goal, options, &incumbent, thread);
        if options.is_single_pass() {
            while let Some(route) = pool.next_route() {
                if run.pass(&[], &route, usize::MAX, Some(&pool)) == End::Stopped {
                    pool.abandon();
                }
            }
        } else if run.search() {
            race_is_won.store(true, Ordering::Relaxed);
            incumbent.stop.request();
        }
        run.finish()
    };
    let statistics = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|thread| scope.spawn(move || work(thread))).collect();
        let own = work(0);
        others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .fold(own, |all, one| all + one)
    });
    let is_complete =
        if options.is_single_pass() { !pool.lock().is_abandoned } else { race_is_won.into_inner() };
    Ok(incumbent.into_summary(is_complete, statistics))
}

/// One step of a route. With the same bounds, following a route rebuilds the very state that it left.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub(super) decision: Option<Decision>,
    pub(super) side: Side,
    pub(super) bound: Option<ObjectiveValue>,
}

/// The routes that wait for a thread, and the threads that wait for a route.
pub(super) struct Pool {
    state: Mutex<State>,
    changed: Condvar,
    is_hungry: AtomicBool,
    threads: usize,
    stop: Stop,
}

struct State {
    routes: Vec<Vec<Turn>>,
    idle: usize,
    is_abandoned: bool,
}

impl Pool {
    fn new(threads: usize, stop: &Stop) -> Pool {
        let state = Mutex::new(State { routes: vec![Vec::new()], idle: 0, is_abandoned: false });
        Pool {
            state,
            changed: Condvar::new(),
            is_hungry: AtomicBool::new(false),
            threads,
            stop: stop.clone(),
        }
    }

    /// Waits for a route. There is none to come once every thread waits.
    fn next_route(&self) -> Option<Vec<Turn>> {
        let mut state = self.lock();
        state.idle += 1;
        while !state.is_abandoned && (state.idle < self.threads || !state.routes.is_empty()) {
            if let Some(route) = state.routes.pop() {
                state.idle -= 1;
                return Some(route);
            }
            self.is_hungry.store(true, Ordering::Relaxed);
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        self.changed.notify_all();
        None
    }

    /// Gives a branch to a thread that waits, if one does.
    #[inline]
    pub(super) fn feed(&self, explorer: &mut Explorer<(Choice, Option<ObjectiveValue>)>) {
        // Whether a branch under `once` is explored depends on what its left sibling finds.
        if self.is_hungry.load(Ordering::Relaxed)
            && let Some(path) = explorer.give_away(|(choice, _)| !choice.is_in_once)
        {
            let turns = path.iter().map(|step| Turn {
                decision: step.choice.0.decision,
                side: step.side,
                bound: step.choice.1,
            });
            let mut route: Vec<_> = turns.collect();
            route[path.len() - 1].side = Side::Right;
            let mut state = self.lock();
            state.routes.push(route);
            self.is_hungry.store(state.idle > state.routes.len(), Ordering::Relaxed);
            self.changed.notify_one();
        }
    }

    fn abandon(&self) {
        self.lock().is_abandoned = true;
        self.stop.request();
        self.changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Abandons the pool if its thread panics, since the others would wait for that thread for ever.
struct Shift<'a>(&'a Pool);

impl Drop for Shift<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abandon();
        }
    }
}
