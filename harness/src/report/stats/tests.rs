use super::ranks::Trim;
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
    let interval = Trim::independent(10, 10).interval(&ranks, &ranks);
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

    let width = |pairs: u32| {
        let times = Vec::from_iter((0..pairs).map(|pair| 1.0 + f64::from(pair) / f64::from(pairs)));
        let (low, high) = Ratio::paired(&times, &vec![1.0; times.len()]).unwrap().bounds();
        (high / low).ln()
    };
    assert!((width(101) / width(100) - 1.0).abs() < 0.03 && width(400) < 0.55 * width(100));

    let ranks: Vec<f64> = (1..=120).map(|rank| f64::from(rank).ln()).collect();
    let interval = Trim::paired(15).interval(&ranks, &ranks);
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
fn a_geometric_mean_doubts_the_choice_of_problems() {
    let mean = |ratios: &[f64]| {
        let ratios = ratios.iter().map(|&v| Ratio::of(&[v; 5], &[1.0; 5]).unwrap());
        Ratio::geometric_mean(&ratios.collect::<Vec<_>>()).unwrap()
    };
    // The logarithms to base 2 are 1, 2 and 3, whose standard error is 1/√3.
    let (spread, margin) = (mean(&[2.0, 4.0, 8.0]), 2f64.powf(4.303 / 3f64.sqrt()));
    assert!(close(spread.median, 4.0) && close(spread.bounds().1, 4.0 * margin));
    assert!(close(mean(&[4.0; 3]).bounds().0, 4.0));

    let noisy = Ratio::of(&[3.0, 4.0, 5.0], &[1.0; 3]).unwrap();
    assert!(close(Ratio::geometric_mean(&[noisy; 3]).unwrap().bounds().0, 3.0));
}

#[test]
fn students_quantiles_are_the_tabulated_ones() {
    for (freedom, known) in [(1, 12.706), (5, 2.571), (9, 2.262), (30, 2.042), (1000, 1.962)] {
        assert!((means::student(freedom) - known).abs() < 2e-3, "{freedom}");
    }
}

#[test]
fn a_mean_of_scores_covers_the_truth_even_on_few_problems() {
    let mut state = 1u64;
    for (problems, truth) in [(3, 0.5), (8, 0.9), (20, 0.1), (74, 0.6)] {
        let covered = (0..2000).filter(|_| {
            let scores = (0..problems).map(|_| {
                state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
                f64::from(((state >> 11) as f64) < truth * (1u64 << 53) as f64)
            });
            let mean = Mean::within(0.0..=1.0, &Vec::from_iter(scores.enumerate()));
            (mean.low..=mean.high).contains(&truth)
        });
        assert!(covered.count() >= 1870, "{problems} problems");
    }
    assert!(
        Mean::within(0.0..=1.0, &Vec::from_iter((0..74).map(|problem| (problem, 1.0)))).low > 0.9
    );
}

#[test]
fn an_unfinished_run_is_a_lower_bound() {
    use Reading::{AtLeast, Exact};
    let second = [Exact(1000.0); 5];
    let mostly_out = |limit| [&[Exact(100.0)][..], &[AtLeast(limit); 4]].concat();
    let slower = Ratio::between(&second, &mostly_out(5000.0)).unwrap();
    assert!(slower.bound == Bound::AtMost && close(slower.median, 0.2) && slower.is_telling());
    assert_eq!(slower.bounds().0, 0.0);

    // Stopping early proves nothing, in either direction.
    let early = Ratio::between(&second, &mostly_out(200.0)).unwrap();
    let inverse = Ratio::between(&mostly_out(200.0), &second).unwrap();
    assert!(!early.is_telling() && !inverse.is_telling() && early.exceeds(1.0).is_none());
    assert_eq!(Ratio::geometric_mean(&[early, inverse]).unwrap().bound, Bound::Unknown);

    let once_out = [&[Exact(100.0); 4][..], &[AtLeast(5000.0)]].concat();
    let faster = Ratio::between(&second, &once_out).unwrap();
    assert!(faster.bound == Bound::Exact && close(faster.median, 10.0));
    assert_eq!(faster.exceeds(1.0), None);
    assert_eq!(Reading::median(&once_out), Some(Exact(100.0)));
    assert_eq!(Reading::median(&mostly_out(200.0)), Some(AtLeast(200.0)));
}

/// Uniform numbers in [0, 1).
fn uniform() -> impl FnMut() -> f64 {
    let mut state = 1u64;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

#[test]
fn pairs_cover_the_true_ratio_on_a_drifting_machine_with_narrower_intervals() {
    let mut random = uniform();
    for rounds in [6, 10, 30] {
        let (mut covered, mut widths) = (0, [0.0; 2]);
        for _ in 0..2000 {
            // The speed takes a random walk, which also moves it between the two runs of a round.
            let (mut speed, mut times) = (1.0, [Vec::new(), Vec::new()]);
            for round in 0..rounds {
                for side in [round % 2, 1 - round % 2] {
                    speed *= (0.05 * (random() - 0.5)).exp();
                    times[side].push([3.0, 1.0][side] * speed * (1.0 + 0.1 * random().powi(4)));
                }
                speed *= (0.5 * (random() - 0.5)).exp();
            }
            let [paired, apart] =
                [Ratio::paired, Ratio::of].map(|of| of(&times[0], &times[1]).unwrap().bounds());
            covered += usize::from((paired.0..=paired.1).contains(&3.0));
            widths[0] += (paired.1 / paired.0).ln();
            widths[1] += (apart.1 / apart.0).ln();
        }
        assert!((1880..1970).contains(&covered), "{covered} of 2000 with {rounds} rounds");
        assert!(3.0 * widths[0] < widths[1], "{widths:?}");
    }
}

#[test]
fn sizes_of_one_benchmark_add_no_certainty() {
    let mut random = uniform();
    let (mut clustered, mut naive) = (0, 0);
    for _ in 0..2000 {
        let mut samples = Vec::new();
        for benchmark in 0..10 {
            let level = random() - 0.5;
            samples.extend(
                (0..3 + benchmark % 5).map(|_| (benchmark, level + 0.1 * (random() - 0.5))),
            );
        }
        let covers = |mean: Option<Mean>| mean.is_some_and(|m| (m.low..=m.high).contains(&0.0));
        clustered += usize::from(covers(Mean::of(&samples)));
        let apart = samples.iter().map(|sample| sample.1).enumerate();
        naive += usize::from(covers(Mean::of(&Vec::from_iter(apart))));
    }
    assert!(clustered >= 1850 && naive < 1400, "{clustered} and {naive} of 2000");
}
