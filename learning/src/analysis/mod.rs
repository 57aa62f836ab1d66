//! Conflict analysis: from a failure to a nogood that prevents it, and its like.
//!
//! A conflict is a set of true predicates that cannot all hold. Replacing one of them by its
//! reason gives another such set. We replace the latest, again and again, until only one predicate
//! is left from the last decision level: the *first unique implication point* (Marques-Silva and
//! Sakallah, *GRASP*, 1999). Back at the level of the next latest, the nogood then makes that one false.
//!
//! Over integers, a reason often needs less than an event gave: `x ≥ 3`, where `x` jumped to 7.
//! So we note the bound that is needed of each event, and ask for the reason of that alone.

mod minimise;

use crate::domains::{Domains, Moment, Predicate, Reason};
use crate::engine::Store;

const UNNEEDED: i64 = i64::MIN;

#[derive(Default)]
pub(crate) struct Analysis {
    /// For each event, the bound that the conflict needs of it.
    needs: Vec<i64>,
    /// The events that are or were in the conflict.
    met: Vec<Moment>,
    /// Those of them that stay in the nogood.
    kept: Vec<Moment>,
    reason: Vec<Predicate>,
    minimiser: minimise::Minimiser,
    /// The result: the implication point, then the latest of the other predicates, then the rest.
    pub(crate) nogood: Vec<Predicate>,
    /// Every predicate that had a part in the conflict.
    pub(crate) involved: Vec<Predicate>,
}

/// How to use a nogood.
pub(crate) struct Backjump {
    pub(crate) level: u32,
    /// The number of levels that it spans.
    pub(crate) glue: u32,
}

/// Why a failure has no nogood.
pub(crate) enum NoNogood {
    /// The root itself has no solution.
    Refuted,
    Stopped,
}

impl Analysis {
    /// Finds the nogood of a failure.
    ///
    /// With a `premise`, the first level holds what follows from it, and the premise stands for all of that.
    pub(crate) fn analyse(
        &mut self,
        store: &mut Store,
        premise: Option<Predicate>,
    ) -> Result<Backjump, NoNogood> {
        self.start(&store.domains);
        store.explain_conflict(&mut self.reason);
        let causes = self.reason.iter().filter_map(|&predicate| store.domains.cause(predicate));
        let mut moment = causes.max().ok_or(NoNogood::Refuted)?;
        let level = store.domains.log[moment as usize].level;
        let (start, premise) = (store.domains.start_of(level), premise.filter(|_| level > 1));

        let mut pending = self.absorb(store, store.domains.conflict.1, start, premise);
        while pending > 1 {
            if store.alarm.stop.is_requested() {
                return Err(NoNogood::Stopped);
            }
            let (needed, reason) =
                (self.needed(&store.domains, moment), store.domains.log[moment as usize].reason);
            store.explain(needed, reason, moment, &mut self.reason);
            pending = pending - 1 + self.absorb(store, reason, start, premise);
            let earlier = self.needs[..moment as usize].iter().rposition(|&need| need != UNNEEDED);
            moment = earlier.expect("an event of this level is pending") as Moment;
        }

        self.involved.clear();
        for &met in &self.met {
            self.involved.push(self.needed(&store.domains, met));
        }
        self.kept.push(moment);
        self.kept.sort_unstable_by(|a, b| b.cmp(a));
        self.minimiser.minimise(store, &self.needs, &mut self.kept);
        self.nogood.clear();
        for &kept in &self.kept {
            self.nogood.push(self.needed(&store.domains, kept));
        }
        let level_of = |&moment: &Moment| store.domains.log[moment as usize].level;
        let glue = self.kept.chunk_by(|a, b| level_of(a) == level_of(b)).count() as u32;
        Ok(Backjump { level: self.kept.get(1).map_or(0, level_of), glue })
    }

    /// The decisions that make a true predicate so, each weakened to what was needed of it.
    pub(crate) fn decisions_behind(
        &mut self,
        store: &mut Store,
        predicate: Predicate,
    ) -> Vec<Predicate> {
        self.start(&store.domains);
        self.reason.push(predicate);
        self.absorb(store, Reason::Decision, 0, None);
        let mut decisions = Vec::new();
        for moment in (0..store.domains.now()).rev() {
            if self.needs[moment as usize] != UNNEEDED {
                let (needed, reason) = (
                    self.needed(&store.domains, moment),
                    store.domains.log[moment as usize].reason,
                );
                decisions.extend((reason == Reason::Decision).then_some(needed));
                store.explain(needed, reason, moment, &mut self.reason);
                self.absorb(store, reason, 0, None);
            }
        }
        decisions
    }

    fn start(&mut self, domains: &Domains) {
        self.met.drain(..).for_each(|moment| self.needs[moment as usize] = UNNEEDED);
        self.needs.resize(self.needs.len().max(domains.log.len()), UNNEEDED);
        self.kept.clear();
        self.reason.clear();
    }

    fn needed(&self, domains: &Domains, moment: Moment) -> Predicate {
        domains.log[moment as usize].side.at_least(self.needs[moment as usize])
    }

    /// Moves the reason into the conflict, and counts the new events from `start` on.
    fn absorb(
        &mut self,
        store: &mut Store,
        source: Reason,
        start: Moment,
        premise: Option<Predicate>,
    ) -> usize {
        if let Reason::Clause(address) = source {
            store.nogoods.reward(&mut store.clauses, address);
        }
        store.domains.work += 8 + 4 * self.reason.len() as u64;
        let (domains, mut recent) = (&store.domains, 0);
        for mut predicate in self.reason.drain(..) {
            let Some(mut moment) = domains.cause(predicate) else {
                continue;
            };
            if let Some(premise) = premise.filter(|_| domains.log[moment as usize].level == 1) {
                (predicate, moment) = (premise, domains.start_of(1));
            }
            let need = &mut self.needs[moment as usize];
            if *need == UNNEEDED {
                self.met.push(moment);
                if moment >= start { recent += 1 } else { self.kept.push(moment) }
            }
            *need = predicate.bound.max(*need);
        }
        recent
    }
}
