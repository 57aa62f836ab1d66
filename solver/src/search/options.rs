//! How a tree is explored, and for how long.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::{Decision, Restarts, Solution};
use crate::kernel::Stop;

/// The order in which a tree is explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Controller {
    /// Left to right.
    #[default]
    DepthFirst,
    /// The paths with no right branch, then those with one, and so on (Harvey and Ginsberg, 1995).
    ///
    /// To enumerate each solution once, the goal must make the same choices every time. A goal under
    /// [`once`](super::once) is searched depth first, and counts for no discrepancy.
    LimitedDiscrepancy,
}

type Fragment = dyn Fn(u64, &Solution) -> Vec<Decision> + Send + Sync;

#[derive(Clone)]
pub(super) struct Neighbourhoods {
    pub(super) rounds: u64,
    pub(super) failures: u64,
    pub(super) fragment: Arc<Fragment>,
}

impl fmt::Debug for Neighbourhoods {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Neighbourhoods")
            .field("rounds", &self.rounds)
            .field("failures", &self.failures)
            .finish_non_exhaustive()
    }
}

/// How to search. The default is depth first, through the whole tree.
#[derive(Clone, Debug, Default)]
#[must_use = "each method returns new options, for a solver to search with"]
pub struct Options {
    pub(super) solutions: Option<u64>,
    pub(super) failures: Option<u64>,
    pub(super) time: Option<Duration>,
    pub(super) stop: Option<Stop>,
    pub(super) controller: Controller,
    pub(super) restarts: Option<Restarts>,
    pub(super) neighbourhoods: Option<Neighbourhoods>,
}

impl Options {
    /// All solutions, or the best if the model has an objective.
    pub fn new() -> Options {
        Options::default()
    }

    /// The first solution.
    pub fn first_solution() -> Options {
        Options::new().solution_limit(1)
    }

    /// Stops after this many solutions.
    pub fn solution_limit(self, solutions: u64) -> Options {
        Options { solutions: Some(solutions), ..self }
    }

    /// Stops once a thread has had this many failures.
    pub fn failure_limit(self, failures: u64) -> Options {
        Options { failures: Some(failures), ..self }
    }

    /// Stops after this much wall time, even in the middle of a propagation.
    ///
    /// The time counts from the start of the search: [`Solver::new`](super::Solver::new) is not in it.
    /// With [`solve_in_parallel`](super::solve_in_parallel), it counts from that call.
    pub fn time_limit(self, time: Duration) -> Options {
        Options { time: Some(time), ..self }
    }

    /// Stops when any thread requests it through `stop`.
    pub fn stop_on(self, stop: Stop) -> Options {
        Options { stop: Some(stop), ..self }
    }

    /// Explores in another order.
    pub fn controller(self, controller: Controller) -> Options {
        Options { controller, ..self }
    }

    /// Restarts, which helps a goal that learns or draws at random.
    ///
    /// Without an objective, the run that finds a solution is the last, so that none comes twice.
    pub fn restarts(self, restarts: Restarts) -> Options {
        Options { restarts: Some(restarts), ..self }
    }

    /// Large neighbourhood search, once there is a solution to a model with an objective.
    ///
    /// Each of `rounds` rounds imposes the decisions that `fragment` picks, from the number of the round
    /// and the best solution, and searches the rest for up to `failures` failures.
    ///
    /// It may own state, such as a random generator. Threads and clones of the options share that, in turn.
    pub fn neighbourhoods(
        self,
        rounds: u64,
        failures: u64,
        fragment: impl FnMut(u64, &Solution) -> Vec<Decision> + Send + 'static,
    ) -> Options {
        let fragment = Mutex::new(fragment);
        let fragment = move |round, best: &Solution| {
            fragment.lock().unwrap_or_else(PoisonError::into_inner)(round, best)
        };
        Options {
            neighbourhoods: Some(Neighbourhoods { rounds, failures, fragment: Arc::new(fragment) }),
            ..self
        }
    }

    /// Whether the search is one depth-first pass, which threads can share out.
    pub(super) fn is_single_pass(&self) -> bool {
        self.controller == Controller::DepthFirst
            && self.restarts.is_none()
            && self.neighbourhoods.is_none()
    }
}
