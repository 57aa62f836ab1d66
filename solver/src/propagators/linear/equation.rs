//! `Σ a·x + Σ w·literal = c`: both halves in one closure, so that the terms are read once.
//!
//! The sum has two slacks: how far it may rise from its least, and fall from its greatest. No term may be
//! wider than either. One term is usually the total of the others, and the only one that is too wide. So
//! the widest is kept apart, and the others are visited a second time only if one of them must narrow.

use super::literals::Literals;
use super::sum::Sum;
use super::terms::{self, Long, Span, Term, Terms, Tree, Visit, steps};
use crate::fd::Event;
use crate::kernel::{Countdown, Engine, Fail, Outcome};
use crate::propagators::support::LONG;

struct Equation<T> {
    total: Term,
    others: T,
    constant: i64,
    weights: Option<Weights>,
}

/// The literals, and their share of each slack: true ones take from the first, and false ones from the second.
struct Weights {
    literals: Literals,
    up: Countdown,
    down: Countdown,
}

#[derive(Clone, Copy)]
struct Slack {
    up: i64,
    down: i64,
}

/// The sum must have an integer.
pub(super) fn post(cp: &mut Engine, mut sum: Sum) -> Outcome {
    let mut others = sum.integers.clone();
    let width = |&at: &usize| Span::of(cp, &others[at..=at]).widest;
    let total = others.swap_remove((0..others.len()).max_by_key(width).expect("an integer"));
    match others[..] {
        [x] => start(cp, sum, total, [x]),
        [x, y] => start(cp, sum, total, [x, y]),
        [x, y, z] => start(cp, sum, total, [x, y, z]),
        _ if others.len() <= Long::THRESHOLD => start(cp, sum, total, others.into_boxed_slice()),
        _ if others.len() > LONG => {
            sum.integers.clone_from(&others);
            let others = Tree::new(cp, others);
            start(cp, sum, total, others)
        }
        _ => {
            let others = Long::new(cp, others);
            start(cp, sum, total, others)
        }
    }
}

fn start(cp: &mut Engine, sum: Sum, total: Term, others: impl Terms) -> Outcome {
    let weights = (!sum.literals.is_empty()).then(|| Weights {
        literals: Literals::new(cp, &sum.literals),
        up: cp.new_countdown(),
        down: cp.new_countdown(),
    });
    let countdowns = weights.as_ref().map(|weights| (weights.up, weights.down));
    let blocks = others.blocks();
    let mut equation = Equation { total, others, constant: sum.constant, weights };
    let closure = cp.closure(terms::priority(sum.integers.len()), move |cp| equation.propagate(cp));
    if let Some((up, down)) = countdowns {
        cp.wake_by(up, closure);
        cp.wake_by(down, closure);
        for (literal, weight) in sum.literals {
            cp.add(down.cell(), weight.into());
            literal.watch_true(cp, up.by(weight));
            (!literal).watch_true(cp, down.by(weight));
        }
    }
    if let Some(blocks) = blocks {
        // Here the sum has the terms of the tree, in their order, and so lacks the total.
        terms::watch_blocks(cp, blocks, &sum.integers, closure);
        total.0.watch(cp, Event::Bounds, closure.into());
    } else {
        sum.integers.iter().for_each(|(x, _)| x.watch(cp, Event::Bounds, closure.into()));
    }
    // At once, so that later constraints need not listen to what this one decides.
    cp.run_first(closure)
}

impl<T: Terms> Equation<T> {
    #[inline(always)]
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let (mut others, span) = self.others.read(cp);
        let mut widest = span.widest;
        let span = span.with(cp, self.total);
        let shares = self.weights.as_ref().map_or(Slack { up: 0, down: 0 }, |each| each.read(cp));
        let mut slack = Slack {
            up: shares.up + self.constant - span.least,
            down: shares.down + span.least + span.width - self.constant,
        };
        if slack.least() < 0 {
            return Err(Fail);
        }
        let width = slack.narrow(cp, self.total)?;
        if widest > slack.least() {
            let wide;
            (wide, widest) = others.wider_than(cp, slack.least());
            for &term in wide {
                widest = widest.max(slack.narrow(cp, term)?);
            }
        }
        // The integers have a domain each, so the slacks are as a new reading would find them.
        let widest = widest.max(width);
        if widest <= slack.least() {
            cp.reached_fixpoint()?;
        }
        match &self.weights {
            Some(weights) => weights.propagate(cp, shares, slack, widest),
            None => Ok(()),
        }
    }
}

impl Slack {
    #[inline(always)]
    fn least(self) -> i64 {
        self.up.min(self.down)
    }

    /// Narrows a term to the slacks, which lose what it does. Returns its width.
    #[inline(always)]
    fn narrow(&mut self, cp: &mut Engine, (x, a): Term) -> Result<i64, Fail> {
        let (min, max) = x.bounds(cp);
        if a.abs() * (max - min) <= self.least() {
            return Ok(a.abs() * (max - min));
        }
        let Slack { up, down } = self;
        let (rise, fall) = if a > 0 { (up, down) } else { (down, up) };
        if a.abs() * (max - min) > *rise {
            x.lower_max(cp, min + steps(*rise, a));
        }
        if a.abs() * (max - min) > *fall {
            x.set_min(cp, max - steps(*fall, a))?;
        }
        let (low, high) = x.bounds(cp);
        *rise -= a.abs() * (low - min);
        *fall -= a.abs() * (max - high);
        Ok(a.abs() * (high - low))
    }
}

impl Weights {
    #[inline(always)]
    fn read(&self, cp: &Engine) -> Slack {
        Slack { up: cp.get(self.up.cell()), down: cp.get(self.down.cell()) }
    }

    /// Decides the literals that outweigh a slack, and sleeps until a slack no longer covers every term.
    /// The `shares` are those that `slack` was worked out from, so any tick since then counts as news.
    #[inline(never)]
    fn propagate(&self, cp: &mut Engine, shares: Slack, slack: Slack, widest: i64) -> Outcome {
        let mut heaviest = self.literals.heaviest(cp);
        if heaviest > slack.least() {
            heaviest =
                self.literals.decide_above(cp, slack.least(), |weight| weight <= slack.up)?;
        }
        let needed = widest.max(heaviest);
        cp.set_alarm(self.up, shares.up - slack.up + needed.min(slack.up));
        cp.set_alarm(self.down, shares.down - slack.down + needed.min(slack.down));
        Ok(())
    }
}
