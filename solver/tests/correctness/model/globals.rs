//! The global constraints that `flattening.rs` leaves out get their arguments in the right places.

use microcp::model::{
    Automaton, Constraint, Model, Var, all_different_bounds, all_different_except, among, arg_max,
    circuit, count, cumulative, diffn, diffn_nonstrict, disjunctive, inverse, knapsack, lex_less,
    lex_less_equal, nvalue, regular, subcircuit, value_precede,
};

use super::solutions;
use crate::driver::product;

/// Compares a constraint on four variables in `0..=3` with a predicate.
fn agree(constraint: impl Fn(&[Var]) -> Constraint, holds: impl Fn(&[i64]) -> bool) {
    let mut model = Model::new();
    let x = model.int_vars(4, 0..=3);
    model.add(constraint(&x));
    let mut expected = product(&vec![vec![0, 1, 2, 3]; 4]);
    expected.retain(|values| holds(values));
    expected.sort();
    assert!(!expected.is_empty());
    assert_eq!(solutions(model, &x), expected);
}

#[test]
fn permutations() {
    let tours = [[2, 3, 1], [3, 1, 2]];
    agree(|x| circuit(x[1..].iter().map(|x| x - 1)), |v| tours.iter().any(|tour| v[1..] == *tour));
    agree(|x| inverse(&x[..2], [x[2] - 2, x[3] - 2]), |v| v == [0, 1, 2, 3] || v == [1, 0, 3, 2]);
}

#[test]
fn words() {
    let no_two_ones = Automaton::new(0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)], [0, 1]);
    agree(
        |x| regular(x.iter().map(|x| x.ge(3)), &no_two_ones),
        |v| v.windows(2).all(|pair| pair != [3, 3]),
    );
}

#[test]
fn schedules() {
    let are_apart = |v: &[i64]| v[0] + v[2] < v[1] || v[1] + 2 <= v[0];
    agree(|x| disjunctive(&x[..2], [x[2] + 1, 2.into()]), are_apart);
    agree(
        |x| cumulative(&x[..2], [x[2] + 1, 2.into()], [1, 2], x[3]),
        |v| v[3] == 3 || v[3] == 2 && are_apart(v),
    );
}

#[test]
fn rectangles() {
    // A bar of width x[2] at (x[0], 1), and a post of height x[3] at (1, x[1]).
    let are_apart = |v: &[i64]| v[0] + v[2] <= 1 || v[0] >= 3 || v[1] + v[3] <= 1 || v[1] >= 2;
    let arguments = |x: &[Var]| {
        [[x[0] + 0, 1.into()], [1.into(), x[1] + 0], [x[2] + 0, 2.into()], [1.into(), x[3] + 0]]
    };
    let strict = |[x, y, width, height]: [_; 4]| diffn(x, y, width, height);
    let nonstrict = |[x, y, width, height]: [_; 4]| diffn_nonstrict(x, y, width, height);
    agree(|x| strict(arguments(x)), are_apart);
    agree(|x| nonstrict(arguments(x)), |v| are_apart(v) || v[2] * v[3] == 0);
}

#[test]
fn orders() {
    agree(|x| lex_less(&x[..2], &x[2..]), |v| v[..2] < v[2..]);
    agree(|x| lex_less_equal(&x[..2], &x[2..]), |v| v[..2] <= v[2..]);
    agree(|x| value_precede([2, 1], &x[..2]), |v| v[0] != 1 && (v[1] != 1 || v[0] == 2));
    agree(|x| arg_max(&x[..2], x[3]), |v| v[3] == i64::from(v[1] > v[0]));
}

#[test]
fn counts() {
    let how_many = |v: &[i64], test: &dyn Fn(i64) -> bool| {
        v.iter().filter(|&&value| test(value)).count() as i64
    };
    agree(|x| count(&x[..2], x[2]).eq(x[3]).into(), |v| how_many(&v[..2], &|x| x == v[2]) == v[3]);
    agree(
        |x| among(&x[..3], [3, 1]).eq(x[3]).into(),
        |v| how_many(&v[..3], &|x| x % 2 == 1) == v[3],
    );
    agree(|x| nvalue(&x[..2], x[3]), |v| v[3] == 1 + i64::from(v[0] != v[1]));
    agree(|x| all_different_bounds(&x[..2]), |v| v[0] != v[1]);
    agree(|x| all_different_except(&x[..2], [2]), |v| v[0] != v[1] || v[0] == 2);
    agree(|x| subcircuit(&x[..2]), |v| v[0] + v[1] == 1);
}

#[test]
fn a_knapsack_of_many_items_has_the_sums_that_its_total_allows() {
    let weights = [7, 3, 12, 5, 9, 14, 2, 8, 11, 6];
    for (least, gap) in [(0, 99), (0, 17), (25, 99)] {
        let mut model = Model::new();
        let (x, total) = (model.bool_vars(weights.len()), model.int_var(least..=30));
        model.add(knapsack(&x, &weights, total));
        model.add(total.ne(gap));
        let mut expected = product(&vec![vec![0, 1]; weights.len()]);
        expected.retain(|taken| {
            let sum: i64 = taken.iter().zip(weights).map(|(taken, weight)| taken * weight).sum();
            (least..=30).contains(&sum) && sum != gap
        });
        expected.sort();
        assert_eq!(solutions(model, &x), expected);
    }
}
