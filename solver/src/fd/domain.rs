//! A domain: its bounds, its holes and its event lists, side by side in eight cells.

use super::holes::{Holes, mask};
use super::watch::ByValue;
use super::{MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Cell, Engine, EventList, Fail, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Domain(pub(super) Cell);

pub(crate) const MIN: usize = 0;
pub(crate) const MAX: usize = 1;
pub(super) const HOLES: usize = 2;
/// The address of the value list and trigger maps, or 0 while nobody has asked for them.
pub(super) const BY_VALUE: usize = 3;

/// A domain's closure-event lists, by their place in its cells.
#[derive(Clone, Copy)]
pub(super) enum List {
    Min = 4,
    Max,
    Bind,
    Hole,
}

pub(super) const CELLS: usize = List::Hole as usize + 1;

// The domain `{0}` is the engine's zeros.
const _: () = assert!(CELLS <= Cell::ZEROS_LEN);

impl Domain {
    /// The domain `{0}`, which every engine has. Constants are views of it.
    pub(crate) const ZERO: Domain = Domain(Cell::ZEROS);

    pub(super) fn new(cp: &mut Engine, min: i64, max: i64) -> Domain {
        assert!(
            MIN_VALUE <= min && max <= MAX_VALUE,
            "the domain {min}..={max} is not within -2^60..=2^60"
        );
        let cells = cp.cells(CELLS, 0);
        cp.set(cells.at(MIN), min);
        cp.set(cells.at(MAX), max);
        Domain(cells.at(0))
    }

    /// A small number that no other domain of the engine has, to index side tables with.
    #[inline(always)]
    pub(crate) fn key(self) -> usize {
        self.0.address() as usize / CELLS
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
        if index < min >> 6 || index > max >> 6 {
            0
        } else if holes.is_bitset() {
            holes.word(cp, index)
        } else if holes.is_none() {
            mask(index, min, max)
        } else {
            mask(index, min, max) & !holes.word_of_intervals(cp, index)
        }
    }

    /// See [`IntVar::residues`](super::IntVar::residues).
    #[inline(always)]
    pub(super) fn residues(self, cp: &Engine) -> u64 {
        let (min, max, holes) = self.state(cp);
        if holes.is_bitset() {
            holes.word(cp, min >> 6) | holes.word(cp, max >> 6)
        } else if holes.is_none() {
            (u64::MAX >> (63 - (max - min))).rotate_left(min as u32)
        } else {
            self.var().residues_by_value(cp)
        }
    }

    /// The words from `first` on, which [`cover`](Self::cover) must have made.
    #[inline(always)]
    pub(super) fn words<const W: usize>(self, cp: &Engine, first: i64) -> [u64; W] {
        let (words, mut copy) =
            (cp.span(Holes(cp.get(self.0.plus(HOLES))).word_cell(first), W), [0; W]);
        (0..W).for_each(|index| copy[index] = words[index] as u64);
        copy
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

    /// Removes `low..=high`, which must lie strictly between the bounds.
    pub(super) fn remove_inside(self, cp: &mut Engine, low: i64, high: i64) -> Outcome {
        let (min, max, holes) = self.state(cp);
        debug_assert!(min < low && high < max);
        if low > high || holes.next(cp, low) > high {
            Ok(())
        } else if self.expect_holes(cp).is_bitset() {
            (low >> 6..=high >> 6)
                .try_for_each(|index| self.remove_word(cp, index, mask(index, low, high)))
        } else {
            self.by_value(cp).report_loss(cp, holes, low, high);
            let holes = holes.with_interval(cp, low, high);
            cp.set(self.0.plus(HOLES), holes.0);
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
            let holes = if holes == 0 { self.expect_holes(cp) } else { Holes(holes) };
            if holes.is_bitset() {
                if by_value != 0 {
                    ByValue::at(by_value).report_word(cp, index, inner);
                }
                cp.update(holes.word_cell(index), |word| word & !inner as i64);
                cp.notify(self.list(List::Hole));
            } else {
                ones(inner)
                    .map(|bit| (index << 6) + bit as i64)
                    .try_for_each(|v| self.remove_inside(cp, v, v))?;
            }
        }
        if at_min != 0 {
            self.set_min(cp, min + 1)?;
        }
        if at_max != 0 {
            self.set_max(cp, max - 1)?;
        }
        Ok(())
    }

    /// Gives the domain its bitset now, if it is narrow enough, rather than again in every branch.
    pub(super) fn expect_holes(self, cp: &mut Engine) -> Holes {
        let (min, max, holes) = self.state(cp);
        if holes.wants_bitset(cp, max - min) {
            self.cover(cp, min >> 6, max >> 6);
        }
        self.state(cp).2
    }

    /// Gives the domain a bitset with at least the words `first..=last`, which must hold all its values.
    pub(super) fn cover(self, cp: &mut Engine, first: i64, last: i64) {
        let old = self.state(cp).2.extent(cp);
        let [first, last] = old.map_or([first, last], |old| [first.min(old[0]), last.max(old[1])]);
        if old != Some([first, last]) {
            let bitset = Holes::new_bitset(cp, first, last, |cp, index| self.word(cp, index));
            cp.set(self.0.plus(HOLES), bitset.0);
        }
    }
}
