//! The solutions of a search, whichever thread finds them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Options, Solution, Statistics, Status, Summary};
use crate::kernel::{Informer, Stop};
use crate::model::ObjectiveValue;

pub(super) struct Incumbent<F: ?Sized> {
    pub(super) stop: Stop,
    /// Carries each better value of the objective to every thread.
    pub(super) bounds: Informer<ObjectiveValue>,
    limit: u64,
    /// Whether threads search the same tree, so that only one of them may enumerate it.
    is_race: bool,
    found: Mutex<Found<F>>,
}

struct Found<F: ?Sized> {
    count: u64,
    last: Option<Solution>,
    finder: Option<usize>,
    on_solution: F,
}

impl<F: FnMut(&Solution)> Incumbent<F> {
    pub(super) fn new(options: &Options, on_solution: F) -> Self {
        Incumbent {
            stop: Stop::new(),
            bounds: Informer::new(),
            limit: options.solutions.unwrap_or(u64::MAX),
            is_race: !options.is_single_pass(),
            found: Mutex::new(Found { count: 0, last: None, finder: None, on_solution }),
        }
    }

    pub(super) fn into_summary(self, is_complete: bool, statistics: Statistics) -> Summary {
        let Found { count, last, .. } =
            self.found.into_inner().unwrap_or_else(PoisonError::into_inner);
        Summary {
            status: Status::of(last.as_ref(), is_complete),
            solution: last,
            statistics: Statistics { solutions: count, ..statistics },
        }
    }
}

impl<F: FnMut(&Solution) + ?Sized> Incumbent<F> {
    /// Delivers a solution if it is new, and tells whether its thread should go on.
    pub(super) fn offer(&self, solution: Solution, thread: usize) -> bool {
        let mut found = self.lock();
        let objective = solution.objective;
        if found.count >= self.limit
            || self.is_race && objective.is_none() && *found.finder.get_or_insert(thread) != thread
        {
            return false;
        }
        if objective.is_none() || objective > found.last.as_ref().and_then(Solution::objective) {
            (found.on_solution)(&solution);
            found.last = Some(solution);
            found.count += 1;
            objective.into_iter().for_each(|objective| self.bounds.notify(objective));
        }
        if found.count >= self.limit {
            self.stop.request();
        }
        found.count < self.limit
    }

    pub(super) fn best(&self) -> Option<Solution> {
        self.lock().last.clone()
    }

    fn lock(&self) -> MutexGuard<'_, Found<F>> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
