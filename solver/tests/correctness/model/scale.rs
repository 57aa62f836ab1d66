//! Deep, wide and large models. Work is counted in events and bytes, which do not vary with the machine.

use microcp::model::{
    Condition, Constraint, Expr, Model, Tuples, Var, all_different, berge_group, cardinality,
    element, max, packing, sum, table,
};
use microcp::search::{
    BlackBox, Goal, Options, Solver, Status, Summary, ValueOrder, VariableOrder, branch, label,
};

use crate::driver::heap_usage;

fn first_solution(model: Model, goal: &Goal) -> Summary {
    Solver::new(model).unwrap().solve(goal, &Options::first_solution(), |_| {})
}

/// Runs `test` on a stack too small for even four bytes a level.
fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_search_a_million_levels_deep() {
    on_a_small_stack(|| {
        let mut model = Model::new();
        let x = model.bool_vars(1_000_000);
        let summary = first_solution(model, &label(&x));
        assert_eq!((summary.status, summary.statistics.peak_depth), (Status::Satisfied, 1_000_000));
    });
}

#[test]
fn an_expression_of_100_000_terms_however_it_is_nested() {
    type Nest = (fn(Expr, Var) -> Expr, fn(i64, i64) -> i64);
    let nests: [Nest; 10] = [
        (|e, x| (e + 1) * x % 7, |e, x| (e + 1) * x % 7),
        (|e, x| element([e, 0.into()], 1 - x), |e, x| e * x),
        (|e, x| (e.eq(1) ^ x.eq(1)).into(), |e, x| e ^ x),
        (|e, x| (e + x).within([1..=1]).into(), |e, x| e ^ x),
        (|e, x| e + x, |e, x| e + x),
        (|e, x| x - e, |e, x| x - e),
        (|e, x| (e - x).abs(), |e, x| (e - x).abs()),
        (|e, x| max([x.into(), -e]), |e, x| x.max(-e)),
        (|e, x| e.le(x).into(), |e, x| (e <= x).into()),
        (|e, x| (!(e.eq(1) & x.eq(1))).into(), |e, x| (e != 1 || x != 1).into()),
    ];
    for (build, evaluate) in nests {
        on_a_small_stack(move || {
            let mut model = Model::new();
            let x = model.bool_vars(100_000);
            let result = model.define(x.iter().copied().fold(0.into(), build).clone());
            let solution =
                first_solution(model, &branch(&x, VariableOrder::Input, ValueOrder::Max))
                    .solution
                    .unwrap();
            assert_eq!(solution[result], solution.values(&x).into_iter().fold(0, evaluate));
        });
    }
}

#[test]
fn a_condition_of_100_000_alternating_junctions() {
    on_a_small_stack(|| {
        let mut model = Model::new();
        let x = model.bool_vars(100_000);
        let nest = |inner: Condition, pair: &[Var]| pair[0].eq(1) | (inner & pair[1].eq(1));
        model.add(x.chunks(2).fold(true.into(), nest));
        let values = first_solution(model, &label(&x)).solution.unwrap().values(&x);
        assert_eq!(values, [vec![0; 99_998], vec![1, 0]].concat());
    });
}

#[test]
fn a_count_over_an_array_takes_no_room_for_its_variables() {
    let mut model = Model::new();
    let x = model.int_vars(150_000, 0..=2);
    let (count, usage) = heap_usage(|| sum(x.iter().map(|x| x.eq(1))));
    assert!(usage.peak < 1000, "{usage:?}");
    let constraint = Constraint::from(count.eq(149_999));
    assert_eq!(constraint.variables(), x);
    model.add(constraint);
    let values = first_solution(model, &label(&x)).solution.unwrap().values(&x);
    assert_eq!(values, [vec![0], vec![1; 149_999]].concat());
}

/// The peak heap and the events of building a model and finding its first solution.
fn cost(build: impl FnOnce(&mut Model) -> Goal) -> [f64; 2] {
    let (summary, usage) = heap_usage(|| {
        let mut model = Model::new();
        let goal = build(&mut model);
        first_solution(model, &goal)
    });
    assert!(summary.solution.is_some());
    let events = summary.statistics.events;
    [usage.peak as f64, (events.propagations() + events.ticks) as f64]
}

#[test]
fn a_billion_values_cost_no_more_than_ten_thousand() {
    let [small, large] = [10_000, 1_000_000_000].map(|top| {
        cost(|model| {
            let (x, index) = (model.int_vars(8, 0..=top), model.int_var(-top..=top));
            x.iter().for_each(|x| model.add(x.ne(top / 2)));
            model.add(all_different(&x));
            model.add(cardinality(&x, [(top / 4, 1), (top, 1)]));
            model.add(table(&x[..2], &Tuples::new(2, [[0, top], [top, 0]]).unwrap()));
            model.add(element(&x[..3], index).eq(x[3] + 1));
            model.add(x[4].eq(x[5] + 7) | x[4].within([top - 9..=top]));
            model.add(packing([index], &[top / 4], [x[6] * 0, x[6] * 0, x[6] + 0]));
            model.add(sum(&x).ge(top));
            label(&x)
        })
    });
    assert!(large[0] <= small[0] && large[1] <= small[1], "{large:?} against {small:?}");
}

fn magic_series(n: i64) -> [f64; 2] {
    cost(|model| {
        let x = model.int_vars(n as usize, 0..=n - 1);
        (0..).zip(&x).for_each(|(i, &count)| model.add(sum(x.iter().map(|v| v.eq(i))).eq(count)));
        model.add(sum((0..).zip(&x).map(|(i, v)| v * i)).eq(n));
        model.add(sum((-1..).zip(&x).map(|(i, v)| v * i)).eq(0));
        branch(&x, VariableOrder::Input, ValueOrder::Max)
    })
}

fn ordered_pairs(n: i64) -> [f64; 2] {
    cost(|model| {
        let x = model.int_vars(n as usize, 0..=10 * n);
        (0..x.len()).for_each(|j| (0..j).for_each(|i| model.add(x[i].le(x[j]))));
        model.add(x[0].ge(n));
        label(&x)
    })
}

fn grouped_chain(n: i64) -> [f64; 2] {
    cost(|model| {
        let x = model.int_vars(n as usize, 1..=n);
        model.add(berge_group(x.windows(2).map(|pair| pair[0].lt(pair[1]))));
        label(&x)
    })
}

/// Compares a model that grows with `n` to the power `degree` with one ten times as large.
/// Vectors that double can cost twice that.
fn check_growth(model: fn(i64) -> [f64; 2], degree: f64, n: i64) {
    let larger = n as f64 * 10f64.powf(1.0 / degree);
    let (small, large) = (model(n), model(larger as i64));
    assert!(
        large[0] <= 20.0 * small[0] && large[1] <= 11.0 * small[1],
        "{large:?} against {small:?}"
    );
}

#[test]
fn cost_grows_no_faster_than_the_model() {
    check_growth(magic_series, 2.0, 128);
    check_growth(ordered_pairs, 2.0, 256);
    check_growth(grouped_chain, 1.0, 8192);
}

#[test]
#[ignore = "needs a gigabyte: make test-long runs it"]
fn cost_grows_no_faster_than_the_model_at_ten_times_the_papers_sizes() {
    check_growth(magic_series, 2.0, 1024);
    check_growth(ordered_pairs, 2.0, 2048);
}

#[test]
fn weighing_the_many_views_of_one_variable_takes_linear_room() {
    let peak = |n: i64| {
        let mut model = Model::new();
        let x = model.int_var(0..=n);
        let views = Vec::from_iter((0..n).map(|value| model.define(x.eq(value))));
        for &view in &views {
            let other = model.int_var(0..=5);
            model.add((view + other).le(5));
        }
        let mut solver = Solver::new(model).unwrap();
        heap_usage(|| BlackBox::WeightedDegree.goal(&mut solver, &views, 1)).1.peak
    };
    assert!(peak(2000) <= 20 * peak(200), "{} bytes against {}", peak(2000), peak(200));
}

#[test]
fn a_second_search_allocates_nothing_for_its_nodes() {
    let mut model = Model::new();
    let x = model.int_vars(10, 0..=9);
    for slope in [-1, 0, 1] {
        model.add(all_different((0..).zip(&x).map(|(column, row)| row + slope * column)));
    }
    // No queens on a torus of even size: the search is long, and has no solution to store.
    model.add(all_different((0..).zip(&x).map(|(column, row)| (row + column) % 10)));
    let (mut solver, goal) = (Solver::new(model).unwrap(), label(&x));
    let mut search =
        |options: Options| heap_usage(|| solver.solve(&goal, &options, |_| {}).statistics);
    search(Options::new());
    let ((few, short), (many, long)) =
        (search(Options::new().failure_limit(100)), search(Options::new()));
    assert!(many.failures > 20 * few.failures, "{many:?}");
    // The path from the root is a vector, which may double once more.
    assert!(long.allocations <= short.allocations + 1, "{long:?} against {short:?}");
}

#[test]
fn a_scaled_view_of_a_billion_values_costs_no_more_either() {
    let [small, large] = [100_000, 1_000_000_000].map(|top| {
        cost(|model| {
            let (x, index) = (model.int_vars(4, 0..=top), model.bool_var());
            let [even, odd, falling] =
                [x[0] * 2, x[1] * 2 + 1, top - x[2] * 3].map(|view| model.define(view));
            model.add(even.eq(x[3]));
            model.add(even.eq(odd) | even.ne(x[3] + 1));
            model.add(element([odd, falling], index).ge(1));
            model.add(all_different([even + 0, even + 1, odd + 9]));
            branch([x[0], x[1], x[2]], VariableOrder::Input, ValueOrder::Split)
        })
    });
    // Splitting takes a level for each bit.
    assert!(large[0] <= 2.0 * small[0], "{large:?} against {small:?}");
}
