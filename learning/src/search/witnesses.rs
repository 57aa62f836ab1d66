//! The checking mode: known solutions, which nothing that is inferred may cut off.

use crate::domains::{Predicate, Reason, Side};
use crate::engine::Store;

/// Each has a value for every variable of the engine.
#[derive(Default)]
pub(crate) struct Witnesses {
    pub(crate) solutions: Vec<Vec<i64>>,
    /// How many times a reason or a nogood was held against a solution.
    pub(crate) checks: u64,
}

impl Witnesses {
    /// Lets go of the solutions that the search has chosen to exclude, as by a bound on the objective.
    pub(crate) fn keep(&mut self, predicate: Predicate) {
        self.solutions.retain(|values| predicate.holds_in(values));
    }

    /// Gives each a value for a new variable.
    pub(crate) fn extend(&mut self, value_in: impl Fn(&[i64]) -> i64) {
        self.solutions.iter_mut().for_each(|values| values.push(value_in(values)));
    }

    /// Checks the events from `first` on, and the conflict if there is one.
    pub(super) fn check_reasons(&mut self, store: &Store, first: u32, has_failed: bool) {
        let (domains, mut reason) = (&store.domains, Vec::new());
        if domains.level() == 0 {
            let sides = (0..2 * domains.variables() as u32).map(Side);
            sides.for_each(|side| {
                self.check(&[!side.at_least(domains.lower(side))], "a bound at the root")
            });
            return if has_failed {
                self.check(&[], "the failure at the root")
            };
        }
        for (moment, event) in (0..)
            .zip(&domains.log)
            .skip(first as usize)
            .filter(|(_, event)| event.reason != Reason::Decision)
        {
            let what = by("a reason", store.author(event.reason, moment));
            // Analysis may ask for any bound that the event passed.
            for bound in
                [event.old + 1, event.old.midpoint(event.new + 1).max(event.old + 1), event.new]
            {
                reason.clear();
                store.explain(event.side.at_least(bound), event.reason, moment, &mut reason);
                let held = |each: &Predicate| domains.lower_before(each.side, moment) >= each.bound;
                assert!(
                    reason.iter().all(held),
                    "{what} did not hold: {reason:?}, from {:?}",
                    event.reason
                );
                reason.push(!event.side.at_least(bound));
                self.check(&reason, &what);
            }
        }
        if has_failed {
            reason.clear();
            store.explain_conflict(&mut reason);
            assert!(
                reason.iter().all(|&each| domains.holds(each)),
                "the conflict {reason:?} does not hold"
            );
            self.check(&reason, &by("a conflict", store.author(domains.conflict.1, domains.now())));
        }
    }

    /// Checks that no solution makes all the predicates true.
    pub(super) fn check(&mut self, nogood: &[Predicate], what: &str) {
        for values in &self.solutions {
            self.checks += 1;
            assert!(
                !nogood.iter().all(|each| each.holds_in(values)),
                "{what} cuts off a known solution: {nogood:?}"
            );
        }
    }
}

fn by(what: &str, author: Option<&str>) -> String {
    author.map_or(what.into(), |name| format!("in `{name}`, {what}"))
}
