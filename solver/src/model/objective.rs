//! Objective values, which know their direction (§2.4).

use std::cmp::Ordering;

/// Which way an objective improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Less is better.
    Minimize,
    /// More is better.
    Maximize,
}

/// A value of an objective. The better of two is the greater; opposite directions do not compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectiveValue {
    direction: Direction,
    value: i64,
}

impl ObjectiveValue {
    /// A value of an objective that improves in `direction`.
    pub fn new(direction: Direction, value: i64) -> Self {
        ObjectiveValue { direction, value }
    }

    /// The number itself.
    pub fn value(self) -> i64 {
        self.value
    }

    /// Which way it improves.
    pub fn direction(self) -> Direction {
        self.direction
    }
}

impl PartialOrd for ObjectiveValue {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.direction == other.direction).then(|| match self.direction {
            Direction::Minimize => other.value.cmp(&self.value),
            Direction::Maximize => self.value.cmp(&other.value),
        })
    }
}
