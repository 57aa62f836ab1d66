use microcp::propagators as post;

use crate::driver::{Claim, Strength::Domain, boolean, check, truth, truths};

#[test]
fn clause() {
    check(|draw| {
        let pools = draw.list(0..=6, |_| boolean());
        Claim::new(pools, Domain, |v| v.contains(&1), |cp, x| post::clause(cp, &truths(x)))
    });
}

#[test]
fn equivalent() {
    check(|_| {
        Claim::new(
            [boolean(), boolean()],
            Domain,
            |v| v[0] == v[1],
            |cp, x| post::equivalent(cp, truth(x[0]), truth(x[1])),
        )
    });
}

#[test]
fn and() {
    check(|draw| {
        Claim::new(
            draw.list(1..=6, |_| boolean()),
            Domain,
            |v| (v[0] == 0) == v[1..].contains(&0),
            |cp, x| post::and(cp, &truths(&x[1..]), truth(x[0])),
        )
    });
}

#[test]
fn parity() {
    check(|draw| {
        let odd = draw.one_in(2);
        Claim::new(
            draw.list(0..=6, |_| boolean()),
            Domain,
            move |v| v.iter().sum::<i64>() % 2 == i64::from(odd),
            move |cp, x| post::parity(cp, &truths(x), odd),
        )
    });
}
