//! `condition ⇒ Σ aᵢ·xᵢ ≤ limit`, with every `aᵢ` positive.
//!
//! The *slack* is what the limit leaves once each term is at its least, and no term can rise by
//! more. The reason for a bound is the lower bounds of the other terms. They usually prove more
//! than is asked, and we spend that surplus on dropping and weakening them (Feydy and Stuckey, 2009).

use microcp::kernel::{Outcome, Priority};

use crate::domains::{Predicate, Side, narrow};
use crate::engine::{Engine, Past, Propagator, State, Tally};

/// The hint for an inference about the condition. Any other is the number of a term.
const CONDITION: u32 = u32::MAX;
/// Adding up so few terms is cheaper than keeping a tally of them.
const MOST_UNTALLIED: usize = 3;
/// A longer sum waits for the short ones.
const MOST_URGENT: usize = 8;

struct Term {
    coefficient: i64,
    side: Side,
    /// The most that it can ever rise.
    span: i64,
}

pub(crate) struct Linear {
    condition: Predicate,
    /// By falling span.
    terms: Box<[Term]>,
    limit: i128,
    /// A long sum keeps its slack up to date, and a short one adds it up.
    tally: Option<Tally>,
}

fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// `amount / coefficient`, without the slow wide division where it can.
#[inline(always)]
fn steps(amount: i128, coefficient: i64) -> i64 {
    match i64::try_from(amount) {
        Ok(amount) if coefficient == 1 => amount,
        Ok(amount) => amount / coefficient,
        Err(_) => narrow(amount / i128::from(coefficient)),
    }
}

impl Linear {
    /// The terms are on distinct variables.
    pub(crate) fn post(
        engine: &mut Engine,
        condition: Predicate,
        terms: &[(i64, Side)],
        limit: i128,
    ) -> Outcome {
        engine.spread()?;
        let domains = engine.domains();
        let span = |a, side| product(a, domains.upper(side) - domains.lower(side));
        let slack =
            limit - terms.iter().map(|&(a, side)| product(a, domains.lower(side))).sum::<i128>();
        let reach = slack.abs() + terms.iter().map(|&(a, side)| span(a, side)).sum::<i128>();
        let term = |&(a, side): &(i64, Side)| Term {
            coefficient: a,
            side,
            span: span(a, side).try_into().unwrap_or(i64::MAX),
        };
        let mut sorted: Box<[_]> = terms.iter().map(term).collect();
        sorted.sort_by_key(|term| -term.span);
        drop(domains);

        if terms.len() <= MOST_UNTALLIED || i64::try_from(reach).is_err() {
            let watched = terms.iter().map(|term| term.1).chain([condition.side]);
            let _ = engine.post(
                Priority::HIGH,
                watched,
                Linear { condition, terms: sorted, limit, tally: None },
            );
            return Ok(());
        }
        let tally = Tally { slack: engine.kernel.cell(slack as i64), alarm: engine.kernel.cell(0) };
        let priority = if terms.len() > MOST_URGENT { Priority::MEDIUM } else { Priority::HIGH };
        let closure = engine.post(
            priority,
            [condition.side],
            Linear { condition, terms: sorted, limit, tally: Some(tally) },
        );
        terms.iter().for_each(|&(a, side)| engine.count(side, a, tally, closure));
        Ok(())
    }

    fn slack(&self, state: &State) -> i128 {
        let least = |term: &Term| product(term.coefficient, state.domains.lower(term.side));
        match self.tally {
            Some(tally) => state.kernel.get(tally.slack).into(),
            None => self.limit - self.terms.iter().map(least).sum::<i128>(),
        }
    }
}

impl Propagator for Linear {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        if state.holds(!self.condition) {
            return state.kernel.retire();
        }
        let slack = self.slack(state);
        if slack < 0 {
            return state.infer_lazily(!self.condition, CONDITION);
        } else if !state.holds(self.condition) {
            return Ok(());
        }
        // There will be nothing more to do while the slack covers the widest term.
        let mut widest = 0;
        for (number, &Term { coefficient, side, span }) in self.terms.iter().enumerate() {
            if span < i64::MAX && i128::from(span) <= slack {
                widest = widest.max(span.into());
                break;
            }
            state.spend(1);
            let (lower, upper) = (state.domains.lower(side), state.domains.upper(side));
            let mut rise = product(coefficient, upper - lower);
            if rise > slack {
                let room = steps(slack, coefficient);
                state.infer_lazily((-side).at_least(-lower - room), number as u32)?;
                rise = product(coefficient, room);
            }
            widest = widest.max(rise);
        }
        if let Some(tally) = self.tally {
            state.kernel.set(tally.alarm, widest as i64);
        }
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let others =
            || self.terms.iter().enumerate().rev().filter(|&(number, _)| number as u32 != hint);
        let mut surplus = -self.limit - 1;
        if let Some(term) = self.terms.get(hint as usize) {
            surplus += product(term.coefficient, (!inferred).bound);
            reason.push(self.condition);
        }
        let first = reason.len();
        for (_, term) in others() {
            let bound = past.domains.lower_before(term.side, past.moment);
            surplus += product(term.coefficient, bound);
            reason.push(term.side.at_least(bound));
        }
        // Dropping a predicate is worth more than weakening one, so the narrow terms go first.
        let mut kept = first;
        for ((_, term), read) in others().zip(first..) {
            let Predicate { side, mut bound } = reason[read];
            let risen = product(term.coefficient, bound - past.domains.root_lower(side));
            if risen <= surplus {
                surplus -= risen;
                continue;
            } else if surplus >= term.coefficient.into() {
                let spared = steps(surplus, term.coefficient);
                (bound, surplus) = (bound - spared, surplus - product(term.coefficient, spared));
            }
            reason[kept] = side.at_least(bound);
            kept += 1;
        }
        reason.truncate(kept);
    }
}
