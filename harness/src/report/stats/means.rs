//! Means over problems, whose intervals take the problems for a sample of their kind.

use std::ops::RangeInclusive;

use super::Summary;

/// A mean and its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Mean {
    /// With Student's interval, which a single value lacks.
    pub fn of(values: &[f64]) -> Option<Self> {
        let summary = Summary::of(values)?;
        let margin = summary.deviation? * student(values.len() - 1) / (values.len() as f64).sqrt();
        Some(Self { value: summary.mean, low: summary.mean - margin, high: summary.mean + margin })
    }

    /// For values that lie in `range`. The interval is Student's with one more value at each end
    /// of the range, in the manner of Agresti and Coull, so a few equal values give no certainty.
    pub fn within(range: RangeInclusive<f64>, values: &[f64]) -> Self {
        let (least, most) = range.into_inner();
        let padded = Self::of(&[values, &[least, most]].concat()).expect("there are two values");
        let value = mean(values.iter().copied());
        Self {
            value,
            low: padded.low.max(least).min(value),
            high: padded.high.min(most).max(value),
        }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value, low: factor * self.low, high: factor * self.high }
    }
}

/// The arithmetic mean, or 0 for no values.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

/// The 97.5% quantile of Student's distribution: from a table, and then by Fisher's expansion.
pub(super) fn student(freedom: usize) -> f64 {
    const FIRST: [f64; 4] = [12.706, 4.303, 3.182, 2.776];
    const SERIES: [f64; 5] = [1.959_964, 2.372_272, 2.822_499, 2.555_850, 1.589_534];
    let expansion = || SERIES.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term);
    FIRST.get(freedom - 1).copied().unwrap_or_else(expansion)
}
