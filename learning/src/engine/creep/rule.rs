//! The arithmetic behind an inference, so that it can be repeated without its propagator.

use crate::domains::{IntVar, Predicate, Side};

/// While the `conditions` hold, a side is at least what the `formula` makes of some other lower bounds.
#[derive(Debug)]
pub struct Rule {
    pub(crate) conditions: Vec<Predicate>,
    pub(crate) formula: Formula,
}

#[derive(Debug)]
pub(crate) enum Formula {
    /// `(Σ coefficient · side + constant) / divisor`, rounded up. All but the constant are positive.
    Sum { terms: Vec<(i64, Side)>, constant: i128, divisor: i64 },
    /// The least of these, of which there is one at least.
    Least(Vec<IntVar>),
}

/// Beyond every value, and far enough below the end of `i128` for any sum of a model.
const FAR: i128 = 1 << 61;

impl Formula {
    pub(super) fn inputs(&self) -> Vec<Side> {
        match self {
            Formula::Sum { terms, .. } => terms.iter().map(|term| term.1).collect(),
            Formula::Least(inputs) => inputs.iter().map(|x| x.side).collect(),
        }
    }

    /// Its value, given the lower bound of each input by its place. There is none beyond all domains.
    pub(super) fn value(&self, lower: impl Fn(usize) -> i64) -> Option<i64> {
        let value = match self {
            Formula::Sum { terms, constant, divisor } => {
                let add = |sum: i128, (at, term): (usize, &(i64, Side))| {
                    sum.checked_add(i128::from(term.0) * i128::from(lower(at)))
                };
                let sum = terms.iter().enumerate().try_fold(*constant, add)?;
                -(-sum).div_euclid((*divisor).into())
            }
            Formula::Least(inputs) => {
                inputs.iter().enumerate().map(|(at, x)| lower(at) + x.offset).min()?.into()
            }
        };
        (value.abs() < FAR).then_some(value as i64)
    }
}
