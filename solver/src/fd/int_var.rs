//! Integer variables: reading and narrowing them. A domain and its offset views take the inlined path.

use std::ops::RangeInclusive;

use super::domain::Domain;
use super::{BoolVar, ceil_div, floor_div};
use crate::kernel::{Engine, Fail, Outcome};

/// An integer variable, or a view of one. Its domain is never empty: emptying it fails instead.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[must_use = "making a variable or a view narrows nothing"]
pub struct IntVar(pub(super) Form);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(super) enum Form {
    Plain(Domain),
    /// `scale * of + offset`, with `scale != 0`.
    Affine {
        of: Domain,
        scale: i64,
        offset: i64,
    },
    /// `high` if `test` holds, else `low`, with `low < high`.
    Choice {
        test: BoolVar,
        low: i64,
        high: i64,
    },
}

impl IntVar {
    /// Makes a variable. It fails if the range is empty.
    ///
    /// # Panics
    /// If the range goes beyond [`MIN_VALUE`](super::MIN_VALUE) or [`MAX_VALUE`](super::MAX_VALUE).
    pub fn new(cp: &mut Engine, range: RangeInclusive<i64>) -> Result<IntVar, Fail> {
        if range.is_empty() {
            return Err(Fail);
        }
        Ok(IntVar(Form::Plain(Domain::new(cp, *range.start(), *range.end()))))
    }

    /// The least and the greatest value.
    #[inline(always)]
    pub fn bounds(self, cp: &Engine) -> (i64, i64) {
        match self.0 {
            Form::Plain(domain) => domain.bounds(cp),
            Form::Affine { of, scale, offset } => {
                let (min, max) = of.bounds(cp);
                let (a, b) = (scale * min + offset, scale * max + offset);
                (a.min(b), a.max(b))
            }
            Form::Choice { test, low, high } => choice_bounds(cp, test, low, high),
        }
    }

    /// The least value.
    #[inline(always)]
    pub fn min(self, cp: &Engine) -> i64 {
        self.bounds(cp).0
    }

    /// The greatest value.
    #[inline(always)]
    pub fn max(self, cp: &Engine) -> i64 {
        self.bounds(cp).1
    }

    /// Whether one value is left.
    #[inline(always)]
    pub fn is_fixed(self, cp: &Engine) -> bool {
        self.value(cp).is_some()
    }

    /// The value, once it is the only one.
    #[inline(always)]
    pub fn value(self, cp: &Engine) -> Option<i64> {
        let (min, max) = self.bounds(cp);
        (min == max).then_some(min)
    }

    /// The number of values.
    #[inline]
    pub fn size(self, cp: &Engine) -> u64 {
        match self.0 {
            Form::Plain(of) | Form::Affine { of, .. } => of.size(cp),
            Form::Choice { test, .. } => 1 + u64::from(test.value(cp).is_none()),
        }
    }

    /// Whether `value` is left.
    #[inline(always)]
    pub fn contains(self, cp: &Engine, value: i64) -> bool {
        match self.0 {
            Form::Plain(domain) => domain.contains(cp, value),
            Form::Affine { of, scale: 1, offset } => of.contains(cp, value.saturating_sub(offset)),
            _ => self.view_contains(cp, value),
        }
    }

    /// The least value that is at least `from`.
    #[inline]
    pub fn next_value(self, cp: &Engine, from: i64) -> Option<i64> {
        let (min, max) = self.bounds(cp);
        if from <= min || from > max {
            return (from <= min).then_some(min);
        }
        Some(match self.0 {
            Form::Plain(domain) => domain.state(cp).2.next(cp, from),
            Form::Affine { of, scale: scale @ 1.., offset } => {
                scale * of.state(cp).2.next(cp, ceil_div(from - offset, scale)) + offset
            }
            Form::Affine { of, scale, offset } => {
                scale * of.state(cp).2.previous(cp, floor_div(from - offset, scale)) + offset
            }
            Form::Choice { .. } => max,
        })
    }

    /// The first run of consecutive values from `from` up, as its two ends.
    pub fn next_run(self, cp: &Engine, from: i64) -> Option<(i64, i64)> {
        let start = self.next_value(cp, from)?;
        let (min, max, holes) = self.domain().state(cp);
        let end = match self.0 {
            Form::Plain(_) => holes.run_end(cp, start, max),
            Form::Affine { scale: 1, offset, .. } => {
                holes.run_end(cp, start - offset, max) + offset
            }
            Form::Affine { scale: -1, offset, .. } => {
                offset - holes.run_start(cp, offset - start, min)
            }
            _ => start + i64::from(self.contains(cp, start + 1)),
        };
        Some((start, end))
    }

    /// The values, rising.
    pub fn values(self, cp: &Engine) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.min(cp)), move |&value| self.next_value(cp, value + 1))
    }

    /// The value with `rank` values below it, in time that goes with the holes and not with the values.
    pub fn nth_value(self, cp: &Engine, mut rank: u64) -> Option<i64> {
        if let Form::Affine { of, scale, offset } = self.0 {
            let rank = if scale > 0 { rank } else { (of.size(cp) - 1).checked_sub(rank)? };
            return of.var().nth_value(cp, rank).map(|value| scale * value + offset);
        }
        let mut run = self.next_run(cp, i64::MIN)?;
        while let Some(beyond) = rank.checked_sub(run.0.abs_diff(run.1) + 1) {
            (rank, run) = (beyond, self.next_run(cp, run.1 + 1)?);
        }
        Some(run.0 + rank as i64)
    }

    /// Removes the values below `min`.
    #[inline(always)]
    pub fn set_min(self, cp: &mut Engine, min: i64) -> Outcome {
        match self.0 {
            Form::Plain(domain) => domain.set_min(cp, min),
            Form::Affine { of, scale: 1, offset } => of.set_min(cp, min.saturating_sub(offset)),
            _ if min <= self.min(cp) => Ok(()),
            _ => self.set_at_most(cp, min - 1, false),
        }
    }

    /// Removes the values above `max`.
    #[inline(always)]
    pub fn set_max(self, cp: &mut Engine, max: i64) -> Outcome {
        match self.0 {
            Form::Plain(domain) => domain.set_max(cp, max),
            Form::Affine { of, scale: 1, offset } => of.set_max(cp, max.saturating_sub(offset)),
            _ if max >= self.max(cp) => Ok(()),
            _ => self.set_at_most(cp, max, true),
        }
    }

    /// Removes the values outside `min..=max`.
    #[inline(always)]
    pub fn set_bounds(self, cp: &mut Engine, min: i64, max: i64) -> Outcome {
        self.set_min(cp, min)?;
        self.set_max(cp, max)
    }

    /// Removes every other value.
    #[inline]
    pub fn fix(self, cp: &mut Engine, value: i64) -> Outcome {
        match self.0 {
            Form::Plain(domain) => domain.fix(cp, value),
            _ => self.equals(value).set(cp, true),
        }
    }

    /// Removes a value.
    #[inline(always)]
    pub fn remove(self, cp: &mut Engine, value: i64) -> Outcome {
        match self.0 {
            Form::Plain(domain) => domain.remove(cp, value),
            Form::Affine { of, scale: 1, offset } => of.remove(cp, value.saturating_sub(offset)),
            _ => self.remove_by_literal(cp, value),
        }
    }

    /// Removes the values `low..=high`, however many they are.
    pub fn remove_range(self, cp: &mut Engine, low: i64, high: i64) -> Outcome {
        let (min, max) = self.bounds(cp);
        let (low, high) = (low.max(min), high.min(max));
        match self.0 {
            _ if low > high => Ok(()),
            _ if low == min => self.set_min(cp, high + 1),
            _ if high == max => self.set_max(cp, low - 1),
            Form::Plain(domain) => domain.remove_inside(cp, low, high),
            Form::Affine { of, scale, offset } => {
                let (from, to) = if scale > 0 { (low, high) } else { (high, low) };
                of.remove_inside(cp, ceil_div(from - offset, scale), floor_div(to - offset, scale))
            }
            Form::Choice { .. } => Ok(()),
        }
    }

    /// Removes the values that `keep` rejects. It asks about each, so keep it to small domains.
    pub fn retain(self, cp: &mut Engine, mut keep: impl FnMut(&Engine, i64) -> bool) -> Outcome {
        let mut from = self.min(cp);
        while let Some(value) = self.next_value(cp, from) {
            if !keep(cp, value) {
                self.remove(cp, value)?;
            }
            from = value + 1;
        }
        Ok(())
    }

    /// Removes the values outside `runs`, which are pairs of ends, sorted by their start.
    pub fn restrict(self, cp: &mut Engine, runs: impl IntoIterator<Item = (i64, i64)>) -> Outcome {
        let mut covered = i64::MIN;
        for (start, end) in runs.into_iter().filter(|(start, end)| start <= end) {
            if start > covered {
                self.remove_range(cp, covered + 1, start - 1)?;
            }
            covered = covered.max(end);
        }
        self.set_max(cp, covered)
    }

    #[inline(never)]
    fn view_contains(self, cp: &Engine, value: i64) -> bool {
        !self.equals(value).is_false(cp)
    }

    #[inline(never)]
    fn set_at_most(self, cp: &mut Engine, value: i64, truth: bool) -> Outcome {
        self.at_most(value).set(cp, truth)
    }

    #[inline(never)]
    fn remove_by_literal(self, cp: &mut Engine, value: i64) -> Outcome {
        self.equals(value).set(cp, false)
    }
}

#[inline(never)]
fn choice_bounds(cp: &Engine, test: BoolVar, low: i64, high: i64) -> (i64, i64) {
    match test.value(cp) {
        None => (low, high),
        Some(true) => (high, high),
        Some(false) => (low, low),
    }
}
