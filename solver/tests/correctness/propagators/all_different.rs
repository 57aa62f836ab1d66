use microcp::propagators as post;

use crate::driver::{Claim, Draw, Strength, check, check_large};

fn are_distinct(values: &[i64]) -> bool {
    (0..values.len()).all(|i| !values[..i].contains(&values[i]))
}

fn pools(draw: &mut Draw) -> Vec<Vec<i64>> {
    vec![draw.values(); draw.below(7)]
}

#[test]
fn all_different() {
    check(|draw| {
        Claim::new(
            pools(draw),
            Strength::Domain,
            are_distinct,
            post::all_different,
        )
    });
}

/// Each variable may take its own value or a neighbour's, so Hall sets cross the ends of words.
#[test]
fn all_different_on_many_variables() {
    check_large(|draw| {
        let (n, step) = (draw.pick(&[20, 70, 130, 300]), draw.pick(&[1, 3, 20]));
        let pools = (0..n).map(|i| {
            [i, (i + 1) % n, (i + n - 1) % n]
                .map(|v| v * step - 5)
                .to_vec()
        });
        Claim::new(
            pools.collect::<Vec<_>>(),
            Strength::Domain,
            are_distinct,
            post::all_different,
        )
    });
}

#[test]
fn all_different_values() {
    check(|draw| {
        Claim::new(
            pools(draw),
            Strength::Checking,
            are_distinct,
            post::all_different_values,
        )
        .subsuming(|cp, x| {
            let mut pairs = (0..x.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            pairs.try_for_each(|(i, j)| post::not_equal(cp, x[i], x[j], 0))
        })
    });
}
