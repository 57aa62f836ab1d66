//! Tasks on one machine.
//!
//! Each rule asks how early a set of tasks can end, which a Θ-tree answers in O(log n) as tasks come and
//! go. A set that cannot end by its deadline is an *overload*. A task starts after all that must begin before
//! it can end (*detectable precedences*), ends before the last start in a set that it cannot follow
//! (*not-last*), and follows a whole set whose deadline it would break (*edge finding*). The same rules in
//! mirrored time prune the other bounds.
//!
//! Vilím, *Global Constraints in Scheduling*, PhD thesis, Charles University, 2007.

use super::cumulative::post_timetable;
use super::support::{Effort, LONG, sorting};
use super::theta::ThetaTree;
use crate::fd::{Event, IntVar, MAX_VALUE};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts that of any two tasks, one ends before or when the other starts. No duration is negative.
///
/// A task of no duration may not lie strictly inside another either; [`cumulative`](super::cumulative)
/// with a capacity of 1 allows that. It applies overload checking, detectable precedences, not-first,
/// not-last and edge finding, each in O(n log n), which is less than bounds consistency. A long one in
/// which no duration can be 0 keeps a time-table, and [rations](super#long-constraints) these rules.
///
/// # Panics
/// If the lengths differ.
pub fn disjunctive(cp: &mut Engine, starts: &[IntVar], durations: &[IntVar]) -> Outcome {
    assert_eq!(starts.len(), durations.len(), "disjunctive needs as many durations as starts");
    durations.iter().try_for_each(|duration| duration.set_min(cp, 0))?;
    let n = starts.len();
    let mut machine = Machine {
        jobs: starts.iter().copied().zip(durations.iter().copied()).collect(),
        tasks: Vec::with_capacity(n),
        by_latest_start: Vec::with_capacity(n),
        order: Vec::with_capacity(n),
        tree: ThetaTree::new(n),
    };
    if n > LONG && durations.iter().all(|duration| duration.min(cp) > 0) {
        let run = move |cp: &mut Engine| {
            machine.propagate(cp).map(|()| sorting(n) + 8 * sorting(machine.tasks.len()))
        };
        let body = Effort::new(cp, n).ration(run);
        let (rules, one) = (cp.closure(Priority::LOW, body), IntVar::constant(1));
        return post_timetable(cp, (0..n).map(|i| [starts[i], durations[i], one]), one, rules);
    }
    let closure = cp.closure(Priority::LOW, move |cp| machine.propagate(cp));
    starts.iter().for_each(|start| start.watch(cp, Event::Bounds, closure));
    durations.iter().for_each(|duration| duration.watch(cp, Event::Min, closure));
    cp.schedule(closure);
    Ok(())
}

/// A task at its least duration, with the bounds that it had when the run began.
#[derive(Clone, Copy)]
struct Task {
    /// The task starts at `start + shift`, which lets one set of rules serve both directions of time.
    start: IntVar,
    shift: i64,
    duration: i64,
    earliest_start: i64,
    latest_start: i64,
}

impl Task {
    fn earliest_end(&self) -> i64 {
        self.earliest_start + self.duration
    }

    fn latest_end(&self) -> i64 {
        self.latest_start + self.duration
    }

    fn start_from(&self, cp: &mut Engine, time: i64) -> Outcome {
        if time > self.earliest_start { self.start.set_min(cp, time - self.shift) } else { Ok(()) }
    }

    fn end_by(&self, cp: &mut Engine, time: i64) -> Outcome {
        self.start.set_max(cp, time - self.duration - self.shift)
    }

    fn mirror(&mut self) {
        (self.earliest_start, self.latest_start) = (-self.latest_end(), -self.earliest_end());
        (self.start, self.shift) = (-self.start, -self.duration);
    }
}

struct Machine {
    /// Start and duration.
    jobs: Vec<(IntVar, IntVar)>,
    /// By earliest start, so that an index is a leaf of the tree.
    tasks: Vec<Task>,
    by_latest_start: Vec<usize>,
    order: Vec<usize>,
    tree: ThetaTree,
}

impl Machine {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        self.tasks.clear();
        self.tasks.extend(self.jobs.iter().map(|&(start, duration)| {
            let (earliest_start, latest_start) = start.bounds(cp);
            Task { start, shift: 0, duration: duration.min(cp), earliest_start, latest_start }
        }));
        // More work than fits the range of values would overflow the tree.
        if self.tasks.iter().fold(0, |work, task| task.duration.saturating_add(work))
            > 3 * MAX_VALUE
        {
            return Err(Fail);
        }
        self.limit_durations(cp)?;
        cp.yield_if_stopped()?;
        self.drop_loners();
        self.apply_rules(cp)?;
        self.tasks.iter_mut().for_each(Task::mirror);
        self.tasks.sort_unstable_by_key(|task| task.earliest_start);
        self.apply_rules(cp)
    }

    /// A task must end by the start of each one that cannot come before it.
    fn limit_durations(&mut self, cp: &mut Engine) -> Outcome {
        if self.jobs.iter().all(|job| job.1.is_fixed(cp)) {
            return Ok(());
        }
        let tasks = &self.tasks;
        sort_by(&mut self.by_latest_start, tasks, |task| -task.latest_start);
        sort_by(&mut self.order, tasks, Task::earliest_end);
        // The two least latest starts among the tasks that cannot come before the one at hand.
        let mut least = [(i64::MAX, usize::MAX); 2];
        for &i in &self.by_latest_start {
            while let Some(j) =
                self.order.pop_if(|j| tasks[*j].earliest_end() > tasks[i].latest_start)
            {
                let new = (tasks[j].latest_start, j);
                least = [least[0].min(new), least[1].min(least[0].max(new))];
            }
            let (start, _) = least[usize::from(least[0].1 == i)];
            if start < i64::MAX {
                self.jobs[i].1.set_max(cp, start - tasks[i].earliest_start)?;
            }
        }
        Ok(())
    }

    /// Sorts the tasks, and leaves out those whose window meets no other: deep in a search, most.
    fn drop_loners(&mut self) {
        self.tasks.sort_unstable_by_key(|task| task.earliest_start);
        let (mut kept, mut busy_until) = (0, i64::MIN);
        for i in 0..self.tasks.len() {
            let task = self.tasks[i];
            let meets_next =
                self.tasks.get(i + 1).is_some_and(|next| next.earliest_start < task.latest_end());
            if meets_next || task.earliest_start < busy_until {
                self.tasks[kept] = task;
                kept += 1;
            }
            busy_until = busy_until.max(task.latest_end());
        }
        self.tasks.truncate(kept);
    }

    fn apply_rules(&mut self, cp: &mut Engine) -> Outcome {
        cp.yield_if_stopped()?;
        sort_by(&mut self.by_latest_start, &self.tasks, |task| task.latest_start);
        self.detectable_precedences(cp)?;
        self.not_last(cp)?;
        self.edge_finding(cp)
    }

    /// Takes the tasks by rising `time`, each with Θ the others that must start before its time.
    /// `rule` gets the task, the earliest end of Θ, and the latest start in Θ or of the task.
    fn sweep(
        &mut self,
        cp: &mut Engine,
        time: impl Fn(&Task) -> i64,
        mut rule: impl FnMut(&mut Engine, &Task, i64, i64) -> Outcome,
    ) -> Outcome {
        sort_by(&mut self.order, &self.tasks, &time);
        self.tree.reset(self.tasks.len());
        let (mut waiting, mut latest_start) = (self.by_latest_start.iter().peekable(), 0);
        for &i in &self.order {
            let task = &self.tasks[i];
            while let Some(&j) = waiting.next_if(|&&j| self.tasks[j].latest_start < time(task)) {
                self.tree.insert(j, self.tasks[j].duration, self.tasks[j].earliest_end());
                latest_start = self.tasks[j].latest_start;
            }
            cp.yield_if_stopped()?;
            rule(cp, task, self.tree.end_without(i), latest_start)?;
        }
        Ok(())
    }

    /// A task follows all those that must start before it can end.
    fn detectable_precedences(&mut self, cp: &mut Engine) -> Outcome {
        self.sweep(cp, Task::earliest_end, |cp, task, others_end, _| {
            task.start_from(cp, others_end)
        })
    }

    /// A task that must start before a set of others can end is followed by one of them.
    fn not_last(&mut self, cp: &mut Engine) -> Outcome {
        self.sweep(cp, Task::latest_end, |cp, task, others_end, latest_start| {
            if others_end > task.latest_start { task.end_by(cp, latest_start) } else { Ok(()) }
        })
    }

    /// A task that would make a set miss its deadline follows the whole set.
    /// It takes over the order of `not_last`, and its tree, which lacks only tasks of no duration.
    fn edge_finding(&mut self, cp: &mut Engine) -> Outcome {
        for (i, task) in self.tasks.iter().enumerate().filter(|(_, task)| task.duration == 0) {
            self.tree.insert(i, 0, task.earliest_end());
        }
        for &last in self.order.iter().rev() {
            cp.yield_if_stopped()?;
            let deadline = self.tasks[last].latest_end();
            if self.tree.end() > deadline {
                return Err(Fail);
            }
            while let Some(i) = self.tree.gray_beyond(deadline) {
                self.tasks[i].start_from(cp, self.tree.end())?;
                self.tree.remove(i);
            }
            self.tree.make_gray(last);
        }
        Ok(())
    }
}

fn sort_by(order: &mut Vec<usize>, tasks: &[Task], key: impl Fn(&Task) -> i64) {
    order.clear();
    order.extend(0..tasks.len());
    order.sort_unstable_by_key(|&i| key(&tasks[i]));
}
