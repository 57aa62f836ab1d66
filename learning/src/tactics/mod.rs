//! Ways to dive, which take turns on one set of nogoods.
//!
//! No one way to branch is best on every model, and whatever one tactic learns prunes for the rest.

mod cores;
mod neighbourhoods;
mod probe;
mod schedule;
#[cfg(test)]
mod tests;

use microcp::model::flat::{FlatModel, Role};
use microcp::model::{ModelError, Var};
use microcp::search::{Restarts, Solution, Statistics, ValueOrder};
pub(crate) use neighbourhoods::Neighbourhoods;
pub(crate) use probe::Probe;
pub(crate) use schedule::Schedule;

use self::cores::Cores;
use crate::domains::{IntVar, Predicate};
use crate::load::{Concrete, Objective};
use crate::relaxation::Relaxation;
use crate::search::{Advice, Dive, Ending, Labelling, Search};
use crate::tune;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tactic {
    /// The model's own order.
    Advice,
    /// Activity, around the best solution.
    Best,
    /// Activity, with the phases that it last had.
    Saved,
    Cores,
    Neighbourhoods,
    /// Branch and bound on the linear relaxation.
    Linear,
}

/// What a learner spends its work on.
#[derive(Clone, Copy)]
pub(crate) enum Temper {
    Balanced,
    /// With another learner beside it, each can keep to what suits one set of nogoods.
    Focused,
    Varied,
}

/// Variables to free around the best solution, and the chance in a hundred that each is kept.
pub(crate) type Freed = (Vec<Var>, u8);

pub(crate) struct Learner {
    pub(crate) search: Search,
    /// By the index of the model's variable.
    pub(crate) vars: Vec<IntVar>,
    pub(crate) declared: Vec<Var>,
    objective: Option<Objective>,
    /// The best cost so far, by whomever.
    best: Option<i64>,
    /// Whether every later search wants a better solution too, so that the root may have the bound.
    pub(crate) is_committed: bool,
    schedule: Schedule<Tactic>,
    /// For each tactic, its dives so far.
    dives: [u64; 6],
    cores: Option<Cores>,
    /// The linear relaxation has not yet been found useless.
    is_linear: bool,
    neighbourhoods: Neighbourhoods,
    relaxed: Vec<IntVar>,
    probe: Probe,
    /// What the next dive tries first. Saved phases carry it on from there.
    pub(crate) hints: Vec<Predicate>,
}

impl Learner {
    pub(crate) fn new(model: &FlatModel) -> Result<Learner, ModelError> {
        let Concrete { encoder, vars, objective } = Concrete::new(model)?;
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
            dives: [0; 6],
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
        let shares = match temper {
            Temper::Balanced => [
                tune!("SA", 1.0),
                tune!("SB", 3.0),
                tune!("SS", 1.0),
                tune!("SC", 1.0),
                tune!("SN", 0.5),
                tune!("SL", 1.0),
            ],
            Temper::Focused => [0.2, 3.0, 2.0, 0.0, 0.0, 0.0],
            Temper::Varied => [2.0, 1.0, 0.0, 2.0, 1.0, 2.0],
        };
        let tactics = [
            Tactic::Advice,
            Tactic::Best,
            Tactic::Saved,
            Tactic::Cores,
            Tactic::Neighbourhoods,
            Tactic::Linear,
        ];
        self.schedule =
            Schedule::new(tactics.into_iter().zip(shares).skip(usize::from(labellings.is_empty())));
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
            failures: failures
                .min(Restarts::Luby(tune!("LUBY", 50)).cutoff(self.dives[tactic as usize])),
            // This only ends a dive that propagates without end, and doubles in case that was no such dive.
            work: before / 2 + 2_000 * variables + 10_000_000,
            ..Dive::default()
        };
        let ending = match (tactic, &mut self.cores) {
            (Tactic::Cores, Some(cores)) => cores.step(
                &mut self.search,
                Dive { premise: None, follows_best: tune!("COREBEST", 0) == 1, ..dive },
            ),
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
        let weight = if is_outdone { tune!("OUTDONE", 8) } else { 1 };
        self.schedule.charge(tactic, weight * (self.search.work() - before), has_succeeded);
        self.dives[tactic as usize] +=
            u64::from(matches!(ending, Ending::Paused) && self.floor() == floor);
        self.search.statistics.restarts += 1;
        if tune!("TRACE", 0) == 1 && (has_succeeded || self.floor() != floor) {
            eprintln!(
                "{tactic:?} work {} fails {} floor {:?} best {:?}",
                self.search.work(),
                self.search.statistics.failures,
                self.floor(),
                self.best
            );
        }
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
        relaxation.root_floor + 1.0
            < self.search.encoder.bounds(objective.cost.side.into()).0 as f64
    }

    /// Whether the floor has closed a fair part of the gap.
    fn has_risen_from(&self, old: Option<i64>) -> bool {
        let (Some(old), Some(new), Some(best)) = (old, self.floor(), self.best) else {
            return false;
        };
        new - old > (best - old) / tune!("GAPPART", 100)
    }

    fn probe(&mut self, dive: Dive) -> Ending {
        let target =
            self.floor().zip(self.best).and_then(|(floor, best)| self.probe.target(floor, best));
        let ending = match target.zip(self.objective.as_ref()) {
            Some((target, objective)) => self.try_with(&[objective.cost.at_most(target)], dive).0,
            None => self.search.dive(dive),
        };
        self.probe.record(matches!(ending, Ending::Solution(_)));
        ending
    }

    fn branch_and_bound(&mut self, dive: Dive) -> Ending {
        let Search { encoder, relaxation, .. } = &mut self.search;
        let work = encoder.engine.domains().work / 16 + tune!("LPTURN", 5_000_000);
        encoder.engine.allow_work(work);
        if relaxation.is_none() && encoder.engine.propagate().is_ok() {
            *relaxation =
                self.objective.as_ref().and_then(|it| Relaxation::new(encoder, it.cost.side));
            self.is_linear = relaxation.is_some();
        }
        let is_strong = relaxation.as_mut().is_some_and(|it| it.strengthen(&mut encoder.engine));
        if let Some(it) = relaxation.as_ref().filter(|_| tune!("TRACE", 0) == 1) {
            eprintln!(
                "LP {is_strong} {} best {:?} floor {:?} work {} {}",
                it.root_floor,
                self.best,
                encoder.bounds(self.objective.as_ref().unwrap().cost).0,
                encoder.engine.domains().work,
                it.describe()
            );
        }
        if !is_strong && !encoder.engine.kernel.has_failed() {
            return Ending::Paused;
        }
        self.search.dive(Dive { relaxes: true, work, ..dive })
    }

    fn search_neighbourhood(&mut self, dive: Dive) -> Ending {
        let values: Vec<_> =
            self.relaxed.iter().map(|x| x.value_in(&self.search.phases.best)).collect();
        let kept =
            self.neighbourhoods.pick(&values).into_iter().map(|at| (self.relaxed[at], values[at]));
        let kept = self.fixing(kept);
        let dive = Dive {
            failures: dive.failures.min(tune!("LNSFAIL", 50)),
            follows_best: tune!("LNSBEST", 0) == 1,
            ..dive
        };
        if tune!("LENIENT", 0) == 1 {
            return self.search.dive(Dive { wishes: &kept, ..dive });
        }
        let (ending, was_exhausted) = self.try_with(&kept, dive);
        if !matches!(ending, Ending::Solution(_)) {
            self.neighbourhoods.adapt(was_exhausted);
        }
        ending
    }

    /// Dives under `more` assumptions, and tells whether those were refuted, which ends nothing.
    fn try_with(&mut self, more: &[Predicate], dive: Dive) -> (Ending, bool) {
        let assumptions = [dive.assumptions, more].concat();
        match self.search.dive(Dive { assumptions: &assumptions, ..dive }) {
            Ending::Refuted(core) if !core.is_empty() => (Ending::Paused, true),
            ending => (ending, false),
        }
    }

    /// The predicates that give variables their values, but for those that the root has lost.
    pub(crate) fn fixing(&self, values: impl Iterator<Item = (IntVar, i64)>) -> Vec<Predicate> {
        let (encoder, mut predicates) = (&self.search.encoder, Vec::new());
        for (x, value) in values.filter(|&(x, value)| encoder.can_equal(x, value)) {
            match encoder.known_equality(x, value) {
                Some(equal) => predicates.push(equal),
                None => predicates.extend([x.at_least(value), x.at_most(value)]),
            }
        }
        predicates
    }

    /// Finds the values of the engine's own variables in a solution from elsewhere.
    pub(crate) fn complete(&mut self, solution: &Solution, failures: u64) -> Option<Vec<i64>> {
        let bounds = |&var: &Var| {
            [
                self.vars[var.index()].at_least(solution[var]),
                self.vars[var.index()].at_most(solution[var]),
            ]
        };
        let assumptions: Vec<_> = self.declared.iter().flat_map(bounds).collect();
        match self.search.dive(Dive {
            assumptions: &assumptions,
            failures,
            work: u64::MAX,
            ..Dive::default()
        }) {
            Ending::Solution(values) => Some(values),
            _ => None,
        }
    }

    /// Turns on the checking mode. A twin completes the solutions, lest this search remember the way to them.
    pub(crate) fn check_against(&mut self, model: &FlatModel, solutions: &[Solution]) {
        if solutions.is_empty() {
            return;
        }
        let mut twin = Learner::new(model).expect("the model has been loaded once");
        let variables = |learner: &Learner| learner.search.encoder.engine.domains().variables();
        assert!(
            variables(&twin) == variables(self),
            "the checking mode must start before the first search"
        );
        let complete = |solution| {
            twin.complete(solution, u64::MAX)
                .unwrap_or_else(|| panic!("the engine rejects {solution:?}"))
        };
        self.search.witnesses.solutions = solutions.iter().map(complete).collect();
    }

    /// From now on, only a solution that costs less will do.
    pub(crate) fn improve_on(&mut self, cost: i64) {
        self.best = Some(self.best.map_or(cost, |best| best.min(cost)));
        if let Some(better) = self.better().filter(|_| self.is_committed) {
            self.search.witnesses.keep(better);
            self.require(better);
        }
    }

    /// Takes the word of another engine that no better solution costs less.
    pub(crate) fn raise_floor(&mut self, floor: i64) {
        if let Some(Objective { cost, .. }) = self.objective {
            self.search.witnesses.keep(cost.at_least(floor));
            self.require(cost.at_least(floor));
        }
    }

    fn require(&mut self, predicate: Predicate) {
        if self.search.encoder.clause([predicate]).is_err() {
            self.search.encoder.engine.refute();
        }
    }

    fn better(&self) -> Option<Predicate> {
        Some(self.objective.as_ref()?.cost.at_most(self.best? - 1))
    }

    /// No solution that is still wanted costs less.
    pub(crate) fn floor(&self) -> Option<i64> {
        Some(self.search.encoder.bounds(self.objective.as_ref()?.cost).0)
    }

    pub(crate) fn solution(&self, model: &FlatModel, values: &[i64]) -> Solution {
        Solution::new(model, |var| self.vars[var.index()].value_in(values))
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let (mut statistics, kernel) = (self.search.statistics, &self.search.encoder.engine.kernel);
        (statistics.nodes, statistics.events, statistics.peak_trail) =
            (statistics.choices + statistics.failures, kernel.event_counts(), kernel.peak_trail());
        statistics.restarts = statistics.restarts.saturating_sub(1);
        statistics
    }
}
