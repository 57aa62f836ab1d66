//! The global constraints that `flattening.rs` leaves out get their arguments in the right places.

use microcp::model::{
    Automaton, Constraint, Model, Var, circuit, cumulative, disjunctive, inverse, regular,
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
