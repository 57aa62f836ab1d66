//! Ratios between measurements, some of which may be lower bounds.

use super::ranks::Trim;
use super::{CONFIDENCE, Interval, Mean, mean, median, middle, quantiles, sorted};

/// Larger samples are thinned to this many quantiles, which only widens an interval.
const MOST_RUNS: usize = 100;
const MOST_PAIRS: usize = 1000;

/// A time from a single run may be off by this factor.
const SINGLE_RUN_DOUBT: f64 = 1.25;

/// What a run tells of a figure that grows as it runs, such as its time or its peak memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Exact(f64),
    /// The run did not finish.
    AtLeast(f64),
}

impl Reading {
    /// The median, which is exact if it does not depend on how the unfinished runs would end.
    pub fn median(readings: &[Self]) -> Option<Self> {
        let of =
            |end: fn(Self) -> f64| median(&readings.iter().map(|&r| end(r)).collect::<Vec<_>>());
        let (least, most) = (of(Self::least)?, of(Self::most)?);
        Some(if least == most { Self::Exact(least) } else { Self::AtLeast(least) })
    }

    /// The value, unless it is only a bound.
    pub fn exact(self) -> Option<f64> {
        matches!(self, Self::Exact(_)).then(|| self.least())
    }

    /// The value, or its bound.
    pub fn least(self) -> f64 {
        let (Self::Exact(value) | Self::AtLeast(value)) = self;
        value
    }

    fn most(self) -> f64 {
        self.exact().unwrap_or(f64::INFINITY)
    }
}

/// How the figure of a [`Ratio`] stands to what it would be if every run had finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Exact,
    AtLeast,
    AtMost,
    Unknown,
}

impl Bound {
    /// What stands before such a figure.
    pub fn sign(self) -> &'static str {
        match self {
            Self::AtLeast => "≥ ",
            Self::AtMost => "≤ ",
            Self::Exact | Self::Unknown => "",
        }
    }
}

/// How many times larger one measurement is than another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    pub median: f64,
    pub bound: Bound,
    /// Absent when either side has a single run. Unfinished runs can stretch it to 0 or infinity.
    pub interval: Option<Interval>,
}

impl Ratio {
    /// The median over all pairs of runs of `numerator / denominator` (the Hodges–Lehmann
    /// estimate), with the exact Mann–Whitney interval. Neither assumes a distribution.
    ///
    /// There is no ratio when a side is empty or holds a value that is not positive.
    pub fn of(numerator: &[f64], denominator: &[f64]) -> Option<Self> {
        let exact = |values: &[f64]| values.iter().map(|&v| Reading::Exact(v)).collect::<Vec<_>>();
        Self::between(&exact(numerator), &exact(denominator))
    }

    /// The same where runs may be unfinished. It holds however those would have ended.
    pub fn between(numerator: &[Reading], denominator: &[Reading]) -> Option<Self> {
        let ([above_least, above_most], [below_least, below_most]) =
            (logarithms(numerator, MOST_RUNS)?, logarithms(denominator, MOST_RUNS)?);
        let pairs = |above: &[f64], below: &[f64]| {
            sorted(above.iter().flat_map(|a| below.iter().map(move |b| a - b)))
        };
        let least = pairs(&above_least, &below_most);
        let most = match above_least == above_most && below_least == below_most {
            true => least.clone(),
            false => pairs(&above_most, &below_least),
        };
        let (median, bound) = match (middle(&least), middle(&most)) {
            (low, high) if low == high => (low, Bound::Exact),
            (low, high) if high.is_finite() && low < 0.0 => (high, Bound::AtMost),
            (low, _) if low.is_finite() => (low, Bound::AtLeast),
            _ => (0.0, Bound::Unknown),
        };
        let (n, m) = (above_least.len(), below_least.len());
        let interval = (n > 1 && m > 1).then(|| Trim::independent(n, m).interval(&least, &most));
        Some(Self { median: median.exp(), bound, interval })
    }

    /// For runs made in pairs, which cancels whatever both runs of a pair suffer: the median over
    /// the means of any two pairs' ratios, with the exact Wilcoxon interval.
    pub fn paired(numerator: &[f64], denominator: &[f64]) -> Option<Self> {
        let ratios = numerator.iter().zip(denominator).map(|(a, b)| Reading::Exact(a / b));
        let [logs, _] = logarithms(&ratios.collect::<Vec<_>>(), MOST_PAIRS)?;
        let pairs = (0..logs.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let means = sorted(pairs.map(|(i, j)| logs[i].midpoint(logs[j])));
        Some(Self {
            median: middle(&means).exp(),
            bound: Bound::Exact,
            interval: (logs.len() > 1).then(|| Trim::paired(logs.len()).interval(&means, &means)),
        })
    }

    /// The geometric mean of the ratios on several problems. Its interval covers both the choice
    /// of problems, as Student's on the logarithms, and the noise, as the means of their bounds.
    pub fn geometric_mean(ratios: &[Self]) -> Option<Self> {
        Self::clustered_mean(ratios, 0..ratios.len())
    }

    /// The same, where the problems of one cluster count once in the interval.
    pub(crate) fn clustered_mean(
        ratios: &[Self],
        clusters: impl IntoIterator<Item = usize>,
    ) -> Option<Self> {
        let bound = ratios.iter().map(|ratio| ratio.bound).reduce(|a, b| match (a, b) {
            (Bound::Exact, other) | (other, Bound::Exact) => other,
            _ if a == b => a,
            _ => Bound::Unknown,
        })?;
        let logs = ratios.iter().map(|ratio| ratio.median.ln());
        let Some(problems) = Mean::of(&Vec::from_iter(clusters.into_iter().zip(logs))) else {
            return Some(ratios[0]);
        };
        let noise = |end: fn((f64, f64)) -> f64| mean(ratios.iter().map(|r| end(r.bounds()).ln()));
        let interval = Interval {
            low: problems.low.min(noise(|ends| ends.0)).exp(),
            high: problems.high.max(noise(|ends| ends.1)).exp(),
            confidence: CONFIDENCE,
        };
        Some(Self { median: problems.value.exp(), bound, interval: Some(interval) })
    }

    /// Whether the figure may be shown: a bound is only if it says which side is the larger.
    pub fn is_telling(&self) -> bool {
        match self.bound {
            Bound::Exact => true,
            Bound::AtLeast => self.median >= 1.0,
            Bound::AtMost => self.median <= 1.0,
            Bound::Unknown => false,
        }
    }

    /// The ends of the interval, or else of what the median may be.
    pub fn bounds(&self) -> (f64, f64) {
        match (self.interval, self.bound) {
            (Some(interval), _) => (interval.low, interval.high),
            (None, Bound::Exact) => (self.median, self.median),
            (None, Bound::AtLeast) => (self.median, f64::INFINITY),
            (None, Bound::AtMost) => (0.0, self.median),
            (None, Bound::Unknown) => (0.0, f64::INFINITY),
        }
    }

    /// Whether the ratio is above `threshold`. An interval on both sides of it decides nothing.
    pub fn exceeds(&self, threshold: f64) -> Option<bool> {
        let (low, high) = self.bounds();
        (low > threshold || high <= threshold).then_some(low > threshold)
    }

    /// The same for a ratio of times, which from single runs must clear it by a quarter.
    pub fn exceeds_in_time(&self, threshold: f64) -> Option<bool> {
        let is_near = (self.median / threshold).ln().abs() < SINGLE_RUN_DOUBT.ln();
        self.exceeds(threshold).filter(|_| self.interval.is_some() || !is_near)
    }

    /// The denominator over the numerator.
    pub fn inverse(&self) -> Self {
        let bound = match self.bound {
            Bound::AtLeast => Bound::AtMost,
            Bound::AtMost => Bound::AtLeast,
            same => same,
        };
        let flip = |i: Interval| Interval { low: 1.0 / i.high, high: 1.0 / i.low, ..i };
        Self { median: 1.0 / self.median, bound, interval: self.interval.map(flip) }
    }
}

/// The sorted logarithms of the least and of the most that the readings can be.
fn logarithms(readings: &[Reading], most: usize) -> Option<[Vec<f64>; 2]> {
    let is_valid = |r: &Reading| r.least().is_finite() && r.least() >= 0.0 && r.most() > 0.0;
    (!readings.is_empty() && readings.iter().all(is_valid)).then(|| {
        [Reading::least, Reading::most].map(|end| {
            let logs = sorted(readings.iter().map(|&reading| end(reading).ln()));
            quantiles(&logs, most).copied().collect()
        })
    })
}
