//! The fraction that a float literal stands for.
//!
//! A short literal is what the author typed, and 0.6 is 3/5. A long one is the compiler's arithmetic in
//! binary, where 0.1 + 0.2 is 0.30000000000000004, and is read as the simple number that it just misses.

use num_rational::Ratio;
use num_traits::ToPrimitive;

pub type Fraction = Ratio<i128>;

/// A literal with this many significant digits may have a rounding error.
const LONG: usize = 15;

/// A simple number must be this much nearer than one of its kind would be by chance.
const COINCIDENCE: f64 = 1e-4;

/// Gives `None` if the numerator or the denominator would pass 128 bits.
pub fn of(value: f64) -> Option<Fraction> {
    if value.fract() == 0.0 {
        return value.to_i128().map(Fraction::from);
    } else if value.is_subnormal() {
        // The compiler's way to write "just beside zero". No decimal is that near.
        return Some(Fraction::new(value.signum() as i128, 1 << 62));
    }
    let simple = || is_long(value).then(|| short_decimal(value).or_else(|| convergent(value)))?;
    simple().or_else(|| decimal(&format!("{value:e}")))
}

pub fn is_long(value: f64) -> bool {
    value.fract() != 0.0 && !value.is_subnormal() && digits(&format!("{value:e}")) >= LONG
}

/// How far a long literal may be from what it stands for. A subtraction leaves more than the last digit wrong.
pub fn tolerance(value: f64) -> f64 {
    match value.abs() {
        ..1e-12 => 1e-12,
        size => (2e-15 * size).max((1e-10 * size).min(1e-9)),
    }
}

fn digits(scientific: &str) -> usize {
    scientific.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

fn decimal(scientific: &str) -> Option<Fraction> {
    let (mantissa, exponent) = scientific.split_once('e')?;
    let whole: i128 = mantissa.replace('.', "").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()? + 1 - digits(scientific) as i32;
    let power = 10_i128.checked_pow(exponent.unsigned_abs())?;
    Some(if exponent < 0 { Fraction::new(whole, power) } else { whole.checked_mul(power)?.into() })
}

/// The decimal that is left when a run of zeros or nines is rounded off.
fn short_decimal(value: f64) -> Option<Fraction> {
    if value.abs() < tolerance(value) {
        return Some(0.into());
    }
    (0..12).find_map(|places| {
        let text = format!("{value:.places$e}");
        let error = (text.parse::<f64>().ok()? - value).abs();
        let last_digit = 10_f64.powi(value.abs().log10().floor() as i32 - places as i32);
        (error <= tolerance(value).min(COINCIDENCE * last_digit)).then(|| decimal(&text))?
    })
}

/// The first of the continued fraction's convergents to fit, such as 1/3.
fn convergent(value: f64) -> Option<Fraction> {
    let (mut rest, mut before, mut last) = (value, (0.0, 1.0), (1.0, 0.0));
    loop {
        let whole = rest.floor();
        (before, last) = (last, (whole * last.0 + before.0, whole * last.1 + before.1));
        let (numerator, denominator) = last;
        // No literal is known more closely than its last bit.
        let error = (value - numerator / denominator).abs().max(f64::EPSILON * value.abs());
        if error <= tolerance(value).min(COINCIDENCE / (denominator * denominator)) {
            return Some(Fraction::new(numerator as i128, denominator as i128));
        } else if denominator > 1e7 || rest == whole {
            return None;
        }
        rest = 1.0 / (rest - whole);
    }
}

#[test]
fn a_literal_is_read_as_what_its_author_meant() {
    for (value, numerator, denominator) in [
        (0.6, 3, 5),
        (-0.0, 0, 1),
        (1e20, 10_i128.pow(20), 1),
        (1e-20, 1, 10_i128.pow(20)),
        (0.333333, 333_333, 1_000_000),
        (0.9999999999, 9_999_999_999, 10_000_000_000),
        (1000000000000.01, 100_000_000_000_001, 100),
        (0.1 + 0.2, 3, 10),
        (5.399999999999999, 27, 5),
        (100.1 - 100.4, -3, 10),
        (0.1 + 0.2 - 0.3, 0, 1),
        (0.3 / 0.1, 3, 1),
        (1.0 / 3.0, 1, 3),
        (-17.16666666666667, -103, 6),
        (1.1 / 365.0, 11, 3650),
        (2_f64.sqrt(), 14_142_135_623_730_951, 10_i128.pow(16)),
    ] {
        assert_eq!(of(value), Some(Fraction::new(numerator, denominator)), "{value}");
    }
    assert_eq!([1e300, 1e-300, f64::INFINITY, f64::NAN].map(of), [None; 4]);
}
