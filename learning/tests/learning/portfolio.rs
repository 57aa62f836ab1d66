//! The engines together.

use microcp::model::{Model, sum};
use microcp::search::{Options, Status, label, succeed};
use microcp_learn::{Engines, Portfolio, Solver};

use crate::draw::{Draw, seeds, solutions};
use crate::problems::golomb;

const ENGINES: [Engines; 3] = [Engines::Both, Engines::Learning, Engines::Propagation];

#[test]
fn every_team_finds_the_optimum_of_a_mixture() {
    for seed in seeds(240) {
        let mut draw = Draw::mixture(seed);
        let profit = draw.sum(6);
        let profit = draw.model.define(profit);
        let best = solutions(&draw.model).iter().map(|each| each[profit]).max();
        draw.model.maximize(profit);
        let team = Portfolio::new(draw.model)
            .unwrap()
            .engines(ENGINES[seed as usize % 3])
            .threads(draw.rng.usize(1..4));
        let mut found = Vec::new();
        let summary =
            team.seed(seed).solve(&Options::new(), |each| found.push(each[profit])).unwrap();
        assert!(found.is_sorted_by(|a, b| a < b), "seed {seed}");
        assert_eq!(
            summary.status,
            if best.is_some() { Status::Optimal } else { Status::Unsatisfiable },
            "seed {seed}"
        );
        assert_eq!(
            (summary.solution.map(|each| each[profit]), found.pop()),
            (best, best),
            "seed {seed}"
        );
    }
}

#[test]
fn one_thread_with_one_seed_repeats_exactly() {
    let (model, marks) = golomb(8);
    let known = solutions(&model).pop().unwrap();
    let run = || {
        let mut found = Vec::new();
        let portfolio = Portfolio::new(model.clone())
            .unwrap()
            .seed(7)
            .advice(&label(&marks))
            .check_against(std::slice::from_ref(&known));
        let summary =
            portfolio.solve(&Options::new(), |each| found.push(each.values(&marks))).unwrap();
        (summary.status, summary.statistics, found)
    };
    let first = run();
    assert_eq!((first.0, first.2.last().unwrap()[7]), (Status::Optimal, 34));
    assert_eq!(first, run());
}

#[test]
fn the_objective_is_probed_and_not_crawled() {
    for engines in ENGINES {
        let mut model = Model::new();
        let x = model.int_vars(2, 0..=10_000_000);
        model.add((x[0] + x[1]).le(10_000_000));
        let profit = model.maximize(2 * x[0] + x[1]);
        let portfolio = Portfolio::new(model)
            .unwrap()
            .engines(engines)
            .advice(&label(&x))
            .search(|_, _| label(&x));
        let summary = portfolio.solve(&Options::new().solution_limit(2000), |_| {}).unwrap();
        assert_eq!(
            (summary.status, summary.solution.unwrap()[profit]),
            (Status::Optimal, 20_000_000),
            "{engines:?}"
        );
    }
}

#[test]
fn a_hint_is_the_first_solution() {
    let (model, marks) = golomb(7);
    let ruler = [0, 1, 4, 10, 18, 23, 25];
    let mut hints = marks.iter().copied().zip(ruler);
    let portfolio = Portfolio::new(model).unwrap().hint(hints.by_ref().take(4)).hint(hints);
    let summary = portfolio.solve(&Options::first_solution(), |_| {}).unwrap();
    assert_eq!(summary.solution.unwrap().values(&marks), ruler);
}

/// Shifts that each span three of the periods of a day.
#[test]
fn the_relaxation_proves_a_cover_with_wide_domains_in_few_failures() {
    let mut model = Model::new();
    let starting = model.int_vars(24, 0..=1000);
    for period in 0..24 {
        model.add(
            sum((0..3).map(|back| starting[(period + back) % 24])).ge(500 + period as i64 % 3),
        );
    }
    let staff = model.minimize(sum(&starting));
    let options = Options::new().failure_limit(5000);
    let summary = Solver::new(model).unwrap().solve(&succeed(), &options, |_| {});
    assert_eq!((summary.status, summary.solution.unwrap()[staff]), (Status::Optimal, 8 * 502));
}
