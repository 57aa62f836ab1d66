//! The knapsack constraint, by dynamic programming over bitsets of sums.
//!
//! Forwards, each open item makes a layer: the sums of the layer before, with and without its weight. The
//! total keeps the sums of the last layer. Backwards, a bitset holds the sums from which the total can still
//! be met, and an item is decided if only leaving it, or only taking it, joins its layer to that set.
//!
//! Most runs need neither pass. The layers depend only on the order of the items, and an item that is
//! decided moves to the back, so a search that keeps to one order finds its layers made. And while the total
//! allows every sum up to its maximum, any item that fits can be taken or left.
//!
//! Trick, *A Dynamic Programming Approach for Consistency and Propagation for Knapsack Constraints*,
//! Annals of Operations Research 118, 2003.

use super::linear::{Relation, linear};
use super::support::{Effort, LONG, Unshared, word_span};
use crate::fd::{BoolVar, IntVar};
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};

/// The most words of sums that one constraint may keep: 32 MiB.
const MAX_WORDS: u128 = 1 << 22;
/// With more items than this, and more values in the total than that, holes are not worth their cost.
const FEW_ITEMS: usize = 8;
const FEW_VALUES: i64 = 1 << 12;

/// Posts `total = Σ weight · taken`, domain consistent on both.
///
/// With more than 8 items, no hole is made in a total that is only a capacity: a range of over 4,096 values,
/// from the weight already taken upwards. The items are domain consistent even then.
///
/// With a negative weight, or when the number of items times the largest total exceeds 2²⁸, it is
/// as strong as [`linear`]. What goes beyond that is [rationed](super#long-constraints).
pub fn knapsack(cp: &mut Engine, items: &[(i64, BoolVar)], total: IntVar) -> Outcome {
    post(cp, items, total, FEW_VALUES)
}

/// As [`knapsack`], but a capacity of any width is left without holes, which no item needs.
pub(crate) fn lazy_knapsack(cp: &mut Engine, items: &[(i64, BoolVar)], total: IntVar) -> Outcome {
    post(cp, items, total, 0)
}

fn post(cp: &mut Engine, items: &[(i64, BoolVar)], total: IntVar, few_values: i64) -> Outcome {
    let weight: i128 = items.iter().map(|item| i128::from(item.0)).sum();
    let words = weight.min(total.max(cp).into()).max(0) as u128 / 64 + 1;
    let mut terms: Vec<_> =
        items.iter().map(|&(weight, taken)| (weight, IntVar::from(taken))).collect();
    if items.iter().any(|item| item.0 < 0) || words * (items.len() as u128 + 1) > MAX_WORDS {
        terms.push((-1, total));
        return linear(cp, &terms, Relation::Equal, 0);
    }
    if items.len() > LONG {
        linear(cp, &[&terms[..], &[(-1, total)]].concat(), Relation::Equal, 0)?;
    }
    total.set_bounds(cp, 0, weight.min(i64::MAX.into()) as i64)?;
    terms.retain(|term| term.0 > 0);
    let vars =
        Unshared::new(cp, &terms.iter().map(|term| term.1).chain([total]).collect::<Vec<_>>())?;
    let total = vars[terms.len()];
    let len = items.len();
    let items = terms.iter().zip(vars.iter()).map(|(term, x)| (term.0, x.at_least(1)));
    let mut knapsack = Knapsack {
        // The first items tend to be decided first.
        items: items.rev().collect(),
        front: cp.cell(terms.len() as i64),
        taken_behind: cp.cell(0),
        total,
        few_values,
        layers: Layers::new(terms.len(), words as usize),
        wanted: vec![0; words as usize + 1],
        steps: 0,
    };
    if !knapsack.is_wide_capacity(cp, 0) {
        // Most of its values may go, and a list of intervals would lose them one by one.
        let (first_word, count) = word_span(cp, &[total]);
        total.cover(cp, first_word, count as usize);
    }
    if len <= LONG {
        return vars.post(cp, Priority::LOW, move |cp| knapsack.propagate(cp));
    }
    let body = Effort::new(cp, len).ration(move |cp| {
        knapsack.propagate(cp)?;
        Ok(cp.get(knapsack.front) as usize + std::mem::take(&mut knapsack.steps))
    });
    vars.post(cp, Priority::LOW, body)
}

/// Sums leave out the weight already taken.
struct Knapsack {
    /// In the order of the layers, which does not backtrack.
    items: Vec<(i64, BoolVar)>,
    /// How many items are still read. Those behind them are decided, and add this weight.
    front: Cell,
    taken_behind: Cell,
    total: IntVar,
    /// A capacity with no more values than this gets its holes.
    few_values: i64,
    layers: Layers,
    /// The sums from which the items not yet visited reach a value of the total.
    wanted: Vec<u64>,
    /// What the last dynamic program took.
    steps: usize,
}

impl Knapsack {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let (front, mut taken) = self.shorten_front(cp);
        let (mut open, mut heaviest) = (0i64, 0);
        for &(weight, item) in &self.items[..front] {
            match item.value(cp) {
                None => (open, heaviest) = (open.saturating_add(weight), heaviest.max(weight)),
                Some(true) => taken = taken.saturating_add(weight),
                Some(false) => {}
            }
        }
        self.total.set_bounds(cp, taken, taken.saturating_add(open))?;
        let room = self.total.max(cp) - taken;
        if heaviest > room {
            for &(weight, item) in &self.items[..front] {
                if weight > room && item.value(cp).is_none() {
                    item.set(cp, false)?;
                }
            }
            return self.propagate(cp);
        } else if open == 0 {
            return cp.retire();
        } else if self.is_wide_capacity(cp, taken) {
            return Ok(());
        }

        let (count, words) = (self.gather_open(cp, front, room), room as usize / 64 + 1);
        self.steps = 2 * count * words;
        self.layers.make(&self.items[..count], words);
        if self.keep_sums(cp, count, taken, room)? {
            return Ok(());
        }
        (0..).zip(&mut self.wanted[..=words]).for_each(|(index, wanted)| {
            *wanted = self.total.window(cp, taken + 64 * index);
        });
        for (layer, &(weight, item)) in self.items[..count].iter().enumerate().rev() {
            let (reached, wanted) = (self.layers.get(layer, words), &mut self.wanted[..=words]);
            match step_back(reached, wanted, weight as usize) {
                (false, false) => return Err(Fail),
                _ if weight > room => {}
                (true, true) => {}
                (_, can_take) => item.set(cp, can_take)?,
            }
        }
        Ok(())
    }

    /// Returns how many items are in front, and the weight taken behind them.
    fn shorten_front(&self, cp: &mut Engine) -> (usize, i64) {
        let (mut front, mut taken) = (cp.get(self.front) as usize, cp.get(self.taken_behind));
        while let Some(&(weight, item)) = self.items[..front].last()
            && let Some(is_taken) = item.value(cp)
        {
            (front, taken) = (front - 1, taken.saturating_add(weight * i64::from(is_taken)));
        }
        cp.set(self.front, front as i64);
        cp.set(self.taken_behind, taken);
        (front, taken)
    }

    fn is_wide_capacity(&self, cp: &Engine, taken: i64) -> bool {
        let (min, max) = self.total.bounds(cp);
        self.items.len() > FEW_ITEMS
            && (min, max - min >= self.few_values) == (taken, true)
            && (self.total.is_range(cp) || self.total.next_run(cp, min) == Some((min, max)))
    }

    /// Brings the open items to the front, and tells how many stand there. One that is decided may stay
    /// among them if it outweighs the room, since it then adds no sum that matters.
    fn gather_open(&mut self, cp: &Engine, mut count: usize, room: i64) -> usize {
        let is_open = |item: &(i64, BoolVar)| item.1.value(cp).is_none();
        for position in (0..count).rev() {
            if self.items[position].0 <= room && !is_open(&self.items[position]) {
                self.items[position..count].rotate_left(1);
                self.layers.made = self.layers.made.min(position);
                count -= 1;
            }
        }
        count
    }

    /// Keeps the total to the sums of the first `count` items, and tells whether it has them all.
    fn keep_sums(
        &self,
        cp: &mut Engine,
        count: usize,
        taken: i64,
        room: i64,
    ) -> Result<bool, Fail> {
        let (first, last, shift) = (taken >> 6, (taken + room) >> 6, taken & 63);
        let mut sums = self.layers.get(count, room as usize / 64 + 1).iter();
        let (mut below, mut missing) = (0, 0);
        for index in first..last + 1 {
            cp.yield_if_stopped()?;
            let word = sums.next().copied().unwrap_or(0);
            let mut reached = word << shift | below >> 1 >> (63 - shift);
            if index == last {
                reached &= u64::MAX >> (63 - ((taken + room) & 63));
            }
            let values = self.total.word(cp, index);
            (below, missing) = (word, missing | reached & !values);
            self.total.remove_present(cp, index, values & !reached)?;
        }
        Ok(missing == 0)
    }
}

/// Layer `k` has the sums that the first `k` items reach.
struct Layers {
    sums: Vec<u64>,
    stride: usize,
    /// The layers up to this one are right in their first `words` words.
    made: usize,
    words: usize,
}

impl Layers {
    fn new(items: usize, stride: usize) -> Layers {
        let mut sums = vec![0; stride * (items + 1)];
        sums[0] = 1;
        Layers { sums, stride, made: 0, words: 0 }
    }

    fn get(&self, layer: usize, words: usize) -> &[u64] {
        &self.sums[layer * self.stride..][..words]
    }

    fn make(&mut self, items: &[(i64, BoolVar)], words: usize) {
        if words > self.words {
            self.made = 0;
        }
        for (layer, item) in items.iter().enumerate().skip(self.made) {
            let (before, after) = self.sums[layer * self.stride..].split_at_mut(self.stride);
            add_item(&before[..words], &mut after[..words], item.0 as usize);
            (self.made, self.words) = (layer + 1, words);
        }
    }
}

/// `after = before | before << weight`.
#[inline]
fn add_item(before: &[u64], after: &mut [u64], weight: usize) {
    let (skip, shift) = (weight / 64, weight % 64);
    after.copy_from_slice(before);
    let mut below = 0;
    for (after, &word) in after.iter_mut().skip(skip).zip(before) {
        *after |= word << shift | below >> 1 >> (63 - shift);
        below = word;
    }
}

/// Takes `wanted` back over an item, and tells whether it can be left, and whether it can be taken.
#[inline]
fn step_back(reachable: &[u64], wanted: &mut [u64], weight: usize) -> (bool, bool) {
    let (skip, shift) = (weight / 64, weight % 64);
    let can_leave = reachable.iter().zip(&*wanted).any(|(reached, wanted)| reached & wanted != 0);
    let mut by_taking = 0;
    for index in 0..reachable.len().saturating_sub(skip) {
        let shifted = wanted[index + skip] >> shift | wanted[index + skip + 1] << 1 << (63 - shift);
        by_taking |= shifted & reachable[index];
        wanted[index] |= shifted;
    }
    (can_leave, by_taking != 0)
}
