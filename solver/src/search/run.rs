//! One thread's search: branch and bound over the explorer, under the limits.

use std::cell::Cell;
use std::rc::Rc;

use super::explorer::{Explorer, Side};
use super::goal::{Choice, Machine, Reached};
use super::incumbent::Incumbent;
use super::parallel::{Pool, Turn};
use super::{
    Controller, Decision, Goal, Node, NodeKind, Options, Solution, Solver, Statistics, ValueOrder,
    VariableOrder, branch, label, sequence,
};
use crate::fd::{BoolVar, IntVar};
use crate::kernel::{self, Outcome, Stop, Subscription};
use crate::model::{Direction, ObjectiveValue};

/// Why a pass over the tree ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Exhausted,
    /// It skipped branches for their discrepancies.
    Skipped,
    /// It had its share of failures.
    Cutoff,
    Stopped,
}

/// A choice, and the bound that was posted before the branch that the path takes.
type Taken = (Choice, Option<ObjectiveValue>);

pub(super) struct Run<'a> {
    solver: &'a mut Solver,
    goal: Goal,
    options: &'a Options,
    incumbent: &'a Incumbent<dyn FnMut(&Solution) + 'a>,
    thread: usize,
    objective: Option<(Direction, IntVar)>,
    best: Rc<Cell<Option<ObjectiveValue>>>,
    _bounds: Subscription,
    /// The count of failures that ends the current pass.
    cutoff: u64,
    statistics: Statistics,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        solver: &'a mut Solver,
        goal: &Goal,
        options: &'a Options,
        incumbent: &'a Incumbent<dyn FnMut(&Solution) + 'a>,
        thread: usize,
    ) -> Self {
        solver.engine_mut().stop_on(incumbent.stop.clone());
        let best = Rc::new(Cell::new(None));
        let _bounds = incumbent.bounds.whenever({
            let best = best.clone();
            move |value| best.set(Some(value))
        });
        best.set(incumbent.best().and_then(|solution| solution.objective));
        let goal = completed(goal, solver);
        Run {
            objective: solver
                .concrete
                .objective
                .map(|(direction, var)| (direction, solver.var(var))),
            solver,
            goal,
            options,
            incumbent,
            thread,
            best,
            _bounds,
            cutoff: u64::MAX,
            statistics: Statistics::default(),
        }
    }

    pub(super) fn finish(self) -> Statistics {
        let cp = self.solver.engine_mut();
        cp.stop_on(Stop::new());
        Statistics { peak_trail: cp.peak_trail(), events: cp.event_counts(), ..self.statistics }
    }

    /// Makes as many passes as the options ask for, and tells whether they covered the whole tree.
    pub(super) fn search(&mut self) -> bool {
        let is_limited = self.options.controller == Controller::LimitedDiscrepancy;
        let mut discrepancies = if is_limited { 0 } else { usize::MAX };
        loop {
            if self.options.neighbourhoods.is_some() && self.best.get().is_some() {
                return self.search_neighbourhoods();
            }
            // Without an objective, only a pass that has found nothing can start over and repeat nothing.
            let may_restart = self.statistics.solutions == 0 || self.best.get().is_some();
            let restarts = self.options.restarts.filter(|_| may_restart);
            self.allow(
                restarts.map_or(u64::MAX, |restarts| restarts.cutoff(self.statistics.restarts)),
            );
            match self.pass(&[], &[], discrepancies, None) {
                End::Exhausted => return true,
                End::Stopped => return false,
                End::Skipped => discrepancies += 1,
                End::Cutoff => self.statistics.restarts += 1,
            }
        }
    }

    fn search_neighbourhoods(&mut self) -> bool {
        let Some(neighbourhoods) = &self.options.neighbourhoods else {
            return false;
        };
        for round in 0..neighbourhoods.rounds {
            let Some(best) = self.incumbent.best() else {
                break;
            };
            let fragment = (neighbourhoods.fragment)(round, &best);
            self.statistics.restarts += 1;
            self.allow(neighbourhoods.failures);
            match self.pass(&fragment, &[], usize::MAX, None) {
                End::Stopped => break,
                End::Exhausted if fragment.is_empty() || self.bound_is_refuted() => return true,
                _ => {}
            }
        }
        false
    }

    fn bound_is_refuted(&mut self) -> bool {
        self.solver.engine_mut().push();
        let is_refuted =
            self.post_bound(self.best.get()).is_err() && self.solver.engine().has_failed();
        self.solver.engine_mut().pop();
        is_refuted
    }

    fn allow(&mut self, failures: u64) {
        self.cutoff = self.statistics.failures.saturating_add(failures);
    }

    /// Explores under `assumptions`, below the end of `route`, and comes back to the root.
    pub(super) fn pass(
        &mut self,
        assumptions: &[Decision],
        route: &[Turn],
        discrepancies: usize,
        pool: Option<&Pool>,
    ) -> End {
        let cp = self.solver.engine_mut();
        if cp.propagate().is_err() {
            if !cp.has_failed() {
                return End::Stopped;
            }
            self.visit(&Explorer::new(0), || NodeKind::Failure);
            return End::Exhausted;
        }
        let root = cp.depth();
        cp.push();
        // A route brings its own bounds.
        let mut outcome = self.post_bound(self.best.get().filter(|_| route.is_empty()));
        for assumption in assumptions {
            outcome = outcome.and_then(|()| self.enforce(assumption.literal(self.solver)));
        }
        let end = self.explore(outcome, route, discrepancies, pool);
        while self.solver.engine().depth() > root {
            self.solver.engine_mut().pop();
        }
        end
    }

    fn explore(
        &mut self,
        mut outcome: Outcome,
        route: &[Turn],
        discrepancies: usize,
        pool: Option<&Pool>,
    ) -> End {
        self.solver.has_recomputed = false;
        let mut machine = Machine::new(self.goal.clone());
        let mut explorer = Explorer::<Taken>::new(discrepancies);
        let mut is_visited = false;
        loop {
            while outcome.is_err() {
                if self.incumbent.stop.is_requested() {
                    return End::Stopped;
                } else if !std::mem::take(&mut is_visited) {
                    self.visit(&explorer, || NodeKind::Failure);
                }
                let Some(taken) = explorer.backtrack(self.solver.engine_mut()) else {
                    if self.recompute(&mut explorer) {
                        is_visited = true;
                        continue;
                    }
                    return if explorer.has_skipped() { End::Skipped } else { End::Exhausted };
                };
                if self.options.failures.is_some_and(|limit| self.statistics.failures >= limit) {
                    return End::Stopped;
                } else if self.statistics.failures >= self.cutoff {
                    return End::Cutoff;
                }
                kernel::deliver();
                taken.1 = self.best.get();
                outcome = self.take(&mut machine, taken, Side::Right);
            }
            if let Some(pool) = pool {
                pool.feed(&mut explorer);
            }
            let depth = explorer.path().len();
            outcome = match machine.advance(self.solver, depth) {
                Reached::Choice(choice) if depth < route.len() => {
                    self.visit(&explorer, || NodeKind::Choice);
                    let Turn { decision, side, bound } = route[depth];
                    let (taken, counted) =
                        (explorer.follow((choice, bound), side), self.statistics);
                    taken.0.decision = decision;
                    let outcome = self.take(&mut machine, taken, side);
                    // The thread that gave the route away has counted all but its last turn.
                    self.statistics.choices = counted.choices;
                    self.statistics.nodes -= u64::from(depth + 1 < route.len());
                    outcome
                }
                Reached::Choice(choice) => {
                    self.visit(&explorer, || NodeKind::Choice);
                    self.statistics.peak_depth = self.statistics.peak_depth.max(depth + 1);
                    kernel::deliver();
                    // The first way of a `once` must not depend on the discrepancies left.
                    let taken = explorer.descend(
                        self.solver.engine_mut(),
                        (choice, self.best.get()),
                        choice.is_in_once,
                        |before| choice.continues(&before.0),
                    );
                    self.take(&mut machine, taken, Side::Left)
                }
                Reached::Commit(depth) => {
                    explorer.commit(depth);
                    Ok(())
                }
                Reached::Failure => {
                    self.statistics.failures += u64::from(self.solver.engine().has_failed());
                    Err(kernel::Fail)
                }
                Reached::Solution => {
                    let objective = |(_, x): (_, IntVar)| x.min(self.solver.engine());
                    self.visit(&explorer, || NodeKind::Solution(self.objective.map(objective)));
                    is_visited = true;
                    // An earlier wave of limited discrepancy has delivered those with fewer.
                    let is_repeat = discrepancies != usize::MAX
                        && explorer.discrepancies() < discrepancies
                        && self.statistics.solutions > 0;
                    if !self.deliver_solution(is_repeat) {
                        return End::Stopped;
                    }
                    Err(kernel::Fail)
                }
            };
        }
    }

    /// Rebuilds the state of the last choice, if the explorer has stopped for that. It saves on the way,
    /// at half of the distance that is left each time, for the choices that backtracking comes to next.
    #[cold]
    fn recompute(&mut self, explorer: &mut Explorer<Taken>) -> bool {
        let Some(depths) = explorer.rewind(self.solver.engine_mut()) else { return false };
        self.solver.has_recomputed = true;
        let halfway = |depth: usize| (depth + depths.end).div_ceil(2);
        let mut next_save = halfway(depths.start);
        for depth in depths.clone() {
            let (choice, bound) = explorer.path()[depth].choice;
            let literal = choice.decision.map_or(BoolVar::TRUE, |left| left.literal(self.solver));
            if self.post_bound(bound).and_then(|()| self.enforce(literal)).is_err() {
                explorer.cut(depth);
                break;
            } else if depth + 1 == next_save {
                explorer.save(self.solver.engine_mut(), next_save);
                next_save = halfway(next_save);
            }
        }
        true
    }

    /// Tells of the node at the end of the explorer's path.
    #[inline]
    fn visit(&self, explorer: &Explorer<Taken>, kind: impl FnOnce() -> NodeKind) {
        self.solver.informers.visited.notify_with(|| {
            let (depth, last) = (explorer.path().len(), explorer.path().last());
            let is_right = last.is_some_and(|step| step.side == Side::Right);
            let decision = last.and_then(|step| step.choice.0.decision);
            let decision = decision.map(|left| if is_right { !left } else { left });
            Node { depth, is_right, decision, kind: kind() }
        });
    }

    /// Posts the bound, and then a branch's decision.
    #[inline]
    fn take(&mut self, machine: &mut Machine, (choice, bound): &Taken, side: Side) -> Outcome {
        machine.resume(choice, if side == Side::Left { choice.left } else { choice.right });
        self.statistics.nodes += 1;
        self.post_bound(*bound)?;
        self.statistics.choices += u64::from(side == Side::Left);
        let Some(decision) =
            choice.decision.map(|decision| if side == Side::Left { decision } else { !decision })
        else {
            return self.solver.engine_mut().propagate();
        };
        self.solver.informers.deciding.notify_with(|| decision);
        let before = self.solver.engine().event_counts().propagations();
        let outcome = self.enforce(decision.literal(self.solver));
        let taken = || self.solver.engine().event_counts().propagations() - before;
        self.solver.informers.propagated.notify_with(taken);
        if outcome.is_ok() {
            self.solver.informers.decided.notify_with(|| decision);
        } else if self.solver.engine().has_failed() {
            self.statistics.failures += 1;
            self.solver.informers.failed.notify_with(|| decision);
        }
        outcome
    }

    #[inline(always)]
    fn post_bound(&mut self, bound: Option<ObjectiveValue>) -> Outcome {
        let (Some(bound), Some((direction, x))) = (bound, &self.objective) else {
            return Ok(());
        };
        let better = match direction {
            Direction::Minimize => x.at_most(bound.value() - 1),
            Direction::Maximize => !x.at_most(bound.value()),
        };
        if better.is_true(self.solver.engine()) { Ok(()) } else { self.enforce(better) }
    }

    #[inline]
    fn enforce(&mut self, literal: BoolVar) -> Outcome {
        let (cp, mut is_posted) = (&mut self.solver.concrete.engine, false);
        let outcome = cp.enforce(|cp| literal.set(cp, true).map(|()| is_posted = true));
        if is_posted && cp.has_failed() {
            self.solver.informers.conflict.notify_with(|| cp.running());
        }
        outcome
    }

    /// Tells whether to go on.
    fn deliver_solution(&mut self, is_repeat: bool) -> bool {
        let solution = self.solver.solution();
        match solution.objective {
            None if is_repeat => return true,
            None => self.cutoff = u64::MAX,
            Some(_) if self.options.neighbourhoods.is_some() && self.best.get().is_none() => {
                self.cutoff = 0
            }
            Some(_) => {}
        }
        self.statistics.solutions += 1;
        self.solver.informers.solved.notify_with(|| solution.clone());
        self.incumbent.offer(solution, self.thread)
    }
}

/// The goal, then the variables that it leaves open, and last the objective, from its best value.
fn completed(goal: &Goal, solver: &Solver) -> Goal {
    let objective = solver.concrete.objective;
    let is_objective = |var| {
        objective.is_some_and(|(_, objective)| solver.var(objective).shares_domain(solver.var(var)))
    };
    let rest = label(solver.concrete.declared.iter().filter(|&&var| !is_objective(var)));
    let last = objective.map(|(direction, var)| {
        branch(
            [var],
            VariableOrder::Input,
            if direction == Direction::Minimize { ValueOrder::Min } else { ValueOrder::Max },
        )
    });
    // An objective such as `[x = 3]` can be fixed while its variable is not.
    let behind = label(solver.concrete.declared.iter().filter(|&&var| is_objective(var)));
    sequence([goal.clone(), rest].into_iter().chain(last).chain([behind]))
}
