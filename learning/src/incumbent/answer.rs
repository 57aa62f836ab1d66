//! What a search tells its user.

use std::time::Duration;

use microcp::search::{Decision, Solution, Statistics, Status, Summary};

/// Where a search stands, just after it has found a solution or proved a bound.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the call that started the search.
    pub elapsed: Duration,
    /// The value of the objective in the best solution so far.
    pub objective: Option<i64>,
    /// No solution has a better objective than this. A model with no objective has no bound.
    pub bound: Option<i64>,
    /// Of several objectives in order of importance, the one that these figures are of. The first is 0.
    pub level: usize,
    /// The name of the worker that made the progress.
    pub worker: String,
    /// Its thread. The first is 0.
    pub thread: usize,
}

/// The result of an [`Optimizer`](crate::Optimizer)'s search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// How it ended. It is [`Optimal`](Status::Optimal) only if the solution meets the bound.
    pub status: Status,
    /// The last solution that was delivered, which is the best.
    pub solution: Option<Solution>,
    /// No solution that agrees with the assumptions has a better objective than this.
    ///
    /// There is none if the model has no objective, or was proved to have no solution.
    pub bound: Option<i64>,
    /// Of several objectives, the one that the bound is of: the first that was not proved optimal, or else the last that was searched.
    pub level: usize,
    /// If it is [`Unsatisfiable`](Status::Unsatisfiable): some of the assumptions that cannot all hold.
    ///
    /// It is empty if the model was found to have no solution at all.
    pub core: Vec<Decision>,
    /// The effort of all the workers.
    pub statistics: Statistics,
    /// The part that each of them had, by thread.
    pub workers: Vec<WorkerSummary>,
}

/// What one worker did on one thread.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkerSummary {
    /// Its name.
    pub name: String,
    /// Its thread. The first is 0.
    pub thread: usize,
    /// The turns that it had.
    pub turns: u64,
    /// The time that those took. The first worker to use an engine also loads it.
    pub time: Duration,
    /// The solutions that it delivered.
    pub solutions: u64,
    /// The times that it improved the bound.
    pub bounds: u64,
}

pub(super) fn gap(objective: i64, bound: i64) -> f64 {
    objective.abs_diff(bound) as f64 / objective.unsigned_abs().max(1) as f64
}

impl Progress {
    /// How far the objective may be from the optimum, as [`Answer::gap`] measures it.
    pub fn gap(&self) -> Option<f64> {
        Some(gap(self.objective?, self.bound?))
    }
}

impl Answer {
    /// The value in the solution of the objective that the bound is of.
    pub fn objective(&self) -> Option<i64> {
        Some(self.solution.as_ref()?.objective()?.value())
    }

    /// How far the objective may be from the optimum: `|objective − bound| ÷ max(|objective|, 1)`.
    pub fn gap(&self) -> Option<f64> {
        Some(gap(self.objective()?, self.bound?))
    }

    /// That of a search which a limit ended before it began.
    pub(crate) fn unknown() -> Answer {
        let (solution, bound, level, core, statistics, workers) = Default::default();
        Answer { status: Status::Unknown, solution, bound, level, core, statistics, workers }
    }

    /// The answer of a later search, with the effort of this one too.
    pub(crate) fn followed_by(self, mut later: Answer) -> Answer {
        later.statistics = later.statistics + self.statistics;
        for earlier in self.workers {
            let sum = summary_of(&mut later.workers, &earlier.name, earlier.thread);
            (sum.turns, sum.time) = (sum.turns + earlier.turns, sum.time + earlier.time);
            sum.solutions += earlier.solutions;
            sum.bounds += earlier.bounds;
        }
        later
    }

    pub(crate) fn into_summary(self) -> Summary {
        Summary::new(self.status, self.solution, self.statistics)
    }
}

/// The summary of a worker, which is added if the list has none.
pub(crate) fn summary_of<'a>(
    summaries: &'a mut Vec<WorkerSummary>,
    name: &str,
    thread: usize,
) -> &'a mut WorkerSummary {
    let found = summaries.binary_search_by_key(&(thread, name), |it| (it.thread, &it.name));
    let place = found.unwrap_or_else(|place| {
        summaries.insert(place, WorkerSummary { name: name.into(), thread, ..Default::default() });
        place
    });
    &mut summaries[place]
}
