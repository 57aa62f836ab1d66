//! Literals: the predicates that some clause mentions, under a short name.
//!
//! A clause is read far more often than it is written, so it holds four-byte literals whose truth
//! is one byte away. A predicate gets a literal when a clause first needs it, and loses it with
//! the last. A variable with a billion values thus pays only for the bounds that conflicts were about.

use std::ops::Not;

use super::{Predicate, Side};

/// Twice the number of an *atom*, plus one for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(pub(crate) u32);

impl Literal {
    pub(crate) const TRUE: Literal = Literal(0);
    pub(crate) const FALSE: Literal = Literal(1);

    pub(crate) fn of(atom: usize) -> Literal {
        Literal(2 * atom as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn atom(self) -> usize {
        self.index() / 2
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Truth {
    Open,
    True,
    False,
}

#[derive(Clone, Copy)]
struct Meaning {
    bound: i64,
    side: Side,
    /// Its variable has two values, and so no other atom.
    is_alone: bool,
    /// A constraint of the problem needs it, so it stays when the nogoods go.
    is_pinned: bool,
}

/// `literal` means `x ≥ bound`.
#[derive(Clone, Copy)]
struct Rung {
    bound: i64,
    literal: Literal,
}

/// The place of the first rung above a bound.
#[inline(always)]
fn first_above(ladder: &[Rung], bound: i64) -> usize {
    // A variable with few values mostly has a rung for each.
    match ladder {
        [] => 0,
        [first, .., last] if last.bound - first.bound >= ladder.len() as i64 => {
            ladder.partition_point(|rung| rung.bound <= bound)
        }
        [first, ..] => (bound + 1 - first.bound).clamp(0, ladder.len() as i64) as usize,
    }
}

#[derive(Default)]
pub(crate) struct Literals {
    truth: Vec<Truth>,
    meanings: Vec<Meaning>,
    /// For each variable, its literals by rising bound.
    ladders: Vec<Vec<Rung>>,
    /// The true literals, in the order that they became so.
    pub(crate) assigned: Vec<Literal>,
    /// Literals that were true when made, and so have no place in that order.
    late: Vec<Literal>,
    free: Vec<Literal>,
}

impl Literals {
    pub(super) fn add_variable(&mut self) {
        self.ladders.push(Vec::new());
    }

    /// One more than the greatest index of a literal.
    pub(crate) fn len(&self) -> usize {
        self.truth.len()
    }

    #[inline(always)]
    pub(crate) fn truth(&self, literal: Literal) -> Truth {
        self.truth[literal.index()]
    }

    /// That of each literal, by its index.
    #[inline(always)]
    pub(crate) fn truths(&self) -> &[Truth] {
        &self.truth
    }

    #[inline(always)]
    pub(crate) fn meaning(&self, literal: Literal) -> Predicate {
        let Meaning { side, bound, .. } = self.meanings[literal.index()];
        side.at_least(bound)
    }

    #[inline(always)]
    pub(super) fn is_alone(&self, literal: Literal) -> bool {
        self.meanings[literal.index()].is_alone
    }

    pub(crate) fn pin(&mut self, literal: Literal) {
        self.meanings[literal.index() & !1].is_pinned = true;
    }

    #[inline]
    pub(crate) fn find(&self, predicate: Predicate) -> Option<Literal> {
        let is_negated = predicate.side.is_negated();
        let bound = if is_negated { (!predicate).bound } else { predicate.bound };
        let ladder = &self.ladders[predicate.side.variable()];
        let rung = ladder.get(first_above(ladder, bound - 1)).filter(|rung| rung.bound == bound)?;
        Some(if is_negated { !rung.literal } else { rung.literal })
    }

    /// Names a predicate that has no literal yet.
    pub(super) fn make(&mut self, predicate: Predicate, truth: Truth, is_alone: bool) -> Literal {
        let is_negated = predicate.side.is_negated();
        let rising = if is_negated { !predicate } else { predicate };
        let atom = self.free.pop().unwrap_or(Literal(self.len() as u32));
        let meaning =
            |Predicate { side, bound }| Meaning { bound, side, is_alone, is_pinned: is_alone };
        self.truth.resize(self.len().max(atom.index() + 2), Truth::Open);
        self.meanings.resize(self.len(), meaning(rising));
        self.meanings[atom.index()..][..2].copy_from_slice(&[rising, !rising].map(meaning));
        let ladder = &mut self.ladders[rising.side.variable()];
        let place = ladder.partition_point(|rung| rung.bound < rising.bound);
        ladder.reserve_exact(usize::from(ladder.is_empty()));
        ladder.insert(place, Rung { bound: rising.bound, literal: atom });

        let literal = if is_negated { !atom } else { atom };
        self.mark(literal, Truth::Open, Truth::Open);
        if truth != Truth::Open {
            let holding = if truth == Truth::True { literal } else { !literal };
            self.mark(holding, Truth::True, Truth::False);
            self.late.push(holding);
        }
        literal
    }

    #[inline(always)]
    fn mark(&mut self, literal: Literal, its: Truth, opposite: Truth) {
        self.truth[literal.index()] = its;
        self.truth[(!literal).index()] = opposite;
    }

    #[inline(always)]
    pub(super) fn assign(&mut self, literal: Literal) {
        self.mark(literal, Truth::True, Truth::False);
        self.assigned.push(literal);
    }

    /// Assigns the literals that a bound passes as it rises from `old` to `new`.
    #[inline]
    pub(super) fn climb(&mut self, side: Side, old: i64, new: i64) {
        let (above, up_to) = if side.is_negated() { (-new, -old) } else { (old, new) };
        let ladder = &self.ladders[side.variable()];
        for rung in
            ladder[first_above(ladder, above)..].iter().take_while(|rung| rung.bound <= up_to)
        {
            let literal = Literal(rung.literal.0 ^ (side.0 & 1));
            self.truth[literal.index()] = Truth::True;
            self.truth[(!literal).index()] = Truth::False;
            self.assigned.push(literal);
        }
    }

    /// Opens all but the first `kept` literals, once the bounds have gone back to `lower`.
    #[inline]
    pub(super) fn undo(&mut self, kept: usize, lower: &[i64], mut opened: impl FnMut(Literal)) {
        let Literals { truth, meanings, assigned, late, .. } = self;
        let is_undone = |literal: &mut Literal| {
            let Meaning { side, bound, .. } = meanings[literal.index()];
            lower[side.index()] < bound
        };
        assigned.extend(late.extract_if(.., is_undone));
        for &literal in &assigned[kept..] {
            truth[literal.index() & !1..][..2].fill(Truth::Open);
            opened(literal);
        }
        assigned.truncate(kept);
    }

    /// Forgets the order of the true literals, which will never be undone.
    pub(super) fn settle(&mut self) {
        self.assigned.clear();
        self.late.clear();
    }

    /// At the root, frees the atoms that nothing needs. One that is free reads as true, so that no search picks it.
    pub(crate) fn sweep(&mut self, is_used: impl Fn(usize) -> bool) {
        let Literals { truth, meanings, ladders, free, .. } = self;
        for ladder in ladders {
            ladder.retain(|&Rung { literal, .. }| {
                let is_kept = meanings[literal.index()].is_pinned || is_used(literal.atom());
                if !is_kept {
                    truth[literal.index()..][..2].fill(Truth::True);
                    free.push(literal);
                }
                is_kept
            });
        }
    }
}
