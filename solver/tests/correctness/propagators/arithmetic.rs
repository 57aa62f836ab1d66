use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Outcome};
use microcp::propagators as post;

use super::ends;
use crate::driver::{Claim, Draw, Strength, check, check_by_diving};

type Post = fn(&mut Engine, IntVar, IntVar, IntVar) -> Outcome;

/// Claims `z = function(x, y)`, and that fixing `x` and `y` fixes `z`.
fn binary(draw: &mut Draw, function: fn(i64, i64) -> Option<i64>, post: Post) -> Claim {
    let (x, y) = (draw.values(), draw.values());
    let results = draw.list(8..=8, |draw| function(draw.pick(&x), draw.pick(&y)));
    let near =
        results.into_iter().flatten().map(|z| z.saturating_add(draw.pick(&[0, 0, 0, 1, -1])));
    let z = near.chain(-1..=1).map(|z| z.clamp(MIN_VALUE, MAX_VALUE)).collect();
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

fn raised(base: i64, exponent: i64) -> Option<i64> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) => (exponent > 0).then_some(0),
        (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

#[test]
fn power() {
    check(|draw| binary(draw, raised, post::power));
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

type Ends = (i128, i128);

/// Checks on ranges of small numbers that the bounds of `x`, `y` and `z` pass `test`.
fn on_ranges(
    function: fn(i64, i64) -> Option<i64>,
    post: Post,
    test: fn(Ends, Ends, Ends) -> bool,
) {
    check_by_diving(|draw| {
        let (x, y) = (draw.int(-20..=20), draw.int(-5..=5));
        let z = function(x, y).unwrap_or(0);
        Claim::new(
            [draw.around(x, 15), draw.around(y, 4), draw.around(z, 30)],
            Strength::Checking,
            move |v| function(v[0], v[1]) == Some(v[2]),
            move |cp, x| post(cp, x[0], x[1], x[2]),
        )
        .ensuring(move |d| test(ends(&d[0]), ends(&d[1]), ends(&d[2])))
    });
}

/// Whether `function` takes each bound of `x` to within the bounds of `z`.
fn maps_into(x: Ends, function: impl Fn(i128) -> i128, z: Ends) -> bool {
    [x.0, x.1].map(function).iter().all(|result| (z.0..=z.1).contains(result))
}

/// The least and the greatest magnitude in a range.
fn magnitudes((min, max): Ends) -> Ends {
    (min.max(-max).max(0), max.max(-min))
}

#[test]
fn a_factor_is_narrowed_unless_the_other_and_the_product_may_be_zero() {
    on_ranges(i64::checked_mul, post::times, |x, y, z| {
        let meets_z = |x: i128| (x * y.0).min(x * y.1) <= z.1 && z.0 <= (x * y.0).max(x * y.1);
        match (magnitudes(y).0, magnitudes(z)) {
            (0, (0, _)) => true,
            (0, (_, greatest)) => magnitudes(x).1 <= greatest,
            _ => meets_z(x.0) && meets_z(x.1),
        }
    });
}

#[test]
fn a_quotient_narrows_its_operands() {
    on_ranges(i64::checked_div, post::divide, |x, y, z| {
        (y.0 < y.1 || maps_into(x, |x| x / y.0, z))
            && maps_into(y, |y| magnitudes(x).0 / y.abs(), (0, magnitudes(z).1))
    });
}

#[test]
fn a_remainder_narrows_its_operands() {
    on_ranges(i64::checked_rem, post::modulo, |x, y, z| {
        (y.0 < y.1 || maps_into(x, |x| x % y.0, z))
            && magnitudes(z).1 < magnitudes(y).1
            && magnitudes(z).0 < y.0.abs().min(y.1.abs())
    });
}

#[test]
fn a_power_narrows_its_base() {
    on_ranges(raised, post::power, |x, y, z| {
        y.0 < y.1 || y.0 < 1 || x.0 < 0 || maps_into(x, |x| x.pow(y.0 as u32), z)
    });
}
