//! `Σ a·x ≤ c` over plain domains. Whatever would overflow gives `None`, and is done without.

use crate::fd::{Domain, IntVar, Part};
use crate::kernel::{Engine, Fail, Outcome};
use crate::propagators::gcd;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bound {
    pub(super) of: Domain,
    is_max: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) of: Domain,
    coefficient: i128,
}

impl Term {
    /// The bound that its inequality can move.
    pub(super) fn pushes(self) -> Bound {
        Bound { of: self.of, is_max: self.coefficient > 0 }
    }

    /// The bound at which it is least, and which so limits the other terms.
    pub(super) fn reads(self) -> Bound {
        Bound { of: self.of, is_max: self.coefficient < 0 }
    }

    fn least(self, cp: &Engine) -> Option<i128> {
        let (min, max) = self.of.bounds(cp);
        self.coefficient.checked_mul(if self.coefficient > 0 { min } else { max }.into())
    }
}

/// Its terms are sorted by domain, none twice, and its coefficients have no common factor.
pub(super) struct Inequality {
    terms: Vec<Term>,
    constant: i128,
}

impl Inequality {
    /// `sign · Σ terms ≤ sign · constant`, in the current state.
    pub(super) fn new(
        cp: &Engine,
        sign: i128,
        terms: &[(i64, IntVar)],
        constant: i64,
    ) -> Option<Inequality> {
        let (mut open, mut constant) = (Vec::new(), sign * i128::from(constant));
        for &(a, x) in terms {
            let (a, (min, max)) = (sign * i128::from(a), x.bounds(cp));
            let known = match x.parts() {
                (Part::Domain(of), scale, offset) if min < max => {
                    open.push(Term { of, coefficient: a * i128::from(scale) });
                    offset
                }
                _ if a > 0 => min,
                _ => max,
            };
            constant = constant.checked_sub(a * i128::from(known))?;
        }
        Inequality::reduced(open, constant)
    }

    fn reduced(mut repeated: Vec<Term>, constant: i128) -> Option<Inequality> {
        repeated.sort_by_key(|term| term.of);
        let mut terms = Vec::new();
        for same in repeated.chunk_by(|a, b| a.of == b.of) {
            let coefficient = same.iter().try_fold(0i128, |a, b| a.checked_add(b.coefficient))?;
            if coefficient.checked_abs()? != 0 {
                terms.push(Term { of: same[0].of, coefficient });
            }
        }
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.coefficient)).max(1);
        terms.iter_mut().for_each(|term| term.coefficient /= divisor);
        Some(Inequality { terms, constant: constant.div_euclid(divisor) })
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub(super) fn reads(&self, bound: Bound) -> bool {
        let place = self.terms.binary_search_by_key(&bound.of, |term| term.of);
        place.is_ok_and(|place| self.terms[place].reads() == bound)
    }

    /// Puts its least value in place of each term that is not to be kept.
    pub(super) fn with_constants(
        &self,
        cp: &Engine,
        keep: impl Fn(&Term) -> bool,
    ) -> Option<Inequality> {
        let (kept, others): (Vec<Term>, Vec<Term>) = self.terms.iter().copied().partition(keep);
        Inequality::reduced(kept, less_least(cp, self.constant, &others)?)
    }

    /// Adds multiples of two inequalities, in which `x` has opposite signs, so that it cancels.
    pub(super) fn eliminate(&self, x: Domain, other: &Inequality) -> Option<Inequality> {
        let (mut terms, mut constant) = (Vec::new(), 0i128);
        for (one, another) in [(self, other), (other, self)] {
            let factor = another.terms.iter().find(|term| term.of == x)?.coefficient.abs();
            constant = constant.checked_add(one.constant.checked_mul(factor)?)?;
            for &Term { of, coefficient } in &one.terms {
                terms.push(Term { of, coefficient: coefficient.checked_mul(factor)? });
            }
        }
        Inequality::reduced(terms, constant)
    }

    pub(super) fn prune(&self, cp: &mut Engine, mut on_move: impl FnMut(Bound)) -> Outcome {
        let Some(slack) = less_least(cp, self.constant, &self.terms) else { return Ok(()) };
        if slack < 0 {
            return Err(Fail);
        }
        for term in &self.terms {
            let ((min, max), room) = (term.of.bounds(cp), slack / term.coefficient.abs());
            if room < i128::from(max - min) {
                match term.coefficient > 0 {
                    true => term.of.lower_max(cp, min + room as i64),
                    false => term.of.raise_min(cp, max - room as i64),
                }
                on_move(term.pushes());
            }
        }
        Ok(())
    }
}

/// The constant, less the least that the terms can add up to.
fn less_least(cp: &Engine, constant: i128, terms: &[Term]) -> Option<i128> {
    terms.iter().try_fold(constant, |rest, term| rest.checked_sub(term.least(cp)?))
}
