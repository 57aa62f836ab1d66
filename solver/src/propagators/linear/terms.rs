//! The integer terms of a sum. A propagator is compiled for each way to hold them, so short sums have no loops.

use crate::fd::{Domain, Event};
use crate::kernel::{Cell, Closure, Engine, Priority};
use crate::propagators::support::Blocks;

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

/// Terms that were just read.
pub(super) trait Visit {
    /// At least those that are wider than `limit`, and a width that none of the others exceeds.
    fn wider_than(&mut self, cp: &Engine, limit: i64) -> (&[Term], i64);
}

impl Visit for &[Term] {
    #[inline(always)]
    fn wider_than(&mut self, _: &Engine, _: i64) -> (&[Term], i64) {
        (self, 0)
    }
}

pub(super) trait Terms: 'static {
    type Read<'a>: Visit;

    /// The span of all, and the terms to visit if the widest is too wide.
    fn read(&mut self, cp: &mut Engine) -> (Self::Read<'_>, Span);

    /// The blocks that the terms must mark, if they do not wake the propagator themselves.
    fn blocks(&self) -> Option<Spans> {
        None
    }
}

impl<T: AsRef<[Term]> + 'static> Terms for T {
    type Read<'a> = &'a [Term];

    #[inline(always)]
    fn read(&mut self, cp: &mut Engine) -> (Self::Read<'_>, Span) {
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
    type Read<'a> = &'a [Term];

    #[inline(never)]
    fn read(&mut self, cp: &mut Engine) -> (Self::Read<'_>, Span) {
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

/// So many terms that only the blocks that have changed are read.
pub(super) struct Tree {
    terms: Box<[Term]>,
    spans: Spans,
    wide: Vec<Term>,
}

/// The three numbers of a [`Span`].
pub(super) type Spans = Blocks<3, 2>;

impl Tree {
    pub(super) fn new(cp: &mut Engine, terms: Vec<Term>) -> Tree {
        Tree { spans: Spans::new(cp, terms.len()), terms: terms.into(), wide: Vec::new() }
    }
}

/// Makes the terms of a [`Tree`] mark their blocks, and wake its reader.
pub(super) fn watch_blocks(cp: &mut Engine, spans: Spans, terms: &[Term], reader: Closure) {
    spans.watch(cp, reader, |cp, at, mark| terms[at].0.watch(cp, Event::Bounds, mark.into()));
}

impl Terms for Tree {
    type Read<'a> = &'a mut Tree;

    fn blocks(&self) -> Option<Spans> {
        Some(self.spans)
    }

    fn read(&mut self, cp: &mut Engine) -> (Self::Read<'_>, Span) {
        self.spans.refresh(cp, |cp, at| {
            let Span { least, width, widest } = Span::default().with(cp, self.terms[at]);
            [least, width, widest]
        });
        let [least, width, widest] = self.spans.total(cp);
        (self, Span { least, width, widest })
    }
}

impl Visit for &mut Tree {
    fn wider_than(&mut self, cp: &Engine, limit: i64) -> (&[Term], i64) {
        self.wide.clear();
        let mut from = 0;
        while let Some(block) = self.spans.find(cp, from, |[.., widest]| widest > limit) {
            from = block.end;
            self.wide.extend(&self.terms[block]);
        }
        (&self.wide, limit)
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
