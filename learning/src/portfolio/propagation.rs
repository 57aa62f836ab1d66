//! The turns of the engine that does not learn. Its nodes are cheaper, and its constraints prune more.

use std::cell::RefCell;
use std::rc::Rc;

use microcp::fd::Event;
use microcp::kernel::Priority;
use microcp::model::flat::Role;
use microcp::model::{Direction, Var};
use microcp::search::{
    BlackBox, Decision, Goal, Options, Solver, Statistics, Status, Summary, post, sequence,
};

use super::Portfolio;
use super::board::{AnyBoard, News};
use crate::tactics::{Neighbourhoods, Probe};

/// The failures of a search's first turn, and how they grow. Each turn starts from the root.
const FIRST_FAILURES: f64 = 100.0;
const GROWTH: f64 = 1.3;
const NEIGHBOURHOOD_FAILURES: u64 = 200;
/// A turn ends after this many solutions, so that the next can ask for a bigger step.
const SOLUTIONS_PER_TURN: u64 = 8;

pub(super) struct Propagation {
    solver: Solver,
    /// The searches, each with the failures of its next turn.
    goals: Vec<(Goal, f64)>,
    objective: Option<(Direction, Var)>,
    neighbourhoods: Neighbourhoods,
    relaxed: Vec<Var>,
    probe: Probe,
    news: Rc<RefCell<News>>,
    pub(super) statistics: Statistics,
}

fn costs_at_most((direction, var): (Direction, Var), cost: i64) -> Decision {
    if direction == Direction::Minimize {
        Decision::at_most(var, cost)
    } else {
        !Decision::at_most(var, -cost - 1)
    }
}

impl Propagation {
    pub(super) fn new(
        portfolio: &Portfolio,
        news: Rc<RefCell<News>>,
        board: &AnyBoard,
        seed: u64,
    ) -> Propagation {
        let mut solver = Solver::new(portfolio.model.clone().into()).expect("the model is flat");
        let objective = portfolio.model.objective();
        // This keeps the bound current within a turn, whichever thread improves it.
        let bound = objective.map(|(direction, var)| {
            let cost =
                if direction == Direction::Minimize { solver.var(var) } else { -solver.var(var) };
            let (news, cp) = (news.clone(), solver.engine_mut());
            let bound = cp.closure(Priority::HIGH, move |cp| {
                news.borrow().cost().map_or(Ok(()), |best| cost.set_max(cp, best - 1))
            });
            cost.watch(cp, Event::Bounds, bound);
            bound
        });
        let refresh = post(move |solver| {
            bound.into_iter().for_each(|bound| solver.engine_mut().schedule(bound));
            Ok(())
        });
        solver.engine_mut().stop_on(board.limits.stop().clone());
        let _ = solver.engine_mut().propagate();

        let declared =
            portfolio.model.variables().filter(|variable| variable.role == Role::Declared);
        let declared: Vec<_> = declared.map(|variable| variable.var).collect();
        let mut goals: Vec<_> =
            portfolio.searches.iter().map(|search| search(&mut solver, seed)).collect();
        if goals.is_empty() {
            goals.push(BlackBox::WeightedDegree.goal(&mut solver, &declared, seed));
        }
        let told: Vec<_> = portfolio
            .labellings
            .iter()
            .flat_map(|labelling| labelling.vars.iter().copied())
            .collect();
        let relaxation = portfolio.relaxation.as_ref();
        Propagation {
            solver,
            goals: goals
                .into_iter()
                .map(|goal| (sequence([refresh.clone(), goal]), FIRST_FAILURES))
                .collect(),
            objective,
            neighbourhoods: Neighbourhoods::new(seed, relaxation.map(|relaxation| relaxation.1)),
            relaxed: relaxation
                .map_or(if told.is_empty() { declared } else { told }, |it| it.0.clone()),
            probe: Probe::default(),
            news,
            statistics: Statistics::default(),
        }
    }

    /// A turn of one search on the whole problem. It tells whether it found a better solution.
    pub(super) fn search(&mut self, number: usize, board: &AnyBoard) -> bool {
        let (best, floor) = (self.news.borrow().cost(), self.news.borrow().floor);
        let step = self.objective.zip(best).and_then(|(objective @ (direction, var), best)| {
            let least = if direction == Direction::Minimize {
                self.solver.min(var)
            } else {
                -self.solver.max(var)
            };
            Some((objective, self.probe.target(least.max(floor.unwrap_or(least)), best)?))
        });
        let assumed =
            Vec::from_iter(step.map(|(objective, target)| costs_at_most(objective, target)));
        let (has_found, status) = self.turn(number, assumed, self.goals[number].1 as u64, board);
        match (status, step) {
            (Status::Unsatisfiable, Some((_, target))) => board.floors.notify(target + 1),
            (Status::Unsatisfiable | Status::Optimal, _) => board.close(),
            (Status::Unknown, None) => self.goals[number].1 *= GROWTH,
            _ => {}
        }
        self.probe.record(has_found);
        has_found
    }

    /// A turn around the best solution.
    pub(super) fn search_neighbourhood(&mut self, board: &AnyBoard) -> bool {
        let Some(values) = self.news.borrow().best.as_ref().map(|best| best.values(&self.relaxed))
        else {
            return false;
        };
        let kept = self
            .neighbourhoods
            .pick(&values)
            .into_iter()
            .map(|at| Decision::equal(self.relaxed[at], values[at]));
        let (has_found, status) = self.turn(0, kept.collect(), NEIGHBOURHOOD_FAILURES, board);
        if !has_found {
            self.neighbourhoods.adapt(status == Status::Unsatisfiable);
        }
        has_found
    }

    fn turn(
        &mut self,
        number: usize,
        assumed: Vec<Decision>,
        failures: u64,
        board: &AnyBoard,
    ) -> (bool, Status) {
        let assume = post(move |solver| {
            assumed
                .iter()
                .try_for_each(|&decision| decision.literal(solver).set(solver.engine_mut(), true))
        });
        let failures =
            failures.min(board.limits.failures().saturating_sub(self.statistics.failures));
        let options = Options::new()
            .stop_on(board.limits.stop().clone())
            .failure_limit(failures)
            .solution_limit(SOLUTIONS_PER_TURN);
        let mut has_found = false;
        let goal = sequence([assume, self.goals[number].0.clone()]);
        let options = if self.objective.is_some() { options } else { options.solution_limit(1) };
        let Summary { status, statistics, .. } =
            self.solver.solve(&goal, &options, |solution| has_found |= board.offer(solution));
        self.statistics = self.statistics + statistics;
        // The engine counts its events from the start, and not for each search.
        (self.statistics.events, self.statistics.restarts) =
            (statistics.events, self.statistics.restarts + 1);
        (has_found, status)
    }

    pub(super) fn propagators(&self) -> usize {
        self.solver.engine().closure_count()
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
