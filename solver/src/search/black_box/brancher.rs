//! What all the strategies share: listening, breaking ties and halving large domains.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::{Random, Strategy};
use crate::fd::IntVar;
use crate::kernel::{Engine, Informer, Subscription};
use crate::model::Var;
use crate::search::{Decision, Informers, Solution};

/// Trying one value after another would take too long on a larger domain, so it is halved.
const MAX_ENUMERATED: u64 = 128;

pub(super) struct Brancher {
    strategy: Box<dyn Strategy>,
    vars: Vec<Var>,
    concrete: Vec<IntVar>,
    positions: HashMap<Var, usize>,
    random: Random,
    has_probed: bool,
    best: Option<Solution>,
    subscriptions: Vec<Subscription>,
}

impl Brancher {
    /// Makes a brancher that listens to `informers` for as long as it lives.
    pub(super) fn new(
        strategy: Box<dyn Strategy>,
        vars: Vec<Var>,
        concrete: Vec<IntVar>,
        seed: u64,
        informers: &Informers,
    ) -> Rc<RefCell<Brancher>> {
        let brancher = Rc::new(RefCell::new(Brancher {
            strategy,
            positions: vars.iter().copied().zip(0..).collect(),
            vars,
            concrete,
            random: Random::new(seed),
            has_probed: false,
            best: None,
            subscriptions: Vec::new(),
        }));
        listen(&brancher, &informers.deciding, |s, _| s.strategy.deciding());
        listen(&brancher, &informers.decided, |s, decision| s.learn(decision, true));
        listen(&brancher, &informers.failed, |s, decision| s.learn(decision, false));
        listen(&brancher, &informers.conflict, |s, culprit| s.strategy.conflict(culprit));
        listen(&brancher, &informers.solved, |s, solution| {
            s.best = solution.objective().map(|_| solution)
        });
        brancher
    }

    pub(super) fn pick(&mut self, cp: &Engine) -> Option<Var> {
        self.cheapest(cp).map(|position| self.vars[position])
    }

    pub(super) fn probe_once(&mut self, cp: &mut Engine) {
        if !std::mem::replace(&mut self.has_probed, true) {
            self.strategy.probe(cp, &self.concrete, &mut self.random);
        }
    }

    fn learn(&mut self, decision: Decision, succeeded: bool) {
        if let (Some(value), Some(&position)) =
            (decision.assignment(), self.positions.get(&decision.var()))
        {
            self.strategy.assigned(position, value, succeeded);
        }
    }

    pub(super) fn choose(&mut self, cp: &Engine) -> Option<Decision> {
        let position = self.cheapest(cp)?;
        let (var, x) = (self.vars[position], self.concrete[position]);
        let value = (self.best.as_ref().map(|best| best[var]))
            .filter(|&value| x.contains(cp, value))
            .unwrap_or_else(|| self.strategy.value(cp, position, x));
        if x.size(cp) <= MAX_ENUMERATED {
            return Some(Decision::equal(var, value));
        }
        let middle = (x.min(cp) + x.max(cp)) >> 1;
        let lower = Decision::at_most(var, middle);
        Some(if value <= middle { lower } else { !lower })
    }

    /// The open variable with the least cost: any of them, with equal chance, on a tie.
    fn cheapest(&mut self, cp: &Engine) -> Option<usize> {
        let (mut cheapest, mut least, mut ties) = (None, f64::INFINITY, 0);
        for (position, &x) in self.concrete.iter().enumerate() {
            if x.is_fixed(cp) {
                continue;
            }
            let cost = self.strategy.cost(cp, position, x);
            if cost <= least {
                ties = if cost < least { 1 } else { ties + 1 };
                least = cost;
                if self.random.below(ties) == 0 {
                    cheapest = Some(position);
                }
            }
        }
        cheapest
    }
}

fn listen<T: Clone + 'static>(
    brancher: &Rc<RefCell<Brancher>>,
    informer: &Informer<T>,
    react: impl Fn(&mut Brancher, T) + 'static,
) {
    let weak = Rc::downgrade(brancher);
    let subscription = informer.whenever(move |message| {
        if let Some(brancher) = weak.upgrade() {
            react(&mut brancher.borrow_mut(), message);
        }
    });
    brancher.borrow_mut().subscriptions.push(subscription);
}
