//! The solutions, bounds and nogoods that a learner takes and gives.

use microcp::model::Var;
use microcp::model::flat::FlatModel;
use microcp::search::Solution;

use super::Learner;
use crate::domains::Predicate;
use crate::load::Objective;
use crate::search::{Dive, Ending, Nogood};

/// Nogoods that hold of every solution that costs less than `best`.
pub(crate) struct Lessons {
    best: Option<i64>,
    nogoods: Vec<Nogood>,
}

impl Learner {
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
        self.search.encoder.engine.store().note_authors();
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

    /// From now on it collects lessons. It must not have searched yet.
    pub(crate) fn start_teaching(&mut self) {
        self.search.outbox.common_variables = self.search.encoder.engine.domains().variables();
    }

    /// Those since the last call.
    pub(crate) fn lessons(&mut self) -> Option<Lessons> {
        let nogoods = std::mem::take(&mut self.search.outbox.nogoods);
        (!nogoods.is_empty()).then_some(Lessons { best: self.best, nogoods })
    }

    pub(crate) fn take_lessons(&mut self, lessons: &Lessons) {
        lessons.best.into_iter().for_each(|best| self.improve_on(best));
        lessons.nogoods.iter().for_each(|nogood| self.search.adopt(nogood));
    }

    fn require(&mut self, predicate: Predicate) {
        if self.search.encoder.clause([predicate]).is_err() {
            self.search.encoder.engine.refute();
        }
    }

    pub(super) fn better(&self) -> Option<Predicate> {
        Some(self.objective.as_ref()?.cost.at_most(self.best? - 1))
    }

    /// No solution that is still wanted costs less.
    pub(crate) fn floor(&self) -> Option<i64> {
        Some(self.search.encoder.bounds(self.objective.as_ref()?.cost).0)
    }

    pub(crate) fn solution(&self, model: &FlatModel, values: &[i64]) -> Solution {
        Solution::new(model, |var| self.vars[var.index()].value_in(values))
    }
}
