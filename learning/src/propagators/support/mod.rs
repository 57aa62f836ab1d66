//! What several propagators use.

mod blocked;
mod notes;
mod on_demand;
mod pace;
mod redundant;
mod tree;

pub(super) use blocked::Blocked;
pub(super) use notes::Notes;
pub(super) use on_demand::{Items, OnDemand, Update};
pub(super) use pace::Pace;
pub(crate) use redundant::Redundant;
pub(super) use tree::MinTree;

use crate::domains::{IntVar, Predicate, Side};

/// A rule is written for lower bounds. Facing down, it sees every value negated, and so moves upper bounds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Facing {
    Up,
    Down,
}

impl Facing {
    pub(super) const BOTH: [Facing; 2] = [Facing::Up, Facing::Down];

    /// A value or a variable as the rule sees it, or back again.
    #[inline(always)]
    pub(super) fn see<T: std::ops::Neg<Output = T>>(self, it: T) -> T {
        if self == Facing::Up { it } else { -it }
    }

    /// The same for the two ends of an interval.
    #[inline(always)]
    pub(super) fn span(self, (low, high): (i64, i64)) -> (i64, i64) {
        if self == Facing::Up { (low, high) } else { (-high, -low) }
    }

    /// The hint for an inference on a bound of the variable with this number.
    pub(super) fn hint(self, number: usize) -> u32 {
        2 * number as u32 + self as u32
    }

    pub(super) fn of_hint(hint: u32) -> (Facing, usize) {
        (Facing::BOTH[hint as usize % 2], hint as usize / 2)
    }
}

/// The value that a predicate on the lower bound of `x` has it reach.
#[inline(always)]
pub(super) fn reached(x: IntVar, inferred: Predicate) -> i64 {
    debug_assert!(x.side == inferred.side);
    inferred.bound + x.offset
}

/// `x = value`, as two bounds.
pub(super) fn fixed_at(x: IntVar, value: i64) -> [Predicate; 2] {
    [x.at_least(value), x.at_most(value)]
}

pub(super) fn sides(x: IntVar) -> [Side; 2] {
    [x.side, -x.side]
}

/// The numbers of the bits that are set.
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    let bits = |word: u64| {
        std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0)
    };
    set.iter().enumerate().flat_map(move |(at, &word)| {
        bits(word).map(move |rest| 64 * at + rest.trailing_zeros() as usize)
    })
}
