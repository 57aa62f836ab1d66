//! What a domain lacks between its bounds.
//!
//! A bitset holds exactly the domain's values. A tree of intervals means nothing outside the bounds.

use super::intervals::Intervals;
use crate::kernel::{Cell, Engine};

/// The widest domain that gets a bitset with its first hole.
const BITSET_SPAN: i64 = 4096;

/// The content of a domain's holes cell: 0 for none, odd for a bitset, even for a tree of intervals.
///
/// The low half has the address, shifted by one. A bitset starts with the indices of its first and last
/// words, and the high half says where word 0 would be, which makes every look-up one addition.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Holes(pub(super) i64);

/// The bits of word `index` that stand for `min..=max`. Word `k` holds `64k..64k + 64`.
#[inline(always)]
pub(crate) fn mask(index: i64, min: i64, max: i64) -> u64 {
    let below = |end: i64| {
        let count = end - (index << 6);
        if count >= 64 { !0 } else { (1u64 << count.max(0)) - 1 }
    };
    below(max + 1) & !below(min)
}

impl Holes {
    /// A bitset of the words `first..=last`.
    pub(super) fn new_bitset(
        cp: &mut Engine,
        first: i64,
        last: i64,
        word: impl Fn(&Engine, i64) -> u64,
    ) -> Holes {
        let header = cp.cells((last - first + 3) as usize, 0).at(0);
        cp.set(header, first);
        cp.set(header.plus(1), last);
        let bitset = Holes((header.address() + 2 - first) << 32 | header.address() << 1 | 1);
        (first..=last).for_each(|index| cp.set(bitset.word_cell(index), word(cp, index) as i64));
        bitset
    }

    /// The first and the last word of a bitset.
    pub(super) fn extent(self, cp: &Engine) -> Option<[i64; 2]> {
        self.is_bitset().then(|| cp.record(Cell::at((self.0 as u32 >> 1).into())))
    }

    /// Keeps a bitset in step with a minimum that rises.
    #[inline(always)]
    pub(super) fn clear_below(self, cp: &mut Engine, old_min: i64, min: i64) {
        (old_min >> 6..min >> 6).for_each(|index| cp.set(self.word_cell(index), 0));
        cp.update(self.word_cell(min >> 6), |word| word & !0 << (min & 63));
    }

    /// Keeps a bitset in step with a maximum that falls.
    #[inline(always)]
    pub(super) fn clear_above(self, cp: &mut Engine, old_max: i64, max: i64) {
        (max >> 6..old_max >> 6).for_each(|index| cp.set(self.word_cell(index + 1), 0));
        cp.update(self.word_cell(max >> 6), |word| word & (u64::MAX >> (!max & 63)) as i64);
    }

    #[inline(always)]
    pub(super) fn is_none(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub(super) fn is_bitset(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn word_cell(self, index: i64) -> Cell {
        Cell::at((self.0 >> 32) + index)
    }

    #[inline(always)]
    pub(super) fn word(self, cp: &Engine, index: i64) -> u64 {
        cp.get(self.word_cell(index)) as u64
    }

    #[inline(always)]
    fn intervals(self) -> Intervals {
        Intervals(Cell::at(self.0 >> 1))
    }

    /// Whether a domain so wide should move to a bitset: it is narrow, or has a hole for each word.
    pub(super) fn wants_bitset(self, cp: &Engine, width: i64) -> bool {
        if self.is_none() {
            return (2..BITSET_SPAN).contains(&width);
        }
        !self.is_bitset() && 64 * self.intervals().len(cp) > width.max(BITSET_SPAN)
    }

    /// The bits of word `index` that are in one of the intervals.
    #[cold]
    pub(super) fn word_of_intervals(self, cp: &Engine, index: i64) -> u64 {
        let is_inside = |hole: &[i64; 2]| hole[0] >> 6 <= index;
        let from = |value: i64| self.interval_from(cp, value).filter(is_inside);
        let next = |hole: &[i64; 2]| if hole[1] >> 6 > index { None } else { from(hole[1] + 1) };
        std::iter::successors(from(index << 6), next)
            .map(|[low, high]| mask(index, low, high))
            .sum()
    }

    /// The first hole that ends at or after `value`.
    #[inline(never)]
    fn interval_from(self, cp: &Engine, value: i64) -> Option<[i64; 2]> {
        self.intervals().around(cp, value)[1]
    }

    #[inline(always)]
    fn interval_around(self, cp: &Engine, value: i64) -> Option<[i64; 2]> {
        if self.is_none() {
            None
        } else {
            self.interval_from(cp, value).filter(|hole| hole[0] <= value)
        }
    }

    #[inline(always)]
    pub(super) fn keeps(self, cp: &Engine, value: i64) -> bool {
        if self.is_bitset() {
            self.word(cp, value >> 6) >> (value & 63) & 1 == 1
        } else {
            self.interval_around(cp, value).is_none()
        }
    }

    /// The least value from `value` up that is no hole. The domain's maximum ends the scan.
    #[inline(always)]
    pub(super) fn next(self, cp: &Engine, mut value: i64) -> i64 {
        if !self.is_bitset() {
            return self.interval_around(cp, value).map_or(value, |hole| hole[1] + 1);
        }
        loop {
            match self.word(cp, value >> 6) >> (value & 63) {
                0 => value = (value | 63) + 1,
                rest => return value + i64::from(rest.trailing_zeros()),
            }
        }
    }

    /// The greatest value from `value` down that is no hole. The domain's minimum ends the scan.
    #[inline(always)]
    pub(super) fn previous(self, cp: &Engine, mut value: i64) -> i64 {
        if !self.is_bitset() {
            return self.interval_around(cp, value).map_or(value, |hole| hole[0] - 1);
        }
        loop {
            match self.word(cp, value >> 6) << (!value & 63) {
                0 => value = (value & !63) - 1,
                rest => return value - i64::from(rest.leading_zeros()),
            }
        }
    }

    /// The last of the consecutive values that start at `value`, but at most `max`.
    pub(super) fn run_end(self, cp: &Engine, mut value: i64, max: i64) -> i64 {
        if !self.is_bitset() {
            return self.interval_from(cp, value).map_or(max, |hole| max.min(hole[0] - 1));
        }
        while value <= max {
            match !self.word(cp, value >> 6) >> (value & 63) {
                0 => value = (value | 63) + 1,
                rest => return max.min(value + i64::from(rest.trailing_zeros()) - 1),
            }
        }
        max
    }

    /// The first of the consecutive values that end at `value`, but at least `min`.
    pub(super) fn run_start(self, cp: &Engine, mut value: i64, min: i64) -> i64 {
        if !self.is_bitset() {
            let [before, _] = self.intervals().around(cp, value);
            return before.map_or(min, |hole| min.max(hole[1] + 1));
        }
        while value >= min {
            match !self.word(cp, value >> 6) << (!value & 63) {
                0 => value = (value & !63) - 1,
                rest => return min.max(value - i64::from(rest.leading_zeros()) + 1),
            }
        }
        min
    }

    /// How many of `min..=max` are no hole. Both ends are values of the domain.
    #[inline]
    pub(super) fn count(self, cp: &Engine, min: i64, max: i64) -> u64 {
        if self.is_bitset() {
            return (min >> 6..(max >> 6) + 1)
                .map(|index| u64::from(self.word(cp, index).count_ones()))
                .sum();
        }
        let missing_below = |value| self.intervals().count_below(cp, value);
        (max - min + 1 - missing_below(max) + missing_below(min)) as u64
    }

    /// These holes, which are no bitset, and `low..=high`.
    pub(super) fn with_interval(self, cp: &mut Engine, low: i64, high: i64) -> Holes {
        Holes(self.intervals().with(cp, [low, high]).0.address() << 1)
    }
}
