//! The nogoods that are worth telling other threads and later searches: those of few levels, on the variables that all have.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::domains::Predicate;
use crate::parameters::Parameters;

/// Predicates that cannot all hold, and their glue.
pub(crate) type Nogood = (Box<[Predicate]>, u32);

/// Those that one engine has yet to send.
#[derive(Default)]
pub(crate) struct Outbox {
    /// Every thread loads the same variables, so many. With none, nothing is kept.
    pub(crate) common_variables: usize,
    pub(crate) nogoods: Vec<Nogood>,
}

/// The nogoods of one turn.
pub(crate) struct Batch {
    pub(crate) nogoods: Vec<Nogood>,
    /// They hold only of solutions that cost less than this.
    pub(crate) best: Option<i64>,
    /// They rest on no assumption and on no listed solution, so they outlast their search.
    pub(crate) is_general: bool,
    /// The thread that learned them, if it is still running.
    pub(crate) thread: Option<usize>,
}

/// The latest batches, numbered from the first that was ever sent.
#[derive(Default)]
pub(crate) struct SharedNogoods {
    batches: VecDeque<Arc<Batch>>,
    first: usize,
    nogoods: usize,
}

impl Outbox {
    #[inline]
    pub(super) fn consider(&mut self, nogood: &[Predicate], glue: u32, parameters: &Parameters) {
        let is_common = |each: &Predicate| each.side.variable() < self.common_variables;
        if u64::from(glue) <= parameters.shared_glue
            && nogood.len() <= parameters.shared_length
            && nogood.iter().all(is_common)
        {
            self.nogoods.push((nogood.into(), glue));
        }
    }
}

impl SharedNogoods {
    /// Adds a batch, and drops the oldest while there are over `most` nogoods.
    pub(crate) fn push(&mut self, batch: Batch, most: usize) {
        self.nogoods += batch.nogoods.len();
        self.batches.push_back(batch.into());
        while self.nogoods > most
            && let Some(oldest) = self.batches.pop_front()
        {
            (self.first, self.nogoods) = (self.first + 1, self.nogoods - oldest.nogoods.len());
        }
    }

    /// The batches from number `next` on, which it moves past them.
    pub(crate) fn read(&self, next: &mut usize) -> Vec<Arc<Batch>> {
        let start = std::mem::replace(next, self.first + self.batches.len());
        self.batches.range(start.saturating_sub(self.first)..).cloned().collect()
    }

    /// Between two searches, drops the batches that only the first could use.
    pub(crate) fn keep_general(&mut self) {
        let batches = std::mem::take(self).batches.into_iter().filter_map(Arc::into_inner);
        for batch in batches.filter(|batch| batch.is_general) {
            self.push(Batch { thread: None, ..batch }, usize::MAX);
        }
    }
}
