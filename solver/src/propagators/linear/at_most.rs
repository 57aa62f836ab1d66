//! `condition ⇒ Σ a·x + Σ w·literal ≤ c`.
//!
//! The slack is `c` less the least that the sum can be. Nothing can be pruned while it covers the
//! widest term. So a literal that comes true only ticks a countdown, and the propagator sleeps until
//! the spare slack runs out. It never rereads the literals to add them up.

use super::literals::Literals;
use super::sum::Sum;
use super::terms::{self, Long, Span, Terms, Tree, Visit, steps};
use crate::fd::{BoolVar, Event};
use crate::kernel::{Countdown, Engine, Fail, Outcome};
use crate::propagators::support::LONG;

struct AtMost<T> {
    /// `None` if it was true when posted.
    condition: Option<BoolVar>,
    integers: T,
    literals: Option<Literals>,
    /// `c` less the weight of the true literals.
    room: Countdown,
}

pub(super) fn post(cp: &mut Engine, condition: BoolVar, sum: Sum) -> Outcome {
    match sum.integers[..] {
        [] => start(cp, condition, sum, []),
        [x] => start(cp, condition, sum, [x]),
        [x, y] => start(cp, condition, sum, [x, y]),
        [x, y, z] => start(cp, condition, sum, [x, y, z]),
        ref terms if terms.len() <= Long::THRESHOLD => {
            let integers = Box::<[_]>::from(terms);
            start(cp, condition, sum, integers)
        }
        ref terms if terms.len() > LONG => {
            let integers = Tree::new(cp, sum.integers.clone());
            start(cp, condition, sum, integers)
        }
        _ => {
            let integers = Long::new(cp, sum.integers.clone());
            start(cp, condition, sum, integers)
        }
    }
}

fn start(cp: &mut Engine, condition: BoolVar, sum: Sum, integers: impl Terms) -> Outcome {
    let literals = (!sum.literals.is_empty()).then(|| Literals::new(cp, &sum.literals));
    let open_condition = Some(condition).filter(|condition| !condition.is_true(cp));
    let blocks = integers.blocks();
    let (countdown, closure) = cp.countdown(terms::priority(sum.integers.len()), |room| {
        let mut at_most = AtMost { condition: open_condition, integers, literals, room };
        move |cp: &mut Engine| at_most.propagate(cp)
    });
    cp.set(countdown.cell(), sum.constant);
    if let Some(blocks) = blocks {
        terms::watch_blocks(cp, blocks, &sum.integers, closure);
    } else {
        for (x, a) in sum.integers {
            x.watch(cp, if a > 0 { Event::Min } else { Event::Max }, closure.into());
        }
    }
    for (literal, weight) in sum.literals {
        literal.watch_true(cp, countdown.by(weight));
    }
    condition.watch_true(cp, closure);
    // At once, so that later constraints need not listen to what this one decides.
    cp.run_first(closure)
}

impl<T: Terms> AtMost<T> {
    #[inline(always)]
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let required = match self.condition.map_or(Some(true), |condition| condition.value(cp)) {
            Some(false) => return cp.retire(),
            truth => truth.is_some(),
        };
        let (mut integers, Span { least, width, widest }) = self.integers.read(cp);
        let room = cp.get(self.room.cell());
        let slack = room - least;
        if slack < 0 {
            self.condition.ok_or(Fail)?.set(cp, false)?;
            return cp.retire();
        }
        if required && widest > slack {
            for &(x, a) in integers.wider_than(cp, slack).0 {
                let (min, max) = x.bounds(cp);
                if a.abs() * (max - min) > slack {
                    let steps = steps(slack, a);
                    if a > 0 { x.lower_max(cp, min + steps) } else { x.raise_min(cp, max - steps) }
                }
            }
        }
        let Some(literals) = &self.literals else {
            return if width <= slack { cp.retire() } else { Ok(()) };
        };
        let needed = match literals.heaviest(cp) {
            _ if !required => 0,
            weight if weight <= slack => weight.max(widest.min(slack)),
            _ => literals.decide_above(cp, slack, |_| false)?.max(widest.min(slack)),
        };
        // Where terms share a domain, this run's own pruning may have set it off already.
        cp.set_alarm(self.room, room - slack + needed);
        Ok(())
    }
}
