//! A search of the learning engine: whose turn it is, and what each turn was worth.

use microcp::model::flat::{FlatModel, Role};
use microcp::model::{ModelError, Var};
use microcp::search::{Restarts, Statistics, ValueOrder};

use super::cores::Cores;
use super::{Neighbourhoods, Probe, Schedule, Tactic, Temper};
use crate::domains::{IntVar, Predicate};
use crate::load::{Concrete, Objective};
use crate::search::{Advice, Dive, Ending, Labelling, Search};

/// The relaxation's work counts so many times once other means have proved a higher floor.
const COST_WHEN_OUTDONE: u64 = 8;

/// Variables to free around the best solution, and the chance in a hundred that each is kept.
pub(crate) type Freed = (Vec<Var>, u8);

pub(crate) struct Learner {
    pub(crate) search: Search,
    /// By the index of the model's variable.
    pub(crate) vars: Vec<IntVar>,
    pub(crate) declared: Vec<Var>,
    pub(super) objective: Option<Objective>,
    /// The best cost so far, by whomever.
    pub(super) best: Option<i64>,
    /// Whether every later search wants a better solution too, so that the root may have the bound.
    pub(crate) is_committed: bool,
    pub(super) schedule: Schedule<Tactic>,
    /// For each tactic, its dives so far.
    dives: [u64; Tactic::ALL.len()],
    cores: Option<Cores>,
    /// The linear relaxation has not yet been found useless.
    pub(super) is_linear: bool,
    pub(super) neighbourhoods: Neighbourhoods,
    pub(super) relaxed: Vec<IntVar>,
    pub(super) probe: Probe,
    /// What the next dive tries first. Saved phases carry it on from there.
    pub(crate) hints: Vec<Predicate>,
}

impl Learner {
    pub(crate) fn new(model: &FlatModel) -> Result<Learner, ModelError> {
        let Concrete { mut encoder, vars, objective } =
            Concrete::new(model, &Default::default(), &Default::default())?
                .expect("nobody holds the stop");
        if objective.is_none() {
            encoder.sums = Vec::new();
        }
        let declared = model.variables().filter(|variable| variable.role == Role::Declared);
        Ok(Learner {
            search: Search::new(encoder),
            vars,
            declared: declared.map(|variable| variable.var).collect(),
            cores: objective.clone().map(Cores::new),
            is_linear: objective.is_some(),
            objective,
            best: None,
            is_committed: false,
            schedule: Schedule::new([]),
            dives: Default::default(),
            neighbourhoods: Neighbourhoods::new(0, None),
            relaxed: Vec::new(),
            probe: Probe::default(),
            hints: Vec::new(),
        })
    }

    /// Starts a search. The nogoods, activities and cores of earlier ones stay.
    pub(crate) fn begin(
        &mut self,
        labellings: &[Labelling],
        relaxation: Option<&Freed>,
        temper: Temper,
        seed: u64,
    ) {
        let search = &mut self.search;
        search.advice = Advice::new(labellings, &self.vars, &search.encoder);
        search.statistics = Statistics::default();
        search.phases.best.clear();
        let terms = self
            .objective
            .iter()
            .flat_map(|it| it.terms.iter().map(|term| term.1.into()).chain([it.cost]));
        for x in terms {
            search.phases.wish(x, search.encoder.bounds(x).0.max(-(1 << 32)));
        }
        for (x, value) in search.advice.vars() {
            let (min, max) = search.encoder.bounds(x);
            search.phases.wish(
                x,
                if matches!(value, ValueOrder::Max | ValueOrder::ReverseSplit) { max } else { min },
            );
        }
        let cost = self.objective.as_ref().map(|objective| objective.cost.side.variable());
        let told: Vec<_> = search
            .advice
            .vars()
            .map(|(x, _)| x)
            .filter(|x| Some(x.side.variable()) != cost)
            .collect();
        search.first_variables = told.iter().map(|x| x.side.variable()).collect();

        let concrete = |vars: &[Var]| Vec::from_iter(vars.iter().map(|var| self.vars[var.index()]));
        self.relaxed = match relaxation {
            Some((vars, _)) => concrete(vars),
            None if told.is_empty() => concrete(&self.declared),
            None => told,
        };
        self.neighbourhoods = Neighbourhoods::new(seed, relaxation.map(|relaxation| relaxation.1));
        let tactics = Tactic::ALL.into_iter();
        let tactics = tactics.filter(|&tactic| tactic != Tactic::Advice || !labellings.is_empty());
        self.schedule = Schedule::new(tactics.map(|tactic| (tactic, tactic.share(temper))));
        (self.best, self.dives, self.probe) = Default::default();
    }

    /// One dive by the tactic whose turn it is. A solution is better than any before it.
    ///
    /// Without an objective, `premise` is assumed too. It fails at most `failures` times.
    pub(crate) fn step(
        &mut self,
        assumptions: &[Predicate],
        premise: Option<Predicate>,
        failures: u64,
    ) -> Ending {
        let tactic = self.schedule.next(|tactic| match tactic {
            Tactic::Cores => {
                assumptions.is_empty() && self.cores.as_ref().is_some_and(|cores| !cores.is_spent)
            }
            Tactic::Neighbourhoods => !self.search.phases.best.is_empty(),
            Tactic::Linear => self.is_linear,
            _ => true,
        });
        let tactic = tactic.expect("activity can always dive");
        let (before, floor) = (self.search.work(), self.floor());
        let variables = self.search.encoder.engine.domains().variables() as u64;
        let hints = std::mem::take(&mut self.hints);
        let dive = Dive {
            premise: self.better().filter(|_| !self.is_committed).or(premise),
            assumptions,
            wishes: &hints,
            follows_advice: tactic == Tactic::Advice,
            follows_best: tactic != Tactic::Saved,
            failures: failures.min(
                Restarts::Luby(self.search.encoder.engine.parameters.restart_unit)
                    .cutoff(self.dives[tactic as usize]),
            ),
            // This only ends a dive that propagates without end, and doubles in case that was no such dive.
            work: before / 2 + 2_000 * variables + 10_000_000,
            ..Dive::default()
        };
        let ending = match (tactic, &mut self.cores) {
            (Tactic::Cores, Some(cores)) => {
                cores.step(&mut self.search, Dive { premise: None, follows_best: false, ..dive })
            }
            (Tactic::Neighbourhoods, _) => self.search_neighbourhood(dive),
            (Tactic::Linear, _) => self.branch_and_bound(dive),
            _ => self.probe(dive),
        };
        let ending = match ending {
            Ending::Solution(values)
                if self.better().is_some_and(|better| !better.holds_in(&values)) =>
            {
                Ending::Paused
            }
            other => other,
        };
        let has_succeeded = matches!(ending, Ending::Solution(_))
            || matches!(tactic, Tactic::Cores | Tactic::Linear) && self.has_risen_from(floor);
        let is_outdone = tactic == Tactic::Linear && self.is_relaxation_outdone();
        let weight = if is_outdone { COST_WHEN_OUTDONE } else { 1 };
        self.schedule.charge(tactic, weight * (self.search.work() - before), has_succeeded);
        self.dives[tactic as usize] +=
            u64::from(matches!(ending, Ending::Paused) && self.floor() == floor);
        self.search.statistics.restarts += 1;
        if let (Ending::Solution(values), Some(objective)) = (&ending, &self.objective) {
            self.search.phases.best.clone_from(values);
            self.improve_on(objective.cost.value_in(values));
        }
        ending
    }

    /// Whether other means have proved a higher floor than the relaxation can.
    fn is_relaxation_outdone(&self) -> bool {
        let (Some(relaxation), Some(objective)) = (&self.search.relaxation, &self.objective) else {
            return false;
        };
        relaxation.root_bound + 1.0
            < self.search.encoder.bounds(objective.cost.side.into()).0 as f64
    }

    /// Whether the floor has closed a hundredth of the gap.
    fn has_risen_from(&self, old: Option<i64>) -> bool {
        let (Some(old), Some(new), Some(best)) = (old, self.floor(), self.best) else {
            return false;
        };
        new - old > (best - old) / 100
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let (mut statistics, kernel) = (self.search.statistics, &self.search.encoder.engine.kernel);
        (statistics.nodes, statistics.events, statistics.peak_trail) =
            (statistics.choices + statistics.failures, kernel.event_counts(), kernel.peak_trail());
        statistics.restarts = statistics.restarts.saturating_sub(1);
        statistics
    }
}
