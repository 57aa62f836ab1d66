//! What the learning engine cannot take.

use microcp::model::{Model, custom};
use microcp::search::{Options, Status, label};
use microcp_learn::{Engines, Portfolio, Solver};

#[test]
fn a_custom_constraint_is_refused_by_name_or_left_to_the_other_engine() {
    let mut model = Model::new();
    let x = model.int_var(0..=9);
    model.add(custom("small", [x], |cp, x| x[0].set_max(cp, 4)));
    model.maximize(x);
    let solve =
        |engines| Portfolio::new(model.clone())?.engines(engines).solve(&Options::new(), |_| {});
    for refusal in [Solver::new(model.clone()).unwrap_err(), solve(Engines::Learning).unwrap_err()]
    {
        assert!(refusal.to_string().contains("cannot explain the constraint `small`"), "{refusal}");
    }
    let summary = solve(Engines::Both).unwrap();
    assert_eq!((summary.status, summary.solution.unwrap()[x]), (Status::Optimal, 4));
}

#[test]
#[should_panic = "another model"]
fn a_variable_of_another_model_is_a_panic() {
    let stranger = Model::new().int_var(0..=1);
    let mut model = Model::new();
    model.int_var(0..=1);
    Solver::new(model).unwrap().solve(&label([stranger]), &Options::new(), |_| {});
}
