//! Shortens a nogood by the predicates that its others imply (Sörensson and Biere, 2009).
//!
//! A predicate can go if each one in its reason is in the nogood, or could go by the same test.
//! Every step leads to an earlier event, so no two predicates excuse each other.

use crate::domains::{Moment, Predicate, Reason};
use crate::engine::Store;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Unknown,
    Implied,
    Independent,
}

#[derive(Default)]
pub(super) struct Minimiser {
    /// For each event, whether the nogood implies all of it.
    verdicts: Vec<Verdict>,
    judged: Vec<Moment>,
    /// For each side, the latest event on it in the nogood.
    strongest: Vec<Option<Moment>>,
    /// For each level, its earliest event in the nogood. What came before that depends on the level's decision.
    earliest: Vec<Moment>,
    stack: Vec<Predicate>,
    work: u64,
}

impl Minimiser {
    /// `nogood` lists events from the latest, which stays, and `needs` has their bounds.
    pub(super) fn minimise(&mut self, store: &mut Store, needs: &[i64], nogood: &mut Vec<Moment>) {
        let log = &store.domains.log;
        let side_of = |moment: Moment| log[moment as usize].side.index();
        self.verdicts.resize(self.verdicts.len().max(log.len()), Verdict::Unknown);
        self.strongest.resize(2 * store.domains.variables(), None);
        self.earliest.clear();
        self.earliest.resize(store.domains.level() as usize + 1, Moment::MAX);
        for &moment in nogood.iter() {
            self.strongest[side_of(moment)].get_or_insert(moment);
            self.earliest[log[moment as usize].level as usize] = moment;
        }

        let (all, point) = (nogood.clone(), nogood[0]);
        nogood.retain(|&moment| {
            moment == point || !self.follows(store, needs, moment, needs[moment as usize], 0)
        });
        // Of the bounds that are left on one side, the latest implies the others.
        nogood.retain(|&moment| self.strongest[side_of(moment)].take().is_some());

        all.into_iter().for_each(|moment| self.strongest[side_of(moment)] = None);
        self.judged.drain(..).for_each(|moment| self.verdicts[moment as usize] = Verdict::Unknown);
        store.domains.work += std::mem::take(&mut self.work);
    }

    /// Whether the nogood's earlier predicates imply that the event at `moment` reaches `bound`.
    fn follows(
        &mut self,
        store: &Store,
        needs: &[i64],
        moment: Moment,
        bound: i64,
        depth: usize,
    ) -> bool {
        let event = &store.domains.log[moment as usize];
        let is_costly = matches!(event.reason, Reason::Lazy(..)) && depth > 0;
        if event.reason == Reason::Decision
            || moment <= self.earliest[event.level as usize]
            || depth > store.parameters.minimisation_depth
            || is_costly
            || store.alarm.stop.is_requested()
        {
            return false;
        }
        let base = self.stack.len();
        store.explain(event.side.at_least(bound), event.reason, moment, &mut self.stack);
        self.work += 8 + 2 * (self.stack.len() - base) as u64;
        let follows = (base..self.stack.len())
            .all(|i| self.is_implied(store, needs, self.stack[i], moment, depth));
        self.stack.truncate(base);
        follows
    }

    #[inline(always)]
    fn is_implied(
        &mut self,
        store: &Store,
        needs: &[i64],
        predicate: Predicate,
        before: Moment,
        depth: usize,
    ) -> bool {
        let Some(cause) = store.domains.cause(predicate) else {
            return true;
        };
        let is_subsumed = || {
            self.strongest[predicate.side.index()]
                .is_some_and(|later| cause < later && later < before)
        };
        if needs[cause as usize] >= predicate.bound || is_subsumed() {
            return true;
        }
        if self.verdicts[cause as usize] == Verdict::Unknown {
            let follows =
                self.follows(store, needs, cause, store.domains.log[cause as usize].new, depth + 1);
            self.verdicts[cause as usize] =
                if follows { Verdict::Implied } else { Verdict::Independent };
            self.judged.push(cause);
        }
        self.verdicts[cause as usize] == Verdict::Implied
    }
}
