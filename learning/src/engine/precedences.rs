//! `condition ⇒ to ≥ from + gap`: the binary clause of integer variables.
//!
//! These are most of a scheduling problem, and each is too small to be worth a closure. They form
//! a graph along which bounds travel, breadth first, with the log as the queue.

use microcp::kernel::Outcome;

use super::{Formula, Rule};
use crate::domains::{Domains, Literal, Moment, Predicate, Reason, Side, Truth};

#[derive(Clone, Copy)]
pub(super) struct Precedence {
    pub(super) from: Side,
    pub(super) to: Side,
    pub(super) gap: i64,
    pub(super) condition: Literal,
    pub(super) number: u32,
}

#[derive(Default)]
pub(crate) struct Precedences(pub(super) Vec<Precedence>);

impl Precedence {
    /// Reacts to `from ≥ bound`.
    #[inline(always)]
    pub(super) fn push(&self, bound: i64, domains: &mut Domains) -> Outcome {
        let pushed = self.to.at_least(bound + self.gap);
        match domains.literals.truth(self.condition) {
            Truth::True => domains.raise(pushed, Reason::Precedence(self.number)),
            Truth::Open if domains.holds(!pushed) => {
                domains.assign(!self.condition, Reason::Violated(self.number));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl Precedences {
    #[inline]
    pub(super) fn enforce(&self, number: u32, domains: &mut Domains) -> Outcome {
        let precedence = &self.0[number as usize];
        precedence.push(domains.lower(precedence.from), domains)
    }

    /// Why `to ≥ bound`.
    #[inline]
    pub(super) fn explain_push(
        &self,
        number: u32,
        bound: i64,
        domains: &Domains,
    ) -> [Predicate; 2] {
        let Precedence { from, gap, condition, .. } = self.0[number as usize];
        [from.at_least(bound - gap), domains.literals.meaning(condition)]
    }

    /// Why the condition was false at `moment`.
    pub(super) fn explain_violation(
        &self,
        number: u32,
        moment: Moment,
        domains: &Domains,
    ) -> [Predicate; 2] {
        let Precedence { from, to, gap, .. } = self.0[number as usize];
        let beyond = 1 - domains.lower_before(-to, moment);
        [from.at_least(beyond - gap), !to.at_least(beyond)]
    }

    pub(super) fn rule(&self, number: u32, domains: &Domains) -> Rule {
        let Precedence { from, gap, condition, .. } = self.0[number as usize];
        let formula = Formula::Sum { terms: vec![(1, from)], constant: gap.into(), divisor: 1 };
        Rule { conditions: vec![domains.literals.meaning(condition)], formula }
    }
}
