//! `Σ w·literal = x + c`: both halves of the equation in one closure.
//!
//! The true literals push a floor up and the false ones push a ceiling down, and `x` lies between.
//! A literal is decided once its weight no longer fits: between the floor and the maximum of `x`, or
//! between the minimum of `x` and the ceiling. So the closure sleeps until the floor or the ceiling
//! passes a bound of `x`, or comes within the heaviest open weight of the other bound.

use super::literals::Literals;
use super::sum::Sum;
use crate::fd::{Domain, Event};
use crate::kernel::{Countdown, Engine, Fail, Outcome, Priority};

struct Count {
    x: Domain,
    literals: Literals,
    floor: Limit<-1>,
    ceiling: Limit<1>,
}

/// A limit on `x` that literals tighten. A countdown only falls, so that of the floor is negated.
#[derive(Clone, Copy)]
struct Limit<const SIGN: i64>(Countdown);

impl<const SIGN: i64> Limit<SIGN> {
    fn new(cp: &mut Engine, value: i64) -> Self {
        let countdown = cp.new_countdown();
        cp.set(countdown.cell(), SIGN * value);
        Limit(countdown)
    }

    #[inline(always)]
    fn get(self, cp: &Engine) -> i64 {
        SIGN * cp.get(self.0.cell())
    }

    /// Sleeps until the limit, which this pass saw at `seen`, is tighter than `mark`.
    /// Tells whether it is not so already, as it can be if the pass's own pruning has moved it.
    #[inline(always)]
    fn sleep_until_past(self, cp: &mut Engine, seen: i64, mark: i64) -> bool {
        let (seen, alarm) = (SIGN * seen, SIGN * mark);
        debug_assert!(alarm <= seen, "a pass that prunes nothing must be the last");
        // Any alarm from what was seen up goes off at the next tick, so one is as good as another.
        if cp.get(self.0.alarm()).min(seen) != alarm {
            cp.set(self.0.alarm(), alarm);
        }
        cp.get(self.0.cell()) >= alarm
    }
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
    let (floor, ceiling) = (Limit::new(cp, -sum.constant), Limit::new(cp, total - sum.constant));
    let x = sum.integers.first().map_or(Domain::ZERO, |term| term.0);
    let count = Count { x, literals: Literals::new(cp, &sum.literals), floor, ceiling };
    let closure = cp.closure(Priority::HIGH, move |cp| {
        while !count.pass(cp)? {}
        cp.reached_fixpoint()
    });
    cp.wake_by(floor.0, closure);
    cp.wake_by(ceiling.0, closure);
    for (literal, weight) in sum.literals {
        literal.watch_true(cp, floor.0.by(weight));
        (!literal).watch_true(cp, ceiling.0.by(weight));
    }
    x.watch(cp, Event::Bounds, closure.into());
    // At once, so that later constraints need not listen to what this one decides.
    cp.run_first(closure)
}

impl Count {
    /// Prunes, and tells whether nothing is left to prune. That is read from the state after the
    /// pruning, so it holds even where literals share a domain with each other or with `x`.
    #[inline(always)]
    fn pass(&self, cp: &mut Engine) -> Result<bool, Fail> {
        let (floor, ceiling) = (self.floor.get(cp), self.ceiling.get(cp));
        self.x.set_min(cp, floor)?;
        self.x.set_max(cp, ceiling)?;
        let (min, max) = self.x.bounds(cp);
        // How far the sum can go up from its floor, and down from its ceiling.
        let (up, down) = (max - floor, ceiling - min);
        let heaviest = self.literals.heaviest(cp);
        if heaviest > up.min(down) {
            self.literals.decide_above(cp, up.min(down), move |weight| weight <= up)?;
            return Ok(false);
        }
        Ok(self.floor.sleep_until_past(cp, floor, min.min(max - heaviest))
            & self.ceiling.sleep_until_past(cp, ceiling, max.max(min + heaviest)))
    }
}
