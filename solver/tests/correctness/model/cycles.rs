//! What bounds alone would take a step for each value to refute. A watchdog stands in for "never".

use std::time::Duration;

use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Fail};
use microcp::model::{Condition, Model, Var, all, element, group, max, min, sum};
use microcp::propagators::{Relation, less_equal, linear};
use microcp::search::{Options, Solver, Status, Summary, label, once, sequence};

use crate::driver::for_all_draws;

const RANGES: [(i64, i64); 4] =
    [(MIN_VALUE, MAX_VALUE), (0, MAX_VALUE), (-1 << 40, 1 << 40), (0, 1_000_000_000)];

fn search(model: Model, vars: &[Var]) -> Summary {
    let options = Options::new().time_limit(Duration::from_secs(30));
    Solver::new(model).unwrap().solve(&label(vars), &options, |_| {})
}

type Case = fn([Var; 4], Var) -> Condition;

/// Each has no solution, whichever value the search gives `b`.
const CASES: [(&str, Case); 25] = [
    ("two", |[x, y, ..], _| x.lt(y) & y.lt(x)),
    ("four", |[x, y, z, w], _| x.le(y) & y.le(z) & z.lt(w) & w.le(x)),
    ("offsets", |[x, y, z, _], _| (x + 7).le(y) & (y - 9).le(z) & (z + 3).le(x)),
    ("wide offsets", |[x, y, ..], _| (x + (1i64 << 33)).le(y) & (y - (1i64 << 33)).lt(x)),
    ("a tail", |[x, y, z, w], _| x.lt(y) & y.lt(x) & y.lt(z) & w.lt(x)),
    ("equalities", |[x, y, z, _], _| x.eq(y + 1) & y.eq(z + 1) & z.eq(x + 1)),
    ("an equality", |[x, y, z, _], _| x.lt(y) & y.eq(z) & z.le(x)),
    ("reified", |[x, y, ..], b| b.iff(x.lt(y)) & b.iff(y.le(x))),
    ("implied", |[x, y, z, _], b| x.lt(y) & b.implies(y.lt(x)) & (b | y.eq(z)) & z.le(x)),
    ("a duration", |[x, y, ..], b| (x + b + 1).le(y) & y.le(x)),
    ("a wide duration", |[x, y, z, _], _| (x + z).eq(y) & z.ge(1) & y.le(x)),
    ("scaled", |[x, y, ..], _| (2 * x).lt(3 * y) & (3 * y).lt(2 * x)),
    ("rounded", |[x, y, ..], _| (2 * x).lt(2 * y) & (2 * y).le(2 * x + 1)),
    ("a mean", |[x, y, z, _], _| (x + y).lt(2 * z) & z.le(x) & z.le(y)),
    ("a maximum", |[x, y, z, _], _| max([x, y]).eq(z) & z.lt(x)),
    ("a minimum", |[x, y, ..], b| min([x, b]).eq(y) & x.lt(y)),
    ("a magnitude", |[x, ..], _| x.gt(x.abs())),
    ("an element", |[x, y, z, _], b| element([x, y], b).eq(z) & z.lt(x) & b.implies(z.lt(y))),
    ("a product", |[x, y, ..], b| (x * (b + 1)).eq(y) & x.ge(0) & y.lt(x)),
    ("a quotient", |[x, y, ..], _| (x / 2).eq(y) & x.ge(0) & (2 * y).gt(x)),
    ("even is odd", |[x, y, z, _], _| x.eq(2 * y) & x.eq(2 * z + 1)),
    ("indivisible", |[x, y, ..], _| (2 * x + 4 * y).eq(7)),
    ("once fixed", |[x, y, z, _], b| (3 * x + 6 * y - 9 * z + b).eq(8)),
    ("odd values", |[x, y, z, _], _| (2 * x + 4 * y).eq(z) & z.within([1..=1, 3..=3, 9..=9])),
    ("a repeat", |[x, y, z, _], _| (x + 4 * y + x - 6 * z).eq(7)),
];

#[test]
fn each_is_refuted_at_once() {
    for ((name, case), (low, high)) in CASES.into_iter().flat_map(|case| RANGES.map(|r| (case, r)))
    {
        for is_grouped in [false, true] {
            let mut model = Model::new();
            let (x, b) = ([(); 4].map(|()| model.int_var(low..=high)), model.bool_var());
            model.add(if is_grouped { group([case(x, b)]) } else { case(x, b).into() });
            let Summary { status, statistics, .. } = search(model, &[b]);
            assert_eq!(status, Status::Unsatisfiable, "{name} on {low}..={high}");
            assert!(statistics.events.propagations() < 100_000, "{name}: {statistics:?}");
        }
    }
}

#[test]
fn a_long_cycle_takes_events_in_proportion_to_its_length() {
    for (n, step) in [(100, 1), (10_000, 1), (10_000, 9_999), (10_000, 3_001)] {
        let mut model = Model::new();
        let x = model.int_vars(n, 0..=MAX_VALUE);
        (0..n).for_each(|i| model.add(x[i].le(x[(i + step) % n] - i64::from(i == 0))));
        let Summary { status, statistics, .. } = search(model, &[]);
        assert_eq!(status, Status::Unsatisfiable);
        assert!(statistics.events.propagations() < 1000 * n as u64, "{statistics:?}");
    }
}

#[test]
fn a_search_meets_a_cycle_in_every_order_that_is_not_total() {
    let mut model = Model::new();
    let (x, mut before) = (model.int_vars(5, MIN_VALUE..=MAX_VALUE), Vec::new());
    for (i, j) in (0..5).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let b = model.bool_var();
        model.add(b.implies(x[i].lt(x[j])) & (b | x[j].lt(x[i])));
        before.push(b);
    }
    (0..5).for_each(|i| model.add(x[i].ge(0)));
    model.add(sum(&x).le(MAX_VALUE));
    // The search labels what its goal leaves open, so one solution for each order must do.
    let goal = sequence([label(&before), once(label(&x))]);
    let options = Options::new().time_limit(Duration::from_secs(100));
    let summary = Solver::new(model).unwrap().solve(&goal, &options, |_| {});
    assert_eq!((summary.status, summary.statistics.solutions), (Status::AllSolutions, 120));
}

#[test]
fn a_cycle_posted_in_a_branch_is_forgotten_with_it() {
    let cp = &mut Engine::new();
    let [x, y, z] = [(); 3].map(|()| IntVar::new(cp, 0..=MAX_VALUE).unwrap());
    cp.enforce(|cp| less_equal(cp, x, y, -1)).unwrap();
    for (a, b) in [(y, z), (z, x)] {
        cp.push();
        cp.enforce(|cp| less_equal(cp, a, b, 0)).unwrap();
        assert_eq!(cp.enforce(|cp| less_equal(cp, y, x, 0)), Err(Fail));
        cp.pop();
    }
    // This stalls too, and ends well: `z` creeps down to 0 by a millionth at a time.
    cp.enforce(|cp| {
        let w = IntVar::new(cp, 0..=1 << 40)?;
        linear(cp, &[(1_000_000, z), (-999_999, w)], Relation::LessEqual, 0)?;
        less_equal(cp, w, z, 0)
    })
    .unwrap();
    assert_eq!((z.bounds(cp), y.bounds(cp)), ((0, 0), (1, MAX_VALUE)));
    assert!(cp.event_counts().propagations() < 100_000);
}

/// Random constraints that a known point satisfies, some of which creep towards it.
#[test]
fn no_solution_is_lost() {
    for_all_draws(300, &|draw| {
        let point = [(); 4].map(|()| draw.int(-50_000..=50_000));
        let mut model = Model::new();
        let x = model.int_vars(4, -200_000..=200_000);
        let rows = draw.list(3..=7, |draw| {
            let (i, j, k) = (draw.below(4), draw.below(4), draw.below(4));
            let terms = [(draw.int(999..=1001), i), (-1000, j), (draw.int(-1..=1), k)];
            (terms, draw.int(0..=3), draw.one_in(5))
        });
        draw.show("point and rows", (point, &rows));
        model.add(all(rows.iter().map(|&(terms, slack, is_equation)| {
            let total = sum(terms.map(|(a, i)| a * x[i]));
            let value: i64 = terms.iter().map(|&(a, i)| a * point[i]).sum();
            if is_equation { total.eq(value) } else { total.le(value + slack) }
        })));
        let mut solver = Solver::new(model).unwrap();
        assert_eq!(solver.engine_mut().propagate(), Ok(()));
        for (&var, value) in x.iter().zip(point) {
            assert!(solver.contains(var, value));
            let x = solver.var(var);
            assert_eq!(solver.engine_mut().enforce(|cp| x.set_max(cp, value)), Ok(()));
        }
        assert!(x.iter().zip(point).all(|(&var, value)| solver.max(var) == value));
    });
}
