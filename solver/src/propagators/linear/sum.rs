//! The normal form of a linear constraint: views unfolded, constants moved right, repeats merged.

use crate::fd::{BoolVar, Domain, IntVar, Part};
use crate::kernel::Engine;
use crate::propagators::{Relation, cycles};

/// Leaves room to add and subtract a few sums in an `i64`.
const MAX_MAGNITUDE: i64 = 1 << 61;

/// `Σ a·x + Σ w·literal`, to be compared with `constant`. All of it is undecided, and every `w` is positive.
pub(super) struct Sum {
    pub(super) integers: Vec<(Domain, i64)>,
    pub(super) literals: Vec<(BoolVar, u32)>,
    /// The literals that outweigh a countdown's tick. With any, the sum is not small.
    heavy: Vec<(i64, IntVar)>,
    pub(super) constant: i64,
}

impl Sum {
    /// Gives `None` if a coefficient or the constant is too large.
    pub(super) fn new(cp: &Engine, terms: &[(i64, IntVar)], constant: i64) -> Option<Sum> {
        let mut sum =
            Sum { integers: Vec::new(), literals: Vec::new(), heavy: Vec::new(), constant };
        for &(coefficient, x) in terms {
            let (part, scale, offset) = x.parts();
            let scale = scale.checked_mul(coefficient)?;
            sum.move_right(coefficient, offset)?;
            match part {
                Part::Domain(x) => sum.integers.push((x, scale)),
                Part::Test(literal) => sum.add_literal(cp, literal, scale)?,
            }
        }
        sum.merge_integers(cp)?;
        Some(sum)
    }

    /// Whether the propagators can work it out in an `i64`.
    pub(super) fn is_small(&self, cp: &Engine) -> bool {
        self.heavy.is_empty()
            && self.magnitude(cp).is_some_and(|magnitude| magnitude <= MAX_MAGNITUDE)
    }

    fn magnitude(&self, cp: &Engine) -> Option<i64> {
        let mut magnitude = self.constant.checked_abs()?;
        for &(x, a) in &self.integers {
            let (min, max) = x.bounds(cp);
            magnitude =
                magnitude.checked_add(a.checked_abs()?.checked_mul(min.abs().max(max.abs()))?)?;
        }
        magnitude.checked_add(self.literals.iter().map(|&(_, weight)| i64::from(weight)).sum())
    }

    pub(super) fn terms(&self) -> Vec<(i64, IntVar)> {
        let integers = self.integers.iter().map(|&(x, a)| (a, x.var()));
        let literals =
            self.literals.iter().map(|&(literal, weight)| (weight.into(), literal.into()));
        integers.chain(literals).chain(self.heavy.iter().copied()).collect()
    }

    /// Says that `condition ⇒ sum  relation  constant`, in case it is ever part of a [cycle](cycles).
    #[inline]
    pub(super) fn leave_clue(&self, cp: &mut Engine, condition: BoolVar, relation: Relation) {
        if self.integers.iter().any(|term| cycles::is_wide(cp, term.0.var())) {
            cycles::note_linear(cp, condition, &self.terms(), relation, self.constant);
        }
    }

    #[inline]
    fn move_right(&mut self, coefficient: i64, value: i64) -> Option<()> {
        self.constant = self.constant.checked_sub(coefficient.checked_mul(value)?)?;
        Some(())
    }

    #[inline]
    fn add_literal(&mut self, cp: &Engine, literal: BoolVar, weight: i64) -> Option<()> {
        if let Some(truth) = literal.value(cp) {
            return self.move_right(weight, truth.into());
        }
        let literal = if weight > 0 { literal } else { !literal };
        match u32::try_from(weight.unsigned_abs()) {
            Ok(0) => {}
            Ok(light) => self.literals.push((literal, light)),
            Err(_) => self.heavy.push((weight.checked_abs()?, literal.into())),
        }
        self.move_right(weight.min(0), 1)
    }

    /// Adds up the coefficients of each domain. In a long sum, a domain of two values becomes a literal.
    fn merge_integers(&mut self, cp: &Engine) -> Option<()> {
        let mut terms = std::mem::take(&mut self.integers);
        let is_long = terms.len() > 3 || !self.literals.is_empty();
        terms.sort_unstable();
        for repeats in terms.chunk_by(|a, b| a.0 == b.0) {
            let x = repeats[0].0;
            let a = repeats.iter().try_fold(0i64, |total, term| total.checked_add(term.1))?;
            let (min, max) = x.bounds(cp);
            if a == 0 || min == max {
                self.move_right(a, min)?;
            } else if is_long && max - min == 1 && a.unsigned_abs() <= i32::MAX as u64 {
                self.move_right(a, min)?;
                self.add_literal(cp, x.var().at_least(max), a)?;
            } else {
                self.integers.push((x, a));
            }
        }
        Some(())
    }

    /// Both sides times −1.
    pub(super) fn negated(mut self) -> Sum {
        self.constant = -self.constant;
        self.integers.iter_mut().for_each(|(_, a)| *a = -*a);
        for (literal, weight) in &mut self.literals {
            *literal = !*literal;
            self.constant += i64::from(*weight);
        }
        self
    }

    /// The sum as `x - y`, if it is that.
    pub(super) fn as_difference(&self) -> Option<(IntVar, IntVar)> {
        match (&self.integers[..], &self.literals[..]) {
            (&[(x, 1), (y, -1)] | &[(y, -1), (x, 1)], []) => Some((x.var(), y.var())),
            _ => None,
        }
    }

    /// Whether the greatest common divisor of the coefficients divides the constant.
    pub(super) fn is_divisible(&self) -> bool {
        let weights = self.literals.iter().map(|&(_, weight)| i64::from(weight));
        let mut divisor = 0;
        for mut other in self.integers.iter().map(|&(_, a)| a.abs()).chain(weights) {
            while other != 0 {
                (divisor, other) = (other, divisor % other);
            }
            if divisor == 1 {
                return true;
            }
        }
        self.constant.checked_rem(divisor).unwrap_or(self.constant) == 0
    }
}
