//! The model's own search, as far as it is a list of variables and two orders.

use microcp::model::Var;
use microcp::search::{Goal, Outline, ValueOrder, VariableOrder};

use super::ranking::Ranking;
use crate::domains::{Domains, IntVar, Moment, Predicate};
use crate::load::Encoder;

/// A `branch` of a goal.
#[derive(Clone, Debug)]
pub(crate) struct Labelling {
    pub(crate) vars: Vec<Var>,
    pub(crate) variable: VariableOrder,
    pub(crate) value: ValueOrder,
}

impl Labelling {
    /// Those of a goal, in order.
    pub(crate) fn all_of(goal: &Goal) -> Vec<Labelling> {
        let (mut labellings, mut pending) = (Vec::new(), vec![goal]);
        while let Some(goal) = pending.pop() {
            match goal.outline() {
                Outline::Sequence(goals) => pending.extend(goals.iter().rev()),
                Outline::Branch(vars, variable, value) => {
                    labellings.push(Labelling { vars: vars.to_vec(), variable, value })
                }
                _ => {}
            }
        }
        labellings
    }
}

/// A variable to branch on.
struct Entry {
    x: IntVar,
    variable: VariableOrder,
    value: ValueOrder,
    /// Where the entries of its labelling end.
    end: usize,
    /// `x = v` for the values inside its domain that can be holes.
    inner: Vec<(i64, Predicate)>,
}

/// The end of an entry's labelling, its rank there, and its number.
type Key = (usize, i64, usize);

/// The key of an entry that is fixed.
const FIXED: Key = (usize::MAX, 0, 0);

#[derive(Default)]
pub(crate) struct Advice {
    entries: Vec<Entry>,
    ranking: Option<Ranking<Key>>,
}

impl Entry {
    fn key(&self, number: usize, domains: &Domains) -> Key {
        let (min, max) = (domains.min(self.x), domains.max(self.x));
        let is_hole = |&&(value, equal): &&(i64, Predicate)| {
            min < value && value < max && domains.holds(!equal)
        };
        let size = || max - min - self.inner.iter().filter(is_hole).count() as i64;
        let rank = match self.variable {
            _ if min == max => return FIXED,
            VariableOrder::FirstFail => size(),
            VariableOrder::AntiFirstFail => -size(),
            VariableOrder::Smallest => min,
            VariableOrder::Largest => -max,
            _ => 0,
        };
        (self.end, rank, number)
    }
}

impl Advice {
    pub(crate) fn new(labellings: &[Labelling], vars: &[IntVar], encoder: &Encoder) -> Advice {
        let (mut entries, parameters) = (Vec::new(), &encoder.engine.parameters);
        for &Labelling { vars: ref listed, variable, value } in labellings {
            let end = entries.len() + listed.len();
            for x in listed.iter().map(|var| vars[var.index()]) {
                let (min, max) = encoder.bounds(x);
                let counts =
                    matches!(variable, VariableOrder::FirstFail | VariableOrder::AntiFirstFail);
                let values = (min + 1..max).take_while(|_| {
                    counts && max.abs_diff(min) <= parameters.advice_counted_values
                });
                let inner = values
                    .filter_map(|value| Some((value, encoder.known_equality(x, value)?)))
                    .collect();
                entries.push(Entry { x, variable, value, end, inner });
            }
        }
        let is_long = |it: &Labelling| {
            it.variable != VariableOrder::Input
                && it.vars.len() > parameters.advice_scanned_variables
        };
        let ranking = labellings.iter().any(is_long).then(|| {
            let reads = entries.iter().enumerate().flat_map(|(number, entry)| {
                let sides = entry.inner.iter().map(|it| it.1.side).chain([entry.x.side]);
                sides.map(move |side| (number, side.variable()))
            });
            Ranking::new(entries.len(), FIXED, reads)
        });
        Advice { entries, ranking }
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = (IntVar, ValueOrder)> {
        self.entries.iter().map(|entry| (entry.x, entry.value))
    }

    /// The search has backtracked, and the log now ends here.
    pub(super) fn rewind(&mut self, end: Moment) {
        self.ranking.iter_mut().for_each(|ranking| ranking.rewind(end));
    }

    /// The next decision, if any. The entries before `first` are fixed, and it moves past more that are.
    pub(super) fn next(&mut self, first: &mut usize, encoder: &Encoder) -> Option<Predicate> {
        let (domains, entries) = (&mut encoder.engine.store().domains, &self.entries);
        let is_fixed = |entry: &&Entry| domains.min(entry.x) == domains.max(entry.x);
        *first += entries[*first..].iter().take_while(is_fixed).count();
        let head = entries.get(*first)?;
        let key = |domains: &Domains, at: usize| entries[at].key(at, domains);
        let chosen = match &mut self.ranking {
            _ if head.variable == VariableOrder::Input => *first,
            Some(ranking) => ranking.least(domains, key).2,
            None => {
                let open = entries[*first..head.end].iter().filter(|entry| !is_fixed(entry));
                domains.work += open.map(|entry| entry.inner.len() as u64 + 2).sum::<u64>();
                (*first..head.end).map(|at| key(domains, at)).min()?.2
            }
        };
        let x = entries[chosen].x;
        let (min, max) = (domains.min(x), domains.max(x));
        let middle = (min + max) >> 1;
        Some(match head.value {
            ValueOrder::Max => x.at_least(max),
            ValueOrder::Split => x.at_most(middle),
            ValueOrder::ReverseSplit => x.at_least(middle + 1),
            ValueOrder::Median if middle > min => x.at_least(middle),
            _ => x.at_most(min),
        })
    }
}
