use microcp::model::{Flatten, Model, ModelError, Var, all_different, custom, group, sum};
use microcp::search::{Options, Solver, Statistics, label};
use microcp::styles::offset_by_values;

use crate::problems::{queens, solutions};

fn search(model: Model, x: &[Var]) -> (Vec<Vec<i64>>, Statistics) {
    let (found, summary) =
        solutions(&mut Solver::new(model).unwrap(), &label(x), &Options::new(), x);
    (found, summary.statistics)
}

fn magic_series() -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = model.int_vars(12, 0..=11);
    for (i, count) in (0..).zip(&x) {
        model.add(sum(x.iter().map(|v| v.eq(i))).eq(count));
    }
    (model, x)
}

#[test]
fn reification_explores_the_same_tree_as_views_in_more_events() {
    let (model, x) = magic_series();
    let flat = |flatten| search(model.clone().apply(flatten).unwrap(), &x);
    let ((found, views), (same, reified)) =
        (flat(Flatten::with_views()), flat(Flatten::with_reification()));
    assert_eq!(found, [[8, 2, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0]]);
    assert_eq!((found, views.choices, views.failures), (same, reified.choices, reified.failures));
    assert!(reified.events.propagations() > views.events.propagations());
}

#[test]
fn flattening_leaves_a_flat_model_as_it_is_and_takes_what_is_added_later() {
    let (model, x) = magic_series();
    let once = model.apply(Flatten::with_views()).unwrap();
    let twice = once.clone().apply(Flatten::with_reification()).unwrap();
    assert_eq!(search(once, &x), search(twice, &x));

    let (model, rows) = queens(6);
    let mut flat = model.apply(Flatten::default()).unwrap();
    let extra = flat.int_var(0..=99);
    flat.add(extra.eq(rows[0] * rows[1]) & extra.gt(5));
    assert_eq!(search(flat, &[rows[0], rows[1], extra]).0, [[2, 5, 10], [4, 2, 8]]);
}

#[test]
fn an_operator_reads_drops_and_adds_constraints() {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=2);
    model.add(x[2].lt(x[0]));
    model.add(all_different(&x));
    model.add(group([x[1].ne(5)]));
    let seen =
        model.clone().take_constraints().map(|c| (c.name(), c.variables())).collect::<Vec<_>>();
    assert_eq!(
        seen,
        [("condition", vec![x[2], x[0]]), ("all_different", x.clone()), ("group", vec![x[1]])]
    );

    let relax = |mut model: Model| {
        let kept = model.take_constraints().filter(|c| c.name() != "all_different");
        kept.for_each(|c| model.add(c));
        Ok::<_, ModelError>(model)
    };
    let group_all = |mut model: Model| {
        let all = group(model.take_constraints());
        model.add(all);
        Ok(model)
    };
    let count = |model: Result<Model, ModelError>| search(model.unwrap(), &x).0.len();
    assert_eq!(count(Ok(model.clone())), 3);
    assert_eq!(count(model.clone().apply(relax)), 9);
    assert_eq!(count(model.clone().apply(relax).and_then(|m| m.apply(group_all))), 9);
    assert_eq!(count(model.apply(Flatten::default()).and_then(|m| m.apply(group_all))), 3);
}

#[test]
fn one_model_is_concretized_on_several_threads_with_a_constraint_of_ones_own() {
    let (mut model, rows) = queens(8);
    let (all, _) = search(model.clone(), &rows);
    let expected: Vec<_> = all.into_iter().filter(|r| r[0] == 2 * r[1] + 1).collect();
    assert!(!expected.is_empty());
    model.add(custom("offset", [rows[0].into(), rows[1] * 2], |cp, x| {
        offset_by_values(cp, x[0], x[1], 1)
    }));
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(search(model.clone(), &rows).0, expected));
        }
    });
}

#[test]
fn a_constraint_of_ones_own_is_named_in_errors() {
    let (mut model, foreign) = (Model::new(), Model::new().bool_var());
    model.add(custom("mine", [foreign], |_, _| Ok(())));
    let error = model.apply(Flatten::default()).unwrap_err();
    assert_eq!(error.to_string(), "constraint 0 (mine): it uses a variable of another model");
}

#[test]
fn an_operator_gets_the_arguments_as_they_were_given_even_after_flattening() {
    let mut model = Model::new();
    let x = model.int_vars(2, 0..=2);
    model.add(microcp::model::all_different([x[0] + 1, x[0] * x[1], x[1].eq(2).into()]));
    model.add(x[0].ne(x[1]));
    let pairwise = |mut model: Model| {
        for constraint in model.take_constraints() {
            match &constraint.arguments()[..] {
                [] => model.add(constraint),
                [a, b, c] => [(a, b), (a, c), (b, c)]
                    .into_iter()
                    .for_each(|(a, b)| model.add(a.clone().ne(b))),
                other => panic!("{other:?}"),
            }
        }
        Ok(model)
    };
    for model in [model.clone().apply(Flatten::default()).unwrap(), model] {
        let mut solver = Solver::new(model.apply(pairwise).unwrap()).unwrap();
        assert_eq!(solutions(&mut solver, &label(&x), &Options::new(), &x).0, [[2, 1]]);
    }
}

#[test]
fn an_operator_may_refuse_a_model() {
    let refuse = |_| Err(microcp::model::ModelError::new("it has no objective"));
    let error = Model::new().apply(refuse).unwrap_err();
    assert_eq!(
        (error.to_string(), error.constraint(), error.variable()),
        ("it has no objective".into(), None, None)
    );
}
