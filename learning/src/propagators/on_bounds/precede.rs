//! Each value of a chain appears only after the one before it has.
//!
//! The variables that are fixed, from the first on, have brought in some values of the chain. Each
//! later variable can bring in one more at most.

use microcp::kernel::{Outcome, Priority};
use rustc_hash::FxHashMap;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, Propagator, State};
use crate::propagators::support::{Facing, Notes, fixed_at, sides};

// The cells: how many variables are known to be fixed, and how many values of the chain they have.
const FIXED: usize = 0;
const SEEN: usize = 1;

pub(crate) struct Precede {
    vars: Vec<IntVar>,
    chain: Vec<i64>,
    ranks: FxHashMap<i64, usize>,
    /// The chain counts up by one, as it mostly does, so that its late values form an interval.
    is_counting: bool,
    /// A variable as it was seen, and the two cells.
    notes: Notes<(IntVar, usize, usize)>,
}

impl Precede {
    /// The values of the chain differ.
    pub(crate) fn post(engine: &mut Engine, vars: &[IntVar], chain: &[i64]) {
        let precede = Precede {
            vars: vars.into(),
            chain: chain.into(),
            ranks: chain.iter().copied().zip(0..).collect(),
            is_counting: chain.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])),
            notes: Notes::new(),
        };
        engine.post_with_changes(Priority::MEDIUM, vars.iter().copied().map(sides), precede);
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        let (fixed, seen) = (state.get(FIXED) as usize, state.get(SEEN) as usize);
        let highest = seen + place - fixed;
        for facing in Facing::BOTH {
            let x = facing.see(self.vars[place]);
            let mut value = state.min(x);
            while self.ranks.get(&facing.see(value)).is_some_and(|&rank| rank > highest) {
                state.spend(4);
                let late = (self.chain[highest + 1], self.chain[self.chain.len() - 1]);
                value = if self.is_counting { facing.span(late).1 + 1 } else { value + 1 };
            }
            self.notes.infer(state, x.at_least(value), (x, fixed, seen))?;
        }
        Ok(())
    }
}

impl Propagator for Precede {
    fn name(&self) -> &'static str {
        "value_precede"
    }

    fn cells(&self) -> usize {
        2
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        state.defer();
        while let Some(&x) = self.vars.get(state.get(FIXED) as usize) {
            self.narrow(state, state.get(FIXED) as usize)?;
            let Some(value) = state.value(x) else { break };
            let is_new = self.chain.get(state.get(SEEN) as usize) == Some(&value);
            state.set(SEEN, state.get(SEEN) + i64::from(is_new));
            state.set(FIXED, state.get(FIXED) + 1);
        }
        while let Some(place) = state.next_change() {
            if place as i64 >= state.get(FIXED) {
                self.narrow(state, place)?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, _: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let &(x, fixed, seen) = self.notes.get(hint);
        let differs = |&y: &IntVar| fixed_at(y, self.chain[seen]).map(|bound| !bound);
        reason.extend(self.vars[..fixed].iter().flat_map(differs).filter(|&each| past.held(each)));
        reason.push(past.lower_bound(x));
    }
}
