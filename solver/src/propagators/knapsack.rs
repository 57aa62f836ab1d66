//! The knapsack constraint, by dynamic programming over bitsets of sums (Trick, 2003).

use super::linear::{Relation, linear};
use super::support::{start, unshared, word_span};
use crate::fd::{BoolVar, Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// The most words of sums that one constraint may keep: 32 MiB.
const MAX_WORDS: u128 = 1 << 22;

/// Posts `total = Σ weight · taken`, domain consistent on both.
///
/// With a negative weight, or when the number of items times the largest total exceeds 2²⁸, it is
/// as strong as [`linear`].
pub fn knapsack(cp: &mut Engine, items: &[(i64, BoolVar)], total: IntVar) -> Outcome {
    let weight: i128 = items.iter().map(|item| i128::from(item.0)).sum();
    let words = weight.min(total.max(cp).into()).max(0) as u128 / 64 + 1;
    let mut terms: Vec<_> =
        items.iter().map(|&(weight, taken)| (weight, IntVar::from(taken))).collect();
    if items.iter().any(|item| item.0 < 0) || words * (items.len() as u128 + 1) > MAX_WORDS {
        terms.push((-1, total));
        return linear(cp, &terms, Relation::Equal, 0);
    }
    total.set_bounds(cp, 0, weight.min(i64::MAX.into()) as i64)?;
    terms.retain(|term| term.0 > 0);
    let vars = unshared(cp, &terms.iter().map(|term| term.1).chain([total]).collect::<Vec<_>>())?;
    let total = vars[terms.len()];
    // Most of its values may go, and a list of intervals would lose them one by one.
    let (first_word, count) = word_span(cp, &[total]);
    total.cover(cp, first_word, count as usize);
    let mut knapsack = Knapsack {
        items: terms.iter().zip(&vars).map(|(term, x)| (term.0, x.at_least(1))).collect(),
        total,
        open: Vec::with_capacity(terms.len()),
        reachable: vec![0; words as usize * (terms.len() + 1)],
        wanted: vec![0; words as usize + 1],
    };
    let closure = cp.idempotent_closure(Priority::LOW, move |cp| knapsack.propagate(cp));
    start(cp, closure, Event::Domain, &vars)
}

/// Sums are counted from the start of the word that the weight already taken falls in.
struct Knapsack {
    items: Vec<(i64, BoolVar)>,
    total: IntVar,
    open: Vec<(usize, BoolVar)>,
    /// Layer `k` has the sums that the first `k` open items reach.
    reachable: Vec<u64>,
    /// The sums from which the items not yet visited reach a value of the total.
    wanted: Vec<u64>,
}

impl Knapsack {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let taken = self
            .items
            .iter()
            .filter(|item| item.1.is_true(cp))
            .fold(0, |sum, item| item.0.saturating_add(sum));
        self.total.set_min(cp, taken)?;
        let (room, mut open_weight) = (self.total.max(cp) - taken, 0);
        self.open.clear();
        for &(weight, item) in &self.items {
            match item.value(cp) {
                None if weight > room => item.set(cp, false)?,
                None => {
                    self.open.push((weight as usize, item));
                    open_weight += weight;
                }
                Some(_) => {}
            }
        }
        self.total.set_max(cp, taken + open_weight)?;
        let first_word = taken >> 6;
        let words = ((self.total.max(cp) >> 6) - first_word + 1) as usize;

        self.reachable[..words].fill(0);
        self.reachable[0] = 1 << (taken & 63);
        for (layer, &(weight, _)) in self.open.iter().enumerate() {
            let (before, after) = self.reachable[layer * words..][..2 * words].split_at_mut(words);
            add_item(before, after, weight);
        }
        let last = &self.reachable[self.open.len() * words..][..words];
        for ((index, &reached), wanted) in (first_word..).zip(last).zip(&mut self.wanted) {
            cp.yield_if_stopped()?;
            let values = self.total.word(cp, index);
            *wanted = values & reached;
            self.total.remove_present(cp, index, values & !reached)?;
        }
        self.wanted[words] = 0;
        for (layer, &(weight, item)) in self.open.iter().enumerate().rev() {
            match step_back(
                &self.reachable[layer * words..][..words],
                &mut self.wanted[..=words],
                weight,
            ) {
                (true, true) => {}
                (false, false) => return Err(Fail),
                (_, can_take) => item.set(cp, can_take)?,
            }
        }
        Ok(())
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
