//! What a propagator must do, and what it can see.

use std::fmt;

use microcp::kernel::{self, Outcome};

use super::alarm::Alarm;
use super::posted::Context;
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
        unreachable!("`{}` infers lazily, and so must implement `explain`", self.name())
    }

    /// What statistics and the checking mode call it. Unless it says otherwise, that is its type.
    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }

    /// How many *cells* it needs: numbers that start at 0, and that backtracking restores.
    ///
    /// It is asked once, when it is posted. [`State::get`] and [`State::set`] reach them.
    fn cells(&self) -> usize {
        0
    }

    /// The arithmetic behind a lazy inference, by which the engine cuts cycles short. Only built-in propagators can give it.
    #[doc(hidden)]
    fn rule(&self, _past: &Past, _hint: u32) -> Option<super::Rule> {
        None
    }
}

/// The present bounds, for a propagator to read and to tighten.
pub struct State<'a> {
    pub(crate) domains: &'a mut Domains,
    pub(crate) kernel: &'a mut kernel::Engine,
    pub(super) context: &'a mut Context,
    pub(super) alarm: &'a Alarm,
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

    /// As [`infer`](Self::infer), for many predicates with one reason, which is kept only once.
    pub fn infer_all(
        &mut self,
        predicates: impl IntoIterator<Item = Predicate>,
        reason: impl IntoIterator<Item = Predicate>,
    ) -> Outcome {
        let mut predicates = predicates.into_iter();
        let Some(first) = predicates.find(|&each| !self.holds(each)) else {
            return Ok(());
        };
        let reason = self.domains.state(reason);
        [first].into_iter().chain(predicates).try_for_each(|each| self.domains.raise(each, reason))
    }

    /// As [`infer`](Self::infer), but [`Propagator::explain`] gives the reason, if it is ever needed.
    #[inline]
    pub fn infer_lazily(&mut self, predicate: Predicate, hint: u32) -> Outcome {
        self.domains.raise(predicate, Reason::Lazy(self.context.number, hint))
    }

    /// Fails, because the predicates of `reason` are true and cannot all be.
    pub fn fail(&mut self, reason: impl IntoIterator<Item = Predicate>) -> Outcome {
        self.infer(Predicate::FALSE, reason)
    }

    /// The place, in the list that this propagator watches, of another variable whose bounds may have changed.
    ///
    /// The first run hears of every place. A later one hears, once each, of those that have moved
    /// since they were last reported, whether by the search, by a propagator or by backtracking. So
    /// a copy of the bounds stays true if it is refreshed here, and so does what the
    /// [cells](Propagator::cells) hold. What a run leaves unread waits for the next.
    #[inline]
    pub fn next_change(&mut self) -> Option<usize> {
        self.domains.work += 2;
        self.context.changes.as_mut()?.next(self.kernel)
    }

    /// Reads one of this propagator's [cells](Propagator::cells), which count from 0.
    #[inline(always)]
    pub fn get(&self, cell: usize) -> i64 {
        self.kernel.get(self.context.cells.at(cell))
    }

    /// Writes one of this propagator's [cells](Propagator::cells), until the search backtracks.
    #[inline(always)]
    pub fn set(&mut self, cell: usize, value: i64) {
        self.kernel.set(self.context.cells.at(cell), value);
    }

    /// Lets a long run give way to a time limit or a stop: `state.yield_if_stopped()?`.
    ///
    /// That `Err` is no failure. The propagator runs again, from its start, if the search goes on.
    #[inline]
    pub fn yield_if_stopped(&mut self) -> Outcome {
        if !self.alarm.stop.is_requested() {
            return Ok(());
        }
        self.alarm.ringing.request();
        self.kernel.yield_if_stopped()
    }

    /// Says that this run has left bounds that it could move. From now on, a variable that the search
    /// is about to branch on is reported as a change.
    pub(crate) fn defer(&mut self) {
        self.context.has_deferred = true;
    }

    #[inline(always)]
    pub(crate) fn range(&self, x: IntVar) -> (i64, i64) {
        (self.min(x), self.max(x))
    }

    /// The present bounds, for giving a reason at once with the code that gives it lazily.
    pub(crate) fn past(&self) -> Past<'_> {
        Past { domains: self.domains, moment: self.domains.now() }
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

    /// The predicate that was the lower bound of `x`.
    pub(crate) fn lower_bound(&self, x: IntVar) -> Predicate {
        x.at_least(self.min(x))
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
