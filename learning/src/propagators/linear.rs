//! `condition ⇒ Σ aᵢ·xᵢ ≤ limit`, with every `aᵢ` positive.
//!
//! The *slack* is what the limit leaves once each term is at its least, and no term can rise by
//! more. The reason for a bound is the lower bounds of the other terms. They usually prove more
//! than is asked, and we spend that surplus on dropping and weakening them (Feydy and Stuckey, 2009).

use std::ops::Range;

use microcp::kernel::{Fail, Outcome, Priority};

use crate::domains::{Predicate, Side, narrow};
use crate::engine::{Engine, Formula, Past, Propagator, Rule, State, Tally};

/// The hint for an inference about the condition. Any other is the number of a term.
const CONDITION: u32 = u32::MAX;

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
    /// So many terms are looked at together. With more, the cells are a tree over such blocks, which has
    /// for each the most that one of its terms can still rise, as a shortfall from `i64::MAX`.
    block: usize,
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

        if terms.len() <= engine.parameters.sum_untallied || i64::try_from(reach).is_err() {
            let watched = terms.iter().map(|term| term.1).chain([condition.side]);
            let _ = engine.post(
                Priority::HIGH,
                watched,
                Linear { condition, terms: sorted, limit, tally: None, block: usize::MAX },
            );
            return Ok(());
        }
        let tally = Tally { slack: engine.kernel.cell(slack as i64), alarm: engine.kernel.cell(0) };
        let priority = if terms.len() > engine.parameters.sum_urgent {
            Priority::MEDIUM
        } else {
            Priority::HIGH
        };
        let block = engine.parameters.sum_block;
        let closure = engine.post(
            priority,
            [condition.side],
            Linear { condition, terms: sorted, limit, tally: Some(tally), block },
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

    /// Lets none of some terms rise by more than the slack, and returns the most that one still can.
    #[inline(always)]
    fn tighten(&self, state: &mut State, terms: Range<usize>, slack: i128) -> Result<i128, Fail> {
        let mut widest = 0;
        for (&Term { coefficient, side, span }, number) in
            self.terms[terms.clone()].iter().zip(terms)
        {
            if span < i64::MAX && i128::from(span) <= slack {
                return Ok(widest.max(span.into()));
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
        Ok(widest)
    }

    /// The same for the terms under a node of the tree, where it visits only those that may be too wide.
    fn descend(
        &self,
        state: &mut State,
        node: usize,
        terms: Range<usize>,
        slack: i64,
    ) -> Result<i64, Fail> {
        let known = i64::MAX - state.get(node);
        if known <= slack {
            return Ok(known);
        }
        let middle = terms.start.midpoint(terms.end);
        let widest = if terms.len() <= self.block || self.terms[terms.start].span <= slack {
            self.tighten(state, terms, slack.into())? as i64
        } else {
            let left = self.descend(state, 2 * node, terms.start..middle, slack)?;
            left.max(self.descend(state, 2 * node + 1, middle..terms.end, slack)?)
        };
        state.set(node, i64::MAX - widest);
        Ok(widest)
    }
}

impl Propagator for Linear {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn cells(&self) -> usize {
        if self.terms.len() <= self.block {
            0
        } else {
            2 * self.terms.len().div_ceil(self.block).next_power_of_two()
        }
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
        let widest = match self.terms.len() {
            len if len <= self.block => self.tighten(state, 0..len, slack)?,
            len => self.descend(state, 1, 0..len, slack as i64)?.into(),
        };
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

    fn rule(&self, _: &Past, hint: u32) -> Option<Rule> {
        let divisor = self.terms.get(hint as usize)?.coefficient;
        let others = self.terms.iter().enumerate().filter(|&(number, _)| number as u32 != hint);
        let terms = others.map(|(_, term)| (term.coefficient, term.side)).collect();
        let formula = Formula::Sum { terms, constant: -self.limit, divisor };
        Some(Rule { conditions: vec![self.condition], formula })
    }
}
