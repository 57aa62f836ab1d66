//! Products, quotients, remainders, powers and absolute values.
//!
//! These reason on intervals: they are exact once the operands are fixed, and promise no more unless
//! they say so. Saturating arithmetic is safe here, since a saturated bound is beyond every value.

use super::cycles;
use super::support::{hull, post, rest_if_unmoved};
use crate::fd::{Event, IntVar, ceil_div, floor_div};
use crate::kernel::{Engine, Outcome, Priority};

/// The ends of the negative and of the positive part of `x`: where a quotient by `x` is extreme.
fn nonzero_ends(cp: &Engine, x: IntVar) -> impl Iterator<Item = i64> + use<> {
    let (min, max) = x.bounds(cp);
    let parts = [(min < 0).then_some([min, max.min(-1)]), (max > 0).then_some([min.max(1), max])];
    parts.into_iter().flatten().flatten()
}

/// The least and the greatest that `|x|` can be.
#[inline(always)]
fn magnitude(cp: &Engine, x: IntVar) -> (i64, i64) {
    let (min, max) = x.bounds(cp);
    (min.max(-max).max(0), max.max(-min))
}

/// Keeps `|x|` within `least..=greatest`, by moving its bounds.
fn bound_magnitude(cp: &mut Engine, x: IntVar, least: i64, greatest: i64) -> Outcome {
    x.set_bounds(cp, -greatest, greatest)?;
    if x.min(cp) > -least {
        x.set_min(cp, least)?;
    }
    if x.max(cp) < least { x.set_max(cp, -least) } else { Ok(()) }
}

/// Posts `z = |x|`, bounds consistent.
pub fn absolute(cp: &mut Engine, x: IntVar, z: IntVar) -> Outcome {
    cycles::note_extreme(cp, 1, &[x, -x], z);
    post(cp, Priority::HIGH, Event::Bounds, &[x, z], move |cp| {
        let (seen, (least, greatest)) = (x.bounds(cp), magnitude(cp, x));
        z.set_bounds(cp, least, greatest)?;
        let (low, high) = z.bounds(cp);
        if (low, high) != (least, greatest) {
            bound_magnitude(cp, x, low, high)?;
        }
        rest_if_unmoved(cp, [(x, seen)])
    })
}

/// Posts `z = x · y`. It is bounds consistent over the reals when no variable can be negative,
/// and otherwise narrows by interval reasoning, which is less.
pub fn times(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    cycles::note_product(cp, x, y, z);
    if x == y {
        return square(cp, x, z);
    }
    post(cp, Priority::HIGH, Event::Bounds, &[x, y, z], move |cp| {
        let ((a, b), (c, d)) = (x.bounds(cp), y.bounds(cp));
        if a >= 0 && c >= 0 {
            z.set_bounds(cp, a.saturating_mul(c), b.saturating_mul(d))?;
            let (low, high) = z.bounds(cp);
            if (low, high) != (a.saturating_mul(c), b.saturating_mul(d)) {
                narrow_natural_factor(cp, &x, (a, b), (c, d), (low, high))?;
                narrow_natural_factor(cp, &y, (c, d), (a, b), (low, high))?;
            }
            return match b == 0 || d == 0 || (a, c) == (b, d) {
                true => cp.retire(),
                false => rest_if_unmoved(cp, [(x, (a, b)), (y, (c, d))]),
            };
        }
        let (min, max) = hull(
            [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y)).map(|p| (p, p)),
        );
        z.set_bounds(cp, min, max)?;
        narrow_factor(cp, x, y, z)?;
        narrow_factor(cp, y, x, z)
    })
}

/// Given the bounds of `x`, of the other factor and of the product, none of them negative.
/// Multiplying tells whether a division is worth making.
#[inline(always)]
fn narrow_natural_factor(
    cp: &mut Engine,
    x: &IntVar,
    (min, max): (i64, i64),
    (least, most): (i64, i64),
    (low, high): (i64, i64),
) -> Outcome {
    if max.saturating_mul(least) > high {
        x.set_max(cp, floor_div(high, least))?;
    }
    if min.saturating_mul(most) < low {
        x.set_min(cp, ceil_div(low, most))?;
    }
    Ok(())
}

fn square(cp: &mut Engine, x: IntVar, z: IntVar) -> Outcome {
    post(cp, Priority::HIGH, Event::Bounds, &[x, z], move |cp| {
        let (seen, (least, greatest)) = (x.bounds(cp), magnitude(cp, x));
        let squares = (least.saturating_pow(2), greatest.saturating_pow(2));
        z.set_bounds(cp, squares.0, squares.1)?;
        match z.bounds(cp) {
            bounds if bounds == squares => rest_if_unmoved(cp, [(x, seen)]),
            (0, high) => bound_magnitude(cp, x, 0, high.isqrt()),
            (low, high) => bound_magnitude(cp, x, (low - 1).isqrt() + 1, high.isqrt()),
        }
    })
}

fn narrow_factor(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    let ((y_min, y_max), (low, high)) = (y.bounds(cp), z.bounds(cp));
    if low <= 0 && 0 <= high && y_min <= 0 && 0 <= y_max {
        return Ok(());
    }
    let quotients =
        nonzero_ends(cp, y).flat_map(|y| [low, high].map(|z| (ceil_div(z, y), floor_div(z, y))));
    let (min, max) = hull(quotients);
    x.set_bounds(cp, min, max)
}

/// Posts `z = x / y`, rounded towards zero, and `y ≠ 0`.
///
/// It narrows all three by interval reasoning, which is less than bounds consistency.
/// Once `y` is fixed, the quotient of each bound of `x` is within the bounds of `z`.
pub fn divide(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    cycles::note_quotient(cp, x, y, z);
    y.remove(cp, 0)?;
    post(cp, Priority::HIGH, Event::Bounds, &[x, y, z], move |cp| {
        let (low, high) = x.bounds(cp);
        if let (Some(divisor @ 1..), 0..) = (y.value(cp), low) {
            z.set_bounds(cp, low / divisor, high / divisor)?;
            let (min, max) = z.bounds(cp);
            x.set_bounds(cp, min * divisor, max * divisor + divisor - 1)?;
            return rest_if_unmoved(cp, [(x, (low, high))]);
        }
        let (min, max) =
            hull(nonzero_ends(cp, y).flat_map(|y| [(low / y, low / y), (high / y, high / y)]));
        z.set_bounds(cp, min, max)?;

        let (low, high) = z.bounds(cp);
        let dividends = |y: i64, z: i64| {
            let (product, rest) = (y.saturating_mul(z), y.abs() - 1);
            let (below, above) =
                (if product > 0 { 0 } else { rest }, if product < 0 { 0 } else { rest });
            (product.saturating_sub(below), product.saturating_add(above))
        };
        let (min, max) =
            hull(nonzero_ends(cp, y).flat_map(|y| [dividends(y, low), dividends(y, high)]));
        x.set_bounds(cp, min, max)?;

        let ((x_least, x_greatest), (z_least, z_greatest)) = (magnitude(cp, x), magnitude(cp, z));
        bound_magnitude(
            cp,
            y,
            x_least / (z_greatest + 1) + 1,
            x_greatest.checked_div(z_least).unwrap_or(i64::MAX),
        )
    })
}

/// Posts `z = x mod y`, which has the sign of `x`, and `y ≠ 0`.
///
/// It narrows all three by interval reasoning, which is less than bounds consistency.
/// Once `y` is fixed, the remainder of each bound of `x` is within the bounds of `z`.
pub fn modulo(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    cycles::note_remainder(cp, x, z);
    y.remove(cp, 0)?;
    post(cp, Priority::HIGH, Event::Bounds, &[x, y, z], move |cp| {
        let (low, high) = x.bounds(cp);
        let largest = magnitude(cp, y).1 - 1;
        z.set_bounds(cp, low.clamp(-largest, 0), high.clamp(0, largest))?;
        bound_magnitude(cp, y, magnitude(cp, z).0 + 1, i64::MAX)?;
        let modulus = y.value(cp).map(i64::abs);
        raise_dividend(cp, x, modulus, z)?;
        raise_dividend(cp, -x, modulus, -z)?;
        let (low, high) = x.bounds(cp);
        match modulus {
            Some(m) if low / m == high / m => z.set_bounds(cp, low % m, high % m),
            _ => Ok(()),
        }
    })
}

/// Raises `x` towards the first value whose remainder is within the bounds of `z`.
fn raise_dividend(cp: &mut Engine, x: IntVar, modulus: Option<i64>, z: IntVar) -> Outcome {
    let (low, high) = z.bounds(cp);
    if low > 0 {
        x.set_min(cp, low)?;
    }
    let Some(modulus) = modulus else {
        return Ok(());
    };
    let min = x.min(cp);
    match min % modulus {
        rest if rest < low => x.set_min(cp, min - rest + low),
        rest if rest > high && min < 0 => x.set_min(cp, min - rest + 1),
        rest if rest > high => x.set_min(cp, min - rest + modulus),
        _ => Ok(()),
    }
}

/// Posts `z = xʸ`. As in MiniZinc, 0⁰ is 1, and a negative `y` gives `1 / x⁻ʸ` rounded towards zero,
/// which `x = 0` cannot satisfy.
///
/// It narrows all three by interval reasoning, which is less than bounds consistency.
/// Once `y` is fixed and positive and `x ≥ 0`, the power of each bound of `x` is within the bounds of `z`.
pub fn power(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    if y.value(cp) == Some(2) {
        return square(cp, x, z);
    }
    post(cp, Priority::HIGH, Event::Bounds, &[x, y, z], move |cp| {
        let ((low, high), (y_min, y_max)) = (x.bounds(cp), y.bounds(cp));
        if y_max < 0 {
            x.remove(cp, 0)?;
        }
        // The power is extreme at the ends, or next to them for the other parity, or around zero.
        let bases = [low, high, -1, 0, 1].into_iter().filter(|base| (low..=high).contains(base));
        let exponents = [y_min, y_min + 1, y_max - 1, y_max, 0]
            .into_iter()
            .filter(|e| (y_min..=y_max).contains(e));
        let powers = bases
            .flat_map(|base| exponents.clone().filter_map(move |exponent| raised(base, exponent)));
        let (min, max) = hull(powers.map(|power| (power, power)));
        z.set_bounds(cp, min, max)?;

        let (least, greatest) = magnitude(cp, z);
        if let Some(limit) = greatest.max(1).checked_ilog(magnitude(cp, x).0) {
            y.set_max(cp, limit.into())?;
        }
        if y_min < 1 {
            return Ok(());
        }
        let at_least = if least == 0 { 0 } else { root(least - 1, y_max) + 1 };
        bound_magnitude(cp, x, at_least, root(greatest, y_min))
    })
}

/// `base` to the power `exponent`, saturated.
fn raised(base: i64, exponent: i64) -> Option<i64> {
    // Beyond 64 only the parity matters.
    let steps = exponent.abs().min(64 + (exponent & 1)) as u32;
    let power = base.saturating_pow(steps);
    if exponent < 0 { 1i64.checked_div(power) } else { Some(power) }
}

/// The greatest number whose `degree`-th power is at most `value`.
fn root(value: i64, degree: i64) -> i64 {
    if degree <= 2 {
        return if degree == 1 { value } else { value.isqrt() };
    }
    let fits = |base: i64| raised(base, degree).is_some_and(|power| power <= value);
    (0..21).rev().fold(0, |root, bit| if fits(root | 1 << bit) { root | 1 << bit } else { root })
}
