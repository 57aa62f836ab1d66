//! Values that must first appear in a given order, which breaks the symmetry between them.
//!
//! Read the variables from left to right, and call *progress* the number of the chain's values seen so
//! far. A variable may take the value of rank `k` only at a progress of `k` or more, so more progress is
//! never worse. A pass forwards finds the most that can be made before each variable, and removes the
//! ranks above it. A pass backwards finds the least that the later variables need. Where that is more
//! than the most before a variable, that variable must make the step.
//!
//! The constraint is from Law and Lee, *Global Constraints for Integer and Set Value Precedence*,
//! CP 2004. Walsh, *Symmetry Breaking Using Value Precedence*, ECAI 2006, treats a whole chain at once.

use std::ops::Range;

use super::support::{Effort, LONG, post};
use crate::fd::{Event, IntVar};
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome, Priority};

/// Posts that a value of `chain` appears among `vars` only after the one before it in the chain has.
/// Other values are free. Domain consistent, but what lies over 128 places beyond the fixed variables
/// at the front is [rationed](super#long-constraints).
pub fn value_precede(cp: &mut Engine, chain: &[i64], vars: &[IntVar]) -> Outcome {
    let mut ranks = Vec::from_iter(chain.iter().copied().zip(0..));
    ranks.sort_unstable();
    // A value that is in the chain twice would have to precede itself.
    let repeats = ranks.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].1);
    let (chain, barred) = chain.split_at(repeats.min().unwrap_or(chain.len()));
    for x in vars {
        cp.yield_if_stopped()?;
        barred.iter().try_for_each(|&value| x.remove(cp, value))?;
    }
    let Some(last) = chain.len().checked_sub(1) else { return Ok(()) };
    let mut precedence = Precedence {
        vars: vars.to_vec(),
        chain: chain.to_vec(),
        ranks,
        most: cp.cells(vars.len(), last as i64),
        fixed: cp.cell(0),
        progress: cp.cell(0),
        effort: Effort::new(cp, vars.len()),
    };
    post(cp, Priority::MEDIUM, Event::Domain, vars, move |cp| precedence.propagate(cp))
}

struct Precedence {
    vars: Vec<IntVar>,
    chain: Vec<i64>,
    /// The values, rising, each with its place in the chain.
    ranks: Vec<(i64, usize)>,
    /// The highest rank that each variable may have.
    most: Cells,
    /// How many variables at the front are fixed and checked, and the progress that they make.
    fixed: Cell,
    progress: Cell,
    effort: Effort,
}

impl Precedence {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        // At this progress every value is allowed.
        let full = self.chain.len() - 1;
        let (mut first, mut most) = (cp.get(self.fixed) as usize, cp.get(self.progress) as usize);
        while let Some(value) = self.vars.get(first).and_then(|x| x.value(cp)) {
            if self.rank(value) > most {
                return Err(Fail);
            }
            (first, most) = (first + 1, full.min(most + usize::from(value == self.chain[most])));
        }
        if most == full || first == self.vars.len() {
            return cp.retire();
        }
        cp.set(self.fixed, first as i64);
        cp.set(self.progress, most as i64);
        if !self.effort.is_due(cp) {
            return self.prune(cp, first..self.vars.len().min(first + LONG), most);
        }
        let outcome = self.prune(cp, first..self.vars.len(), most);
        self.effort.pay(cp, outcome.map(|()| 4 * (self.vars.len() - first)))
    }

    /// Both passes over some places, before which this much progress is `made`.
    fn prune(&self, cp: &mut Engine, places: Range<usize>, made: usize) -> Outcome {
        let (full, mut most) = (self.chain.len() - 1, made);
        let vars = places.clone().zip(&self.vars[places]);
        for (position, x) in vars.clone() {
            if most == full {
                break;
            }
            cp.yield_if_stopped()?;
            let before = cp.get(self.most.at(position)) as usize;
            most = most.min(before);
            self.chain[most + 1..=before].iter().try_for_each(|&value| x.remove(cp, value))?;
            if most < before {
                cp.set(self.most.at(position), most as i64);
            }
            most += usize::from(x.contains(cp, self.chain[most]));
        }

        let mut needed = made;
        for (position, x) in vars.rev() {
            if needed > cp.get(self.most.at(position)) as usize {
                x.fix(cp, self.chain[needed - 1])?;
            }
            if needed > made && x.contains(cp, self.chain[needed - 1]) {
                needed -= 1;
            } else {
                needed = self.least_rank(cp, *x, needed);
            }
        }
        Ok(())
    }

    /// The progress that a value needs: none, if it is not in the chain.
    fn rank(&self, value: i64) -> usize {
        self.ranks.binary_search_by_key(&value, |entry| entry.0).map_or(0, |at| self.ranks[at].1)
    }

    /// The least progress, from `floor` up, at which `x` has a value.
    fn least_rank(&self, cp: &Engine, x: IntVar, floor: usize) -> usize {
        let mut least = usize::MAX;
        for value in x.values(cp) {
            least = least.min(self.rank(value));
            if least <= floor {
                return floor;
            }
        }
        least
    }
}
