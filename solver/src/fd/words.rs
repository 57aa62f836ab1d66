//! Reading and narrowing a variable 64 values at a time. Word `k` holds the values `64k..64k + 64`.

use super::domain::Domain;
use super::int_var::Form;
use super::{IntVar, ones};
use crate::kernel::{Engine, Fail, Outcome};

impl IntVar {
    #[inline(always)]
    pub(crate) fn word(&self, cp: &Engine, index: i64) -> u64 {
        match self.0 {
            Form::Plain(domain) => domain.word(cp, index),
            _ => self.word_of_view(cp, index),
        }
    }

    /// Which of the 64 values from `first` up it has.
    #[inline(always)]
    pub(crate) fn window(&self, cp: &Engine, first: i64) -> u64 {
        let (low, high) = (self.word(cp, first >> 6), self.word(cp, (first >> 6) + 1));
        ((u128::from(high) << 64 | u128::from(low)) >> (first & 63)) as u64
    }

    #[inline(never)]
    fn word_of_view(&self, cp: &Engine, index: i64) -> u64 {
        let base = index << 6;
        if let Form::Affine { of, scale: 1, offset } = self.0 {
            return of.var().window(cp, base - offset);
        }
        let values = std::iter::successors(self.next_value(cp, base), |&value| {
            self.next_value(cp, value + 1)
        });
        values.take_while(|&value| value < base + 64).map(|value| 1 << (value - base)).sum()
    }

    /// Bit `v mod 64` for each value `v`. The bounds must be less than 64 apart.
    #[inline(always)]
    pub(crate) fn residues(&self, cp: &Engine) -> u64 {
        match self.0 {
            Form::Plain(domain) => domain.residues(cp),
            Form::Affine { of, scale: 1, offset } => of.residues(cp).rotate_left(offset as u32),
            _ => self.residues_by_value(cp),
        }
    }

    #[inline(never)]
    pub(super) fn residues_by_value(&self, cp: &Engine) -> u64 {
        let (min, max) = self.bounds(cp);
        let ends = 1 << (min & 63) | 1 << (max & 63);
        match max - min {
            ..=1 => ends,
            _ => self.values(cp).fold(ends, |bits, value| bits | 1 << (value & 63)),
        }
    }

    /// Keeps these of its [`residues`](Self::residues). The bounds move first, so no hole is made in vain.
    #[inline(never)]
    pub(crate) fn keep_residues(&self, cp: &mut Engine, kept: u64) -> Outcome {
        let min = self.min(cp);
        let above = kept.rotate_right(min as u32);
        let (first, last) = (above.trailing_zeros(), above.checked_ilog2().ok_or(Fail)?);
        self.set_bounds(cp, min + i64::from(first), min + i64::from(last))?;
        if above >> first == u64::MAX >> (63 - (last - first)) {
            return Ok(());
        }
        let (lost, in_first_word) = (self.residues(cp) & !kept, u64::MAX << (min & 63));
        self.remove_present(cp, min >> 6, lost & in_first_word)?;
        self.remove_present(cp, (min >> 6) + 1, lost & !in_first_word)
    }

    /// True only if it has every value between its bounds. It looks no further than whether it keeps a store of holes.
    #[inline(always)]
    pub(crate) fn is_range(&self, cp: &Engine) -> bool {
        match self.0 {
            Form::Plain(of) | Form::Affine { of, scale: 1 | -1, .. } => of.state(cp).2.is_none(),
            _ => false,
        }
    }

    /// Removes the values that `lost` marks in word `index`. The variable must have them all.
    #[inline(always)]
    pub(crate) fn remove_present(&self, cp: &mut Engine, index: i64, lost: u64) -> Outcome {
        match self.0 {
            _ if lost == 0 => Ok(()),
            Form::Plain(domain) => domain.remove_present(cp, index, lost),
            _ => self.remove_from_view(cp, index, lost),
        }
    }

    #[inline(never)]
    fn remove_from_view(&self, cp: &mut Engine, index: i64, lost: u64) -> Outcome {
        let Form::Affine { of, scale: 1, offset } = self.0 else {
            return ones(lost).try_for_each(|bit| self.remove(cp, (index << 6) + bit as i64));
        };
        let start = (index << 6) - offset;
        let pair = u128::from(lost) << (start & 63);
        of.var().remove_present(cp, start >> 6, pair as u64)?;
        of.var().remove_present(cp, (start >> 6) + 1, (pair >> 64) as u64)
    }

    /// Announces that a propagator will make holes, so that their store is made once.
    pub(crate) fn expect_holes(self, cp: &mut Engine) {
        self.domain().expect_holes(cp);
    }

    /// Prepares for reading `count` words from `first` on, which must hold all the values.
    pub(crate) fn cover(self, cp: &mut Engine, first: i64, count: usize) -> Covered {
        match self.0 {
            Form::Plain(Domain::ZERO) => return Covered(IntVar::constant(0)),
            Form::Plain(domain) => domain.cover(cp, first, first + count as i64 - 1),
            _ => self.expect_holes(cp),
        }
        Covered(self)
    }
}

/// A variable whose words, unless it is a view, lie in a row and are read with no test of its bounds.
#[derive(Clone, Copy)]
pub(crate) struct Covered(IntVar);

impl Covered {
    #[inline(always)]
    pub(crate) fn var(&self) -> &IntVar {
        &self.0
    }

    /// `W` of the words that were covered, from `first` on.
    #[inline(always)]
    pub(crate) fn words<const W: usize>(&self, cp: &Engine, first: i64) -> [u64; W] {
        match self.0.0 {
            Form::Plain(domain) => domain.words(cp, first),
            _ => self.words_of_view(cp, first),
        }
    }

    #[inline(never)]
    fn words_of_view<const W: usize>(&self, cp: &Engine, first: i64) -> [u64; W] {
        std::array::from_fn(|index| self.0.word_of_view(cp, first + index as i64))
    }
}
