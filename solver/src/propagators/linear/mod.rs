//! Linear constraints. This file picks the cheapest propagator that fits the sum.

mod at_most;
mod count;
mod divisibility;
mod equation;
mod literals;
mod not_equal;
mod on_domains;
mod sum;
mod terms;
mod ternary;
mod wide;

pub(crate) use self::on_domains::equation_on_domains;
use self::sum::Sum;
use super::comparison::{less_equal_if, not_equal_if};
use crate::fd::{BoolVar, IntVar};
use crate::kernel::{Engine, Outcome};

/// How a sum compares with a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `≤`
    LessEqual,
    /// `≥`
    GreaterEqual,
}

/// Posts `Σ coefficient · x  relation  constant`: bounds consistent over the reals, as is usual,
/// and domain consistent for `≠`.
///
/// Sums that might overflow an `i64` are worked out in `i128`, more slowly.
///
/// # Panics
/// If `Σ |coefficient · x|` can exceed 2¹²⁶. A [`Model`](crate::model::Model) refuses that instead.
pub fn linear(
    cp: &mut Engine,
    terms: &[(i64, IntVar)],
    relation: Relation,
    constant: i64,
) -> Outcome {
    linear_if(cp, BoolVar::TRUE, terms, relation, constant)
}

/// Posts `condition ⇒ Σ coefficient · x  relation  constant`, with the strength and limits of [`linear`].
pub fn linear_if(
    cp: &mut Engine,
    condition: BoolVar,
    terms: &[(i64, IntVar)],
    relation: Relation,
    constant: i64,
) -> Outcome {
    if condition.is_false(cp) {
        return Ok(());
    }
    let Some(sum) = Sum::new(cp, terms, constant) else {
        return wide::post(cp, condition, terms, relation, constant);
    };
    if relation == Relation::Equal {
        divisibility::post(cp, condition, &sum);
    }
    if !sum.is_small(cp) {
        return wide::post(cp, condition, &sum.terms(), relation, sum.constant);
    }
    match relation {
        Relation::LessEqual => at_most(cp, condition, sum),
        Relation::GreaterEqual => at_most(cp, condition, sum.negated()),
        Relation::NotEqual => match sum.as_difference() {
            Some((x, y)) => not_equal_if(cp, condition, x, y, sum.constant),
            None => not_equal::post(cp, condition, sum),
        },
        // Bounds reasoning would take a step for each value to find that `2x - 2y = 1` cannot hold.
        Relation::Equal if !sum.is_divisible() => condition.set(cp, false),
        Relation::Equal if count::fits(&sum) && condition.is_true(cp) => count::post(cp, sum),
        Relation::Equal if condition.is_true(cp) => {
            sum.leave_clue(cp, condition, relation);
            match ternary::Ternary::of(&sum) {
                Some(ternary) => ternary.post(cp),
                None => equation::post(cp, sum),
            }
        }
        Relation::Equal => {
            // The second half starts from the terms again, since the first may decide literals.
            at_most(cp, condition, sum)?;
            linear_if(cp, condition, terms, Relation::GreaterEqual, constant)
        }
    }
}

/// The greatest common divisor, which is never negative.
pub(crate) fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

fn at_most(cp: &mut Engine, condition: BoolVar, sum: Sum) -> Outcome {
    match sum.as_difference() {
        Some((x, y)) => less_equal_if(cp, condition, x, y, sum.constant),
        None => {
            sum.leave_clue(cp, condition, Relation::LessEqual);
            at_most::post(cp, condition, sum)
        }
    }
}
