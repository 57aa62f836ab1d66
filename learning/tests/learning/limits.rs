//! Limits end a search, and size costs nothing by itself.

use std::time::Duration;

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::kernel::Stop;
use microcp::model::{Model, all_different, max};
use microcp::search::{Options, Status, Summary, succeed};
use microcp_learn::{Conflict, Optimizer, Portfolio, Solver};

use crate::problems::{golomb, pigeons};

/// The engine alone, and the portfolio on one thread and on two.
fn each_way(model: &Model, options: &Options) -> [Summary; 3] {
    let portfolio = |threads| {
        Portfolio::new(model.clone()).unwrap().threads(threads).solve(options, |_| {}).unwrap()
    };
    [
        Solver::new(model.clone()).unwrap().solve(&succeed(), options, |_| {}),
        portfolio(1),
        portfolio(2),
    ]
}

#[test]
fn a_time_limit_or_a_stop_ends_a_search() {
    let stop = Stop::new();
    stop.request();
    for options in
        [Options::new().time_limit(Duration::from_millis(50)), Options::new().stop_on(stop)]
    {
        assert_eq!(
            each_way(&pigeons(30), &options).map(|summary| summary.status),
            [Status::Unknown; 3]
        );
    }
}

#[test]
fn a_time_limit_ends_a_propagation() {
    let mut model = Model::new();
    let (x, factors) = (model.int_vars(2, 0..=1 << 50), model.int_vars(2, 1..=9));
    // The bounds chase each other, a step at a time, in a way that no shortcut sees.
    model.add((x[0] * factors[0]).lt(x[1]) & (x[1] * factors[1]).lt(x[0]));
    for summary in each_way(&model, &Options::new().time_limit(Duration::from_millis(100))) {
        assert!(matches!(summary.status, Status::Unknown | Status::Unsatisfiable));
    }
}

#[test]
fn limits_on_failures_and_solutions_hold() {
    for (threads, summary) in
        [1, 1, 2].into_iter().zip(each_way(&pigeons(30), &Options::new().failure_limit(500)))
    {
        assert_eq!(summary.status, Status::Unknown);
        assert!((500..threads * 550).contains(&summary.statistics.failures), "{summary:?}");
    }
    for summary in each_way(&golomb(9).0, &Options::new().solution_limit(2)) {
        assert_eq!((summary.status, summary.statistics.solutions), (Status::Satisfied, 2));
    }
}

#[test]
fn a_billion_values_cost_nothing() {
    let mut model = Model::new();
    let x = model.int_vars(6, 0..=1_000_000_000);
    model.add(all_different(&x));
    x.iter().for_each(|x| model.add((x % 1000).eq(7) & x.ge(123_456_000)));
    let highest = model.minimize(max(&x));
    let summary = Solver::new(model).unwrap().solve(
        &succeed(),
        &Options::new().failure_limit(200_000),
        |_| {},
    );
    assert_eq!(
        (summary.status, summary.solution.unwrap()[highest]),
        (Status::Optimal, 123_461_007)
    );
}

#[test]
fn cycles_and_divisibility_are_refuted_at_once() {
    let mut model = Model::new();
    let (x, y, b) = (
        model.int_var(MIN_VALUE..=MAX_VALUE),
        model.int_var(MIN_VALUE..=MAX_VALUE),
        model.bool_var(),
    );
    let chosen =
        b.eq(1).implies(x.lt(y) & y.le(x)) & b.eq(0).implies((x + 5).le(y) & (y - 4).le(x));
    for condition in [x.lt(y) & y.lt(x), (2 * x + 4 * y).eq(7), chosen] {
        let mut model = model.clone();
        model.add(condition);
        assert_eq!(
            each_way(&model, &Options::new()).map(|summary| summary.status),
            [Status::Unsatisfiable; 3]
        );
    }
}

#[test]
fn a_stop_ends_the_flattening_and_leaves_the_optimiser_whole() {
    let (mut optimizer, stop) = (Optimizer::new(golomb(6).0), Stop::new());
    stop.request();
    let stopped = Options::new().stop_on(stop);
    assert_eq!(optimizer.solve(&stopped, |_, _| {}).unwrap().status, Status::Unknown);
    assert_eq!(optimizer.conflict(&stopped).unwrap(), Conflict::Unknown);

    // Nor does a search keep the stop of an earlier one.
    let stop = Stop::new();
    optimizer.solve(&Options::first_solution().stop_on(stop.clone()), |_, _| {}).unwrap();
    stop.request();
    assert_eq!(optimizer.solve(&Options::new(), |_, _| {}).unwrap().objective(), Some(17));
}
