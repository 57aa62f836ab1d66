//! One thread's engine that does not learn. Its nodes are cheaper, and its constraints prune more.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use microcp::fd::Event;
use microcp::kernel::{Priority, Stop};
use microcp::model::Direction;
use microcp::search::{
    BlackBox, Decision, Goal, Options, Solution, Solver, Statistics, Status, Summary, dynamic,
    post, sequence, succeed, try_value,
};

use super::ObjectiveStep;
use super::fuse::Fuse;
use crate::problem::{Problem, declared, stopping_on};

pub(crate) struct Propagation {
    pub(super) solver: Solver,
    /// The user's searches, or else dom/wdeg.
    pub(super) goals: Vec<Goal>,
    /// What the next turn tries first.
    hints: Option<Goal>,
    pub(crate) step: ObjectiveStep,
    pub(super) statistics: Statistics,
    fuse: Rc<Fuse>,
}

/// A goal that makes the decisions true, with no choice.
pub(crate) fn assume(decisions: Vec<Decision>) -> Goal {
    post(move |solver| {
        decisions.iter().try_for_each(|each| each.literal(solver).set(solver.engine_mut(), true))
    })
}

impl Propagation {
    /// It keeps below `best_cost` even within a turn, whichever thread lowers that.
    ///
    /// There is none if `stop` cuts the loading short.
    pub(super) fn new(
        problem: &Problem,
        best_cost: Arc<AtomicI64>,
        stop: &Stop,
        seed: u64,
    ) -> Option<Propagation> {
        let mut solver = Solver::new(stopping_on(problem.model().clone(), stop)).ok()?;
        let bound = problem.model().objective().map(|(direction, var)| {
            let cost =
                if direction == Direction::Minimize { solver.var(var) } else { -solver.var(var) };
            let cp = solver.engine_mut();
            let bound = cp.closure(Priority::HIGH, move |cp| {
                let most = best_cost.load(Ordering::Relaxed) - 1;
                if most < cost.max(cp) { cost.set_max(cp, most) } else { Ok(()) }
            });
            cost.watch(cp, Event::Bounds, bound);
            bound
        });
        let refresh = post(move |solver| {
            bound.into_iter().for_each(|bound| solver.engine_mut().schedule(bound));
            Ok(())
        });
        let fuse = Fuse::post(&mut solver, problem);
        solver.engine_mut().stop_on(stop.clone());
        let _ = solver.engine_mut().propagate();

        let mut goals = Vec::from_iter(problem.searches.iter().map(|make| make(&mut solver, seed)));
        if goals.is_empty() {
            let declared = Vec::from_iter(declared(problem.model()));
            goals.push(BlackBox::WeightedDegree.goal(&mut solver, &declared, seed));
        }
        let hints = problem.settings.hints().into_iter().map(|(var, value)| {
            dynamic(move |solver| match solver.contains(var, value) && !solver.is_fixed(var) {
                true => try_value(var, value),
                false => succeed(),
            })
        });
        Some(Propagation {
            solver,
            goals: goals.into_iter().map(|goal| sequence([refresh.clone(), goal])).collect(),
            hints: Some(sequence(hints)),
            step: ObjectiveStep::default(),
            statistics: Statistics::default(),
            fuse,
        })
    }

    /// Runs one of its searches from the root.
    pub(super) fn search(
        &mut self,
        number: usize,
        assumed: Vec<Decision>,
        options: &Options,
        on_solution: impl FnMut(&Solution),
    ) -> Status {
        let goal = [assume(assumed)].into_iter().chain(self.hints.take());
        let goal = sequence(goal.chain([self.goals[number].clone()]));
        self.fuse.reset();
        let Summary { status, statistics, solution, .. } =
            self.solver.solve(&goal, options, on_solution);
        self.statistics = self.statistics + statistics;
        // The engine counts its events from the start, and not for each search.
        self.statistics.events = statistics.events;
        self.statistics.restarts += 1;
        // After that, every node has looked like a failure.
        if self.fuse.has_blown() { Status::of(solution.as_ref(), false) } else { status }
    }

    /// The least cost that its root allows.
    pub(super) fn lower_bound(&self, problem: &Problem) -> Option<i64> {
        problem.model().objective().map(|(direction, var)| match direction {
            Direction::Minimize => self.solver.min(var),
            Direction::Maximize => -self.solver.max(var),
        })
    }

    /// On the learning engine's scale, given what a node costs there.
    pub(super) fn work(&self, per_node: u64) -> u64 {
        let events = self.statistics.events;
        let counted = 30 * events.propagations()
            + 3 * events.ticks
            + 100 * self.statistics.nodes
            + 30_000 * self.statistics.restarts;
        counted.max(per_node * self.statistics.nodes)
    }
}
