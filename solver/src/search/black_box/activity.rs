//! Activity-based search. A variable is active if propagation keeps narrowing it.

use std::cell::RefCell;
use std::rc::Rc;

use super::monitor::monitor;
use super::value_scores::ValueScores;
use super::{MAX_PROBES, Random, Strategy};
use crate::fd::IntVar;
use crate::kernel::Engine;

/// What an open variable keeps of its activity from one node to the next.
const DECAY: f64 = 0.999;

/// The least activity. It keeps a cost finite, and clear of slow subnormal arithmetic.
const FLOOR: f64 = 1e-100;

const DIVES: usize = 30;

pub(super) struct Activity {
    counts: Rc<RefCell<Counts>>,
    /// How many variables each value narrows.
    values: Vec<ValueScores>,
}

struct Counts {
    activities: Vec<f64>,
    /// What being narrowed adds.
    gain: f64,
    /// The variables narrowed since the last decision began.
    narrowed: usize,
}

impl Activity {
    pub(super) fn new(cp: &mut Engine, vars: &[IntVar]) -> Activity {
        let counts = Counts { activities: vec![1.0; vars.len()], gain: 1.0, narrowed: 0 };
        Activity {
            counts: monitor(cp, vars, counts, |counts, position, _| {
                counts.activities[position] += counts.gain;
                counts.narrowed += 1;
            }),
            values: vars.iter().map(|&x| ValueScores::new(cp, x)).collect(),
        }
    }

    /// Gives random values to random variables, until that fails or the dive has had its share of probes.
    fn dive(&mut self, cp: &mut Engine, vars: &[IntVar], random: &mut Random) {
        let mut open: Vec<_> = (0..vars.len()).collect();
        let mut probes = 0;
        while !open.is_empty() && probes < MAX_PROBES / DIVES {
            let position = open.swap_remove(random.below(open.len() as u64) as usize);
            let x = vars[position];
            if x.is_fixed(cp) {
                continue;
            }
            let value = x.nth_value(cp, random.below(x.size(cp))).unwrap_or(x.min(cp));
            self.deciding();
            let succeeded = cp.enforce(|cp| x.fix(cp, value)).is_ok();
            self.assigned(position, value, succeeded);
            if !succeeded {
                return;
            }
            probes += 1;
        }
    }
}

impl Strategy for Activity {
    fn probe(&mut self, cp: &mut Engine, vars: &[IntVar], random: &mut Random) {
        for _ in 0..DIVES {
            cp.push();
            self.dive(cp, vars, random);
            cp.pop();
        }
        // Start from the mean of a dive, so that the search soon outweighs them.
        let activities = &mut self.counts.borrow_mut().activities;
        activities.iter_mut().for_each(|activity| *activity /= DIVES as f64);
    }

    fn cost(&self, cp: &Engine, position: usize, x: IntVar) -> f64 {
        x.size(cp) as f64 / self.counts.borrow().activities[position]
    }

    fn age(&mut self, open: &mut dyn Iterator<Item = usize>) {
        let activities = &mut self.counts.borrow_mut().activities;
        open.for_each(|position| activities[position] = (activities[position] * DECAY).max(FLOOR));
    }

    /// What comes later counts for more, which orders the variables as decay does.
    fn age_all(&mut self) -> bool {
        let Counts { activities, gain, .. } = &mut *self.counts.borrow_mut();
        *gain /= DECAY;
        let is_too_large = *gain > 1.0 / FLOOR;
        if is_too_large {
            activities.iter_mut().for_each(|activity| *activity = (*activity / *gain).max(FLOOR));
            *gain = 1.0;
        }
        is_too_large
    }

    fn value(&self, cp: &Engine, position: usize, x: IntVar) -> i64 {
        self.values[position].least(cp, x)
    }

    fn deciding(&mut self) {
        self.counts.borrow_mut().narrowed = 0;
    }

    /// A failure counts as narrowing every variable.
    fn assigned(&mut self, position: usize, value: i64, succeeded: bool) {
        let narrowed = if succeeded { self.counts.borrow().narrowed } else { self.values.len() };
        self.values[position].record(value, narrowed as f64);
    }
}
