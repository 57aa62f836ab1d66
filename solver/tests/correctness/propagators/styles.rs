use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};
use microcp::styles;

use crate::driver::{Claim, Draw, Strength, boolean, check, truths};

type Post = fn(&mut Engine, IntVar, IntVar, i64) -> Outcome;

/// Values few enough, from end to end, for an event each.
fn close_values(draw: &mut Draw) -> Vec<i64> {
    let start = draw.pick(&[0, -3, 61, microcp::fd::MIN_VALUE, microcp::fd::MAX_VALUE - 6]);
    [0, 1, 2, 4, 5, 6].map(|step| start + step).into()
}

fn check_offset(values: fn(&mut Draw) -> Vec<i64>, strength: Strength, post: Post) {
    check(|draw| {
        let (pool, c) = (values(draw), draw.constant());
        draw.show("c", c);
        Claim::new(
            vec![pool; 2],
            strength,
            move |v| v[0] - v[1] == c,
            move |cp, x| post(cp, x[0], x[1], c),
        )
    });
}

#[test]
fn offset_by_closures() {
    check_offset(|draw| draw.values(), Strength::Bounds, styles::offset_by_closures);
}

#[test]
fn offset_by_values() {
    check_offset(close_values, Strength::Domain, styles::offset_by_values);
}

#[test]
fn offset_by_propagate() {
    check_offset(|draw| draw.values(), Strength::Domain, styles::offset_by_propagate);
}

#[test]
fn at_least_watched() {
    check(|draw| {
        let pools = draw.list(0..=8, |_| boolean());
        let count = draw.below(pools.len() + 2);
        draw.show("count", count);
        Claim::new(
            pools,
            Strength::Domain,
            move |v| v.iter().sum::<i64>() >= count as i64,
            move |cp, x| styles::at_least_watched(cp, &truths(x), count),
        )
    });
}

#[test]
fn element_by_supports() {
    check(|draw| {
        let length = draw.below(5);
        let indices = (-1..=length as i64).collect();
        Claim::new(
            [vec![indices], vec![close_values(draw); length + 1]].concat(),
            Strength::Domain,
            |v| usize::try_from(v[0]).is_ok_and(|i| v[2..].get(i) == Some(&v[1])),
            |cp, x| styles::element_by_supports(cp, &x[2..], x[0], x[1]),
        )
    });
}
