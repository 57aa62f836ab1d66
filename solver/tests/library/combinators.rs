use microcp::model::{Model, Var};
use microcp::search::{
    Decision, Goal, Options, Solver, Status, ValueOrder, VariableOrder, branch, decide, dynamic,
    either, fail, for_all, label, once, post, sequence, succeed, try_all, try_all_where, try_value,
};

use crate::problems::{queens, solutions, sorted};

/// The solutions of a goal over unconstrained variables, each as a word of digits, in the order found.
fn words(maxima: &[i64], goal: impl Fn(Vec<Var>) -> Goal) -> String {
    let mut model = Model::new();
    let x: Vec<_> = maxima.iter().map(|&max| model.int_var(0..=max)).collect();
    let (found, _) =
        solutions(&mut Solver::new(model).unwrap(), &goal(x.clone()), &Options::new(), &x);
    let word = |values: &Vec<i64>| values.iter().map(i64::to_string).collect::<String>();
    found.iter().map(word).collect::<Vec<_>>().join(" ")
}

fn fix(var: Var, value: i64) -> Goal {
    post(move |solver| solver.var(var).fix(solver.engine_mut(), value))
}

#[test]
fn the_basic_goals() {
    assert_eq!(words(&[1, 1], |_| succeed()), "00 01 10 11");
    assert_eq!(words(&[1], |_| fail()), "");
    assert_eq!(words(&[1], |_| sequence([])), "0 1");
    assert_eq!(words(&[3], |x| try_value(x[0], 2)), "2 0 1 3");
    assert_eq!(words(&[1], |x| try_value(x[0], 7)), "0 1");
    assert_eq!(words(&[1, 1], |x| sequence([try_all(x[1]), try_all(x[0])])), "00 10 01 11");
    assert_eq!(words(&[5], |x| try_all_where(x[0], |_, v| v % 2 == 1)), "1 3 5");
    assert_eq!(words(&[3], |x| either(fix(x[0], 3), either(fail(), fix(x[0], 1)))), "3 1");
}

#[test]
fn once_cuts_its_own_choices_and_no_others() {
    let around = |x: Vec<Var>| sequence([label([x[0]]), once(label([x[1]])), label([x[2]])]);
    assert_eq!(words(&[1, 1, 1], around), "000 001 100 101");
    assert_eq!(words(&[2], |x| once(sequence([label(&x), fix(x[0], 1)]))), "1");
    assert_eq!(words(&[2], |x| sequence([once(label(&x)), fix(x[0], 1)])), "");
    assert_eq!(words(&[2], |x| either(once(fail()), once(once(fix(x[0], 2))))), "2");
    let nested = |x: Vec<Var>| once(sequence([label([x[0]]), once(label([x[1]])), fix(x[0], 1)]));
    assert_eq!(words(&[2, 2], nested), "10");
}

#[test]
fn for_all_filters_and_orders_by_the_state_of_the_moment() {
    let by_size = |x| for_all(x).order_by(|solver, &x| solver.size(x)).run(|_, &x| try_all(x));
    assert_eq!(words(&[2, 1], by_size), "00 10 20 01 11 21");

    // The first variable's value says which of the others comes next.
    let steered = |x: Vec<Var>| {
        let first = x[0];
        let key = move |solver: &Solver, &i: &usize| (i != 0, i as i64 != 1 + solver.min(first));
        for_all(0..3).order_by(key).run(move |_, &i| try_all(x[i]))
    };
    assert_eq!(words(&[1, 1, 1], steered), "000 001 010 011 100 110 101 111");

    for is_ordered in [false, true] {
        let filtered = |x: Vec<Var>| {
            let first = x[0];
            let items = for_all(x).filter(move |solver, &x| x == first || solver.min(first) == 1);
            let items = if is_ordered { items.order_by(|_, _| 0) } else { items };
            items.run(|_, &x| try_value(x, 1))
        };
        assert_eq!(words(&[1, 1], filtered), "11 10 00 01");
    }
}

#[test]
fn dynamic_and_decide_see_the_current_domains() {
    let copy = |x: Vec<Var>| {
        sequence([label([x[0]]), dynamic(move |solver| fix(x[1], 2 - solver.min(x[0])))])
    };
    assert_eq!(words(&[2, 2], copy), "02 11 20");
    let falling = |x: Vec<Var>| {
        decide(move |solver| {
            (!solver.is_fixed(x[0])).then(|| !Decision::at_most(x[0], solver.max(x[0]) - 1))
        })
    };
    assert_eq!(words(&[3], falling), "3 2 1 0");
}

#[test]
fn each_value_order_has_its_sequence() {
    for (value, expected) in [
        (ValueOrder::Min, "0 1 2 3 4"),
        (ValueOrder::Max, "4 3 2 1 0"),
        (ValueOrder::Median, "2 1 3 0 4"),
        (ValueOrder::Split, "0 1 2 3 4"),
        (ValueOrder::ReverseSplit, "4 3 2 1 0"),
    ] {
        assert_eq!(words(&[4], |x| branch(x, VariableOrder::Input, value)), expected);
    }
}

#[test]
fn each_variable_order_picks_its_variable_and_loses_no_solution() {
    use VariableOrder::*;
    for (expected, order) in
        [Input, FirstFail, AntiFirstFail, Smallest, Largest, MaxRegret].into_iter().enumerate()
    {
        let mut model = Model::new();
        let x = [0..=2, 0..=1, 0..=9, -5..=-3, 20..=22, 0..=8].map(|range| model.int_var(range));
        model.add(x[5].within([0..=0, 7..=8]));
        let mut solver = Solver::new(model).unwrap();
        let _first = solver
            .informers()
            .deciding
            .once(move |decision| assert_eq!(decision.var(), x[expected]));
        let summary =
            solver.solve(&branch(x, order, ValueOrder::Min), &Options::first_solution(), |_| {});
        assert_eq!(summary.statistics.choices, 6);

        let (model, rows) = queens(7);
        let goal = branch(&rows, order, ValueOrder::Split);
        let mut found =
            sorted(solutions(&mut Solver::new(model).unwrap(), &goal, &Options::new(), &rows).0);
        found.dedup();
        assert_eq!(found.len(), 40);
    }
}

#[test]
fn choices_and_failures_are_counted_as_documented() {
    let counts = |goal: fn(Var) -> Goal| {
        let mut model = Model::new();
        let x = model.int_var(0..=2);
        let statistics =
            Solver::new(model).unwrap().solve(&goal(x), &Options::new(), |_| {}).statistics;
        (statistics.solutions, statistics.choices, statistics.failures)
    };
    assert_eq!(counts(|x| label([x])), (3, 2, 0));
    assert_eq!(counts(try_all), (3, 3, 1));
    assert_eq!(counts(|x| sequence([label([x]), fail()])), (0, 2, 3));
}

#[test]
fn a_goal_may_recurse_deeply() {
    fn count_down(n: u32) -> Goal {
        dynamic(move |_| if n == 0 { succeed() } else { either(count_down(n - 1), fail()) })
    }
    let summary =
        Solver::new(Model::new()).unwrap().solve(&count_down(200_000), &Options::new(), |_| {});
    assert_eq!((summary.status, summary.statistics.peak_depth), (Status::AllSolutions, 200_000));
}

#[test]
fn goals_nested_a_million_deep_run_and_are_dropped() {
    let nest = |inner: Goal, level| match level % 3 {
        0 => sequence([inner]),
        1 => either(inner, fail()),
        _ => dynamic(move |_| inner.clone()),
    };
    let goal = (0..1_000_000).fold(succeed(), nest);
    let summary =
        Solver::new(Model::new()).unwrap().solve(&goal, &Options::first_solution(), |_| {});
    assert_eq!(summary.statistics.peak_depth, 333_333);
}

#[test]
fn several_filters_all_apply() {
    let goal = |x: Vec<Var>| {
        let items = for_all(0..3).filter(|_, &i| i > 0).filter(|_, &i| i < 2);
        items.run(move |_, &i| {
            let var = x[i];
            post(move |solver| solver.var(var).fix(solver.engine_mut(), 1))
        })
    };
    assert_eq!(words(&[1, 1, 1], goal), "010 011 110 111");
}
