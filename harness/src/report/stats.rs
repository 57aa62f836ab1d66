//! Summaries of repeated measurements, and ratios between them.

/// The confidence that an interval aims for.
pub const CONFIDENCE: f64 = 0.95;

/// Larger samples are thinned to this many quantiles, which only widens an interval.
const MOST_RUNS: usize = 100;

/// The location and spread of one measurement over its runs.
#[derive(Clone, Copy, Debug, PartialEq)]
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
pub struct Interval {
    pub low: f64,
    pub high: f64,
    /// At least [`CONFIDENCE`], unless there were too few runs for that.
    pub confidence: f64,
}

/// How many times larger one measurement is than another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ratio {
    pub median: f64,
    /// Absent when either side has a single run.
    pub interval: Option<Interval>,
}

impl Ratio {
    /// The median over all pairs of runs of `numerator / denominator` (the Hodges–Lehmann
    /// estimate), with the exact Mann–Whitney interval. Neither assumes a distribution.
    ///
    /// There is no ratio when a side is empty or holds a value that is not positive.
    pub fn of(numerator: &[f64], denominator: &[f64]) -> Option<Self> {
        let (above, below) = (logarithms(numerator)?, logarithms(denominator)?);
        let pairs = sorted(above.iter().flat_map(|a| below.iter().map(move |b| a - b)));
        let repeated = above.len() > 1 && below.len() > 1;
        Some(Self {
            median: middle(&pairs).exp(),
            interval: repeated.then(|| interval(&pairs, &mann_whitney(above.len(), below.len()))),
        })
    }

    /// The same for runs made in pairs, which cancels whatever both runs of a pair suffer: the
    /// median over the means of any two pairs' ratios, with the exact Wilcoxon interval.
    pub fn paired(numerator: &[f64], denominator: &[f64]) -> Option<Self> {
        let ratios = numerator.iter().zip(denominator).map(|(a, b)| a / b);
        let logs = logarithms(&ratios.collect::<Vec<_>>())?;
        let pairs = (0..logs.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let means = sorted(pairs.map(|(i, j)| logs[i].midpoint(logs[j])));
        Some(Self {
            median: middle(&means).exp(),
            interval: (logs.len() > 1).then(|| interval(&means, &wilcoxon(logs.len()))),
        })
    }

    /// The geometric mean of `ratios`. Its interval joins the means of their bounds, which is
    /// wider than independent errors would need.
    pub fn geometric_mean(ratios: &[Self]) -> Option<Self> {
        fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
            (items.iter().map(|item| value(item).ln()).sum::<f64>() / items.len() as f64).exp()
        }
        let intervals: Option<Vec<_>> = ratios.iter().map(|ratio| ratio.interval).collect();
        (!ratios.is_empty()).then(|| Self {
            median: mean(ratios, |ratio| ratio.median),
            interval: intervals.map(|all| Interval {
                low: mean(&all, |interval| interval.low),
                high: mean(&all, |interval| interval.high),
                confidence: all.iter().map(|i| i.confidence).fold(1.0, f64::min),
            }),
        })
    }

    /// The ends of the interval, or the median twice when there is none.
    pub fn bounds(&self) -> (f64, f64) {
        self.interval.map_or((self.median, self.median), |i| (i.low, i.high))
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

fn middle(sorted: &[f64]) -> f64 {
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

fn logarithms(values: &[f64]) -> Option<Vec<f64>> {
    let logs = sorted(values.iter().map(|v| v.ln()));
    let kept = logs.len().min(MOST_RUNS);
    let quantiles = (0..kept).map(|i| logs[(2 * i + 1) * logs.len() / (2 * kept)]);
    (kept > 0 && logs.iter().all(|v| v.is_finite())).then(|| quantiles.collect())
}

/// Trims the sorted logarithms `estimates` from both ends while the confidence allows, given the
/// probability `below[k]` that exactly `k` of them lie below the true value.
fn interval(estimates: &[f64], below: &[f64]) -> Interval {
    let (mut trimmed, mut tail) = (0, below[0]);
    while 1.0 - 2.0 * (tail + below[trimmed + 1]) >= CONFIDENCE {
        trimmed += 1;
        tail += below[trimmed];
    }
    Interval {
        low: estimates[trimmed].exp(),
        high: estimates[estimates.len() - 1 - trimmed].exp(),
        confidence: 1.0 - 2.0 * tail,
    }
}

/// The distribution of the Mann–Whitney statistic for samples of `n` and `m` values.
fn mann_whitney(n: usize, m: usize) -> Vec<f64> {
    // `by_size[j]` is the distribution for `i` and `j` values. The largest of them all either
    // comes from the first sample, and beats `j` others, or comes from the second.
    let mut by_size = vec![vec![1.0]; m + 1];
    for i in 1..=n {
        for j in 1..=m {
            let first = i as f64 / (i + j) as f64;
            let mut next = vec![0.0; i * j + 1];
            for (u, p) in by_size[j].iter().enumerate() {
                next[u + j] += first * p;
            }
            for (u, p) in by_size[j - 1].iter().enumerate() {
                next[u] += (1.0 - first) * p;
            }
            by_size[j] = next;
        }
    }
    by_size.swap_remove(m)
}

/// The distribution of a sum that holds each of the ranks 1 to `n` with even odds.
fn wilcoxon(n: usize) -> Vec<f64> {
    let mut sums = vec![1.0];
    for rank in 1..=n {
        let mut next = vec![0.0; sums.len() + rank];
        for (sum, p) in sums.iter().enumerate() {
            next[sum] += p / 2.0;
            next[sum + rank] += p / 2.0;
        }
        sums = next;
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    fn close(a: f64, b: f64) -> bool {
        (a - b).abs() < 1e-9 * b.abs()
    }

    #[test]
    fn summary_of_a_textbook_sample() {
        let summary = Summary::of(&[9.0, 4.0, 2.0, 4.0, 5.0, 5.0, 7.0, 4.0]).unwrap();
        assert_eq!((summary.mean, summary.median), (5.0, 4.5));
        assert_eq!((summary.min, summary.max), (2.0, 9.0));
        assert!(close(summary.deviation.unwrap(), (32.0f64 / 7.0).sqrt()));
        assert_eq!(Summary::of(&[3.0]).unwrap().deviation, None);
        assert_eq!(Summary::of(&[]), None);
    }

    #[test]
    fn three_runs_give_the_whole_range_at_ninety_percent() {
        let ratio = Ratio::of(&[10.0, 12.0, 14.0], &[5.0, 6.0, 7.0]).unwrap();
        let interval = ratio.interval.unwrap();
        assert!(close(ratio.median, 2.0));
        assert!(close(interval.low, 10.0 / 7.0) && close(interval.high, 14.0 / 5.0));
        assert!(close(interval.confidence, 0.9));
    }

    #[test]
    fn ten_runs_trim_the_tabulated_critical_value() {
        let ranks: Vec<f64> = (0..100).map(|rank| f64::from(rank + 1).ln()).collect();
        let interval = interval(&ranks, &mann_whitney(10, 10));
        assert!(close(interval.low, 24.0) && close(interval.high, 77.0));
    }

    #[test]
    fn intervals_cover_the_true_ratio_as_often_as_they_claim() {
        let mut state = 1u64;
        let mut skewed = |scale: f64| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
            scale * (1.0 + ((state >> 11) as f64 / (1u64 << 53) as f64).powi(4))
        };
        let covered = (0..2000).filter(|_| {
            let slow: Vec<f64> = (0..10).map(|_| skewed(3.0)).collect();
            let fast: Vec<f64> = (0..7).map(|_| skewed(1.0)).collect();
            let (low, high) = Ratio::of(&slow, &fast).unwrap().bounds();
            (low..=high).contains(&3.0)
        });
        assert!((1880..1950).contains(&covered.count()));
    }

    #[test]
    fn pairs_cancel_a_drift_and_trim_the_tabulated_critical_value() {
        let drift: Vec<f64> = (1..=6).map(f64::from).collect();
        let slower: Vec<f64> = drift.iter().map(|time| 1.2 * time).collect();
        let (low, high) = Ratio::paired(&slower, &drift).unwrap().bounds();
        assert!(close(low, 1.2) && close(high, 1.2));

        let ranks: Vec<f64> = (1..=120).map(|rank| f64::from(rank).ln()).collect();
        let interval = interval(&ranks, &wilcoxon(15));
        assert!(close(interval.low, 26.0) && close(interval.high, 95.0));
    }

    #[test]
    fn what_cannot_be_estimated_is_absent() {
        assert_eq!(Ratio::of(&[1.0], &[]), None);
        assert_eq!(Ratio::of(&[1.0, 2.0], &[0.0, 1.0]), None);
        assert_eq!(Ratio::of(&[4.0], &[1.0, 2.0]).unwrap().interval, None);
        assert_eq!(Ratio::geometric_mean(&[]), None);
    }

    #[test]
    fn geometric_mean_of_ratios() {
        let ratios = [2.0, 8.0].map(|v| Ratio::of(&[v, v], &[1.0, 1.0]).unwrap());
        let mean = Ratio::geometric_mean(&ratios).unwrap();
        assert!(close(mean.median, 4.0) && close(mean.bounds().1, 4.0));
    }
}
