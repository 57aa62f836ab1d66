//! `condition ⇒ to ≥ from + gap`: the binary clause of integer variables.
//!
//! These are most of a scheduling problem, and each is too small to be worth a closure. They form
//! a graph along which bounds travel, breadth first, with the log as the queue.

use microcp::kernel::Outcome;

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

    /// Fails if the chain of pushes that ends at `moment` passes a side twice. Its bounds would
    /// otherwise chase each other through every value.
    #[cold]
    pub(super) fn refute_cycle(&self, mut moment: Moment, domains: &mut Domains) -> Outcome {
        // Brent's method: compare with one side, and move that marker at each power of two.
        let (mut marker, mut patience, mut conditions) =
            (domains.log[moment as usize].side, 1, Vec::new());
        loop {
            let event = domains.log[moment as usize];
            let Reason::Precedence(number) = event.reason else {
                return Ok(());
            };
            let [source, condition] = self.explain_push(number, event.new, domains);
            conditions.push(condition);
            if source.side == marker {
                let reason = domains.state(conditions);
                return domains.fail(Predicate::FALSE, reason);
            } else if conditions.len() == patience {
                (marker, patience) = (source.side, 2 * patience);
                conditions.clear();
            }
            let Some(earlier) = domains.cause(source) else {
                return Ok(());
            };
            moment = earlier;
        }
    }
}
