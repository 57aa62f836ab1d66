//! Impact-based search. The impact of `x = v` is the share of the search space that it removes.

use std::cell::RefCell;
use std::rc::Rc;

use super::monitor::monitor;
use super::value_scores::ValueScores;
use super::{MAX_PROBES, Random, Strategy};
use crate::fd::IntVar;
use crate::kernel::Engine;

pub(super) struct Impact {
    /// The product of the domain sizes, as a share of what it was before the decision.
    space_left: Rc<RefCell<f64>>,
    /// The space that each value leaves, negated. That orders as impact does, but rounds less near 1.
    impacts: Vec<ValueScores>,
}

impl Impact {
    pub(super) fn new(cp: &mut Engine, vars: &[IntVar]) -> Impact {
        Impact {
            space_left: monitor(cp, vars, 1.0, |left, _, share| *left *= share),
            impacts: vars.iter().map(|&x| ValueScores::new(cp, x)).collect(),
        }
    }
}

impl Strategy for Impact {
    fn probe(&mut self, cp: &mut Engine, vars: &[IntVar], _: &mut Random) {
        let mut probes = 0;
        for (position, &x) in vars.iter().enumerate() {
            if x.is_fixed(cp) || probes >= MAX_PROBES {
                continue;
            }
            let slots: Vec<_> = self.impacts[position].of(cp, x).collect();
            for (value, _) in slots {
                let last = self.impacts[position].slot_end(value);
                self.deciding();
                cp.push();
                let succeeded = cp.enforce(|cp| x.set_bounds(cp, value, last)).is_ok();
                let is_stopped = !succeeded && !cp.has_failed();
                cp.pop();
                if is_stopped {
                    return;
                }
                self.assigned(position, value, succeeded);
                probes += 1;
            }
        }
    }

    /// The space left under all its values together. A value not yet tried is taken to narrow nothing else.
    fn cost(&self, cp: &Engine, position: usize, x: IntVar) -> f64 {
        let untried = -1.0 / x.size(cp) as f64;
        let impacts = self.impacts[position].of(cp, x);
        -impacts.map(|(_, impact)| impact.unwrap_or(untried)).sum::<f64>()
    }

    fn value(&self, cp: &Engine, position: usize, x: IntVar) -> i64 {
        self.impacts[position].least(cp, x)
    }

    fn deciding(&mut self) {
        self.space_left.replace(1.0);
    }

    fn assigned(&mut self, position: usize, value: i64, succeeded: bool) {
        let left = if succeeded { *self.space_left.borrow() } else { 0.0 };
        self.impacts[position].record(value, -left);
    }
}
