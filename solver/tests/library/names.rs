//! Errors and `Debug` speak in the user's names.

use microcp::fd::MAX_VALUE;
use microcp::model::flat::FlatModel;
use microcp::model::{Model, Var, all_different, max};
use microcp::search::{Options, Solver, label};

fn example() -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=9);
    model.name_all(&x[..2], "start");
    model.add(x[0].lt(x[1]));
    model.add_named("gap", x[0].ne(4) & (max(&x[1..]) * 2).ge(x[0]));
    model.add_named("apart", all_different([x[0] + 1, x[2] + 0]));
    (model, x)
}

#[test]
fn a_model_shows_its_domains_and_constraints() {
    let shown = "Model { variables: [start[0] in 0..9, start[1] in 0..9, v2 in 0..9], constraints: [\
        start[0] <= start[1] - 1, \
        gap: (start[0] != 4) & ((2 * maximum(start[1], v2)) + 1 + (-start[0] + 0) > 0), \
        apart: all_different(start[0] + 1, v2)], objective: None }";
    assert_eq!(format!("{:?}", example().0), shown);
    let flat = format!("{:?}", FlatModel::new(example().0).unwrap());
    assert!(flat.contains("gap: maximum(start[1], v2, v3)"), "{flat}");
}

#[test]
fn a_solver_and_its_solutions_show_values() {
    let (model, x) = example();
    let mut solver = Solver::new(model).unwrap();
    solver.engine_mut().propagate().unwrap();
    let shown = format!("{solver:?}");
    assert!(shown.contains("{start[0]: 0..3 ∪ 5..8, start[1]: 1..9, v2: 0..9,"), "{shown}");
    let (first, cp) = (solver.var(x[0]), solver.engine());
    let views = (first, first.offset(cp, -2), first.at_least(3));
    assert_eq!(format!("{views:?}"), "(d2, d2-2, [d2 > 2])");
    assert_eq!(
        first.scaled(cp, -2).display(cp).to_string(),
        "-16 ∪ -14 ∪ -12 ∪ -10 ∪ -6 ∪ -4 ∪ -2 ∪ 0"
    );

    let solution = solver.solve(&label(&x), &Options::first_solution(), |_| {}).solution;
    let shown = format!("{:?}", solution.unwrap());
    assert!(shown.starts_with("Solution { values: {start[0]: 0, start[1]: 1, v2: 0,"), "{shown}");
}

#[test]
fn an_error_names_its_place_and_the_domains_in_it() {
    let (mut model, x) = example();
    let width = model.int_var(0..=MAX_VALUE);
    model.name(width, "width");
    let mut defined = model.clone();
    let reason = "a value in it can go beyond the range -2^60..=2^60, with start[1] in 0..9, \
        width in 0..1152921504606846976";

    model.add_named("area", (width * x[1]).le(x[2]));
    let error = Solver::new(model).unwrap_err();
    assert_eq!(error.to_string(), format!("constraint 3 `area` (condition): {reason}"));
    assert_eq!(format!("{error:?}"), format!("ModelError({error})"));

    let total = defined.define(width + x[1]);
    defined.name(total, "total");
    assert_eq!(
        Solver::new(defined).unwrap_err().to_string(),
        format!("variable 4 `total`: {reason}")
    );
}

#[test]
fn a_name_follows_its_constraint_through_an_operator() {
    let (mut model, _) = example();
    let constraints = Vec::from_iter(model.take_constraints());
    constraints.into_iter().rev().for_each(|constraint| model.add(constraint));
    assert_eq!(
        [0, 1, 2].map(|at| model.names().constraint(at)),
        [Some("apart"), Some("gap"), None]
    );
}

#[test]
fn naming_a_variable_of_another_model_is_refused() {
    let (mut model, _) = example();
    model.name(example().1[0], "x");
    assert_eq!(Solver::new(model).unwrap_err().reason(), "it uses a variable of another model");
}
