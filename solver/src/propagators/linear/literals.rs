//! The weighted literals of a sum, the heaviest first. Only those at the front can be too heavy.

use std::cmp::Reverse;

use crate::fd::BoolVar;
use crate::kernel::{Cell, Engine, Fail};

pub(super) struct Literals {
    terms: Box<[(BoolVar, u32)]>,
    /// How many are known to be decided, from the front.
    decided: Cell,
}

impl Literals {
    pub(super) fn new(cp: &mut Engine, terms: &[(BoolVar, u32)]) -> Literals {
        let mut terms = Box::<[_]>::from(terms);
        terms.sort_by_key(|&(_, weight)| Reverse(weight));
        Literals { terms, decided: cp.cell(0) }
    }

    /// No open literal weighs more than this.
    #[inline(always)]
    pub(super) fn heaviest(&self, cp: &Engine) -> i64 {
        self.terms.get(cp.get(self.decided) as usize).map_or(0, |term| term.1.into())
    }

    /// Decides the open literals that weigh more than `limit`, and returns the heaviest weight left.
    #[inline(never)]
    pub(super) fn decide_above(
        &self,
        cp: &mut Engine,
        limit: i64,
        truth_of: impl Fn(i64) -> bool,
    ) -> Result<i64, Fail> {
        let mut rest = &self.terms[cp.get(self.decided) as usize..];
        while let [(literal, weight), lighter @ ..] = rest
            && i64::from(*weight) > limit
        {
            literal.decide_if_open(cp, truth_of(i64::from(*weight)))?;
            rest = lighter;
        }
        cp.set(self.decided, (self.terms.len() - rest.len()) as i64);
        Ok(rest.first().map_or(0, |term| term.1.into()))
    }
}
