//! `result` is at least one of the candidates that can still be chosen.
//!
//! This is the half of `element`, `minimum` and `maximum` that precedences cannot say. The result
//! is no less than the least candidate, and for each candidate the reason is that it is high
//! enough, or out of the running.

use microcp::kernel::{Outcome, Priority};

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Formula, Past, Propagator, Rule, State};

/// The hint for the bound of the result. Any other is the number of the only candidate that fits under it.
const RESULT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) value: IntVar,
    /// It is out of the running once this is false.
    pub(crate) chosen: Predicate,
}

pub(crate) struct Least {
    result: IntVar,
    candidates: Box<[Candidate]>,
    /// The last candidates to show that there is nothing to do: one as low as the result, and another that fits.
    lowest: usize,
    other: usize,
}

impl Least {
    pub(crate) fn post(engine: &mut Engine, result: IntVar, candidates: Vec<Candidate>) {
        let watched = candidates.iter().flat_map(|each| [each.value.side, (!each.chosen).side]);
        let watched: Vec<_> = watched.chain([-result.side]).collect();
        let priority = if candidates.len() > engine.parameters.least_urgent {
            Priority::MEDIUM
        } else {
            Priority::HIGH
        };
        let _ = engine.post(
            priority,
            watched,
            Least { result, candidates: candidates.into(), lowest: 0, other: 0 },
        );
    }

    fn lower_bound(&self, state: &State, number: usize) -> i64 {
        let Candidate { value, chosen } = self.candidates[number];
        if state.holds(!chosen) { i64::MAX } else { state.min(value) }
    }
}

impl Propagator for Least {
    fn name(&self) -> &'static str {
        "least"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let (min, max) = (state.min(self.result), state.max(self.result));
        if self.lowest != self.other
            && self.lower_bound(state, self.lowest) <= min
            && self.lower_bound(state, self.other) <= max
        {
            return Ok(());
        }
        state.spend(2 * self.candidates.len());
        let (mut first, mut second) = ((i64::MAX, 0), (i64::MAX, 0));
        for number in 0..self.candidates.len() {
            let next = (self.lower_bound(state, number), number);
            (first, second) = if next < first { (next, first) } else { (first, second.min(next)) };
        }
        (self.lowest, self.other) =
            (first.1, if second.0 == i64::MAX { first.1 } else { second.1 });
        state.infer_lazily(self.result.at_least(first.0), RESULT)?;
        if second.0 > max {
            state.infer_lazily(self.candidates[first.1].value.at_most(max), first.1 as u32)?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let least = if hint == RESULT {
            inferred.bound + self.result.offset
        } else {
            reason.push(self.result.at_most(past.max(self.result)));
            past.max(self.result) + 1
        };
        for (_, each) in
            self.candidates.iter().enumerate().filter(|&(number, _)| number as u32 != hint)
        {
            let high = each.value.at_least(least);
            if !past.domains.holds_at_root(high) {
                reason.push(if past.held(!each.chosen) { !each.chosen } else { high });
            }
        }
    }

    fn rule(&self, past: &Past, hint: u32) -> Option<Rule> {
        let mut conditions = Vec::new();
        if let Some(Candidate { value, .. }) = self.candidates.get(hint as usize) {
            self.explain(past, value.at_most(past.max(self.result)), hint, &mut conditions);
            let formula = Formula::Least(vec![-self.result + value.offset]);
            return Some(Rule { conditions, formula });
        }
        let (out, running): (Vec<&Candidate>, Vec<_>) =
            self.candidates.iter().partition(|each| past.held(!each.chosen));
        conditions.extend(out.iter().map(|each| !each.chosen));
        let inputs = running.iter().map(|each| each.value - self.result.offset).collect();
        Some(Rule { conditions, formula: Formula::Least(inputs) })
    }
}
