//! The learning engine, with the methods of the other one.

use std::collections::BTreeMap;
use std::fmt;

use microcp::kernel::{Priority, Stop};
use microcp::model::flat::{FlatModel, Literal};
use microcp::model::{Model, ModelError, Var};
use microcp::search::{Decision, Goal, Limits, Options, Solution, Status, Summary};

use crate::domains::{IntVar, Predicate};
use crate::engine::{Propagator, PropagatorStatistics};
use crate::search::{Ending, Labelling};
use crate::tactics::{Learner, Temper};

/// A model in the learning engine. What it learns in one search speeds the next.
///
/// Its methods panic if given a variable of another model.
pub struct Solver {
    model: FlatModel,
    learner: Learner,
    /// The variables that tell one solution from another.
    distinct: Vec<Var>,
    core: Vec<Decision>,
    seed: u64,
}

impl Solver {
    /// Flattens a model, [decomposes](crate::Decompose) it and concretizes it.
    ///
    /// A model with a [`custom`](microcp::model::custom) constraint is refused, since that gives no reasons.
    pub fn new(model: Model) -> Result<Solver, ModelError> {
        let model = FlatModel::new(model)?;
        let learner = Learner::new(&model)?;
        Ok(Solver { model, distinct: learner.declared.clone(), learner, core: Vec::new(), seed: 0 })
    }

    /// Searches, and calls `on_solution` with each solution, or with each better one.
    ///
    /// The goal is only advice. Its [`branch`](microcp::search::branch)es and [`label`](microcp::search::label)s,
    /// alone or in a [`sequence`](microcp::search::sequence), take turns with the engine's own ways to
    /// branch. Any other goal is passed over, so one that rules out solutions has no such effect here.
    /// Of the options, the [`Limits`] count.
    pub fn solve(
        &mut self,
        goal: &Goal,
        options: &Options,
        on_solution: impl FnMut(&Solution),
    ) -> Summary {
        self.solve_assuming(&[], goal, options, on_solution)
    }

    /// As [`solve`](Self::solve), among the solutions that agree with `assumptions`. They bind this search only.
    pub fn solve_assuming(
        &mut self,
        assumptions: &[Decision],
        goal: &Goal,
        options: &Options,
        mut on_solution: impl FnMut(&Solution),
    ) -> Summary {
        let limits = Limits::start(options);
        let assumed: Vec<_> =
            assumptions.iter().map(|&decision| self.predicate(decision)).collect();
        let labellings = Labelling::all_of(goal);
        labellings.iter().flat_map(|labelling| &labelling.vars).for_each(|&var| _ = self.var(var));
        self.learner.begin(&labellings, None, Temper::Balanced, self.seed);
        self.learner.search.encoder.engine.store().alarm.stop = limits.stop().clone();

        // While it holds, the solutions so far are excluded.
        let mut is_new = None;
        let (mut last, mut count, mut refuted) = (None, 0, None);
        while refuted.is_none() && count < limits.solutions() && !limits.stop().is_requested() {
            let failures =
                limits.failures().saturating_sub(self.learner.search.statistics.failures);
            match self.learner.step(&assumed, is_new, failures.max(1)) {
                Ending::Solution(values) => {
                    let solution = last.insert(self.learner.solution(&self.model, &values));
                    on_solution(solution);
                    count += 1;
                    if solution.objective().is_none() && count < limits.solutions() {
                        self.exclude(solution, &mut is_new);
                    }
                }
                Ending::Refuted(core) => refuted = Some(core),
                Ending::Paused if self.learner.search.statistics.failures >= limits.failures() => {
                    break;
                }
                Ending::Paused => {}
            }
        }
        let engine = &mut self.learner.search.encoder.engine;
        engine.store().alarm.stop = Stop::new();
        if is_new.is_some_and(|is_new| engine.clause([!is_new]).is_err()) {
            engine.refute();
        }

        let core = refuted.as_deref().filter(|_| last.is_none()).unwrap_or_default();
        // Of the assumptions on one side, the first that is strong enough was the one decided.
        let blamed = |part: &Predicate| {
            assumed.iter().position(|each| each.side == part.side && each.bound >= part.bound)
        };
        let mut places: Vec<_> = core.iter().filter_map(blamed).collect();
        places.sort_unstable();
        places.dedup();
        self.core = places.into_iter().map(|place| assumptions[place]).collect();

        let mut statistics = self.learner.statistics();
        statistics.solutions = count;
        Summary::new(Status::of(last.as_ref(), refuted.is_some()), last, statistics)
    }

    /// After a search that ended [`Unsatisfiable`](Status::Unsatisfiable): some of its assumptions that cannot all hold.
    ///
    /// It is empty if the model was found to have no solution at all.
    pub fn core(&self) -> &[Decision] {
        &self.core
    }

    /// Counts two solutions as one if they agree on `vars`. At first those are all the declared variables.
    pub fn distinguish_by(&mut self, vars: &[Var]) {
        vars.iter().for_each(|&var| _ = self.var(var));
        self.distinct = vars.to_vec();
    }

    /// Seeds the random choices of later searches.
    pub fn seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    /// The concrete variable of a model variable.
    pub fn var(&self, var: Var) -> IntVar {
        assert!(self.model.has(var), "the variable belongs to another model than the solver");
        self.learner.vars[var.index()]
    }

    /// The kernel that runs the propagators.
    pub fn engine(&self) -> &microcp::kernel::Engine {
        &self.learner.search.encoder.engine.kernel
    }

    /// Adds a propagator of your own. It runs at the start, and whenever a bound of `watched` moves.
    pub fn post(&mut self, watched: impl IntoIterator<Item = IntVar>, propagator: impl Propagator) {
        let places = watched.into_iter().map(|x| [x.side, -x.side]);
        self.learner.search.encoder.engine.post_with_changes(Priority::MEDIUM, places, propagator);
    }

    /// What the propagators have done in all searches so far, by [name](Propagator::name).
    pub fn propagator_statistics(&self) -> BTreeMap<&'static str, PropagatorStatistics> {
        self.learner.search.encoder.engine.propagator_statistics()
    }

    /// The checking mode: later searches hold every reason and every nogood against these solutions.
    ///
    /// That is slow. Given all the solutions of a small model, it proves each reason right.
    ///
    /// # Panics
    /// Here, if it comes too late, after a search, or if the built-in constraints reject one of the solutions. In a search, as soon as a reason
    /// names a predicate that did not hold, or anything that is inferred cuts off one of them.
    pub fn check_against(&mut self, solutions: &[Solution]) {
        self.learner.check_against(&self.model, solutions);
    }

    /// How many times the [checking mode](Self::check_against) has held something against a solution.
    pub fn checks(&self) -> u64 {
        self.learner.search.witnesses.checks
    }

    fn predicate(&mut self, decision: Decision) -> Predicate {
        let x = self.var(decision.var());
        let search = &mut self.learner.search;
        match Literal::from(decision) {
            Literal::AtMost(_, value) => x.at_most(value),
            Literal::Equal(_, value) => {
                let known = search.encoder.engine.domains().variables();
                let equal = search.encoder.equals(x, value);
                if search.encoder.engine.domains().variables() > known {
                    search.witnesses.extend(|values| (x.value_in(values) == value).into());
                }
                equal
            }
            _ => !self.predicate(!decision),
        }
    }

    fn exclude(&mut self, solution: &Solution, is_new: &mut Option<Predicate>) {
        let values = self.distinct.iter().map(|&var| (self.var(var), solution[var]));
        let same = self.learner.fixing(values);
        let search = &mut self.learner.search;
        let is_new = *is_new.get_or_insert_with(|| {
            search.witnesses.extend(|_| 0);
            search.encoder.boolean()
        });
        if search.encoder.clause(same.into_iter().chain([is_new]).map(|each| !each)).is_err() {
            search.encoder.engine.refute();
        }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solver").field("objective", &self.model.objective()).finish_non_exhaustive()
    }
}
