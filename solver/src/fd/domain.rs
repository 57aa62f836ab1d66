//! A domain: its bounds, its holes and its event lists, side by side in eight cells.

use super::holes::{BITSET_SPAN, Holes, mask};
use super::{MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Cell, Engine, EventList, Fail, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Domain(Cell);

const MIN: usize = 0;
const MAX: usize = 1;
const HOLES: usize = 2;
/// The address of the value list and trigger maps, or 0 while nobody has asked for them.
const BY_VALUE: usize = 3;

/// A domain's closure-event lists, by their place in its cells.
#[derive(Clone, Copy)]
pub(super) enum List {
    Min = 4,
    Max,
    Bind,
    Hole,
}

impl Domain {
    /// The domain `{0}`, which every engine has. Constants are views of it.
    pub(crate) const ZERO: Domain = Domain(Cell::ZEROS);

    pub(super) fn new(cp: &mut Engine, min: i64, max: i64) -> Domain {
        assert!(
            MIN_VALUE <= min && max <= MAX_VALUE,
            "the domain {min}..={max} is not within -2^60..=2^60"
        );
        let cells = cp.cells(8, 0);
        cp.set(cells.at(MIN), min);
        cp.set(cells.at(MAX), max);
        Domain(cells.at(0))
    }

    #[inline(always)]
    pub(super) fn list(self, list: List) -> EventList {
        EventList::in_cell(self.0.plus(list as usize))
    }

    pub(super) fn by_value_cell(self) -> Cell {
        self.0.plus(BY_VALUE)
    }

    #[inline(always)]
    pub(super) fn state(self, cp: &Engine) -> (i64, i64, Holes) {
        let [min, max, holes] = cp.record(self.0);
        (min, max, Holes(holes))
    }

    #[inline(always)]
    pub(crate) fn min(self, cp: &Engine) -> i64 {
        cp.get(self.0)
    }

    #[inline(always)]
    pub(crate) fn max(self, cp: &Engine) -> i64 {
        self.bounds(cp).1
    }

    #[inline(always)]
    pub(crate) fn bounds(self, cp: &Engine) -> (i64, i64) {
        let [min, max] = cp.record(self.0);
        (min, max)
    }

    #[inline(always)]
    pub(crate) fn contains(self, cp: &Engine, value: i64) -> bool {
        let (min, max, holes) = self.state(cp);
        min <= value && value <= max && holes.keeps(cp, value)
    }

    #[inline]
    pub(super) fn size(self, cp: &Engine) -> u64 {
        let (min, max, holes) = self.state(cp);
        if holes.is_none() || min == max {
            (max - min + 1) as u64
        } else {
            holes.count(cp, min, max)
        }
    }

    /// Which of the values `64 * index..64 * index + 64` the domain has.
    #[inline(always)]
    pub(crate) fn word(self, cp: &Engine, index: i64) -> u64 {
        let (min, max, holes) = self.state(cp);
        let inside = mask(index, min, max);
        if holes.is_bitset() {
            // Outside the bounds any word will do, and clamping saves a branch.
            inside & holes.word(cp, index.max(min >> 6).min(max >> 6))
        } else if holes.is_none() {
            inside
        } else {
            self.word_from_intervals(cp, index, inside)
        }
    }

    #[cold]
    fn word_from_intervals(self, cp: &Engine, index: i64, inside: u64) -> u64 {
        ones(inside)
            .filter(|&bit| self.contains(cp, (index << 6) + bit as i64))
            .map(|bit| 1 << bit)
            .sum()
    }

    #[inline(always)]
    pub(crate) fn set_min(self, cp: &mut Engine, min: i64) -> Outcome {
        if min > self.min(cp) {
            self.raise_min(cp, min)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(crate) fn set_max(self, cp: &mut Engine, max: i64) -> Outcome {
        if max < self.max(cp) {
            self.lower_max(cp, max)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    pub(crate) fn raise_min(self, cp: &mut Engine, to: i64) -> Outcome {
        let [min, max, holes, by_value] = cp.record(self.0);
        if to > max {
            return Err(Fail);
        }
        let to = Holes(holes).next(cp, to);
        cp.set(self.0.plus(MIN), to);
        cp.notify(self.list(List::Min));
        if to == max || by_value != 0 {
            self.report_bounds(cp, min, max);
        }
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn lower_max(self, cp: &mut Engine, to: i64) -> Outcome {
        let [min, max, holes, by_value] = cp.record(self.0);
        if to < min {
            return Err(Fail);
        }
        let to = Holes(holes).previous(cp, to);
        cp.set(self.0.plus(MAX), to);
        cp.notify(self.list(List::Max));
        if to == min || by_value != 0 {
            self.report_bounds(cp, min, max);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn fix(self, cp: &mut Engine, value: i64) -> Outcome {
        if !self.contains(cp, value) {
            return Err(Fail);
        }
        self.set_min(cp, value)?;
        self.set_max(cp, value)
    }

    #[inline(always)]
    pub(super) fn remove(self, cp: &mut Engine, value: i64) -> Outcome {
        if self.contains(cp, value) {
            self.remove_present(cp, value >> 6, 1 << (value & 63))
        } else {
            Ok(())
        }
    }

    pub(super) fn remove_range(self, cp: &mut Engine, low: i64, high: i64) -> Outcome {
        let (min, max, holes) = self.state(cp);
        let (low, high) = (low.max(min), high.min(max));
        if low > high || holes.next(cp, low) > high {
            Ok(())
        } else if low == min {
            self.raise_min(cp, high + 1)
        } else if high == max {
            self.lower_max(cp, low - 1)
        } else if self.expect_holes(cp).is_bitset() {
            (low >> 6..=high >> 6)
                .try_for_each(|index| self.remove_word(cp, index, mask(index, low, high)))
        } else {
            self.report_loss(cp, low, high);
            Holes::add_interval(cp, self.0.plus(HOLES), low, high);
            cp.notify(self.list(List::Hole));
            Ok(())
        }
    }

    /// Removes the values that `bits` marks in word `index`.
    #[inline(always)]
    pub(super) fn remove_word(self, cp: &mut Engine, index: i64, bits: u64) -> Outcome {
        match bits & self.word(cp, index) {
            0 => Ok(()),
            lost => self.remove_present(cp, index, lost),
        }
    }

    /// As `remove_word`, for values that the domain is known to have.
    #[inline(never)]
    pub(crate) fn remove_present(self, cp: &mut Engine, index: i64, lost: u64) -> Outcome {
        let [min, max, holes, by_value] = cp.record(self.0);
        let bit_of = |bound: i64| u64::from(bound >> 6 == index) << (bound & 63) & lost;
        let (at_min, at_max) = (bit_of(min), bit_of(max));
        let inner = lost & !at_min & !at_max;
        if inner != 0 {
            let holes = if holes == 0 {
                self.expect_holes(cp)
            } else {
                Holes(holes)
            };
            if holes.is_bitset() {
                if by_value != 0 {
                    self.report_word(cp, index, inner);
                }
                cp.set(
                    holes.word_cell(index),
                    (holes.word(cp, index) & !inner) as i64,
                );
                cp.notify(self.list(List::Hole));
            } else {
                ones(inner)
                    .map(|bit| (index << 6) + bit as i64)
                    .try_for_each(|v| self.remove_range(cp, v, v))?;
            }
        }
        if at_min != 0 {
            self.raise_min(cp, min + 1)?;
        }
        if at_max != 0 {
            self.lower_max(cp, max - 1)?;
        }
        Ok(())
    }

    /// Gives the domain its bitset now, if it is narrow enough, rather than again in every branch.
    pub(super) fn expect_holes(self, cp: &mut Engine) -> Holes {
        let (min, max, mut holes) = self.state(cp);
        if holes.is_none() && (2..BITSET_SPAN).contains(&(max - min)) {
            holes = Holes::new_bitset(cp, min, max);
            cp.set(self.0.plus(HOLES), holes.0);
        }
        holes
    }
}
