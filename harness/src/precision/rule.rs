//! When one problem has had enough rounds.
//!
//! To stop at the first narrow interval would favour those that are narrow by luck, and they miss the
//! truth more often. So the rule looks seldom, and stops only after two narrow looks in a row.

use std::collections::BTreeMap;

use crate::report::stats::{CONFIDENCE, Ratio};

const FIRST_LOOK: u32 = 8;
const MOST_ROUNDS: u32 = 1000;

/// One solver's times, by round.
pub type Times = BTreeMap<u64, f64>;

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Precise,
    OutOfBudget,
    /// This many rounds in all, before the next look.
    Needs(u32),
}

/// `measured` gives each solver's times in so many rounds, and what those cost, if all were made.
pub fn judge(
    share: f64,
    budget: f64,
    least: u32,
    measured: impl Fn(u32) -> Option<(Vec<Times>, f64)>,
) -> Verdict {
    let (mut rounds, mut was_narrow) = (least, false);
    loop {
        let Some((times, spent)) = measured(rounds) else { return Verdict::Needs(rounds) };
        let is_narrow = is_narrow(&times, share);
        let affordable = (budget / spent * f64::from(rounds)) as u32;
        let next = (rounds + rounds.div_ceil(2)).clamp(FIRST_LOOK, MOST_ROUNDS).min(affordable);
        let is_last = next <= rounds || times.is_empty();
        match is_narrow {
            true if was_narrow || is_last => return Verdict::Precise,
            false if is_last => return Verdict::OutOfBudget,
            _ => (rounds, was_narrow) = (next, is_narrow),
        }
    }
}

/// Whether the ratio of any two solvers is known to within `share`, or else the time of the only one.
fn is_narrow(solvers: &[Times], share: f64) -> bool {
    let is_narrow = |(above, below): (Vec<f64>, Vec<f64>)| {
        let interval = Ratio::paired(&above, &below).and_then(|ratio| ratio.interval);
        interval
            .is_some_and(|i| i.confidence >= CONFIDENCE && (i.high / i.low).sqrt() <= 1.0 + share)
    };
    let paired =
        |a: &Times, b: &Times| a.iter().filter_map(|(round, x)| Some((*x, *b.get(round)?))).unzip();
    match solvers {
        [] => false,
        [only] => is_narrow(only.values().map(|&time| (time, 1.0)).unzip()),
        _ => {
            (1..solvers.len()).all(|i| (0..i).all(|j| is_narrow(paired(&solvers[i], &solvers[j]))))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRUTH: f64 = 1.1;

    /// SplitMix64, as numbers between 0 and 1.
    struct Random(u64);

    impl Random {
        fn uniform(&mut self) -> f64 {
            self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
            let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            (((x ^ x >> 31) >> 11) as f64 + 0.5) / (1u64 << 53) as f64
        }

        fn normal(&mut self) -> f64 {
            (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
        }
    }

    type Noise = fn(&mut Random) -> f64;
    const NORMAL: Noise = |random| 0.03 * random.normal();
    const SKEWED: Noise = |random| -0.03 * random.uniform().ln();
    const OUTLIERS: Noise =
        |random| NORMAL(random) + if random.uniform() < 0.05 { 0.5 } else { 0.0 };

    /// Two solvers on a machine whose speed wanders by 10% a round, until the rule stops them. Returns
    /// the rounds, the verdict and the ratio that a report would give.
    fn study(random: &mut Random, noise: Noise, share: f64, budget: f64) -> (u32, Verdict, Ratio) {
        let (mut times, mut drift) = ([Vec::new(), Vec::new()], 0.0);
        loop {
            let made = times[0].len() as u32;
            let measured = |rounds: u32| {
                let first = |all: &Vec<f64>| (0..rounds.into()).zip(all.iter().copied()).collect();
                (rounds <= made).then(|| (times.iter().map(first).collect(), rounds.into()))
            };
            match judge(share, budget, 1, measured) {
                Verdict::Needs(rounds) => (made..rounds).for_each(|_| {
                    drift += 0.1 * random.normal();
                    times[0].push(TRUTH * (drift + noise(random)).exp());
                    times[1].push((drift + noise(random)).exp());
                }),
                verdict => return (made, verdict, Ratio::paired(&times[0], &times[1]).unwrap()),
            }
        }
    }

    /// docs/method.md has the figures of `MICROCP_TEST_SCALE=8`.
    #[test]
    fn intervals_keep_their_coverage_under_the_stopping_rule() {
        let scale = std::env::var("MICROCP_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
        let (studies, mut random) = (250 * scale, Random(1));
        let mut all = Vec::new();
        for (name, noise) in [("normal", NORMAL), ("skewed", SKEWED), ("outliers", OUTLIERS)] {
            for (share, budget) in [(0.05, 1e3), (0.03, 1e3), (0.02, 1e3), (0.02, 20.0)] {
                let (mut covered, mut rounds) = (0, 0);
                for _ in 0..studies {
                    let (made, verdict, ratio) = study(&mut random, noise, share, budget);
                    let (low, high) = ratio.bounds();
                    assert_eq!(verdict == Verdict::Precise, (high / low).sqrt() <= 1.0 + share);
                    assert!(f64::from(made) <= budget);
                    covered += u32::from(low <= TRUTH && TRUTH <= high);
                    rounds += made;
                }
                let (coverage, rounds) =
                    (f64::from(covered) / f64::from(studies), rounds / studies);
                note!("{name}, {share}, at most {budget}: {coverage:.4} in {rounds} rounds");
                all.push(coverage);
            }
        }
        let mean = all.iter().sum::<f64>() / all.len() as f64;
        let error = (CONFIDENCE * (1.0 - CONFIDENCE) / f64::from(studies)).sqrt();
        assert!(mean > CONFIDENCE - 0.002 - error / 2.0, "{all:?}");
        assert!(all.iter().all(|&own| own > CONFIDENCE - 0.005 - 3.0 * error), "{all:?}");
    }

    #[test]
    fn only_runs_of_one_round_are_a_pair() {
        let times = |first: u64| Times::from_iter((first..first + 12).map(|round| (round, 5.0)));
        assert!(is_narrow(&[times(1), times(1)], 0.01));
        assert!(!is_narrow(&[times(1), times(1), times(10)], 0.01));
    }
}
