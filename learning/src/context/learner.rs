//! The learning engine of one thread, which all of that thread's learning workers dive on.

use microcp::kernel::Stop;
use microcp::model::flat::{FlatModel, Literal};
use microcp::model::{ModelError, Var};
use microcp::search::{Decision, Solution, Statistics, ValueOrder};

use super::ObjectiveStep;
use crate::domains::{IntVar, Predicate};
use crate::load::{Concrete, Objective};
use crate::parameters::Parameters;
use crate::problem::{Problem, declared};
use crate::search::{Advice, Cores, Dive, Ending, Search};

pub(crate) struct Learner {
    pub(crate) search: Search,
    /// By the index of the model's variable.
    pub(crate) vars: Vec<IntVar>,
    pub(crate) declared: Vec<Var>,
    pub(crate) objective: Option<Objective>,
    pub(crate) cores: Option<Cores>,
    /// The LP has not been found useless.
    pub(crate) may_have_lp: bool,
    pub(crate) step: ObjectiveStep,
    /// The best cost so far, by whomever.
    pub(super) best: Option<i64>,
    /// Whether it ends with this search, so that its root may hold what only this search asks for.
    pub(super) is_disposable: bool,
    /// The user's, until the root holds them.
    pub(crate) assumptions: Vec<Predicate>,
    /// Its root holds an assumption, or excludes a listed solution.
    pub(super) is_narrowed: bool,
    /// While it holds, the listed solutions are excluded.
    pub(super) is_new: Option<Predicate>,
    /// What the next dive tries first. Saved phases carry it on from there.
    pub(crate) hints: Vec<Predicate>,
}

impl Learner {
    /// There is none if `stop` cuts the loading short.
    pub(crate) fn new(
        model: &FlatModel,
        parameters: &Parameters,
        stop: &Stop,
    ) -> Result<Option<Learner>, ModelError> {
        let Some(Concrete { mut encoder, vars, objective }) =
            Concrete::new(model, parameters, stop)?
        else {
            return Ok(None);
        };
        if objective.is_none() {
            encoder.sums = Vec::new();
        }
        Ok(Some(Learner {
            search: Search::new(encoder),
            vars,
            declared: declared(model).collect(),
            cores: objective.clone().map(Cores::new),
            may_have_lp: objective.is_some(),
            objective,
            step: ObjectiveStep::default(),
            best: None,
            is_disposable: false,
            assumptions: Vec::new(),
            is_narrowed: false,
            is_new: None,
            hints: Vec::new(),
        }))
    }

    /// Starts a search. The nogoods, activities and cores of earlier ones stay.
    pub(super) fn begin(&mut self, problem: &Problem, stop: &Stop, seed: u64) {
        self.assumptions = problem.assumptions.iter().map(|&each| self.predicate(each)).collect();
        self.hints = self.fixing(problem.settings.hints());
        (self.best, self.step) = Default::default();

        let search = &mut self.search;
        search.begin(stop, seed);
        search.advice = Advice::new(&problem.settings.labellings, &self.vars, &search.encoder);
        let objective = self.objective.iter();
        for x in objective.flat_map(|it| it.terms.iter().map(|term| term.1.into()).chain([it.cost]))
        {
            search.phases.wish(x, search.encoder.bounds(x).0.max(-(1 << 32)));
        }
        for (x, value) in search.advice.vars() {
            let (min, max) = search.encoder.bounds(x);
            let is_high = matches!(value, ValueOrder::Max | ValueOrder::ReverseSplit);
            search.phases.wish(x, if is_high { max } else { min });
        }
        let cost = self.objective.as_ref().map(|objective| objective.cost.side.variable());
        let advised = search.advice.vars().map(|(x, _)| x.side.variable());
        search.first_variables = advised.filter(|&variable| Some(variable) != cost).collect();
    }

    /// Ends a search, and leaves the engine ready for another.
    pub(super) fn end(&mut self) {
        self.search.encoder.engine.store().alarm.stop = Stop::new();
        if let Some(is_new) = self.is_new.take() {
            self.require([!is_new]);
        }
    }

    /// Lets a worker search in its own `way`, from a dive of so many failures. A solution is better than any before it.
    pub(super) fn dive(
        &mut self,
        failures: u64,
        way: impl FnOnce(&mut Learner, Dive) -> Ending,
    ) -> Ending {
        let variables = self.search.encoder.engine.domains().variables() as u64;
        let (hints, assumptions) = (std::mem::take(&mut self.hints), self.assumptions.clone());
        let dive = Dive {
            premise: self.better().filter(|_| !self.is_disposable).or(self.is_new),
            assumptions: &assumptions,
            wishes: &hints,
            follows_best: true,
            failures,
            // This only ends a dive that propagates without end, and doubles in case that was no such dive.
            work: self.search.work() / 2 + 2_000 * variables + self.parameters().dive_work,
            ..Dive::default()
        };
        self.search.statistics.restarts += 1;
        match (way(self, dive), self.better()) {
            (Ending::Solution(values), Some(better)) if !better.holds_in(&values) => Ending::Paused,
            (Ending::Solution(values), _) => {
                if let Some(cost) = self.objective.as_ref().map(|it| it.cost.value_in(&values)) {
                    self.search.phases.best.clone_from(&values);
                    self.improve_on(cost);
                }
                Ending::Solution(values)
            }
            (ending, _) => ending,
        }
    }

    /// Dives under `more` assumptions, and tells whether those were refuted, which ends nothing.
    pub(crate) fn try_with(&mut self, more: &[Predicate], dive: Dive) -> (Ending, bool) {
        let assumptions = [dive.assumptions, more].concat();
        match self.search.dive(Dive { assumptions: &assumptions, ..dive }) {
            Ending::Refuted(core) if !core.is_empty() => (Ending::Paused, true),
            ending => (ending, false),
        }
    }

    /// The predicates that give variables their values, but for those that the root has lost.
    pub(crate) fn fixing(&self, values: impl IntoIterator<Item = (Var, i64)>) -> Vec<Predicate> {
        let (encoder, mut predicates) = (&self.search.encoder, Vec::new());
        let values = values.into_iter().map(|(var, value)| (self.vars[var.index()], value));
        for (x, value) in values.filter(|&(x, value)| encoder.can_equal(x, value)) {
            match encoder.known_equality(x, value) {
                Some(equal) => predicates.push(equal),
                None => predicates.extend([x.at_least(value), x.at_most(value)]),
            }
        }
        predicates
    }

    fn predicate(&mut self, decision: Decision) -> Predicate {
        let (x, search) = (self.vars[decision.var().index()], &mut self.search);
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

    /// The user's assumptions that are in a core.
    pub(super) fn blamed(&self, core: &[Predicate], assumptions: &[Decision]) -> Vec<Decision> {
        let mut parts = core.to_vec();
        parts.sort_unstable();
        // Of the assumptions on one side, the first that is strong enough was the one decided.
        let mut is_open = vec![true; parts.len()];
        let mut is_blamed = |each: &Predicate| {
            let first = parts.partition_point(|part| part.side < each.side);
            let end = parts.partition_point(|part| part <= each);
            let was_open = is_open[first..end].contains(&true);
            is_open[first..end].fill(false);
            was_open
        };
        let pairs = self.assumptions.iter().zip(assumptions);
        pairs.filter(|pair| is_blamed(pair.0)).map(|pair| *pair.1).collect()
    }

    pub(crate) fn parameters(&self) -> &Parameters {
        &self.search.encoder.engine.parameters
    }

    pub(crate) fn best(&self) -> Option<i64> {
        self.best
    }

    /// No solution that is still wanted costs less.
    pub(crate) fn lower_bound(&self) -> Option<i64> {
        Some(self.search.encoder.bounds(self.objective.as_ref()?.cost).0)
    }

    pub(super) fn solution(&self, model: &FlatModel, values: &[i64]) -> Solution {
        Solution::new(model, |var| self.vars[var.index()].value_in(values))
    }

    pub(super) fn statistics(&self) -> Statistics {
        let (mut statistics, kernel) = (self.search.statistics, &self.search.encoder.engine.kernel);
        (statistics.nodes, statistics.events, statistics.peak_trail) =
            (statistics.choices + statistics.failures, kernel.event_counts(), kernel.peak_trail());
        statistics.restarts = statistics.restarts.saturating_sub(1);
        statistics
    }
}
