//! The solutions, bounds and nogoods that a learner takes and gives.

use microcp::kernel::Stop;
use microcp::model::Var;
use microcp::model::flat::FlatModel;
use microcp::search::Solution;

use super::Learner;
use crate::domains::Predicate;
use crate::load::Objective;
use crate::search::{Batch, Dive, Ending};

impl Learner {
    /// Finds the values of the engine's own variables in a solution from elsewhere.
    fn complete(&mut self, solution: &Solution, failures: u64) -> Option<Vec<i64>> {
        let bounds = |&var: &Var| {
            let x = self.vars[var.index()];
            [x.at_least(solution[var]), x.at_most(solution[var])]
        };
        let assumptions = &Vec::from_iter(self.declared.iter().flat_map(bounds));
        match self.search.dive(Dive { assumptions, failures, work: u64::MAX, ..Dive::default() }) {
            Ending::Solution(values) => Some(values),
            _ => None,
        }
    }

    /// Turns on the checking mode. A twin completes the solutions, lest this search remember the way to them.
    pub(crate) fn check_against(&mut self, model: &FlatModel, solutions: &[Solution]) {
        if solutions.is_empty() {
            return;
        }
        let mut twin = Learner::new(model, self.parameters(), &Stop::new())
            .ok()
            .flatten()
            .expect("the model has been loaded once");
        let variables = |learner: &Learner| learner.search.encoder.engine.domains().variables();
        assert!(
            variables(&twin) == variables(self),
            "the checking mode must start before the first search"
        );
        let complete = |solution| {
            twin.complete(solution, u64::MAX)
                .unwrap_or_else(|| panic!("the engine rejects {solution:?}"))
        };
        self.search.encoder.engine.store().note_authors();
        self.search.witnesses.solutions = solutions.iter().map(complete).collect();
    }

    /// Takes in a better solution from elsewhere, to search around.
    pub(super) fn take_solution(&mut self, solution: &Solution, cost: i64) {
        match self.complete(solution, self.parameters().completion_failures) {
            Some(values) => self.search.phases.best = values,
            // Presolve may have put an equally good one in its place.
            None => self.hints = self.fixing(self.declared.iter().map(|&var| (var, solution[var]))),
        }
        self.improve_on(cost);
    }

    /// From now on, only a solution that costs less will do.
    pub(super) fn improve_on(&mut self, cost: i64) {
        self.best = Some(self.best.map_or(cost, |best| best.min(cost)));
        if let Some(better) = self.better().filter(|_| self.is_disposable) {
            self.search.witnesses.keep(better);
            self.require([better]);
        }
        self.commit_to_assumptions();
    }

    /// Once there is a solution, nobody will ask for a core. At the root, the assumptions serve the bound too.
    fn commit_to_assumptions(&mut self) {
        if self.is_disposable {
            for assumption in std::mem::take(&mut self.assumptions) {
                self.is_narrowed = true;
                self.search.witnesses.keep(assumption);
                self.require([assumption]);
            }
        }
    }

    /// Rules out a solution that has been listed.
    pub(super) fn exclude(&mut self, vars: &[Var], values: &[i64]) {
        let mut same = self.fixing(vars.iter().copied().zip(values.iter().copied()));
        let is_possible = |(var, &value): (&Var, &i64)| {
            self.search.encoder.can_equal(self.vars[var.index()], value)
        };
        if !vars.iter().zip(values).all(is_possible) {
            return;
        } else if !self.is_disposable {
            same.push(*self.is_new.get_or_insert_with(|| {
                self.search.witnesses.extend(|_| 0);
                self.search.encoder.boolean()
            }));
        }
        self.is_narrowed = true;
        self.search.witnesses.solutions.retain(|it| !same.iter().all(|each| each.holds_in(it)));
        self.require(same.into_iter().map(|each| !each));
        self.commit_to_assumptions();
    }

    /// Takes the word of another engine that no solution costs less. That may rest on the assumptions.
    pub(super) fn take_bound(&mut self, bound: i64) {
        if let Some(Objective { cost, .. }) = self.objective
            && self.is_disposable
            && self.assumptions.is_empty()
        {
            self.search.witnesses.keep(cost.at_least(bound));
            self.require([cost.at_least(bound)]);
        }
    }

    /// From now on it collects nogoods for others. It must have done nothing since it was loaded.
    pub(super) fn start_sharing(&mut self) {
        self.search.outbox.common_variables = self.search.encoder.engine.domains().variables();
    }

    /// Those since the last call.
    pub(super) fn give_nogoods(&mut self, thread: usize) -> Option<Batch> {
        let nogoods = std::mem::take(&mut self.search.outbox.nogoods);
        let (best, is_general, thread) = (self.best, !self.is_narrowed, Some(thread));
        (!nogoods.is_empty()).then_some(Batch { nogoods, best, is_general, thread })
    }

    pub(super) fn take_nogoods(&mut self, batch: &Batch) {
        // What rests on a solution better than any that it knows stays true with that condition spelled out.
        let unknown = batch.best.filter(|&theirs| self.best.is_none_or(|ours| theirs < ours));
        let condition = self.objective.as_ref().zip(unknown).map(|it| it.0.cost.at_most(it.1 - 1));
        self.is_narrowed |= !batch.is_general;
        for (nogood, glue) in &batch.nogoods {
            self.search.adopt(&[nogood, condition.as_slice()].concat(), *glue);
        }
    }

    pub(crate) fn require(&mut self, clause: impl IntoIterator<Item = Predicate>) {
        if self.search.encoder.clause(clause).is_err() {
            self.search.encoder.engine.refute();
        }
    }

    pub(super) fn better(&self) -> Option<Predicate> {
        Some(self.objective.as_ref()?.cost.at_most(self.best? - 1))
    }
}
