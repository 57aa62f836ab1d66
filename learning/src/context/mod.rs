//! What the workers of one thread share: its engines, and what it knows of the incumbent.
//!
//! An engine is loaded when a worker first needs it, so the cheapest worker can find a solution
//! while the others have cost nothing.

mod exchange;
mod fuse;
mod learner;
mod objective_step;
mod propagation;
#[cfg(test)]
mod tests;

use std::ops::DerefMut;
use std::sync::{Arc, PoisonError};

pub(crate) use learner::Learner;
use microcp::search::{Decision, Options, Restarts, Solution, Statistics, Status};
pub(crate) use objective_step::ObjectiveStep;
pub(crate) use propagation::{Propagation, assume};

use crate::incumbent::{AnyIncumbent, Finding, INFINITE, Report};
use crate::parameters::Parameters;
use crate::problem::{Problem, cost, costs_at_most};
use crate::search::{Dive, Ending};

/// A learner that the thread has loaded, or that the user keeps from one search to the next.
type SomeLearner<'a> = Box<dyn DerefMut<Target = Learner> + 'a>;

pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Problem<'a>,
    incumbent: &'a AnyIncumbent<'a>,
    pub(crate) thread: usize,
    pub(crate) seed: u64,
    /// The user's, as this thread's job varies them.
    pub(crate) parameters: Parameters,
    /// The name of the worker whose turn it is.
    pub(crate) worker: Arc<str>,
    /// The best that it has heard of or found.
    pub(crate) best: Option<Arc<Solution>>,
    pub(crate) bound: i64,
    /// In a deterministic search, the findings that wait for the end of the round.
    pub(crate) held: Option<Vec<Report>>,
    learner: Option<SomeLearner<'a>>,
    pub(crate) propagation: Option<Propagation>,
    /// The work that the learner had done when this search began.
    pub(crate) loading_work: u64,
    /// The first shared nogoods and the first listed solution that the learner has not seen.
    unread: (usize, usize),
}

/// What came of a turn.
#[derive(Clone, Copy, Default)]
pub(crate) struct Turn {
    pub(crate) has_found: bool,
    /// The bound has closed a hundredth of the gap.
    pub(crate) has_raised: bool,
}

impl<'a> Context<'a> {
    pub(crate) fn new(incumbent: &'a AnyIncumbent<'a>, thread: usize, with: Parameters) -> Self {
        let (problem, (best, bound)) = (incumbent.problem, incumbent.read());
        // Threads of nearby seeds must not repeat each other's searches.
        let seed = problem.settings.seed.wrapping_add((thread as u64).wrapping_mul(0x9e37_79b9));
        Context {
            problem,
            incumbent,
            thread,
            seed,
            parameters: with,
            worker: "".into(),
            best,
            bound,
            held: None,
            learner: None,
            propagation: None,
            loading_work: 0,
            unread: (0, 0),
        }
    }

    /// The learning engine, if it has been loaded.
    pub(crate) fn learner(&self) -> Option<&Learner> {
        self.learner.as_ref().map(|learner| &***learner)
    }

    /// Starts this search on a learner.
    pub(crate) fn begin(&mut self, mut learner: impl DerefMut<Target = Learner> + 'a) {
        learner.begin(self.problem, self.incumbent.limits.stop(), self.seed);
        self.loading_work = learner.search.work();
        self.learner = Some(Box::new(learner));
    }

    /// Ends its part in the search, and tells its effort.
    pub(crate) fn finish(mut self) -> Statistics {
        self.held.take().into_iter().flatten().for_each(|report| self.incumbent.report(report));
        if self.learner.is_none() && self.propagation.is_none() {
            (self.problem.on_loaded)(0);
        }
        self.learner.iter_mut().for_each(|learner| learner.end());
        self.statistics()
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.incumbent.limits.stop().is_requested()
    }

    /// Whether it knows that the search is over, though the incumbent may not have heard.
    pub(crate) fn is_done(&self) -> bool {
        let is_satisfied = self.best.is_some() && self.problem.distinct.is_none();
        self.best_cost().map_or(is_satisfied || self.bound == INFINITE, |best| self.bound >= best)
            || self.failures_left() == 0
    }

    pub(crate) fn failures_left(&self) -> u64 {
        self.incumbent.limits.failures().saturating_sub(self.statistics().failures)
    }

    pub(crate) fn best_cost(&self) -> Option<i64> {
        cost(self.best.as_ref()?)
    }

    /// Takes in what the other threads have found.
    pub(crate) fn synchronise(&mut self) {
        let (best, bound) = self.incumbent.read();
        best.into_iter().for_each(|best| self.note(best));
        self.bound = self.bound.max(bound);
    }

    fn note(&mut self, solution: Arc<Solution>) {
        if self.best.is_none() || cost(&solution) < self.best_cost() {
            self.best = Some(solution);
        }
    }

    pub(crate) fn report(&mut self, finding: Finding) {
        let report = (finding, self.worker.clone(), self.thread);
        match &mut self.held {
            Some(held) => held.push(report),
            None => self.incumbent.report(report),
        }
    }

    fn report_solution(&mut self, solution: Solution) {
        let solution = Arc::new(solution);
        self.note(solution.clone());
        self.report(Finding::Solution(solution));
    }

    /// No solution that is better than its best costs less than `bound`.
    pub(crate) fn report_bound(&mut self, bound: i64, core: Vec<Decision>) {
        let bound = bound.min(self.best_cost().unwrap_or(INFINITE));
        if bound > self.bound {
            self.bound = bound;
            self.report(Finding::Bound(bound, core));
        }
    }

    /// A turn on the learning engine: a dive, which the worker takes in its own `way`.
    ///
    /// `restarts` is the worker's place in the Luby sequence, which moves on after a fruitless dive.
    pub(crate) fn dive(
        &mut self,
        restarts: &mut u64,
        way: impl FnOnce(&mut Learner, Dive) -> Ending,
    ) -> Turn {
        let failures = Restarts::Luby(self.parameters.restart_unit).cutoff(*restarts);
        let failures = failures.min(self.failures_left());
        let Some(mut learner) = self.learner.take().or_else(|| self.load_learner()) else {
            return Turn::default();
        };
        self.catch_up(&mut learner);
        let (old, ending) = (learner.lower_bound(), learner.dive(failures, way));
        let new = learner.lower_bound();
        *restarts += u64::from(matches!(ending, Ending::Paused) && new == old);
        let gains = old.zip(new).zip(learner.best());
        let turn = Turn {
            has_found: matches!(ending, Ending::Solution(_)),
            has_raised: gains.is_some_and(|((old, new), best)| new - old > (best - old) / 100),
        };

        // A root that has failed has no bound to speak of.
        if let Some(bound) = new.filter(|_| !matches!(ending, Ending::Refuted(_))) {
            let own = learner.best().unwrap_or(INFINITE);
            self.report_bound(bound.min(own), Vec::new());
        }
        match ending {
            Ending::Solution(values) => {
                let solution = learner.solution(self.problem.model(), &values);
                if let Some(vars) = self.problem.distinct.filter(|_| self.held.is_some()) {
                    learner.exclude(vars, &solution.values(vars));
                }
                self.report_solution(solution);
            }
            Ending::Refuted(core) => {
                self.report_bound(INFINITE, learner.blamed(&core, self.problem.assumptions))
            }
            Ending::Paused => {}
        }
        // Only now has the incumbent had every solution that they rest on.
        if let Some(batch) = learner.give_nogoods(self.thread) {
            self.report(Finding::Nogoods(batch));
        }
        self.learner = Some(learner);
        turn
    }

    /// There is none if a stop cuts the loading short.
    fn load_learner(&mut self) -> Option<SomeLearner<'a>> {
        let stop = self.incumbent.limits.stop();
        let model = self.problem.presolved(self.best.is_some(), stop);
        let learner = Learner::new(model, &self.parameters, stop);
        let mut learner = learner.expect("the problem has been checked")?;
        learner.is_disposable = true;
        learner.start_sharing();
        learner.check_against(model, &self.problem.settings.witnesses);
        if self.propagation.is_none() {
            (self.problem.on_loaded)(learner.search.encoder.engine.kernel.closure_count());
        }
        self.begin(Box::new(learner));
        self.learner.take()
    }

    fn catch_up(&mut self, learner: &mut Learner) {
        if let Some((best, cost)) = self.best.as_ref().zip(self.best_cost())
            && learner.best().is_none_or(|own| cost < own)
        {
            learner.take_solution(best, cost);
        }
        learner.take_bound(self.bound);
        if let Some(vars) = self.problem.distinct {
            let listed = self.incumbent.listed(&mut self.unread.1);
            listed.iter().for_each(|values| learner.exclude(vars, values));
        }
        let shared = self.problem.prepared.nogoods.lock();
        let batches = shared.unwrap_or_else(PoisonError::into_inner).read(&mut self.unread.0);
        let foreign = batches.iter().filter(|batch| batch.thread != Some(self.thread));
        foreign.for_each(|batch| learner.take_nogoods(batch));
    }

    /// There is none if a stop cuts the loading short.
    fn load_propagation(&self) -> Option<Propagation> {
        let (best_cost, stop) = (self.incumbent.best_cost.clone(), self.incumbent.limits.stop());
        let propagation = Propagation::new(self.problem, best_cost, stop, self.seed)?;
        if self.learner.is_none() {
            (self.problem.on_loaded)(propagation.solver.engine().closure_count());
        }
        Some(propagation)
    }

    /// A turn on the propagation engine: its search of this number, among the solutions that agree with `more`.
    pub(crate) fn search_tree(
        &mut self,
        number: usize,
        more: &[Decision],
        failures: u64,
    ) -> Status {
        let (problem, objective) = (self.problem, self.problem.model().objective());
        // The engine hears a stop only after a moment, so it does not go past a solution that may be the last.
        let is_limited = self.incumbent.limits.solutions() < u64::MAX || problem.settings.gap > 0.0;
        let goes_on = objective.is_some() && !is_limited;
        let options = Options::new()
            .stop_on(self.incumbent.limits.stop().clone())
            .failure_limit(failures.min(self.failures_left()))
            .solution_limit(if goes_on { self.parameters.tree_solutions } else { 1 });
        let better = objective.zip(self.best_cost()).map(|it| costs_at_most(it.0, it.1 - 1));
        let assumed = [problem.assumptions, better.as_slice(), more].concat();
        let Some(mut propagation) = self.propagation.take().or_else(|| self.load_propagation())
        else {
            return Status::Unknown;
        };
        if let Some(bound) = propagation.lower_bound(problem) {
            self.report_bound(bound, Vec::new());
        }
        let status =
            propagation.search(number, assumed, &options, |it| self.report_solution(it.clone()));
        self.propagation = Some(propagation);
        status
    }

    /// The work of the learning engine in this search.
    pub(crate) fn learning_work(&self) -> u64 {
        self.learner.as_ref().map_or(0, |learner| learner.search.work() - self.loading_work)
    }

    /// The work of the propagation engine, on the same scale.
    pub(crate) fn propagation_work(&self) -> u64 {
        let nodes = self.learner.as_ref().map_or(0, |learner| learner.statistics().nodes);
        let per_node = self.learning_work() / (nodes + 1);
        self.propagation.as_ref().map_or(0, |propagation| propagation.work(per_node))
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let learning = self.learner().map(Learner::statistics).unwrap_or_default();
        learning + self.propagation.as_ref().map(|it| it.statistics).unwrap_or_default()
    }
}
