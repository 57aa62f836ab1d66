//! Making views. A view of a view is folded into one, so none is more than a step from its domain.

use super::domain::Domain;
use super::int_var::Form;
use super::{BoolVar, IntVar, MAX_VALUE, MIN_VALUE, ceil_div, floor_div};
use crate::kernel::Engine;

/// A variable as a linear constraint sees it: `scale * part + offset`.
pub(crate) enum Part {
    Domain(Domain),
    Test(BoolVar),
}

/// Small enough that a view's arithmetic stays within an `i64`.
const MAX_OFFSET: i128 = 1 << 62;

/// The most gaps in a row between the values of a scaled view that a propagator goes through.
const MAX_GAPS: i64 = 4096;

/// Brings a constant to within one of the range of values, which changes no comparison.
fn near_range(value: i64) -> i64 {
    value.clamp(MIN_VALUE - 1, MAX_VALUE + 1)
}

impl IntVar {
    /// A constant, for any engine.
    ///
    /// # Panics
    /// If `value` is beyond [`MIN_VALUE`] or [`MAX_VALUE`].
    pub fn constant(value: i64) -> IntVar {
        assert!(
            (MIN_VALUE..=MAX_VALUE).contains(&value),
            "the constant {value} is not within -2^60..=2^60"
        );
        IntVar(Form::Affine { of: Domain::ZERO, scale: 1, offset: value })
    }

    /// The view `scale * self + offset`, or `None` if that can leave the range of values.
    #[must_use = "making a view narrows nothing"]
    pub fn affine(self, cp: &Engine, scale: i64, offset: i64) -> Option<IntVar> {
        let image = |value: i64| i128::from(scale) * i128::from(value) + i128::from(offset);
        let fit = |value: i128, limit: i128| (value.abs() <= limit).then_some(value as i64);
        let (min, max) = self.bounds(cp);
        let (from, to) = (fit(image(min), MAX_VALUE.into())?, fit(image(max), MAX_VALUE.into())?);
        if from == to {
            return Some(IntVar::constant(from));
        }
        Some(IntVar(match self.parts() {
            (Part::Test(test), ..) if from < to => Form::Choice { test, low: from, high: to },
            (Part::Test(test), ..) => Form::Choice { test: !test, low: to, high: from },
            (Part::Domain(of), inner_scale, inner_offset) => {
                match (inner_scale.checked_mul(scale)?, fit(image(inner_offset), MAX_OFFSET)?) {
                    (1, 0) => Form::Plain(of),
                    (scale, offset) => Form::Affine { of, scale, offset },
                }
            }
        }))
    }

    /// The view `self + offset`.
    ///
    /// # Panics
    /// If that can leave the range of values; [`affine`](Self::affine) checks instead.
    pub fn offset(self, cp: &Engine, offset: i64) -> IntVar {
        self.affine(cp, 1, offset).expect("an offset view must stay within -2^60..=2^60")
    }

    /// The view `scale * self`.
    ///
    /// # Panics
    /// If that can leave the range of values; [`affine`](Self::affine) checks instead.
    pub fn scaled(self, cp: &Engine, scale: i64) -> IntVar {
        self.affine(cp, scale, 0).expect("a scaled view must stay within -2^60..=2^60")
    }

    /// The literal view `[self = value]`.
    #[inline]
    pub fn equals(self, value: i64) -> BoolVar {
        let value = near_range(value);
        match self.0 {
            Form::Plain(domain) => BoolVar::equal_to(domain, value),
            Form::Affine { of, scale: 1, offset } => BoolVar::equal_to(of, value - offset),
            Form::Affine { of, scale, offset } if (value - offset) % scale == 0 => {
                BoolVar::equal_to(of, (value - offset) / scale)
            }
            Form::Choice { test, high, .. } if value == high => test,
            Form::Choice { test, low, .. } if value == low => !test,
            _ => BoolVar::FALSE,
        }
    }

    /// The literal view `[self ≤ value]`.
    #[inline]
    pub fn at_most(self, value: i64) -> BoolVar {
        let value = near_range(value);
        match self.0 {
            Form::Plain(domain) => BoolVar::at_most(domain, value),
            Form::Affine { of, scale: 1, offset } => BoolVar::at_most(of, value - offset),
            Form::Affine { of, scale: scale @ 1.., offset } => {
                BoolVar::at_most(of, floor_div(value - offset, scale))
            }
            Form::Affine { of, scale, offset } => {
                !BoolVar::at_most(of, ceil_div(value - offset, scale) - 1)
            }
            Form::Choice { test, low, high } if (low..high).contains(&value) => !test,
            Form::Choice { low, .. } => (value >= low).into(),
        }
    }

    /// The literal view `[self ≥ value]`.
    #[inline]
    pub fn at_least(self, value: i64) -> BoolVar {
        !self.at_most(value.saturating_sub(1))
    }

    /// The variable that this is a view of, or else itself. All constants have the same.
    pub fn underlying(self) -> IntVar {
        self.domain().var()
    }

    /// Whether both are the same variable, or views of the same.
    pub fn shares_domain(self, other: IntVar) -> bool {
        self.domain() == other.domain()
    }

    /// Whether it is a scaled view that may have too many gaps to go through one by one.
    pub(crate) fn has_many_gaps(self, cp: &Engine) -> bool {
        matches!(self.0, Form::Affine { of, scale, .. } if scale.abs() > 1 && of.max(cp) - of.min(cp) > MAX_GAPS)
    }

    /// As [`next_run`](Self::next_run), but it spans the gaps of a scaled view where they are too many.
    #[inline]
    pub(crate) fn next_span(self, cp: &Engine, from: i64) -> Option<(i64, i64)> {
        let (start, end) = self.next_run(cp, from)?;
        match self.0 {
            Form::Affine { of, scale, offset } if self.has_many_gaps(cp) => {
                let rising = if scale > 0 { of.var() } else { -of.var() };
                let (first, last) = rising.next_run(cp, (start - offset) / scale.abs())?;
                Some((
                    start,
                    if last - first > MAX_GAPS { scale.abs() * last + offset } else { end },
                ))
            }
            _ => Some((start, end)),
        }
    }

    /// The domain that this variable is, or is a view of.
    #[inline]
    pub(crate) fn domain(self) -> Domain {
        match self.0 {
            Form::Plain(of) | Form::Affine { of, .. } => of,
            Form::Choice { test, .. } => test.of,
        }
    }

    /// The domain that this variable is, unless it is a view.
    #[inline]
    pub(crate) fn as_domain(&self) -> Option<Domain> {
        if let Form::Plain(domain) = self.0 { Some(domain) } else { None }
    }

    /// The part, its scale and the offset.
    #[inline]
    pub(crate) fn parts(self) -> (Part, i64, i64) {
        match self.0 {
            Form::Plain(domain) => (Part::Domain(domain), 1, 0),
            Form::Affine { of, scale, offset } => (Part::Domain(of), scale, offset),
            Form::Choice { test, low, high } => (Part::Test(test), high - low, low),
        }
    }
}

/// The view `-self`.
impl std::ops::Neg for IntVar {
    type Output = IntVar;

    fn neg(self) -> IntVar {
        IntVar(match self.parts() {
            (Part::Domain(of), -1, 0) => Form::Plain(of),
            (Part::Domain(of), scale, offset) => {
                Form::Affine { of, scale: -scale, offset: -offset }
            }
            (Part::Test(test), step, low) => {
                Form::Choice { test: !test, low: -low - step, high: -low }
            }
        })
    }
}

/// The view that is 1 for true and 0 for false.
impl From<BoolVar> for IntVar {
    #[inline]
    fn from(test: BoolVar) -> IntVar {
        IntVar(Form::Choice { test, low: 0, high: 1 })
    }
}

impl Domain {
    #[inline]
    pub(crate) fn var(self) -> IntVar {
        IntVar(Form::Plain(self))
    }
}
