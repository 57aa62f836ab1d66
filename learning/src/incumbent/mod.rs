//! The best solution and the best bound, whichever thread found them.
//!
//! Workers only report. The incumbent checks each solution against the model, delivers it, and
//! alone decides the status: optimal means that a delivered solution meets a proved bound.

mod answer;

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

pub(crate) use answer::summary_of;
pub use answer::{Answer, Progress, WorkerSummary};
use microcp::search::{Decision, Limits, Solution, Statistics, Status};
use rustc_hash::FxHashSet;

use crate::problem::{Problem, cost, signed};
use crate::search::Batch;
use crate::verify::{truth, verify};

/// The bound of a problem that has no solution, or none left to list.
pub(crate) const INFINITE: i64 = i64::MAX;

/// What a worker has to report.
pub(crate) enum Finding {
    Solution(Arc<Solution>),
    /// No solution costs less, under these of the assumptions.
    Bound(i64, Vec<Decision>),
    Nogoods(Batch),
    /// Its thread has had its head start, and the others need wait no longer.
    HeadStartOver,
    /// Its thread has had all the failures that it may.
    OutOfFailures,
}

/// A finding, and the worker and thread that it is from.
pub(crate) type Report = (Finding, Arc<str>, usize);

/// Hears of each solution that is delivered, and of each better bound, which comes with no solution.
pub(crate) trait Listener: FnMut(Option<&Solution>, &Progress) {}

impl<F: FnMut(Option<&Solution>, &Progress)> Listener for F {}

pub(crate) struct Incumbent<'a, F: ?Sized> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) limits: Limits,
    /// The cost of the best solution, for a worker to read in the middle of a turn.
    pub(crate) best_cost: Arc<AtomicI64>,
    pub(crate) is_head_start_over: AtomicBool,
    /// When the user's call began, and which of its objectives this search is for.
    pub(crate) origin: (Instant, usize),
    state: Mutex<State<F>>,
}

/// An incumbent, whoever listens to it.
pub(crate) type AnyIncumbent<'a> = Incumbent<'a, dyn Listener + 'a>;

struct State<F: ?Sized> {
    best: Option<Arc<Solution>>,
    bound: i64,
    core: Vec<Decision>,
    delivered: u64,
    /// When solutions are listed, the values that tell each from the others.
    listed: Vec<Arc<[i64]>>,
    /// The same, to look up.
    seen: FxHashSet<Arc<[i64]>>,
    workers: Vec<WorkerSummary>,
    listener: F,
}

impl<'a, F: Listener> Incumbent<'a, F> {
    pub(crate) fn new(problem: &'a Problem<'a>, limits: Limits, listener: F) -> Self {
        let model = problem.model();
        let bound = model.objective().and_then(|(direction, var)| {
            let variable = model.variables().find(|variable| variable.var == var)?;
            Some(signed(direction, variable.min).min(signed(direction, variable.max)))
        });
        let (best, core, delivered, listed, seen, workers) = Default::default();
        let bound = bound.unwrap_or(i64::MIN);
        Incumbent {
            problem,
            limits,
            best_cost: Arc::new(INFINITE.into()),
            is_head_start_over: false.into(),
            origin: (Instant::now(), 0),
            state: Mutex::new(State {
                best,
                bound,
                core,
                delivered,
                listed,
                seen,
                workers,
                listener,
            }),
        }
    }

    /// Starts from a solution that the user has been given already.
    pub(crate) fn resume_from(&self, solution: Solution) {
        self.best_cost.store(cost(&solution).unwrap_or(INFINITE), Ordering::Relaxed);
        let mut state = self.lock();
        state.best = Some(solution.into());
        self.stop_if_done(&state);
    }

    pub(crate) fn into_answer(self, statistics: Statistics) -> Answer {
        let (is_closed, bound) = {
            let state = self.lock();
            (state.is_closed(), self.bound_of_objective(&state))
        };
        let State { best, mut core, delivered, workers, .. } =
            self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        let solution = best.map(Arc::unwrap_or_clone);
        let status = Status::of(solution.as_ref(), is_closed);
        core.retain(|_| status == Status::Unsatisfiable);
        let mut answer =
            Answer { status, solution, bound, level: self.origin.1, core, statistics, workers };
        answer.statistics.solutions = delivered;
        answer
    }
}

impl<F: ?Sized> State<F> {
    fn best_cost(&self) -> i64 {
        self.best.as_deref().and_then(cost).unwrap_or(INFINITE)
    }

    fn is_closed(&self) -> bool {
        self.bound >= self.best_cost()
    }
}

impl<F: Listener + ?Sized> Incumbent<'_, F> {
    /// The best solution, and a cost that no solution is below.
    pub(crate) fn read(&self) -> (Option<Arc<Solution>>, i64) {
        let state = self.lock();
        (state.best.clone(), state.bound)
    }

    /// The listed solutions from number `next` on, which it moves past them.
    pub(crate) fn listed(&self, next: &mut usize) -> Vec<Arc<[i64]>> {
        let listed = &self.lock().listed;
        listed[std::mem::replace(next, listed.len())..].to_vec()
    }

    pub(crate) fn report(&self, (finding, worker, thread): Report) {
        match finding {
            Finding::Solution(solution) => self.deliver(solution, &worker, thread),
            Finding::Bound(bound, core) => self.raise_bound(bound, core, &worker, thread),
            Finding::Nogoods(batch) => {
                let shared = self.problem.prepared.nogoods.lock();
                let most = self.problem.settings.parameters.shared_nogoods;
                shared.unwrap_or_else(PoisonError::into_inner).push(batch, most);
            }
            Finding::HeadStartOver => self.is_head_start_over.store(true, Ordering::Relaxed),
            Finding::OutOfFailures => self.limits.stop().request(),
        }
    }

    pub(crate) fn credit(&self, worker: &str, thread: usize, turns: u64, time: Duration) {
        let workers = &mut self.lock().workers;
        let summary = summary_of(workers, worker, thread);
        (summary.turns, summary.time) = (summary.turns + turns, summary.time + time);
    }

    fn deliver(&self, solution: Arc<Solution>, worker: &str, thread: usize) {
        let cost = cost(&solution);
        let is_wanted = |state: &State<F>| {
            !self.is_done(state) && cost.is_none_or(|cost| cost < state.best_cost())
        };
        if !is_wanted(&self.lock()) {
            return;
        }
        let solution = self.checked(solution, worker);
        let mut state = self.lock();
        if !is_wanted(&state) {
            return;
        }
        if let Some(distinct) = self.problem.distinct {
            let values = Arc::<[i64]>::from(solution.values(distinct));
            if !state.seen.insert(values.clone()) {
                return;
            }
            state.listed.push(values);
        }
        state.best = Some(solution.clone());
        state.delivered += 1;
        self.best_cost.store(state.best_cost(), Ordering::Relaxed);
        summary_of(&mut state.workers, worker, thread).solutions += 1;
        self.announce(&mut state, Some(&solution), worker, thread);
    }

    /// A wrong solution is a fault of the solver's, after which none of its answers can be trusted.
    fn checked(&self, solution: Arc<Solution>, worker: &str) -> Arc<Solution> {
        let broken = self.problem.assumptions.iter().find(|&&each| !truth(each.into(), &solution));
        assert!(broken.is_none(), "a solution of the worker `{worker}` breaks {broken:?}");
        let (model, is_first) = (self.problem.model(), self.lock().best.is_none());
        if !is_first && self.problem.checklist().is_some_and(|it| it.accepts(model, &solution)) {
            return solution;
        }
        match verify(model, &solution) {
            Ok(Cow::Borrowed(_)) => solution.clone(),
            Ok(Cow::Owned(completed)) => completed.into(),
            Err(violation) => panic!("a solution of the worker `{worker}` is wrong: {violation}"),
        }
    }

    fn raise_bound(&self, bound: i64, core: Vec<Decision>, worker: &str, thread: usize) {
        let mut state = self.lock();
        // A list that was cut short is not complete, whatever a worker has found since.
        let is_late = self.problem.model().objective().is_none() && self.is_done(&state);
        if bound > state.bound && !state.is_closed() && !is_late {
            (state.bound, state.core) = (bound, core);
            summary_of(&mut state.workers, worker, thread).bounds += 1;
            self.announce(&mut state, None, worker, thread);
        }
    }

    fn announce(&self, state: &mut State<F>, new: Option<&Solution>, worker: &str, thread: usize) {
        let progress = Progress {
            elapsed: self.origin.0.elapsed(),
            objective: state.best.as_ref().and_then(|best| Some(best.objective()?.value())),
            bound: self.bound_of_objective(state),
            level: self.origin.1,
            worker: worker.into(),
            thread,
        };
        if new.is_some() || progress.bound.is_some() {
            (state.listener)(new, &progress);
        }
        self.stop_if_done(state);
    }

    fn bound_of_objective(&self, state: &State<F>) -> Option<i64> {
        let (direction, _) = self.problem.model().objective()?;
        let bound = state.bound.min(state.best_cost());
        (bound != INFINITE).then(|| signed(direction, bound))
    }

    fn is_done(&self, state: &State<F>) -> bool {
        let is_good_enough = |best: &Solution| match cost(best) {
            Some(cost) => answer::gap(cost, state.bound) <= self.problem.settings.gap,
            None => self.problem.distinct.is_none(),
        };
        state.is_closed()
            || state.delivered >= self.limits.solutions()
            || state.best.as_deref().is_some_and(is_good_enough)
    }

    fn stop_if_done(&self, state: &State<F>) {
        if self.is_done(state) {
            self.limits.stop().request();
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<F>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
