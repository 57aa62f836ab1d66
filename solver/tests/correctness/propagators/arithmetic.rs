use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Outcome};
use microcp::propagators as post;

use super::ends;
use crate::driver::{Claim, Draw, Strength, check};

type Post = fn(&mut Engine, IntVar, IntVar, IntVar) -> Outcome;

/// Claims `z = function(x, y)`, and that fixing `x` and `y` fixes `z`.
fn binary(draw: &mut Draw, function: fn(i64, i64) -> Option<i64>, post: Post) -> Claim {
    let (x, y) = (draw.values(), draw.values());
    let results = draw.list(8..=8, |draw| function(draw.pick(&x), draw.pick(&y)));
    let near = results
        .into_iter()
        .flatten()
        .map(|z| z.saturating_add(draw.pick(&[0, 0, 0, 1, -1])));
    let z = near
        .chain(-1..=1)
        .map(|z| z.clamp(MIN_VALUE, MAX_VALUE))
        .collect();
    Claim::new(
        [x, y, z],
        Strength::Checking,
        move |v| function(v[0], v[1]) == Some(v[2]),
        move |cp, x| post(cp, x[0], x[1], x[2]),
    )
    .ensuring(|d| d[0].len() > 1 || d[1].len() > 1 || d[2].len() == 1)
}

#[test]
fn times() {
    check(|draw| {
        binary(draw, i64::checked_mul, post::times).ensuring(|d| {
            let (x, y, z) = (ends(&d[0]), ends(&d[1]), ends(&d[2]));
            let meets_z = |low, high| low <= z.1 && z.0 <= high;
            let is_consistent = |x: (i128, i128), y: (i128, i128)| {
                meets_z(x.0 * y.0, x.0 * y.1) && meets_z(x.1 * y.0, x.1 * y.1)
            };
            x.0 < 0
                || y.0 < 0
                || is_consistent(x, y)
                    && is_consistent(y, x)
                    && x.0 * y.0 <= z.0
                    && z.1 <= x.1 * y.1
        })
    });
}

#[test]
fn divide() {
    check(|draw| binary(draw, i64::checked_div, post::divide));
}

#[test]
fn modulo() {
    check(|draw| binary(draw, i64::checked_rem, post::modulo));
}

#[test]
fn power() {
    let power = |base: i64, exponent: i64| match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) => (exponent > 0).then_some(0),
        (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    };
    check(|draw| binary(draw, power, post::power));
}

#[test]
fn absolute() {
    check(|draw| {
        Claim::new(
            vec![draw.values(); 2],
            Strength::Bounds,
            |v| v[0].abs() == v[1],
            |cp, x| post::absolute(cp, x[0], x[1]),
        )
    });
}
