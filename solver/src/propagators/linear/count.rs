//! `Σ w·literal = x + c`: both halves of the equation in one closure, which its own pruning does not wake.
//!
//! The true literals push a floor up and the false ones push a ceiling down. Each is a countdown,
//! with its alarm where something could first be pruned.

use std::cmp::Reverse;

use super::sleep;
use super::sum::Sum;
use crate::fd::{BoolVar, Domain, Event};
use crate::kernel::{Cell, Countdown, Engine, Outcome, Priority};

struct Count {
    x: Domain,
    /// The heaviest first.
    literals: Box<[(BoolVar, u32)]>,
    /// How many literals are known to be decided, from the front.
    decided: Cell,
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
    let mut sum = match sum.integers[..] {
        [(_, 1)] => sum.negated(),
        _ => sum,
    };
    sum.literals.sort_by_key(|&(_, weight)| Reverse(weight));
    let total: i64 = sum.literals.iter().map(|term| i64::from(term.1)).sum();
    let (trues, falses) = (cp.new_countdown(), cp.new_countdown());
    cp.set(trues.cell(), sum.constant);
    cp.set(falses.cell(), total - sum.constant);
    let x = sum.integers.first().map_or(Domain::ZERO, |term| term.0);
    let count = Count {
        x,
        literals: sum.literals[..].into(),
        decided: cp.cell(0),
        floor: trues,
        ceiling: falses,
    };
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
            let (up, down) = (max - floor, ceiling - min);
            let first = cp.get(self.decided) as usize;
            let heaviest = self.literals.get(first).map_or(0, |term| term.1.into());
            if heaviest > up.min(down) {
                self.prune(cp, first, up, down)?;
            } else if sleep(cp, self.floor, -floor, -min.min(max - heaviest))
                & sleep(cp, self.ceiling, ceiling, max.max(min + heaviest))
            {
                return cp.reached_fixpoint();
            }
        }
    }

    /// Decides the literals that outweigh how far the sum can go `up` from its floor, or `down`.
    #[inline(never)]
    fn prune(&self, cp: &mut Engine, first: usize, up: i64, down: i64) -> Outcome {
        let mut rest = &self.literals[first..];
        while let [(literal, weight), lighter @ ..] = rest
            && i64::from(*weight) > up.min(down)
        {
            if literal.value(cp).is_none() {
                literal.set(cp, i64::from(*weight) <= up)?;
            }
            rest = lighter;
        }
        cp.set(self.decided, (self.literals.len() - rest.len()) as i64);
        Ok(())
    }
}
