//! All that the closures share, and how news of a bound spreads.

use std::ops::Range;
use std::rc::Rc;

use microcp::kernel::{self, Cell, Closure, EventList, Outcome};

use super::alarm::Alarm;
use super::clauses::Clauses;
use super::creep::Window;
use super::nogoods::Nogoods;
use super::posted::Posted;
use super::precedences::{Precedence, Precedences};
use super::propagator::Past;
use crate::domains::{Domains, Moment, Predicate, Reason, Side};
use crate::parameters::Parameters;

/// The room that a sum has left, in the kernel's cells. Its closure sleeps until that falls below the alarm.
///
/// The kernel's own countdown falls by a fixed amount; this one by as much as a bound has moved.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub(crate) slack: Cell,
    pub(crate) alarm: Cell,
}

/// Who cares that a side's bound rises.
#[derive(Default)]
pub(super) struct Audience {
    pub(super) closures: Option<EventList>,
    /// Propagators that hear what has changed, each with the place that the side has there.
    pub(super) places: Vec<(u32, u32)>,
    pub(super) tallies: Vec<(i64, Tally, Closure)>,
    pub(super) precedences: Vec<Precedence>,
}

pub(crate) struct Store {
    pub(crate) parameters: Rc<Parameters>,
    pub(crate) domains: Domains,
    pub(crate) clauses: Clauses,
    pub(crate) nogoods: Nogoods,
    pub(crate) alarm: Alarm,
    pub(super) precedences: Precedences,
    pub(super) propagators: Vec<Posted>,
    /// In the checking mode, the propagator behind each stretch of the log.
    pub(super) authors: Option<Vec<(Range<Moment>, u32)>>,
    pub(super) audiences: Vec<Option<Box<Audience>>>,
    /// How many of the true literals, and of the events, have been spread.
    pub(super) spread: (usize, usize),
    pub(super) window: Window,
}

impl Store {
    pub(super) fn new(parameters: Rc<Parameters>) -> Store {
        Store {
            domains: Domains::new(),
            clauses: Clauses::default(),
            nogoods: Nogoods::new(parameters.clone()),
            alarm: Alarm::default(),
            precedences: Precedences::default(),
            propagators: Vec::new(),
            authors: None,
            audiences: vec![None, None],
            spread: (0, 0),
            window: Window::default(),
            parameters,
        }
    }

    pub(super) fn audience(&mut self, side: Side) -> &mut Audience {
        self.audiences[side.index()].get_or_insert_default()
    }

    /// Takes clauses and precedences to their fixpoint, and has the kernel schedule the propagators.
    #[inline]
    pub(super) fn spread(&mut self, kernel: &mut kernel::Engine) -> Outcome {
        loop {
            self.spread_window(kernel)?;
            if self.spread.1 < self.window.end {
                break;
            }
            self.stop_creeping()?;
        }
        // The root needs its log only to see creeping, for which this much is enough.
        if self.domains.level() == 0 && self.spread.1 > (1 << 16) + 10 * self.domains.variables() {
            self.settle();
        }
        Ok(())
    }

    /// At the root, turns the events into facts, unless some are still to be spread.
    pub(super) fn settle(&mut self) {
        if self.domains.level() == 0 && self.spread.1 == self.domains.log.len() {
            self.domains.settle();
            self.spread = (0, 0);
            self.open_window();
        }
    }

    /// Spreads the events up to the end of the window.
    fn spread_window(&mut self, kernel: &mut kernel::Engine) -> Outcome {
        let Store { domains, clauses, precedences, propagators, audiences, .. } = self;
        let (mut literals, mut events) = self.spread;
        clauses.cover(domains.literals.len());
        let end = self.window.end;
        loop {
            while let Some(&literal) = domains.literals.assigned.get(literals) {
                literals += 1;
                clauses.propagate(!literal, domains, precedences)?;
            }
            let Some(&event) = domains.log.get(events).filter(|_| events < end) else {
                break;
            };
            events += 1;
            domains.work += 6;
            let Some(audience) = &audiences[event.side.index()] else {
                continue;
            };
            audience.closures.into_iter().for_each(|list| kernel.notify(list));
            for &(number, place) in &audience.places {
                let context = &mut propagators[number as usize].context;
                context.changes.iter_mut().for_each(|changes| changes.record(place, kernel));
                kernel.schedule(context.closure);
            }
            for &(coefficient, tally, closure) in &audience.tallies {
                if kernel.add(tally.slack, coefficient * (event.old - event.new))
                    < kernel.get(tally.alarm)
                {
                    kernel.schedule(closure);
                }
            }
            domains.work += (audience.tallies.len() + audience.precedences.len()) as u64;
            if event.new == domains.lower(event.side) {
                audience.precedences.iter().try_for_each(|each| each.push(event.new, domains))?;
            }
        }
        self.spread = (literals, events);
        Ok(())
    }

    /// Adds to `out` predicates that held before `moment`, and that imply `inferred`.
    #[inline]
    pub(crate) fn explain(
        &self,
        inferred: Predicate,
        reason: Reason,
        moment: Moment,
        out: &mut Vec<Predicate>,
    ) {
        let domains = &self.domains;
        match reason {
            Reason::Decision => {}
            Reason::Literal(literal) => out.push(domains.literals.meaning(literal)),
            Reason::Clause(address) => {
                let others = &self.clauses.literals(address)[1..];
                out.extend(others.iter().map(|&literal| domains.literals.meaning(!literal)));
            }
            Reason::Precedence(number) => {
                out.extend(self.precedences.explain_push(number, inferred.bound, domains))
            }
            Reason::Violated(number) => {
                out.extend(self.precedences.explain_violation(number, moment, domains))
            }
            Reason::Stated(start, end) => {
                out.extend_from_slice(&domains.stated[start as usize..end as usize])
            }
            Reason::Lazy(propagator, hint) => self.propagators[propagator as usize]
                .propagator
                .explain(&Past { domains, moment }, inferred, hint, out),
        }
    }

    /// After a failure, adds to `out` true predicates that cannot all hold.
    pub(crate) fn explain_conflict(&self, out: &mut Vec<Predicate>) {
        let (inferred, reason) = self.domains.conflict;
        self.explain(inferred, reason, self.domains.now(), out);
        out.push(!inferred);
    }
}
