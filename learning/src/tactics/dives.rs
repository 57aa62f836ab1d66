//! The tactics that need more than a plain dive.

use super::Learner;
use crate::domains::{IntVar, Predicate};
use crate::lp::Lp;
use crate::search::{Dive, Ending, Search};

/// A turn of the relaxation has this much work, and a sixteenth of all the work so far.
const LINEAR_TURN: u64 = 5_000_000;
const FAILURES_PER_NEIGHBOURHOOD: u64 = 50;

impl Learner {
    pub(super) fn probe(&mut self, dive: Dive) -> Ending {
        let target =
            self.floor().zip(self.best).and_then(|(floor, best)| self.probe.target(floor, best));
        let ending = match target.zip(self.objective.as_ref()) {
            Some((target, objective)) => self.try_with(&[objective.cost.at_most(target)], dive).0,
            None => self.search.dive(dive),
        };
        self.probe.record(matches!(ending, Ending::Solution(_)));
        ending
    }

    pub(super) fn branch_and_bound(&mut self, dive: Dive) -> Ending {
        let Search { encoder, relaxation, .. } = &mut self.search;
        let work = encoder.engine.domains().work / 16 + LINEAR_TURN;
        encoder.engine.allow_work(work);
        if relaxation.is_none() && encoder.engine.propagate().is_ok() {
            *relaxation = self.objective.as_ref().and_then(|it| Lp::new(encoder, it.cost.side));
            (self.is_linear, encoder.sums) = (relaxation.is_some(), Vec::new());
        }
        let is_strong = relaxation.as_mut().is_some_and(|it| it.strengthen(&mut encoder.engine));
        if !is_strong && !encoder.engine.kernel.has_failed() {
            return Ending::Paused;
        }
        self.search.dive(Dive { relaxes: true, work, ..dive })
    }

    pub(super) fn search_neighbourhood(&mut self, dive: Dive) -> Ending {
        let values: Vec<_> =
            self.relaxed.iter().map(|x| x.value_in(&self.search.phases.best)).collect();
        let kept =
            self.neighbourhoods.pick(&values).into_iter().map(|at| (self.relaxed[at], values[at]));
        let kept = self.fixing(kept);
        let dive = Dive {
            failures: dive.failures.min(FAILURES_PER_NEIGHBOURHOOD),
            follows_best: false,
            ..dive
        };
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
}
