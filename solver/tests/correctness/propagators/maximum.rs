use microcp::propagators as post;

use crate::driver::{Claim, Strength::Bounds, check};

#[test]
fn maximum() {
    check(|draw| {
        Claim::new(
            vec![draw.values(); 1 + draw.below(6)],
            Bounds,
            |v| v[1..].iter().max() == Some(&v[0]),
            |cp, x| post::maximum(cp, &x[1..], x[0]),
        )
    });
}

#[test]
fn minimum() {
    check(|draw| {
        Claim::new(
            vec![draw.values(); 1 + draw.below(6)],
            Bounds,
            |v| v[1..].iter().min() == Some(&v[0]),
            |cp, x| post::minimum(cp, &x[1..], x[0]),
        )
    });
}
