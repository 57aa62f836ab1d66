//! Small models that have tripped up solvers, this one among them.

use std::time::Duration;

use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::Engine;
use microcp::model::{Expr, Model, Tuples, all, all_different, cardinality, max, min, sum, table};
use microcp::search::{Options, Solver, Status, label, succeed};

use super::solutions;

const NONE: [Vec<i64>; 0] = [];

#[test]
fn one_variable_in_two_places() {
    let mut model = Model::new();
    let x = model.int_vars(2, -5..=5);
    let mut thrice = model.clone();
    model.add((x[0] % x[1]).eq(x[1]));
    thrice.add((x[0] % x[0]).eq(x[0]));
    assert_eq!(solutions(model, &x), NONE);
    assert_eq!(solutions(thrice, &x), NONE);
}

#[test]
fn one_variable_twice_in_a_table() {
    let mut model = Model::new();
    let (three, b, c) = (model.int_var(3..=3), model.int_var(1..=3), model.int_var(2..=3));
    model.add(b.ne(2));
    let rows = Tuples::new(4, [[3, 3, 2, 1], [3, 2, 2, 3], [4, 4, 3, 1]]).unwrap();
    model.add(table([three, c, c, b], &rows));
    assert_eq!(solutions(model, &[b, c]), [[3, 2]]);
}

#[test]
fn negative_operands() {
    let mut model = Model::new();
    let x = model.int_vars(2, -3..=3);
    model.add((x[0] % 3).eq(x[1]));
    assert_eq!(solutions(model, &x), [[-3, 0], [-2, -2], [-1, -1], [0, 0], [1, 1], [2, 2], [3, 0]]);
}

#[test]
fn the_conjunction_of_nothing() {
    let mut model = Model::new();
    let b = model.bool_var();
    model.add(b.eq(1).iff(all([])));
    model.add(b.eq(0));
    assert_eq!(solutions(model, &[b]), NONE);
}

#[test]
fn a_sum_just_past_32_bits() {
    let mut model = Model::new();
    let x = model.int_vars(2, 1..=10);
    let mut reachable = model.clone();
    model.add((x[0] * 214_748_365 - x[1]).ge(2_147_483_650));
    reachable.add((x[0] * 214_748_365 - x[1]).ge(2_147_483_649));
    assert_eq!(solutions(model, &x), NONE);
    assert_eq!(solutions(reachable, &x), [[10, 1]]);
}

#[test]
fn the_size_of_a_literal_view() {
    let cp = &mut Engine::new();
    let x = IntVar::new(cp, 0..=9).unwrap();
    assert_eq!(IntVar::from(x.at_least(1)).size(cp), 2);
}

#[test]
fn the_negation_of_a_negated_bound() {
    let mut model = Model::new();
    let a = model.int_var(1..=2);
    model.add((-a).le(-2).iff(false.into()));
    assert_eq!(solutions(model, &[a]), [[1]]);
}

#[test]
fn a_failure_at_posting() {
    let mut model = Model::new();
    let x = model.int_vars(4, 0..=3);
    model.add(all_different(&x));
    model.add((x[3] * 3 + x[0] + x[2]).le(1));
    assert_eq!(solutions(model, &x), NONE);
}

#[test]
fn an_empty_domain() {
    let (mut model, (min, max)) = (Model::new(), (3, 2));
    let (x, empty) = (model.int_var(0..=5), model.int_var(min..=max));
    model.add(all_different([x * empty, x / empty, empty + 1]));
    let objective = model.minimize(x + empty);
    assert_eq!(solutions(model, &[x, empty, objective]), NONE);
}

#[test]
fn a_count_whose_value_another_count_takes_away() {
    let mut model = Model::new();
    let x = model.int_vars(2, 0..=2);
    let twos = model.int_var(0..=2);
    model.add(cardinality(
        [x[0], x[1], twos],
        [(1, 1.into()), (1, Expr::from(0)), (2, twos.into())],
    ));
    assert_eq!(solutions(model, &x), NONE);
}

/// Left alone, its first propagation would take centuries.
#[test]
fn a_time_limit_inside_propagation() {
    let mut model = Model::new();
    let x = model.int_vars(2, MIN_VALUE..=MAX_VALUE);
    let top = model.define(max(&x));
    model.add(x[0].lt(top) & x[1].lt(top));
    let options = Options::new().time_limit(Duration::from_millis(250));
    let summary = Solver::new(model).unwrap().solve(&label(&x), &options, |_| {});
    assert!(matches!(summary.status, Status::Unknown | Status::Unsatisfiable));
}

/// Proving that thirty pigeons need thirty holes, by pairs, takes 29! failures.
#[test]
fn the_best_solution_at_a_time_limit() {
    let mut model = Model::new();
    let x = model.int_vars(30, 1..=30);
    (0..30).for_each(|j| (0..j).for_each(|i| model.add(x[i].ne(x[j]))));
    let total = model.minimize(sum(&x));
    let (mut solver, mut last) = (Solver::new(model).unwrap(), None);
    // A loaded machine may not reach the first solution within the first limit.
    let summary = (0..8)
        .map(|round| Options::new().time_limit(Duration::from_millis(50 << round)))
        .map(|options| solver.solve(&label(&x), &options, |solution| last = Some(solution.clone())))
        .find(|summary| summary.status != Status::Unknown)
        .unwrap();
    assert_eq!((summary.status, &summary.solution), (Status::Satisfied, &last));
    assert_eq!(last.unwrap()[total], 465);
}

/// Whether a model has a solution, and that it took few events to tell.
fn is_quickly_satisfiable(model: Model) -> bool {
    let options = Options::first_solution().time_limit(Duration::from_secs(20));
    let summary = Solver::new(model).unwrap().solve(&succeed(), &options, |_| {});
    assert!(summary.statistics.events.propagations() < 100);
    summary.solution.is_some()
}

#[test]
fn two_views_of_a_huge_domain_compare_at_once() {
    let mut model = Model::new();
    let x = model.int_var(0..=MAX_VALUE - 63);
    let above = model.define(x + 63);
    for comparison in [above.le(x), above.eq(x)] {
        let mut model = model.clone();
        model.add(comparison);
        assert!(!is_quickly_satisfiable(model));
    }
}

#[test]
fn a_minimum_of_huge_values_starts_no_higher_than_the_least() {
    let mut model = Model::new();
    let x = model.int_vars(2, MAX_VALUE - 1..=MAX_VALUE);
    let least = model.define(min([x[0].into(), x[1].into(), Expr::from(-2)]));
    model.add((least - max([0.into(), least - 1000])).le(-1));
    assert!(is_quickly_satisfiable(model));
}
