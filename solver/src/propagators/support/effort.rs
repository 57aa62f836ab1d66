//! A budget for reasoning that must read the whole of a long constraint.
//!
//! Run at every node, it would make a dive through `n` variables take time `n²`. But a dive that meets
//! no failure has no need of it. So it always runs at the root, backtracking pays for more runs, and
//! otherwise it waits until the nodes that passed have paid for one. A cheaper propagator beside it
//! must keep the constraint exact.

use super::LONG;
use crate::kernel::{Cell, Engine, Fail, Outcome};

// All in steps, each about one look at a variable.
const MAX_CREDIT: i64 = 1 << 20;
const PER_CALL: i64 = 1 << 7;
const PER_BACKTRACK: i64 = 1 << 17;

pub struct Effort {
    /// It does not backtrack, since it sums up the whole search so far.
    credit: i64,
    per_backtrack: i64,
    calls: i64,
    /// A copy of `calls`, which differs from it after backtracking. A short constraint has none.
    trailed_calls: Option<Cell>,
}

impl Effort {
    /// For a constraint on `len` variables. If that is short, every run is due.
    pub fn new(cp: &mut Engine, len: usize) -> Effort {
        let trailed_calls = (len > LONG).then(|| cp.cell(0));
        Effort { credit: MAX_CREDIT, per_backtrack: PER_BACKTRACK, calls: 0, trailed_calls }
    }

    /// For reasoning that seldom prunes even in a search that keeps failing.
    pub fn sparing(self) -> Effort {
        Effort { per_backtrack: PER_BACKTRACK / 32, ..self }
    }

    #[inline(always)]
    pub fn is_due(&mut self, cp: &mut Engine) -> bool {
        let Some(trailed_calls) = self.trailed_calls else { return true };
        let earned =
            if cp.get(trailed_calls) == self.calls { PER_CALL } else { self.per_backtrack };
        (self.credit, self.calls) = (MAX_CREDIT.min(self.credit + earned), self.calls + 1);
        cp.set(trailed_calls, self.calls);
        self.credit > 0 || cp.depth() == 0
    }

    /// Pays for a run that took so many steps. One that failed has proved its worth.
    #[inline(always)]
    pub fn pay(&mut self, cp: &Engine, steps: Result<usize, Fail>) -> Outcome {
        match steps {
            _ if self.trailed_calls.is_none() => {}
            Ok(_) if cp.depth() == 0 => {}
            Ok(steps) => self.credit -= steps as i64,
            Err(Fail) => self.credit = MAX_CREDIT,
        }
        steps.map(drop)
    }

    /// The body of a closure that calls `run`, which returns its steps, whenever that is due.
    #[inline(always)]
    pub fn ration(
        mut self,
        mut run: impl FnMut(&mut Engine) -> Result<usize, Fail>,
    ) -> impl FnMut(&mut Engine) -> Outcome {
        move |cp| {
            if !self.is_due(cp) {
                return Ok(());
            }
            let steps = run(cp);
            self.pay(cp, steps)
        }
    }
}

/// The steps that it takes to sort so many items.
pub fn sorting(len: usize) -> usize {
    len * (len + 1).ilog2() as usize
}
