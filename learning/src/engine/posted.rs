//! The propagators of an engine: how one is posted, run and accounted for.

use std::collections::BTreeMap;

use microcp::kernel::{self, Cells, Closure, Outcome, Priority};

use super::changes::Changes;
use super::{Engine, Propagator, State, Store};
use crate::domains::{Moment, Predicate, Reason, Side, Truth};

/// What all the propagators of one name have done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PropagatorStatistics {
    /// How many times they ran.
    pub runs: u64,
    /// How many bounds they moved.
    pub inferences: u64,
    /// How many of the runs failed.
    pub failures: u64,
}

pub(super) struct Posted {
    pub(super) propagator: Box<dyn Propagator>,
    pub(super) context: Context,
    statistics: PropagatorStatistics,
}

/// What the engine keeps for a propagator.
pub(super) struct Context {
    pub(super) number: u32,
    pub(super) closure: Closure,
    pub(super) cells: Cells,
    pub(super) changes: Option<Box<Changes>>,
    /// It has put off some inference, and so wants to be asked before a decision.
    pub(super) has_deferred: bool,
}

impl Engine {
    /// Schedules a propagator, which runs again whenever the lower bound of a `watched` side rises.
    pub(crate) fn post(
        &mut self,
        priority: Priority,
        watched: impl IntoIterator<Item = Side>,
        propagator: impl Propagator,
    ) -> Closure {
        let (shared, mut store) = (self.store.clone(), self.store.borrow_mut());
        let number = store.propagators.len() as u32;
        let closure = self.kernel.closure(priority, move |cp| shared.borrow_mut().run(number, cp));
        let cells = self.kernel.cells(propagator.cells(), 0);
        store.propagators.push(Posted {
            propagator: Box::new(propagator),
            context: Context { number, closure, cells, changes: None, has_deferred: false },
            statistics: PropagatorStatistics::default(),
        });
        for side in watched {
            if store.domains.lower(side) < store.domains.upper(side) {
                let list =
                    store.audience(side).closures.get_or_insert_with(|| self.kernel.event_list());
                self.kernel.subscribe(*list, closure);
            }
        }
        self.kernel.schedule(closure);
        closure
    }

    /// As [`post`](Self::post), for one that reads [`State::next_change`]. Each of `places` is some sides.
    pub(crate) fn post_with_changes(
        &mut self,
        priority: Priority,
        places: impl IntoIterator<Item: IntoIterator<Item = Side>>,
        propagator: impl Propagator,
    ) {
        let _ = self.post(priority, [], propagator);
        let store = &mut *self.store.borrow_mut();
        let (number, mut count) = (store.propagators.len() - 1, 0);
        for sides in places {
            for side in sides {
                if store.domains.lower(side) < store.domains.upper(side) {
                    store.audience(side).places.push((number as u32, count));
                }
            }
            count += 1;
        }
        let changes = Changes::new(count as usize, &mut self.kernel);
        store.propagators[number].context.changes = Some(Box::new(changes));
    }

    /// Lets the propagators that have put off inferences catch up on the variable of a decision.
    ///
    /// Returns the decision, or the nearest one that is left, or `None` if the search must look again.
    pub(crate) fn consult(&mut self, decision: Predicate) -> Option<Predicate> {
        let (side, mut is_asked) = (decision.side, false);
        {
            let Store { audiences, propagators, .. } = &mut *self.store.borrow_mut();
            let audiences = [side, -side].map(|side| audiences[side.index()].as_deref());
            for &(number, place) in audiences.into_iter().flatten().flat_map(|it| &it.places) {
                let context = &mut propagators[number as usize].context;
                if let Some(changes) = context.changes.as_mut().filter(|_| context.has_deferred) {
                    changes.report(place);
                    self.kernel.schedule(context.closure);
                    is_asked = true;
                }
            }
        }
        if is_asked {
            self.propagate().ok()?;
        }
        let domains = self.domains();
        let nearest = side.at_least(decision.bound.min(domains.upper(side)));
        (domains.truth(nearest) == Truth::Open).then_some(nearest)
    }

    pub(crate) fn propagator_statistics(&self) -> BTreeMap<&'static str, PropagatorStatistics> {
        let mut totals = BTreeMap::<_, PropagatorStatistics>::new();
        for Posted { propagator, statistics, .. } in &self.store().propagators {
            let total = totals.entry(propagator.name()).or_default();
            total.runs += statistics.runs;
            total.inferences += statistics.inferences;
            total.failures += statistics.failures;
        }
        totals
    }
}

impl Store {
    /// The body of a propagator's closure.
    #[inline]
    fn run(&mut self, number: u32, kernel: &mut kernel::Engine) -> Outcome {
        let Store { domains, alarm, propagators, .. } = self;
        let Posted { propagator, context, statistics } = &mut propagators[number as usize];
        context.changes.iter_mut().for_each(|changes| changes.is_gathered = false);
        domains.work += 8;
        let start = domains.now();
        let outcome = propagator.propagate(&mut State { domains, kernel, context, alarm });
        let (end, has_failed) = (domains.now(), outcome.is_err() && !alarm.ringing.is_requested());
        statistics.runs += 1;
        statistics.inferences += u64::from(end - start);
        statistics.failures += u64::from(has_failed);
        if let Some(authors) = &mut self.authors {
            authors.truncate(authors.partition_point(|author| author.0.start < start));
            authors.push((start..end + u32::from(has_failed), number));
        }
        outcome?;
        if self.spread.1 < self.domains.log.len() {
            self.spread(kernel)?;
        }
        self.alarm.poll(&self.domains);
        Ok(())
    }

    /// From now on, [`author`](Self::author) knows of stated reasons too.
    pub(crate) fn note_authors(&mut self) {
        self.authors.get_or_insert_default();
    }

    /// The name of the propagator that gave a reason at `moment`, if one did.
    pub(crate) fn author(&self, reason: Reason, moment: Moment) -> Option<&'static str> {
        let number = match reason {
            Reason::Lazy(number, _) => number,
            Reason::Stated(..) => {
                self.authors.as_ref()?.iter().rfind(|it| it.0.contains(&moment))?.1
            }
            _ => return None,
        };
        Some(self.propagators[number as usize].propagator.name())
    }
}
