//! What all the strategies share: listening, breaking ties and halving large domains.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::{Random, Strategy};
use crate::fd::IntVar;
use crate::kernel::{Engine, Informer, Subscription};
use crate::model::Var;
use crate::search::{Decision, Informers, Ranking, Solution};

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
    /// Where the variables are ranked, those whose costs have changed since the last choice with no
    /// event on them.
    touched: Option<BTreeSet<usize>>,
}

/// The variables in a random order, which breaks the ties of a ranking.
pub(super) struct Shuffled {
    /// The position at each place of that order, and the place of each position.
    pub(super) positions: Vec<usize>,
    places: Vec<usize>,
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
            touched: (vars.len() > Ranking::BREAK_EVEN).then(BTreeSet::new),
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
        listen(&brancher, &informers.conflict, |s, culprit| match &mut s.touched {
            Some(touched) => s.strategy.conflict(culprit, Some(&mut |at| _ = touched.insert(at))),
            None => s.strategy.conflict(culprit, None),
        });
        listen(&brancher, &informers.solved, |s, solution| {
            s.best = solution.objective().map(|_| solution)
        });
        brancher
    }

    pub(super) fn var(&self, position: usize) -> Var {
        self.vars[position]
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
            self.touched.iter_mut().filter(|_| !succeeded).for_each(|all| _ = all.insert(position));
        }
    }

    pub(super) fn decision(&self, cp: &Engine, position: usize) -> Decision {
        let (var, x) = (self.vars[position], self.concrete[position]);
        let value = (self.best.as_ref().map(|best| best[var]))
            .filter(|&value| x.contains(cp, value))
            .unwrap_or_else(|| self.strategy.value(cp, position, x));
        if x.size(cp) <= MAX_ENUMERATED {
            return Decision::equal(var, value);
        }
        let middle = (x.min(cp) + x.max(cp)) >> 1;
        let lower = Decision::at_most(var, middle);
        if value <= middle { lower } else { !lower }
    }

    /// The open variable with the least cost: any of them, with equal chance, on a tie.
    pub(super) fn cheapest(&mut self, cp: &Engine) -> Option<usize> {
        let all = 0..self.concrete.len();
        self.strategy.age(&mut all.filter(|&position| !self.concrete[position].is_fixed(cp)));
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

    /// An order in which to rank the variables, if they are many and some are open.
    pub(super) fn shuffle(&mut self, cp: &Engine) -> Option<Shuffled> {
        self.touched.as_ref().and_then(|_| self.concrete.iter().find(|x| !x.is_fixed(cp)))?;
        let mut positions = Vec::from_iter(0..self.vars.len());
        for last in 1..positions.len() {
            positions.swap(last, self.random.below(last as u64 + 1) as usize);
        }
        let mut places = vec![0; positions.len()];
        positions.iter().enumerate().for_each(|(place, &position)| places[position] = place);
        Some(Shuffled { positions, places })
    }

    /// As [`cheapest`](Self::cheapest), but a tie goes the same way until the next shuffle.
    pub(super) fn first_in(&mut self, ranking: &mut Ranking, order: &Shuffled) -> Option<usize> {
        if self.strategy.age_all() {
            (0..self.vars.len()).for_each(|place| ranking.touch(place));
        }
        let touched = self.touched.as_mut().map(std::mem::take).unwrap_or_default();
        touched.into_iter().for_each(|position| ranking.touch(order.places[position]));
        // No cost is negative, so costs are in the order of their bits.
        let key = |cp: &Engine, place: usize, x| {
            self.strategy.cost(cp, order.positions[place], x).abs().to_bits() as i64
        };
        ranking.least(key).map(|place| order.positions[place])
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
