//! `condition ⇒ Σ a·x + Σ w·literal ≤ c`.
//!
//! The slack is `c` less the least that the sum can be. Nothing can be pruned while it covers the
//! widest term. So a literal that comes true only ticks a countdown, and the propagator sleeps until
//! the spare slack runs out. It never rereads the literals to add them up.

use super::literals::Literals;
use super::sum::Sum;
use crate::fd::{BoolVar, Domain, Event};
use crate::kernel::{Cell, Countdown, Engine, Fail, Outcome, Priority};

struct AtMost {
    /// `None` if it was true when posted.
    condition: Option<BoolVar>,
    integers: Box<[(Domain, i64)]>,
    /// In a long sum, how many integers are still read. Fixed ones are swapped behind them.
    open: Option<Cell>,
    literals: Literals,
    /// `c` less the weight of the true literals, and less the integers set aside.
    room: Countdown,
}

/// The least that some terms add up to, and the most that any one of them can add to that.
#[derive(Clone, Copy, Default)]
struct Span {
    least: i64,
    widest: i64,
}

impl Span {
    #[inline(always)]
    fn with(self, a: i64, (min, max): (i64, i64)) -> Span {
        let (low, high) = ((a * min).min(a * max), (a * min).max(a * max));
        Span { least: self.least + low, widest: self.widest.max(high - low) }
    }
}

pub(super) fn post(cp: &mut Engine, condition: BoolVar, sum: Sum) -> Outcome {
    let open = (sum.integers.len() > 8).then(|| cp.cell(sum.integers.len() as i64));
    let priority = if sum.integers.len() > 3 { Priority::MEDIUM } else { Priority::HIGH };
    let (integers, literals) = (sum.integers[..].into(), Literals::new(cp, &sum.literals));
    let open_condition = Some(condition).filter(|condition| !condition.is_true(cp));
    let (countdown, closure) = cp.countdown(priority, |countdown| {
        let mut at_most =
            AtMost { condition: open_condition, integers, open, literals, room: countdown };
        move |cp: &mut Engine| at_most.propagate(cp)
    });
    cp.set(countdown.cell(), sum.constant);
    for (x, a) in sum.integers {
        x.watch(cp, if a > 0 { Event::Min } else { Event::Max }, closure.into());
    }
    for (literal, weight) in sum.literals {
        literal.watch_true(cp, countdown.by(weight));
    }
    condition.watch_true(cp, closure);
    // At once, so that later constraints need not listen to what this one decides.
    cp.run_first(closure)
}

impl AtMost {
    #[inline]
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let required = match self.condition.map_or(Some(true), |condition| condition.value(cp)) {
            Some(false) => return cp.retire(),
            truth => truth.is_some(),
        };
        let (len, Span { least, widest }) = match self.open {
            Some(open) => self.set_aside_fixed(cp, open),
            None => {
                let add = |span: Span, &(x, a): &(Domain, i64)| span.with(a, x.bounds(cp));
                (self.integers.len(), self.integers.iter().fold(Span::default(), add))
            }
        };
        let room = cp.get(self.room.cell());
        let slack = room - least;
        if slack < 0 {
            self.condition.ok_or(Fail)?.set(cp, false)?;
            return cp.retire();
        }
        if required && widest > slack {
            self.prune_integers(cp, len, slack);
        }
        let needed =
            if required { widest.min(slack).max(self.heaviest_within(cp, slack)?) } else { 0 };
        // Where terms share a domain, this run's own pruning may have set it off already.
        cp.set_alarm(self.room, room - slack + needed);
        Ok(())
    }

    /// Returns how many integers are left, and their span.
    #[inline(never)]
    fn set_aside_fixed(&mut self, cp: &mut Engine, open: Cell) -> (usize, Span) {
        let integers = &mut self.integers[..cp.get(open) as usize];
        let (mut len, mut total, mut span) = (integers.len(), 0, Span::default());
        for index in (0..integers.len()).rev() {
            let (x, a) = integers[index];
            let (min, max) = x.bounds(cp);
            if min == max {
                (len, total) = (len - 1, total + a * min);
                integers.swap(index, len);
            } else {
                span = span.with(a, (min, max));
            }
        }
        if len < integers.len() {
            cp.set(open, len as i64);
            cp.add(self.room.cell(), -total);
        }
        (len, span)
    }

    /// Narrows the first `len` terms to the slack.
    #[inline(always)]
    fn prune_integers(&self, cp: &mut Engine, len: usize, slack: i64) {
        for &(x, a) in &self.integers[..len] {
            let (min, max) = x.bounds(cp);
            if a.abs() * (max - min) > slack {
                let steps = if a.abs() == 1 { slack } else { divide(slack, a.abs()) };
                if a > 0 { x.lower_max(cp, min + steps) } else { x.raise_min(cp, max - steps) }
            }
        }
    }

    /// Rules out the literals that outweigh the slack, and returns the heaviest weight left.
    #[inline(always)]
    fn heaviest_within(&self, cp: &mut Engine, slack: i64) -> Result<i64, Fail> {
        match self.literals.heaviest(cp) {
            weight if weight <= slack => Ok(weight),
            _ => self.literals.decide_above(cp, slack, |_| false),
        }
    }
}

/// Out of line, or the compiler would divide by 1 too.
#[inline(never)]
fn divide(slack: i64, coefficient: i64) -> i64 {
    slack / coefficient
}
