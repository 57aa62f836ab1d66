//! The union of the entries that can equal the result, within the result's bounds.

use crate::fd::{IntVar, mask};
use crate::kernel::{Engine, Outcome};
use crate::propagators::comparison::intersect;
use crate::propagators::support::restrict;

/// Entries are mostly ranges that overlap, and those only widen `range`. The others are kept as
/// `words` if the result has few enough, and else as `runs`.
#[derive(Default)]
pub(super) struct Offers {
    bounds: (i64, i64),
    is_range: bool,
    range: Option<(i64, i64)>,
    words: Vec<u64>,
    runs: Vec<(i64, i64)>,
}

impl Offers {
    const MAX_WORDS: i64 = 16;

    #[inline(always)]
    pub(super) fn start(&mut self, cp: &Engine, result: IntVar) {
        (self.bounds, self.is_range, self.range) = (result.bounds(cp), result.is_range(cp), None);
        self.words.clear();
        self.runs.clear();
    }

    /// Takes in an entry, and tells whether it can equal the result.
    #[inline(always)]
    pub(super) fn add(&mut self, cp: &Engine, entry: IntVar, result: IntVar) -> bool {
        let (min, max) = entry.bounds(cp);
        let (low, high) = (min.max(self.bounds.0), max.min(self.bounds.1));
        let is_range = min == max || entry.is_range(cp);
        if low > high || !(is_range && self.is_range || intersect(cp, entry, result, 0)) {
            return false;
        }
        let (from, to) = self.range.unwrap_or((low, low - 1));
        if is_range && low <= to + 1 && from <= high + 1 {
            self.range = Some((from.min(low), to.max(high)));
        } else if low < from || to < high {
            self.add_values(cp, entry, low, high);
        }
        true
    }

    #[inline(never)]
    fn add_values(&mut self, cp: &Engine, entry: IntVar, mut low: i64, high: i64) {
        let (first, last) = (self.bounds.0 >> 6, self.bounds.1 >> 6);
        if last - first < Self::MAX_WORDS {
            self.words.resize((last - first + 1) as usize, 0);
            for index in low >> 6..(high >> 6) + 1 {
                self.words[(index - first) as usize] |= entry.word(cp, index);
            }
            return;
        }
        while low <= high
            && let Some((start, end)) = entry.next_span(cp, low)
        {
            self.runs.push((start, end));
            low = end + 1;
        }
    }

    /// Removes from the result what no entry offers.
    #[inline(always)]
    pub(super) fn confine(&mut self, cp: &mut Engine, result: IntVar) -> Outcome {
        let (low, high) = self.range.unwrap_or((1, 0));
        if self.range == Some(self.bounds) || self.words.is_empty() && self.runs.is_empty() {
            return result.set_bounds(cp, low, high);
        } else if self.words.is_empty() {
            self.runs.push((low, high));
            self.runs.sort_unstable();
            return restrict(cp, result, &self.runs);
        }
        (self.bounds.0 >> 6..).zip(&self.words).try_for_each(|(index, word)| {
            let lost = result.word(cp, index) & !(word | mask(index, low, high));
            result.remove_present(cp, index, lost)
        })
    }
}
