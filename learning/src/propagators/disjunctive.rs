//! What sets of tasks say about a machine that runs one at a time.
//!
//! A Boolean orders each pair of tasks, and its two precedences enforce the constraint. They miss
//! what only several tasks together imply, which these rules find (Carlier and Pinson, 1989):
//!
//! - **Overload.** The tasks within a window must fit in it.
//! - **Edge finding.** A task that would not fit in with them, and cannot go first, follows them all.
//! - **Predecessors.** A task starts after the work of all that come before it.
//!
//! Reasons name the window, and not the tasks' own bounds (Vilím, 2005). The rules raise starts;
//! on a mirror image of time they lower ends.

use microcp::kernel::Outcome;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Propagator, State};

/// A task, with its bounds at the start of a run.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) number: usize,
    pub(super) start: IntVar,
    pub(super) duration: i64,
    pub(super) release: i64,
    pub(super) deadline: i64,
}

pub(crate) struct EdgeFinding {
    /// By falling release.
    tasks: Vec<Task>,
    /// `before[j][i]` says that task `i` ends before task `j` starts.
    before: Vec<Vec<Predicate>>,
}

impl Task {
    fn within(self, from: i64, to: i64) -> [Predicate; 2] {
        [self.start.at_least(from), self.start.at_most(to - self.duration)]
    }
}

impl EdgeFinding {
    /// Each task is a start and its least duration. The durations add up to no more than 2⁶⁰.
    pub(crate) fn new(
        tasks: impl Iterator<Item = (IntVar, i64)>,
        before: Vec<Vec<Predicate>>,
    ) -> EdgeFinding {
        let task =
            |(number, (start, duration))| Task { number, start, duration, release: 0, deadline: 0 };
        EdgeFinding { tasks: tasks.enumerate().map(task).collect(), before }
    }

    fn find_edges(&self, state: &mut State, end: i64) -> Outcome {
        let inside =
            |count: usize| self.tasks[..count].iter().filter(move |task| task.deadline <= end);
        // The longest task so far that may end after the window, and is not yet known to.
        let (mut work, mut longest) = (0, None::<&Task>);
        for (count, task) in (1..).zip(&self.tasks).filter(|(_, task)| task.release < end) {
            if task.deadline <= end {
                work += task.duration;
            } else if longest.is_none_or(|longest| task.duration > longest.duration)
                && inside(count).any(|other| !state.holds(self.before[task.number][other.number]))
            {
                longest = Some(task);
            }
            let excess = task.release + work - end - 1;
            if excess >= 0 && work > 0 {
                return state
                    .fail(inside(count).flat_map(|each| each.within(task.release, end + excess)));
            }
            let Some(last) = longest.filter(|last| excess + last.duration >= 0) else {
                continue;
            };
            let window = inside(count)
                .flat_map(|each| each.within(task.release, end + excess + last.duration));
            let window = window.chain([last.start.at_least(task.release)]);
            let orders = inside(count).map(|other| self.before[last.number][other.number]);
            state.infer_all(orders, window)?;
            longest = None;
        }
        Ok(())
    }

    fn follow_predecessors(&self, state: &mut State, task: &Task) -> Outcome {
        let before = |other: &Task| self.before[task.number][other.number];
        let (mut work, mut best) = (0, (task.release, 0));
        for (count, other) in (1..).zip(&self.tasks).filter(|(_, other)| state.holds(before(other)))
        {
            work += other.duration;
            if other.release + work > best.0 {
                best = (other.release + work, count);
            }
        }
        let Some(first) = self.tasks[..best.1].last() else {
            return Ok(());
        };
        let predecessors = self.tasks[..best.1].iter().filter(|other| state.holds(before(other)));
        let reason: Vec<_> = predecessors
            .flat_map(|other| [before(other), other.start.at_least(first.release)])
            .collect();
        state.infer(task.start.at_least(best.0), reason)
    }
}

impl Propagator for EdgeFinding {
    fn name(&self) -> &'static str {
        "edge_finding"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        state.spend(3 * self.tasks.len().pow(2));
        for task in &mut self.tasks {
            (task.release, task.deadline) =
                (state.min(task.start), state.max(task.start) + task.duration);
        }
        self.tasks.sort_by_key(|task| -task.release);
        self.tasks.iter().try_for_each(|task| self.find_edges(state, task.deadline))?;
        self.tasks.iter().try_for_each(|task| self.follow_predecessors(state, task))
    }
}
