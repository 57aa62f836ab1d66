//! Means over problems, whose intervals take the problems for a sample of their kind.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::ops::RangeInclusive;

/// A mean and its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// A problem's value, and the number of its [cluster](clusters).
pub type Sample = (usize, f64);

/// Numbers the `kinds` of some problems, such as their benchmarks. Problems of one kind tend to
/// go the same way, so an interval counts them once. Where all are of one kind, each counts.
pub fn clusters<K: Hash + Eq>(kinds: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |kind| {
        let next = numbers.len();
        *numbers.entry(kind).or_insert(next)
    };
    let clusters: Vec<usize> = kinds.map(number).collect();
    if numbers.len() > 1 { clusters } else { (0..clusters.len()).collect() }
}

impl Mean {
    /// With Student's interval over the clusters, which a single cluster lacks.
    pub fn of(samples: &[Sample]) -> Option<Self> {
        Self::of_totals(&totals(samples))
    }

    /// For values that lie in `range`. The interval has one more cluster at each end of the
    /// range, in the manner of Agresti and Coull, so a few equal values give no certainty.
    pub fn within(range: RangeInclusive<f64>, samples: &[Sample]) -> Self {
        let (least, most) = range.into_inner();
        let mut totals = totals(samples);
        let size = mean(totals.iter().map(|total| total.1)).max(1.0);
        totals.extend([(size * least, size), (size * most, size)]);
        let padded = Self::of_totals(&totals).expect("there are two clusters");
        let value = mean(samples.iter().map(|sample| sample.1));
        Self {
            value,
            low: padded.low.max(least).min(value),
            high: padded.high.min(most).max(value),
        }
    }

    /// The variance is that of a ratio estimator, and for clusters of one the usual one.
    fn of_totals(totals: &[(f64, f64)]) -> Option<Self> {
        let freedom = totals.len().checked_sub(1).filter(|&freedom| freedom > 0)?;
        let count: f64 = totals.iter().map(|total| total.1).sum();
        let value = totals.iter().map(|total| total.0).sum::<f64>() / count;
        let squares: f64 = totals.iter().map(|(sum, size)| (sum - size * value).powi(2)).sum();
        let margin =
            student(freedom) * (squares * totals.len() as f64 / freedom as f64).sqrt() / count;
        Some(Self { value, low: value - margin, high: value + margin })
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value, low: factor * self.low, high: factor * self.high }
    }
}

/// The sum and the size of each cluster.
fn totals(samples: &[Sample]) -> Vec<(f64, f64)> {
    let mut totals = BTreeMap::<usize, (f64, f64)>::new();
    for &(cluster, value) in samples {
        let total = totals.entry(cluster).or_default();
        *total = (total.0 + value, total.1 + 1.0);
    }
    totals.into_values().collect()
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
