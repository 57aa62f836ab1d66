//! `result = array[index]`, for all the subscripts of one array of variables.
//!
//! They share one tree of the entries' bounds, so a change to an entry costs the same however many they are.

use microcp::kernel::{Outcome, Priority};
use rustc_hash::FxHashMap;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, State};
use crate::propagators::support::{Facing, Items, MinTree, OnDemand, Update, fixed_at, reached};

// What an inference has moved.
const INDEX: usize = 0;
const RESULT: usize = 1;
const ENTRY: usize = 2;

/// The places are the entries, and then the subscripts.
pub(crate) struct Elements {
    entries: Vec<IntVar>,
    /// An index that lies within the array, and a result.
    subscripts: Vec<(IntVar, IntVar)>,
    /// The lower bounds of each entry and of its negation.
    bounds: MinTree<2>,
    /// The entry of each subscript whose index is fixed, and the other way round.
    chosen: Vec<Option<usize>>,
    readers: FxHashMap<usize, Vec<usize>>,
}

impl Elements {
    pub(crate) fn post(
        engine: &mut Engine,
        entries: Vec<IntVar>,
        subscripts: Vec<(IntVar, IntVar)>,
    ) {
        let none = IntVar::constant(0);
        let pairs = entries.iter().map(|&entry| (entry, none)).chain(subscripts.iter().copied());
        let places = pairs.map(|(x, y)| [x.side, -x.side, y.side, -y.side]).collect();
        let (bounds, chosen) = (MinTree::new(entries.len()), vec![None; subscripts.len()]);
        let elements =
            Elements { entries, subscripts, bounds, chosen, readers: FxHashMap::default() };
        OnDemand::post(engine, Priority::MEDIUM, places, elements);
    }

    fn narrow_subscript(&self, state: &mut State, number: usize) -> Outcome {
        let (index, result) = self.subscripts[number];
        let positions = |state: &State| state.min(index) as usize..state.max(index) as usize + 1;
        for facing in Facing::BOTH {
            let ((min, max), mut work) = (state.range(result), 10);
            let overlaps = |[low, high]: [i64; 2]| {
                work += 1;
                low <= max && high <= -min
            };
            let found = self.bounds.find(positions(state), facing, overlaps, Some);
            let first = found.map_or(i64::MAX, |at| facing.see(at as i64));
            state.spend(work);
            state
                .infer_lazily(facing.see(index).at_least(first), facing.hint(3 * number + INDEX))?;
        }
        for (facing, least) in Facing::BOTH.into_iter().zip(self.bounds.least_in(positions(state)))
        {
            let result = facing.see(result);
            state.infer_lazily(result.at_least(least), facing.hint(3 * number + RESULT))?;
            if let Some(at) = state.value(index) {
                let entry = facing.see(self.entries[at as usize]);
                state.infer_lazily(
                    entry.at_least(state.min(result)),
                    facing.hint(3 * number + ENTRY),
                )?;
            }
        }
        Ok(())
    }
}

impl Items for Elements {
    const NAME: &'static str = "element";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        state.spend(8);
        let Some(number) = place.checked_sub(self.entries.len()) else {
            let entry = self.entries[place];
            self.bounds.set(place, [state.min(entry), state.min(-entry)]);
            return Update { is_open: false, affects_others: true };
        };
        let new = state.value(self.subscripts[number].0).map(|at| at as usize);
        let old = std::mem::replace(&mut self.chosen[number], new);
        if old != new {
            old.into_iter()
                .for_each(|at| self.readers.entry(at).or_default().retain(|&each| each != number));
            new.into_iter().for_each(|at| self.readers.entry(at).or_default().push(number));
        }
        Update { is_open: new.is_none(), affects_others: false }
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        let own = place.checked_sub(self.entries.len());
        let readers = self.readers.get(&place).into_iter().flatten().copied();
        readers.chain(own).try_for_each(|number| self.narrow_subscript(state, number))
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, number) = Facing::of_hint(hint);
        let (index, result) = self.subscripts[number / 3];
        let (first, last) = (past.min(index), past.max(index));
        match number % 3 {
            INDEX => {
                let index = facing.see(index);
                let (below, above) = (past.min(result) - 1, past.max(result) + 1);
                let mut is_needed = [false; 2];
                for at in past.min(index)..reached(index, inferred) {
                    let entry = self.entries[facing.see(at) as usize];
                    let is_above = past.held(entry.at_least(above));
                    is_needed[usize::from(is_above)] = true;
                    reason.push(if is_above {
                        entry.at_least(above)
                    } else {
                        entry.at_most(below)
                    });
                }
                let bounds = [result, -result].into_iter().zip(is_needed).filter(|each| each.1);
                reason
                    .extend(bounds.map(|each| each.0).chain([index]).map(|x| past.lower_bound(x)));
            }
            RESULT => {
                let least = reached(facing.see(result), inferred);
                let entries = &self.entries[first as usize..=last as usize];
                reason.extend(entries.iter().map(|&entry| facing.see(entry).at_least(least)));
                reason.extend([index.at_least(first), index.at_most(last)]);
            }
            _ => {
                let least = reached(facing.see(self.entries[first as usize]), inferred);
                reason.push(facing.see(result).at_least(least));
                reason.extend(fixed_at(index, first));
            }
        }
    }
}
