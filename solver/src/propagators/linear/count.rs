//! `Σ w·literal = x + c`: both halves of the equation in one closure, which its own pruning does not wake.
//!
//! The true literals push a floor up and the false ones push a ceiling down. Each is a countdown,
//! with its alarm where something could first be pruned.

use super::literals::Literals;
use super::sleep;
use super::sum::Sum;
use crate::fd::{Domain, Event};
use crate::kernel::{Countdown, Engine, Outcome, Priority};

struct Count {
    x: Domain,
    literals: Literals,
    /// Minus the least that the literals let `x` be.
    floor: Countdown,
    /// The most that they let it be.
    ceiling: Countdown,
}

/// Whether the sum has literals, and besides them at most one term, with a coefficient of 1 or -1.
pub(super) fn fits(sum: &Sum) -> bool {
    !sum.literals.is_empty() && matches!(sum.integers[..], [] | [(_, 1 | -1)])
}

pub(super) fn post(cp: &mut Engine, sum: Sum) -> Outcome {
    let sum = match sum.integers[..] {
        [(_, 1)] => sum.negated(),
        _ => sum,
    };
    let total: i64 = sum.literals.iter().map(|term| i64::from(term.1)).sum();
    let (trues, falses) = (cp.new_countdown(), cp.new_countdown());
    cp.set(trues.cell(), sum.constant);
    cp.set(falses.cell(), total - sum.constant);
    let x = sum.integers.first().map_or(Domain::ZERO, |term| term.0);
    let count =
        Count { x, literals: Literals::new(cp, &sum.literals), floor: trues, ceiling: falses };
    let closure = cp.closure(Priority::HIGH, move |cp| count.propagate(cp));
    cp.wake_by(trues, closure);
    cp.wake_by(falses, closure);
    for (literal, weight) in sum.literals {
        literal.watch_true(cp, trues.by(weight));
        (!literal).watch_true(cp, falses.by(weight));
    }
    x.watch(cp, Event::Bounds, closure.into());
    // At once, so that later constraints need not listen to what this one decides.
    cp.run_first(closure)
}

impl Count {
    #[inline]
    fn propagate(&self, cp: &mut Engine) -> Outcome {
        loop {
            let (floor, ceiling) = (-cp.get(self.floor.cell()), cp.get(self.ceiling.cell()));
            self.x.set_min(cp, floor)?;
            self.x.set_max(cp, ceiling)?;
            let (min, max) = self.x.bounds(cp);
            // How far the sum can go up from its floor, and down from its ceiling.
            let (up, down) = (max - floor, ceiling - min);
            let heaviest = self.literals.heaviest(cp);
            if heaviest > up.min(down) {
                self.literals.decide_above(cp, up.min(down), move |weight| weight <= up)?;
            } else if sleep(cp, self.floor, -floor, -min.min(max - heaviest))
                & sleep(cp, self.ceiling, ceiling, max.max(min + heaviest))
            {
                return cp.reached_fixpoint();
            }
        }
    }
}
