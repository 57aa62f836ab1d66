//! The integer terms of a sum. A propagator is compiled for each way to hold them, so short sums have no loops.

use crate::fd::Domain;
use crate::kernel::{Cell, Engine, Priority};

/// A domain and its coefficient.
pub(super) type Term = (Domain, i64);

/// A longer sum waits for cheaper propagators, and then takes in all their changes in one run.
pub(super) fn priority(integers: usize) -> Priority {
    match integers {
        ..=3 => Priority::HIGH,
        4..=32 => Priority::MEDIUM,
        _ => Priority::LOW,
    }
}

/// The least that some terms add up to, the most that they can add to that, and the most that any one can.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) least: i64,
    pub(super) width: i64,
    pub(super) widest: i64,
}

impl Span {
    #[inline(always)]
    pub(super) fn of(cp: &Engine, terms: &[Term]) -> Span {
        terms.iter().fold(Span::default(), |span, &term| span.with(cp, term))
    }

    #[inline(always)]
    pub(super) fn with(self, cp: &Engine, (x, a): Term) -> Span {
        let (min, max) = x.bounds(cp);
        let (low, high) = ((a * min).min(a * max), (a * min).max(a * max));
        let width = high - low;
        Span { least: self.least + low, width: self.width + width, widest: self.widest.max(width) }
    }
}

pub(super) trait Terms: 'static {
    /// At least those that are not fixed, and the span of all.
    fn read(&mut self, cp: &mut Engine) -> (&[Term], Span);
}

impl<T: AsRef<[Term]> + 'static> Terms for T {
    #[inline(always)]
    fn read(&mut self, cp: &mut Engine) -> (&[Term], Span) {
        ((*self).as_ref(), Span::of(cp, (*self).as_ref()))
    }
}

/// Terms of which the fixed ones are swapped to the back, and not read again.
pub(super) struct Long {
    terms: Box<[Term]>,
    open: Cell,
    /// What the others add up to.
    fixed: Cell,
}

impl Long {
    /// With no more terms than this, reading them all is faster.
    pub(super) const THRESHOLD: usize = 6;

    pub(super) fn new(cp: &mut Engine, terms: Vec<Term>) -> Long {
        Long { open: cp.cell(terms.len() as i64), fixed: cp.cell(0), terms: terms.into() }
    }
}

impl Terms for Long {
    #[inline(never)]
    fn read(&mut self, cp: &mut Engine) -> (&[Term], Span) {
        let terms = &mut self.terms[..cp.get(self.open) as usize];
        let (mut len, mut fixed, mut span) = (terms.len(), cp.get(self.fixed), Span::default());
        for index in (0..terms.len()).rev() {
            let (x, a) = terms[index];
            let (min, max) = x.bounds(cp);
            if min == max {
                (len, fixed) = (len - 1, fixed + a * min);
                terms.swap(index, len);
            } else {
                span = span.with(cp, (x, a));
            }
        }
        if len < terms.len() {
            cp.set(self.open, len as i64);
            cp.set(self.fixed, fixed);
        }
        (&terms[..len], Span { least: span.least + fixed, ..span })
    }
}

/// How far a variable with coefficient `a` can move within a slack.
#[inline(always)]
pub(super) fn steps(slack: i64, a: i64) -> i64 {
    /// Out of line, or the compiler would divide by 1 too.
    #[inline(never)]
    fn divide(slack: i64, a: i64) -> i64 {
        slack / a
    }
    if a.abs() == 1 { slack } else { divide(slack, a.abs()) }
}
