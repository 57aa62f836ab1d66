//! Each bin's load is the weight of the items that take its value: `packing` and `cardinality`.
//!
//! A bin *lacks* what its load's lower bound is above the items that are fixed in it. The open items
//! must make up all that is lacking, and the rest of their weight is *spare*. An item cannot go where
//! it would overflow the bin, or where it would use up more than is spare.

use microcp::kernel::{Outcome, Priority};

use crate::domains::{IntVar, Predicate, narrow};
use crate::engine::{Engine, Past, State};
use crate::propagators::support::{
    Blocked, Facing, Items, OnDemand, Update, fixed_at, reached, sides,
};

struct Bin {
    value: i64,
    load: IntVar,
    range: (i64, i64),
    /// The weight of the items that are fixed in it.
    filled: i64,
}

impl Bin {
    fn lack(&self) -> i64 {
        (self.range.0 - self.filled).max(0)
    }
}

/// The places are the items, and then the bins.
pub(crate) struct Loads {
    /// A variable and a positive weight. The weights add up to an `i64`.
    items: Vec<(IntVar, i64)>,
    values: Vec<Option<i64>>,
    /// By their values, which differ.
    bins: Vec<Bin>,
    spare: i128,
    /// By facing and weight.
    blocked: Blocked<(Facing, i64)>,
}

impl Loads {
    /// Each bin is a value and its load, which is not negative.
    pub(crate) fn post(engine: &mut Engine, items: Vec<(IntVar, i64)>, bins: Vec<(i64, IntVar)>) {
        let vars = items.iter().map(|item| item.0).chain(bins.iter().map(|bin| bin.1));
        let places = vars.map(sides).collect();
        let loads = Loads {
            values: vec![None; items.len()],
            bins: bins
                .into_iter()
                .map(|(value, load)| Bin { value, load, range: (0, 0), filled: 0 })
                .collect(),
            spare: items.iter().map(|item| i128::from(item.1)).sum(),
            blocked: Blocked::new(),
            items,
        };
        OnDemand::post(engine, Priority::MEDIUM, places, loads);
    }

    fn change_bin(&mut self, bin: usize, change: impl FnOnce(&mut Bin)) {
        self.spare += i128::from(self.bins[bin].lack());
        change(&mut self.bins[bin]);
        self.spare -= i128::from(self.bins[bin].lack());
    }

    fn fill(&mut self, value: i64, weight: i64) {
        self.spare -= i128::from(weight);
        if let Ok(bin) = find(&self.bins, value) {
            self.change_bin(bin, |bin| bin.filled += weight);
        }
    }

    /// The items that were fixed, each with its value.
    fn fixed(&self, past: &Past) -> impl Iterator<Item = (usize, i64)> {
        let fixed =
            self.values.iter().enumerate().filter_map(|(item, &value)| Some((item, value?)));
        fixed.filter(|&(item, _)| past.min(self.items[item].0) == past.max(self.items[item].0))
    }

    /// Why no more was spare.
    fn explain_spare(&self, past: &Past, reason: &mut Vec<Predicate>) {
        reason
            .extend(self.fixed(past).flat_map(|(item, value)| fixed_at(self.items[item].0, value)));
        reason.extend(self.bins.iter().map(|bin| past.lower_bound(bin.load)));
    }
}

fn find(bins: &[Bin], value: i64) -> Result<usize, usize> {
    bins.binary_search_by_key(&value, |bin| bin.value)
}

impl Items for Loads {
    const NAME: &'static str = "loads";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        state.spend(10);
        let Some(&(x, weight)) = self.items.get(place) else {
            let bin = place - self.items.len();
            let (old, new) = (self.bins[bin].range, state.range(self.bins[bin].load));
            if new.0 < old.0 || new.1 > old.1 {
                self.blocked.forget();
            }
            self.change_bin(bin, |bin| bin.range = new);
            return Update { is_open: new.0 < new.1, affects_others: true };
        };
        let new = state.value(x);
        let old = std::mem::replace(&mut self.values[place], new);
        if old != new {
            if let Some(value) = old {
                self.fill(value, -weight);
                self.blocked.forget();
            }
            new.into_iter().for_each(|value| self.fill(value, weight));
        }
        Update { is_open: new.is_none(), affects_others: old != new }
    }

    fn check(&mut self, state: &mut State, _: &[usize]) -> Outcome {
        if self.spare < 0 { state.infer_lazily(Predicate::FALSE, u32::MAX) } else { Ok(()) }
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        let Loads { items, bins, spare, .. } = self;
        let Some(&(x, weight)) = items.get(place) else {
            let bin = &bins[place - items.len()];
            let most = i128::from(bin.filled + bin.lack()) + *spare;
            return state.infer_lazily(bin.load.at_most(narrow(most)), Facing::Down.hint(place));
        };
        if let Some(value) = self.values[place] {
            let Ok(bin) = find(bins, value) else { return Ok(()) };
            let hint = Facing::Up.hint(items.len() + bin);
            return state.infer_lazily(bins[bin].load.at_least(bins[bin].filled), hint);
        }
        for facing in Facing::BOTH {
            let (x, mut work) = (facing.see(x), 5);
            let first = self.blocked.first_fit((facing, weight), state.min(x), |mut value| {
                while value <= state.max(x) {
                    work += 8;
                    value = match find(bins, facing.see(value)).map(|bin| &bins[bin]) {
                        Ok(bin)
                            if weight <= bin.range.1 - bin.filled
                                && i128::from(weight - bin.lack()) <= *spare =>
                        {
                            break;
                        }
                        Ok(_) => value + 1,
                        Err(_) if i128::from(weight) <= *spare => break,
                        Err(above) => {
                            let next = bins.get(above.wrapping_sub(facing as usize));
                            next.map_or(i64::MAX, |bin| facing.see(bin.value))
                        }
                    };
                }
                value
            });
            state.spend(work);
            state.infer_lazily(x.at_least(first), facing.hint(place))?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, place) = Facing::of_hint(hint);
        let blame = |(item, value): (usize, i64)| fixed_at(self.items[item].0, value);
        let Some(&(x, weight)) = self.items.get(place) else {
            return match self.bins.get(place - self.items.len()).filter(|_| facing == Facing::Up) {
                Some(bin) => reason
                    .extend(self.fixed(past).filter(|each| each.1 == bin.value).flat_map(blame)),
                None => self.explain_spare(past, reason),
            };
        };
        let x = facing.see(x);
        let (first, last) = facing.span((past.min(x), reached(x, inferred) - 1));
        let bins = &self.bins[self.bins.partition_point(|bin| bin.value < first)..];
        let bins = &bins[..bins.partition_point(|bin| bin.value <= last)];
        let others = self
            .fixed(past)
            .filter(|&(item, value)| item != place && (first..=last).contains(&value));
        let (mut filled, mut full) = (vec![0; bins.len()], 0);
        for (item, value) in others {
            find(bins, value).into_iter().for_each(|bin| filled[bin] += self.items[item].1);
            reason.extend(blame((item, value)));
        }
        for (bin, filled) in bins.iter().zip(filled) {
            let is_full = bin.load.at_most(filled + weight - 1);
            if past.held(is_full) {
                reason.push(is_full);
                full += 1;
            }
        }
        if full <= last - first {
            self.explain_spare(past, reason);
        }
        reason.push(past.lower_bound(x));
    }
}
