//! `all_different` and `nvalue`, from the values of the variables that are fixed.

use std::collections::BTreeMap;

use microcp::kernel::{Outcome, Priority};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, State};
use crate::propagators::support::{Facing, Items, OnDemand, Update, fixed_at, reached, sides};

/// The values that some variables have taken.
struct Taken {
    vars: Vec<IntVar>,
    values: Vec<Option<i64>>,
    takers: FxHashMap<i64, usize>,
    /// The first and the last of each run of consecutive values.
    runs: BTreeMap<i64, i64>,
}

impl Taken {
    fn new(vars: &[IntVar]) -> Taken {
        let (takers, runs) = Default::default();
        Taken { vars: vars.into(), values: vec![None; vars.len()], takers, runs }
    }

    /// Notes the value of a variable, and tells whether that is news.
    fn set(&mut self, place: usize, new: Option<i64>) -> bool {
        let old = std::mem::replace(&mut self.values[place], new);
        if old != new {
            old.into_iter().for_each(|value| self.release(value));
            new.into_iter().for_each(|value| self.take(value));
        }
        old != new
    }

    fn take(&mut self, value: i64) {
        let takers = self.takers.entry(value).or_default();
        *takers += 1;
        if *takers == 1 {
            let first = self.run_at(value - 1).map_or(value, |run| run.0);
            let last = self.runs.remove(&(value + 1)).unwrap_or(value);
            self.runs.insert(first, last);
        }
    }

    fn release(&mut self, value: i64) {
        let takers = self.takers.entry(value).or_default();
        *takers -= 1;
        if *takers == 0
            && let Some((first, last)) = self.run_at(value)
        {
            self.takers.remove(&value);
            self.runs.remove(&first);
            self.runs.extend(
                [(first, value - 1), (value + 1, last)].into_iter().filter(|run| run.0 <= run.1),
            );
        }
    }

    fn run_at(&self, value: i64) -> Option<(i64, i64)> {
        let (&first, &last) = self.runs.range(..=value).next_back()?;
        (value <= last).then_some((first, last))
    }

    fn first_free(&self, facing: Facing, from: i64) -> i64 {
        self.run_at(facing.see(from)).map_or(from, |run| facing.span(run).1 + 1)
    }

    fn first_taken(&self, facing: Facing, from: i64) -> i64 {
        let next = match facing {
            _ if self.takers.contains_key(&facing.see(from)) => Some(from),
            Facing::Up => self.runs.range(from..).next().map(|run| *run.0),
            Facing::Down => self.runs.range(..-from).next_back().map(|run| -*run.1),
        };
        next.unwrap_or(i64::MAX)
    }

    /// The places that had taken a value, each with that value.
    fn before(&self, past: &Past) -> impl Iterator<Item = (usize, i64)> {
        let taken =
            self.values.iter().enumerate().filter_map(|(place, &value)| Some((place, value?)));
        taken.filter(|&(place, value)| {
            fixed_at(self.vars[place], value).iter().all(|&each| past.held(each))
        })
    }
}

/// No two variables are equal, unless to one of the exceptions.
pub(crate) struct Distinct {
    taken: Taken,
    except: FxHashSet<i64>,
}

impl Distinct {
    pub(crate) fn post(engine: &mut Engine, vars: &[IntVar], except: &[i64]) {
        let distinct =
            Distinct { taken: Taken::new(vars), except: except.iter().copied().collect() };
        OnDemand::post(engine, Priority::HIGH, vars.iter().copied().map(sides).collect(), distinct);
    }
}

impl Items for Distinct {
    const NAME: &'static str = "distinct";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        let value = state.value(self.taken.vars[place]);
        let is_news = self.taken.set(place, value.filter(|value| !self.except.contains(value)));
        Update { is_open: value.is_none(), affects_others: is_news }
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        state.spend(10);
        if self.taken.values[place].is_some_and(|value| self.taken.takers[&value] == 1) {
            return Ok(());
        }
        Facing::BOTH.into_iter().try_for_each(|facing| {
            let x = facing.see(self.taken.vars[place]);
            let free = self.taken.first_free(facing, state.min(x));
            state.infer_lazily(x.at_least(free), facing.hint(place))
        })
    }

    /// As for a Hall interval, the others need only lie somewhere among the values that were passed.
    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, place) = Facing::of_hint(hint);
        let x = facing.see(self.taken.vars[place]);
        let passed = past.min(x)..reached(x, inferred);
        reason.push(x.at_least(passed.start));
        for (other, value) in self.taken.before(past) {
            if other != place && passed.contains(&facing.see(value)) {
                let y = facing.see(self.taken.vars[other]);
                reason.extend([y.at_least(passed.start), y.at_most(passed.end - 1)]);
            }
        }
    }
}

/// The variables take `count` distinct values. The places are the variables, and then the count.
pub(crate) struct NValue {
    taken: Taken,
    count: IntVar,
    open: i64,
}

impl NValue {
    pub(crate) fn post(engine: &mut Engine, vars: &[IntVar], count: IntVar) {
        let places = vars.iter().copied().chain([count]).map(sides).collect();
        let nvalue = NValue { taken: Taken::new(vars), count, open: vars.len() as i64 };
        OnDemand::post(engine, Priority::MEDIUM, places, nvalue);
    }
}

impl Items for NValue {
    const NAME: &'static str = "nvalue";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        let Some(value) = self.taken.vars.get(place).map(|&x| state.value(x)) else {
            return Update { is_open: false, affects_others: true };
        };
        self.open += i64::from(value.is_none()) - i64::from(self.taken.values[place].is_none());
        Update { is_open: value.is_none(), affects_others: self.taken.set(place, value) }
    }

    fn check(&mut self, state: &mut State, _: &[usize]) -> Outcome {
        let (distinct, hint) =
            (self.taken.takers.len() as i64, Facing::Up.hint(self.taken.vars.len()));
        state.infer_lazily(self.count.at_least(distinct), hint)?;
        state.infer_lazily(self.count.at_most(distinct + self.open), hint)
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        let (Some(None), distinct) = (self.taken.values.get(place), self.taken.takers.len() as i64)
        else {
            return Ok(());
        };
        for facing in Facing::BOTH {
            state.spend(8);
            let x = facing.see(self.taken.vars[place]);
            let least = if distinct >= state.max(self.count) {
                self.taken.first_taken(facing, state.min(x))
            } else if distinct + self.open <= state.min(self.count) {
                self.taken.first_free(facing, state.min(x))
            } else {
                break;
            };
            state.infer_lazily(x.at_least(least), facing.hint(place))?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, _: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, place) = Facing::of_hint(hint);
        reason.extend(
            self.taken.before(past).flat_map(|(at, value)| fixed_at(self.taken.vars[at], value)),
        );
        if let Some(&x) = self.taken.vars.get(place) {
            reason.extend([facing.see(x), self.count, -self.count].map(|x| past.lower_bound(x)));
        }
    }
}
