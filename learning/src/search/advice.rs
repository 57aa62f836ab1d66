//! The model's own search, as far as it is a list of variables and two orders.

use microcp::model::Var;
use microcp::search::{Goal, Outline, ValueOrder, VariableOrder};

use crate::domains::{IntVar, Predicate};
use crate::load::Encoder;

/// Counting values takes a look at each, so a wider domain is taken to have no holes.
const MOST_COUNTED: i64 = 64;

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

#[derive(Default)]
pub(crate) struct Advice(Vec<Entry>);

impl Advice {
    pub(crate) fn new(labellings: &[Labelling], vars: &[IntVar], encoder: &Encoder) -> Advice {
        let mut entries = Vec::new();
        for &Labelling { vars: ref listed, variable, value } in labellings {
            let end = entries.len() + listed.len();
            for x in listed.iter().map(|var| vars[var.index()]) {
                let (min, max) = encoder.bounds(x);
                let counts =
                    matches!(variable, VariableOrder::FirstFail | VariableOrder::AntiFirstFail);
                let values = (min + 1..max).take_while(|_| counts && max - min <= MOST_COUNTED);
                let inner = values
                    .filter_map(|value| Some((value, encoder.known_equality(x, value)?)))
                    .collect();
                entries.push(Entry { x, variable, value, end, inner });
            }
        }
        Advice(entries)
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = (IntVar, ValueOrder)> {
        self.0.iter().map(|entry| (entry.x, entry.value))
    }

    /// The next decision, if any. The entries before `first` are fixed, and it moves past more that are.
    pub(super) fn next(&self, first: &mut usize, encoder: &Encoder) -> Option<Predicate> {
        let domains = &mut encoder.engine.store().domains;
        let is_open = |entry: &&Entry| domains.min(entry.x) < domains.max(entry.x);
        *first += self.0[*first..].iter().take_while(|entry| !is_open(entry)).count();
        let head = self.0.get(*first)?;
        let end = if head.variable == VariableOrder::Input { *first + 1 } else { head.end };
        let mut work = 0;
        let rank = |entry: &&Entry| {
            let (min, max) = (domains.min(entry.x), domains.max(entry.x));
            let is_hole = |&&(value, equal): &&(i64, Predicate)| {
                min < value && value < max && domains.holds(!equal)
            };
            work += entry.inner.len() + 2;
            let size = max - min - entry.inner.iter().filter(is_hole).count() as i64;
            match head.variable {
                VariableOrder::FirstFail => size,
                VariableOrder::AntiFirstFail => -size,
                VariableOrder::Smallest => min,
                VariableOrder::Largest => -max,
                _ => 0,
            }
        };
        let x = self.0[*first..end].iter().filter(is_open).min_by_key(rank)?.x;
        domains.work += work as u64;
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
