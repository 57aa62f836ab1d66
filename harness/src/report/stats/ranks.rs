//! Exact intervals from the distributions of rank statistics.

use std::cell::RefCell;
use std::collections::HashMap;

use super::{CONFIDENCE, Interval};

/// How many sorted estimates an interval leaves out at each end.
#[derive(Clone, Copy)]
pub struct Trim {
    count: usize,
    confidence: f64,
}

impl Trim {
    /// For the differences between independent samples of `n` and `m` values.
    pub fn independent(n: usize, m: usize) -> Self {
        thread_local! {
            // The distribution takes n²m² steps, and a study asks for the same few many times.
            static KNOWN: RefCell<HashMap<(usize, usize), Trim>> = RefCell::default();
        }
        let compute = || Self::of(&mann_whitney(n, m));
        KNOWN.with_borrow_mut(|known| *known.entry((n, m)).or_insert_with(compute))
    }

    /// For the means of any two of `n` differences.
    pub fn paired(n: usize) -> Self {
        // The exact distribution takes n³ steps, and by now it is as good as normal.
        if n > 100 {
            let n = n as f64;
            let deviation = (n * (n + 1.0) * (2.0 * n + 1.0) / 24.0).sqrt();
            let count = (n * (n + 1.0) / 4.0 - 1.96 * deviation - 0.5) as usize;
            return Self { count, confidence: CONFIDENCE };
        }
        Self::of(&wilcoxon(n))
    }

    /// As many as the confidence allows, given the probability `below[k]` that exactly `k`
    /// estimates lie below the true value.
    fn of(below: &[f64]) -> Self {
        let (mut count, mut tail) = (0, below[0]);
        while 1.0 - 2.0 * (tail + below[count + 1]) >= CONFIDENCE {
            count += 1;
            tail += below[count];
        }
        Self { count, confidence: 1.0 - 2.0 * tail }
    }

    /// The interval of a ratio, from the sorted logarithms of the least and of the most that each
    /// estimate can be.
    pub fn interval(self, least: &[f64], most: &[f64]) -> Interval {
        let (low, high) = (least[self.count], most[most.len() - 1 - self.count]);
        Interval { low: low.exp(), high: high.exp(), confidence: self.confidence }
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
