//! Bad input gets an error that names its place and its cause. What is just inside the limits is solved.

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::{
    Constraint, Model, Tuples, Var, all_different, cumulative, disjunctive, inverse, knapsack,
    packing, sum, table,
};
use microcp::search::Solver;

use super::solutions;

const FOREIGN: &str = "it uses a variable of another model";
const OUT_OF_RANGE: &str = "a value in it can go beyond the range -2^60..=2^60";
const OVERFLOW: &str = "its coefficients or its sum are too large to compute exactly";

fn refusal(model: Model) -> String {
    Solver::new(model).expect_err("the model was accepted").to_string()
}

/// Why a constraint on three variables of the whole range is refused, as the second of its model.
fn refusal_of<C: Into<Constraint>>(constraint: impl FnOnce(&[Var]) -> C) -> String {
    let mut model = Model::new();
    let x = model.int_vars(3, MIN_VALUE..=MAX_VALUE);
    model.add(x[0].ne(x[1]));
    model.add(constraint(&x));
    let error = Solver::new(model).expect_err("the model was accepted");
    assert_eq!((error.constraint(), error.variable()), (Some(1), None));
    error.to_string().strip_prefix("constraint 1 ").unwrap().to_owned()
}

#[test]
fn arrays_of_unequal_length() {
    let pairs = Tuples::new(2, [[0, 1]]).unwrap();
    assert_eq!(refusal_of(|x| table(x, &pairs)), "(table): it has 3 variables for 2 columns");
    assert_eq!(
        refusal_of(|x| knapsack(x, &[1, 2], 3)),
        "(knapsack): it has 3 variables for 2 weights"
    );
    assert_eq!(
        refusal_of(|x| packing(x, &[1; 4], x)),
        "(packing): it has 3 variables for 4 weights"
    );
    let ragged = Tuples::new(2, [vec![0, 1], vec![0]]).unwrap_err();
    assert_eq!(ragged.to_string(), "row 1 has 1 values for 2 columns");
    let unequal =
        |name, lengths| format!("({name}): its arrays have the unequal lengths {lengths}");
    assert_eq!(refusal_of(|x| inverse(x, &x[1..])), unequal("inverse", "[3, 2]"));
    assert_eq!(refusal_of(|x| disjunctive(x, [1])), unequal("disjunctive", "[3, 1]"));
    assert_eq!(refusal_of(|x| cumulative(x, x, [1], 1)), unequal("cumulative", "[3, 3, 1]"));
}

#[test]
fn a_variable_of_another_model() {
    let other = Model::new().int_var(0..=1);
    assert_eq!(refusal_of(|_| other.eq(1)), format!("(condition): {FOREIGN}"));
    assert_eq!(refusal_of(|x| x[0].le(other)), format!("(condition): {FOREIGN}"));
    let third = Model::new().int_vars(3, 0..=1)[2];
    let count = |x: &[Var]| sum([x[0], x[1], third].map(|x| x.eq(1))).le(1);
    assert_eq!(refusal_of(count), format!("(condition): {FOREIGN}"));
    assert_eq!(refusal_of(|x| (x[0] % other).eq(1)), format!("(condition): {FOREIGN}"));
    assert_eq!(refusal_of(|x| all_different([x[0], other])), format!("(all_different): {FOREIGN}"));
    let mut model = Model::new();
    model.int_var(0..=1);
    model.minimize(other);
    assert_eq!(refusal(model), format!("variable 1: {FOREIGN}"));
}

#[test]
fn a_variable_that_only_a_clone_has() {
    let mut model = Model::new();
    let x = model.int_var(0..=1);
    let later = model.clone().int_var(0..=1);
    for condition in [x.le(later), (x * later).eq(1)] {
        let mut model = model.clone();
        model.add(condition);
        assert_eq!(refusal(model), format!("constraint 0 (condition): {FOREIGN}"));
    }
}

#[test]
#[should_panic(expected = "the variable belongs to another model than the solver")]
fn asking_a_solver_about_another_model() {
    let mut model = Model::new();
    model.int_var(0..=1);
    Solver::new(model).unwrap().min(Model::new().int_var(0..=1));
}

#[test]
fn values_beyond_the_range() {
    for range in [0..=MAX_VALUE + 1, i64::MIN..=0] {
        let mut model = Model::new();
        model.int_var(range);
        assert_eq!(refusal(model), format!("variable 0: {OUT_OF_RANGE}"));
    }
    assert_eq!(refusal_of(|x| (x[0] * x[1]).le(x[2])), format!("(condition): {OUT_OF_RANGE}"));
    assert_eq!(
        refusal_of(|x| all_different([x[0] + 1, x[1] + 0])),
        format!("(all_different): {OUT_OF_RANGE}")
    );
}

#[test]
fn sums_that_cannot_be_exact() {
    let huge = i64::from(i32::MAX);
    assert_eq!(
        refusal_of(|x| (x[0] * huge * huge * huge + x[1]).eq(0)),
        format!("(condition): {OVERFLOW}")
    );
    assert_eq!(
        refusal_of(|x| (x[0] + x[1] + i64::MAX + i64::MAX).eq(0)),
        format!("(condition): {OVERFLOW}")
    );
    assert_eq!(refusal_of(|x| knapsack(x, &[i64::MAX; 3], 0)), format!("(knapsack): {OVERFLOW}"));
}

#[test]
fn a_sum_beyond_64_bits_is_exact() {
    let mut model = Model::new();
    let x = model.int_vars(20, MAX_VALUE - 1..=MAX_VALUE);
    let y = model.int_var(MAX_VALUE - 1..=MAX_VALUE);
    model.add(sum(&x).eq(y * 20 - 20));
    assert_eq!(solutions(model, &[x[0], x[19], y]), [[MAX_VALUE - 1, MAX_VALUE - 1, MAX_VALUE]]);
}

#[test]
fn a_product_may_be_as_large_as_the_variable_that_it_equals() {
    let mut model = Model::new();
    let (x, z) = (model.int_var(MIN_VALUE..=MAX_VALUE), model.int_var(MAX_VALUE - 9..=MAX_VALUE));
    model.add((x * x).eq(z));
    assert_eq!(solutions(model, &[x]), [[-1 << 30], [1 << 30]]);
}
