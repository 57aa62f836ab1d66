//! What a propagator must do, and what it can see.

use std::fmt;

use microcp::kernel::{self, Outcome};

use crate::domains::{Domains, IntVar, Moment, Predicate, Reason};

/// A propagator that can say why.
///
/// It must fail, at the latest, when its variables are fixed and break its constraint. It runs
/// again if it moves a bound that it watches, so it need not reach its own fixpoint.
pub trait Propagator: 'static {
    /// Tightens bounds.
    fn propagate(&mut self, state: &mut State) -> Outcome;

    /// Adds to `reason` predicates that held in `past`, and that with the constraint imply `inferred`.
    ///
    /// Only a propagator that calls [`State::infer_lazily`] needs this, and gets back its `hint`.
    /// `inferred` may be weaker than what it set, and a weaker reason then teaches more.
    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let _ = (past, inferred, hint, reason);
        unreachable!("a propagator that infers lazily must implement `explain`")
    }
}

/// The present bounds, for a propagator to read and to tighten.
pub struct State<'a> {
    pub(crate) domains: &'a mut Domains,
    pub(crate) kernel: &'a mut kernel::Engine,
    pub(super) propagator: u32,
}

/// The bounds as they were just before an inference.
pub struct Past<'a> {
    pub(crate) domains: &'a Domains,
    pub(crate) moment: Moment,
}

impl State<'_> {
    /// The least value of `x`.
    #[inline(always)]
    pub fn min(&self, x: IntVar) -> i64 {
        self.domains.min(x)
    }

    /// The greatest value of `x`.
    #[inline(always)]
    pub fn max(&self, x: IntVar) -> i64 {
        self.domains.max(x)
    }

    /// The value of `x`, once it is the only one.
    #[inline(always)]
    pub fn value(&self, x: IntVar) -> Option<i64> {
        Some(self.min(x)).filter(|&min| min == self.max(x))
    }

    /// Whether a predicate is true for certain.
    #[inline(always)]
    pub fn holds(&self, predicate: Predicate) -> bool {
        self.domains.holds(predicate)
    }

    /// Makes a predicate true, because those of `reason` are. It fails if the predicate is false.
    #[inline]
    pub fn infer(
        &mut self,
        predicate: Predicate,
        reason: impl IntoIterator<Item = Predicate>,
    ) -> Outcome {
        if self.holds(predicate) {
            return Ok(());
        }
        let reason = self.domains.state(reason);
        self.domains.raise(predicate, reason)
    }

    /// As [`infer`](Self::infer), but [`Propagator::explain`] gives the reason, if it is ever needed.
    #[inline]
    pub fn infer_lazily(&mut self, predicate: Predicate, hint: u32) -> Outcome {
        self.domains.raise(predicate, Reason::Lazy(self.propagator, hint))
    }

    /// Fails, because the predicates of `reason` are true and cannot all be.
    pub fn fail(&mut self, reason: impl IntoIterator<Item = Predicate>) -> Outcome {
        self.infer(Predicate::FALSE, reason)
    }

    /// The predicate that is the present lower bound of `x`.
    #[inline(always)]
    pub(crate) fn lower_bound(&self, x: IntVar) -> Predicate {
        x.side.at_least(self.domains.lower(x.side))
    }

    /// The two predicates that are the present bounds of `x`.
    pub(crate) fn bounds(&self, x: IntVar) -> [Predicate; 2] {
        [self.lower_bound(x), self.lower_bound(-x)]
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, work: usize) {
        self.domains.work += work as u64;
    }
}

impl Past<'_> {
    /// The least value that `x` had.
    #[inline(always)]
    pub fn min(&self, x: IntVar) -> i64 {
        self.domains.lower_before(x.side, self.moment) + x.offset
    }

    /// The greatest value that `x` had.
    #[inline(always)]
    pub fn max(&self, x: IntVar) -> i64 {
        -self.min(-x)
    }

    /// Whether a predicate was true for certain.
    #[inline(always)]
    pub fn held(&self, predicate: Predicate) -> bool {
        self.domains.lower_before(predicate.side, self.moment) >= predicate.bound
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("State").finish_non_exhaustive()
    }
}

impl fmt::Debug for Past<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Past").finish_non_exhaustive()
    }
}
