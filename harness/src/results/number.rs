//! The value of an objective or of a bound.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

/// From here on, a float stands for more than one integer.
pub(super) const ROUNDED_FROM: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// Solvers of float models stop within a tolerance. This one holds unless a suite gives another.
const TOLERANCE: f64 = 1e-6;

/// An integer, exact whatever its size, or else a float.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Number {
    Integer(i128),
    Float(f64),
}

impl Number {
    /// `None` unless `word` is a finite number. `7.000` is an integer too.
    pub fn parse(word: &str) -> Option<Self> {
        let word = word.trim();
        let whole =
            word.split_once('.').filter(|(_, decimals)| decimals.bytes().all(|b| b == b'0'));
        match whole.map_or(word, |(whole, _)| whole).parse() {
            Ok(integer) => Some(Self::Integer(integer)),
            Err(_) => word.parse().ok().filter(|float: &f64| float.is_finite()).map(Self::from),
        }
    }

    /// The nearest float.
    pub fn value(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// Whether two solvers may give these for one value. With no relative `tolerance`, integers must
    /// be equal.
    pub fn is_close(self, other: Self, tolerance: Option<f64>) -> bool {
        let (x, y) = (self.value(), other.value());
        let (gap, usual) = match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => (a.abs_diff(b) as f64, 0.0),
            _ => ((x - y).abs(), TOLERANCE),
        };
        gap <= tolerance.unwrap_or(usual) * x.abs().max(y.abs()).max(1.0)
    }

    /// The integer, if a float might round it.
    pub(super) fn large_integer(self) -> Option<i128> {
        match self {
            Self::Integer(integer) if self.value().abs() >= ROUNDED_FROM => Some(integer),
            _ => None,
        }
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Self {
        let is_integer = float.fract() == 0.0 && float.abs() < ROUNDED_FROM;
        if is_integer { Self::Integer(float as i128) } else { Self::Float(float) }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.partial_cmp(b),
            _ => self.value().partial_cmp(&other.value()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(f),
            // In plain digits it would read back as an exact integer.
            Self::Float(float) if float.abs() >= ROUNDED_FROM => write!(f, "{float:e}"),
            Self::Float(float) => float.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_exact_and_floats_have_a_tolerance() {
        for (a, b, tolerance, is_close) in [
            ("9223372036854775807", "9223372036854775806", None, false),
            ("-9007199254740993", "-9007199254740992.00", None, false),
            ("9007199254740993", "9007199254740993.0", Some(0.0), true),
            ("100000000000000001", "1e17", None, true),
            ("3000000", "3000001", None, false),
            ("5", "4.9999999", None, true),
            ("1234.5678", "1234.57", None, false),
            ("1234.5678", "1234.57", Some(1e-5), true),
            ("1234567", "1.23457e6", Some(1e-5), true),
        ] {
            let [x, y] = [a, b].map(|word| Number::parse(word).unwrap());
            assert_eq!(x.is_close(y, tolerance), is_close, "{a} {b}");
        }
        assert_eq!(["inf", "NaN", "", "."].map(Number::parse), [None; 4]);
    }
}
