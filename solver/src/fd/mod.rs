//! Finite domains, as a service on the kernel (§4.1).
//!
//! An [`IntVar`] is a domain or a view of one. A [`BoolVar`] is always a view: a test on a domain,
//! such as `x = 3` or `x ≤ 7`, that wakes its listeners only when its own truth changes.
//!
//! A domain starts as a range. Its first hole gives it a bitset if it spans at most 4,096 values, and
//! otherwise a tree of intervals, which costs memory by the hole. The tree gives
//! way to a bitset once that is the smaller.
//!
//! Values lie within ±2⁶⁰, from [`MIN_VALUE`] to [`MAX_VALUE`].

mod bool_var;
mod bounds;
mod changes;
mod domain;
mod holes;
mod int_var;
mod intervals;
mod show;
mod views;
mod watch;
mod words;

pub use bool_var::BoolVar;
pub use changes::Changes;
pub(crate) use domain::{Domain, MAX, MIN};
pub(crate) use holes::mask;
pub use int_var::IntVar;
pub(crate) use views::Part;
pub use watch::Event;
pub(crate) use words::Covered;

/// The largest value of a variable, 2⁶⁰: a few values can be added without overflow.
pub const MAX_VALUE: i64 = 1 << 60;

/// The smallest value of a variable, −2⁶⁰.
pub const MIN_VALUE: i64 = -MAX_VALUE;

/// The positions of the set bits of a word, rising.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position)
    })
}

/// `a / b`, rounded down.
#[inline]
pub(crate) fn floor_div(a: i64, b: i64) -> i64 {
    a / b - i64::from(a % b != 0 && (a < 0) != (b < 0))
}

/// `a / b`, rounded up.
#[inline]
pub(crate) fn ceil_div(a: i64, b: i64) -> i64 {
    a / b + i64::from(a % b != 0 && (a < 0) == (b < 0))
}
