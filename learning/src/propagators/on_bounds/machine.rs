//! Overload, edge finding and detectable precedences, for a machine with too many tasks to order in pairs.
//!
//! The rules are those of `disjunctive.rs`, in `O(n log n)` by Vilím's Θ-Λ tree (*Global constraints
//! in scheduling*, 2007). They raise starts; on a mirror image of time they lower ends.

use std::cmp::Reverse;

use microcp::kernel::Outcome;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Past, Propagator, State};
use crate::propagators::disjunctive::Task;
use crate::propagators::support::{Notes, reached};

/// Before every time, with room to add all the durations.
const NEVER: i64 = i64::MIN / 2;

/// The total duration of some tasks, and the earliest that they can all be done.
/// The second of each pair counts one *optional* task as well, whichever adds the most.
#[derive(Clone, Copy)]
struct Node {
    work: [i64; 2],
    end: [i64; 2],
}

const ABSENT: Node = Node { work: [0; 2], end: [NEVER; 2] };

/// The root is at 1, and the leaves are the second half, by release.
struct Tree(Vec<Node>);

impl Tree {
    fn set(&mut self, leaf: usize, content: Node) {
        let mut node = self.0.len() / 2 + leaf;
        self.0[node] = content;
        while node > 1 {
            node /= 2;
            let (left, right) = (self.0[2 * node], self.0[2 * node + 1]);
            let after = |optional: usize| left.end[optional] + right.work[0];
            self.0[node] = Node {
                work: [
                    left.work[0] + right.work[0],
                    (left.work[1] + right.work[0]).max(left.work[0] + right.work[1]),
                ],
                end: [
                    right.end[0].max(after(0)),
                    right.end[1].max(after(1)).max(left.end[0] + right.work[1]),
                ],
            };
        }
    }

    /// The optional task that makes the end later.
    fn culprit(&self) -> usize {
        let (mut node, mut is_by_work) = (1, false);
        while node < self.0.len() / 2 {
            let (parent, left, right) = (self.0[node], self.0[2 * node], self.0[2 * node + 1]);
            let is_left = match is_by_work {
                true => parent.work[1] == left.work[1] + right.work[0],
                false => parent.end[1] == left.end[1] + right.work[0],
            };
            is_by_work |= !is_left && parent.end[1] != right.end[1];
            node = 2 * node + usize::from(!is_left);
        }
        node - self.0.len() / 2
    }
}

impl Task {
    fn node(self) -> Node {
        Node { work: [self.duration; 2], end: [self.release + self.duration; 2] }
    }
}

#[derive(Clone, Copy)]
enum Cause {
    /// The tasks that are due by this time do not fit.
    Overload(i64),
    /// This task does not fit in with those that are due by that time.
    Edge(usize, i64),
    /// This task follows all that must start before it can end.
    Predecessors(usize),
}

pub(crate) struct Machine {
    /// A start and a least duration, which is positive. The durations add up to no more than 2⁶⁰.
    tasks: Vec<(IntVar, i64)>,
    notes: Notes<Cause>,
}

impl Machine {
    pub(crate) fn new(tasks: Vec<(IntVar, i64)>) -> Machine {
        Machine { tasks, notes: Notes::new() }
    }

    fn by_release(&self, min: impl Fn(IntVar) -> i64) -> Vec<Task> {
        let task = |(number, &(start, duration)): (usize, &(IntVar, i64))| Task {
            number,
            start,
            duration,
            release: min(start),
            deadline: duration - min(-start),
        };
        let mut tasks = Vec::from_iter(self.tasks.iter().enumerate().map(task));
        tasks.sort_by_key(|task| task.release);
        tasks
    }

    /// Fills the tree as it goes.
    fn follow_predecessors(
        &mut self,
        state: &mut State,
        tasks: &[Task],
        tree: &mut Tree,
    ) -> Outcome {
        let latest = |leaf: usize| tasks[leaf].deadline - tasks[leaf].duration;
        let mut waiting = sorted(tasks, |task| Reverse(task.deadline - task.duration));
        for leaf in sorted(tasks, |task| task.release + task.duration) {
            state.yield_if_stopped()?;
            let (task, end) = (tasks[leaf], tasks[leaf].release + tasks[leaf].duration);
            while let Some(other) = waiting.pop_if(|other| latest(*other) < end) {
                tree.set(other, tasks[other].node());
            }
            let is_among = latest(leaf) < end;
            if is_among {
                tree.set(leaf, ABSENT);
            }
            self.notes.infer(
                state,
                task.start.at_least(tree.0[1].end[0]),
                Cause::Predecessors(task.number),
            )?;
            if is_among {
                tree.set(leaf, task.node());
            }
        }
        waiting.into_iter().for_each(|leaf| tree.set(leaf, tasks[leaf].node()));
        Ok(())
    }

    /// Starts with every task in the tree.
    fn find_edges(&mut self, state: &mut State, tasks: &[Task], tree: &mut Tree) -> Outcome {
        for leaf in sorted(tasks, |task| Reverse(task.deadline)) {
            state.yield_if_stopped()?;
            let (due, Node { work, end }) = (tasks[leaf].deadline, tasks[leaf].node());
            if tree.0[1].end[0] > due {
                return self.notes.infer(state, Predicate::FALSE, Cause::Overload(due));
            }
            while tree.0[1].end[1] > due {
                let last = tree.culprit();
                let inferred = tasks[last].start.at_least(tree.0[1].end[0]);
                self.notes.infer(state, inferred, Cause::Edge(tasks[last].number, due))?;
                tree.set(last, ABSENT);
            }
            tree.set(leaf, Node { work: [0, work[1]], end: [NEVER, end[1]] });
        }
        Ok(())
    }
}

fn sorted<Key: Ord>(tasks: &[Task], key: impl Fn(&Task) -> Key) -> Vec<usize> {
    let mut leaves = Vec::from_iter(0..tasks.len());
    leaves.sort_by_cached_key(|&leaf| key(&tasks[leaf]));
    leaves
}

/// The fewest of the last tasks that keep the machine busy until `end`, from their first release or
/// from `from` if that is sooner. With them comes the earliest release that would do.
fn crowd(tasks: &[Task], from: Option<i64>, end: i64) -> (&[Task], i64) {
    let (mut first, mut work, mut release) = (tasks.len(), 0, from.unwrap_or(NEVER));
    while release + work < end {
        first -= 1;
        work += tasks[first].duration;
        release = tasks[first].release.min(from.unwrap_or(i64::MAX));
    }
    (&tasks[first..], end - work)
}

impl Propagator for Machine {
    fn name(&self) -> &'static str {
        "machine"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let (tasks, leaves) =
            (self.by_release(|x| state.min(x)), self.tasks.len().next_power_of_two());
        state.spend(10 * tasks.len() * (1 + leaves.ilog2() as usize));
        let mut tree = Tree(vec![ABSENT; 2 * leaves]);
        self.follow_predecessors(state, &tasks, &mut tree)?;
        self.find_edges(state, &tasks, &mut tree)
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let cause = *self.notes.get(hint);
        // The latest start with which another task counts.
        let latest = |task: &Task| match cause {
            Cause::Overload(due) | Cause::Edge(_, due) => due - task.duration,
            Cause::Predecessors(own) => past.min(self.tasks[own].0) + self.tasks[own].1 - 1,
        };
        let mut tasks = self.by_release(|x| past.min(x));
        tasks.retain(|task| match cause {
            Cause::Edge(own, _) | Cause::Predecessors(own) if own == task.number => false,
            _ => task.deadline - task.duration <= latest(task),
        });
        let mut blame =
            |from, end| {
                let (crowd, release) = crowd(&tasks, from, end);
                reason.extend(crowd.iter().flat_map(|task| {
                    [task.start.at_least(release), task.start.at_most(latest(task))]
                }));
                release
            };
        match cause {
            Cause::Overload(due) => _ = blame(None, due + 1),
            Cause::Edge(own, due) => {
                let (start, duration) = self.tasks[own];
                blame(None, reached(start, inferred));
                let release = blame(Some(past.min(start)), due + 1 - duration);
                reason.push(start.at_least(release));
            }
            Cause::Predecessors(own) => {
                blame(None, reached(self.tasks[own].0, inferred));
                reason.push(past.lower_bound(self.tasks[own].0));
            }
        }
    }
}
