//! Summaries of repeated measurements, ratios between them, and means over problems.

mod means;
mod ranks;
mod ratio;
#[cfg(test)]
mod tests;

pub(crate) use means::{Mean, Sample, clusters, mean};
pub use ratio::{Bound, Ratio, Reading};

/// The confidence that an interval aims for.
pub const CONFIDENCE: f64 = 0.95;

/// The location and spread of one measurement over its runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    pub mean: f64,
    /// The sample standard deviation, which a single run lacks.
    pub deviation: Option<f64>,
    pub median: f64,
    pub min: f64,
    pub max: f64,
}

impl Summary {
    /// Summarises `values`, unless there are none.
    pub fn of(values: &[f64]) -> Option<Self> {
        let sorted = sorted(values.iter().copied());
        let (&min, &max) = (sorted.first()?, sorted.last()?);
        let n = sorted.len() as f64;
        let mean = sorted.iter().sum::<f64>() / n;
        let squares: f64 = sorted.iter().map(|v| (v - mean).powi(2)).sum();
        Some(Self {
            mean,
            deviation: (n > 1.0).then(|| (squares / (n - 1.0)).sqrt()),
            median: middle(&sorted),
            min,
            max,
        })
    }
}

/// The median of `values`, unless there are none.
pub fn median(values: &[f64]) -> Option<f64> {
    Summary::of(values).map(|summary| summary.median)
}

/// A confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    /// At least [`CONFIDENCE`], unless there were too few runs for that.
    pub confidence: f64,
}

/// At most `most` of the `sorted` items, evenly spread over them.
pub(crate) fn quantiles<T>(sorted: &[T], most: usize) -> impl Iterator<Item = &T> {
    let kept = sorted.len().min(most);
    (0..kept).map(move |i| &sorted[(2 * i + 1) * sorted.len() / (2 * kept)])
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

fn middle(sorted: &[f64]) -> f64 {
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}
