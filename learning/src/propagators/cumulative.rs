//! Time-tabling for a resource of limited capacity.
//!
//! A task that cannot start after `t`, nor end before it, *must* be running at `t`. Those parts
//! add up to a profile, and no other task may overlap a stretch where it would not fit.
//!
//! A reason is about one point in time: which tasks run at `t`, and not where exactly each lies.
//! Such reasons recur, so their nogoods are of use again (Schutt, Feydy, Stuckey and Wallace, 2011).

use microcp::kernel::Outcome;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Propagator, State};

/// A task jumps a stretch point by point if that takes no more steps than this, and else at once.
const MOST_STEPS: i64 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) start: IntVar,
    pub(crate) duration: IntVar,
    pub(crate) demand: IntVar,
}

/// The bounds of a task at the start of a run.
#[derive(Clone, Copy)]
struct Window {
    earliest: i64,
    latest: i64,
    duration: i64,
    demand: i64,
}

/// From `from` up to `to`, the tasks that must run use `height`.
#[derive(Clone, Copy)]
struct Stretch {
    from: i64,
    to: i64,
    height: i128,
}

pub(crate) struct TimeTable {
    /// By falling demand, so that a reason names few.
    tasks: Vec<Task>,
    capacity: IntVar,
    windows: Vec<Window>,
    steps: Vec<(i64, i64)>,
    profile: Vec<Stretch>,
    reason: Vec<Predicate>,
}

impl Window {
    fn covers(self, from: i64, to: i64) -> bool {
        self.latest <= from && to <= self.earliest + self.duration
    }
}

impl TimeTable {
    pub(crate) fn new(tasks: Vec<Task>, capacity: IntVar) -> TimeTable {
        TimeTable {
            tasks,
            capacity,
            windows: Vec::new(),
            steps: Vec::new(),
            profile: Vec::new(),
            reason: Vec::new(),
        }
    }

    fn build_profile(&mut self, state: &State) {
        self.windows.clear();
        self.steps.clear();
        self.profile.clear();
        for task in &self.tasks {
            let (earliest, latest) = (state.min(task.start), state.max(task.start));
            let (duration, demand) = (state.min(task.duration), state.min(task.demand));
            self.windows.push(Window { earliest, latest, duration, demand });
            if latest < earliest + duration && demand > 0 {
                self.steps.extend([(latest, demand), (earliest + duration, -demand)]);
            }
        }
        self.steps.sort_unstable_by_key(|step| step.0);
        let mut height = 0;
        for pair in self.steps.windows(2) {
            height += i128::from(pair[0].1);
            if pair[0].0 < pair[1].0 && height > 0 {
                self.profile.push(Stretch { from: pair[0].0, to: pair[1].0, height });
            }
        }
    }

    /// Starts a reason with tasks, other than `but`, that use at least `needed` all through `from..to`.
    fn blame(&mut self, from: i64, to: i64, mut needed: i128, but: usize) {
        self.reason.clear();
        for (number, (task, window)) in self.tasks.iter().zip(&self.windows).enumerate() {
            if needed > 0 && number != but && window.demand > 0 && window.covers(from, to) {
                needed -= i128::from(window.demand);
                self.reason
                    .extend([task.start.at_most(from), task.start.at_least(to - window.duration)]);
                self.reason.extend([
                    task.duration.at_least(window.duration),
                    task.demand.at_least(window.demand),
                ]);
            }
        }
    }

    /// Infers something of a task that cannot run at any time of `from..to`, given where it `lies`.
    fn keep_out(
        &mut self,
        state: &mut State,
        number: usize,
        (from, to): (i64, i64),
        lies: Predicate,
        inferred: Predicate,
    ) -> Outcome {
        let (task, Window { duration, demand, .. }) = (self.tasks[number], self.windows[number]);
        let capacity = state.max(self.capacity);
        self.blame(from, to, i128::from(capacity - demand) + 1, number);
        self.reason.extend([
            lies,
            task.duration.at_least(duration),
            task.demand.at_least(demand),
            self.capacity.at_most(capacity),
        ]);
        self.conclude(state, inferred)
    }

    fn conclude(&mut self, state: &mut State, inferred: Predicate) -> Outcome {
        state.spend(self.tasks.len());
        self.reason.retain(|&predicate| !state.domains.holds_at_root(predicate));
        state.infer(inferred, self.reason.iter().copied())
    }

    fn move_task(&mut self, state: &mut State, number: usize) -> Outcome {
        let (start, window) = (self.tasks[number].start, self.windows[number]);
        let Window { mut earliest, mut latest, duration, demand } = window;
        let room = i128::from(state.max(self.capacity) - demand);
        let blocks =
            |stretch: Stretch| stretch.height > room && !window.covers(stretch.from, stretch.to);

        let mut next = self.profile.partition_point(|stretch| stretch.to <= earliest);
        while let Some(&stretch) = self.profile.get(next).filter(|it| it.from < earliest + duration)
        {
            while blocks(stretch) && earliest < stretch.to {
                let point = stretch.to.min(earliest + duration) - 1;
                earliest = if (stretch.to - point) / MOST_STEPS > duration {
                    stretch.to
                } else {
                    point + 1
                };
                self.keep_out(
                    state,
                    number,
                    (point, earliest),
                    start.at_least(point + 1 - duration),
                    start.at_least(earliest),
                )?;
            }
            next += 1;
        }
        let mut after = self.profile.partition_point(|stretch| stretch.from < latest + duration);
        while let Some(&stretch) = self.profile[..after].last().filter(|it| it.to > latest) {
            while blocks(stretch) && stretch.from < latest + duration {
                let point = stretch.from.max(latest);
                let from = if (point - stretch.from) / MOST_STEPS > duration {
                    stretch.from
                } else {
                    point
                };
                latest = from - duration;
                self.keep_out(
                    state,
                    number,
                    (from, point + 1),
                    start.at_most(point),
                    start.at_most(latest),
                )?;
            }
            after -= 1;
        }
        Ok(())
    }

    /// A task can use no more than the others leave, at the peak of the part that it must run.
    fn limit_demand(&mut self, state: &mut State, number: usize) -> Outcome {
        let (task, window) = (self.tasks[number], self.windows[number]);
        let overlaps =
            |it: &&Stretch| it.from < window.earliest + window.duration && window.latest < it.to;
        let Some(peak) = self.profile.iter().filter(overlaps).max_by_key(|it| it.height) else {
            return Ok(());
        };
        let (point, others) = (peak.from.max(window.latest), peak.height as i64 - window.demand);
        let capacity = state.max(self.capacity);
        if state.max(task.demand) <= capacity - others {
            return Ok(());
        }
        self.blame(point, point + 1, others.into(), number);
        self.reason
            .extend([task.start.at_most(point), task.start.at_least(point + 1 - window.duration)]);
        self.reason
            .extend([task.duration.at_least(window.duration), self.capacity.at_most(capacity)]);
        self.conclude(state, task.demand.at_most(capacity - others))
    }
}

impl Propagator for TimeTable {
    fn name(&self) -> &'static str {
        "time_table"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        self.build_profile(state);
        state.spend(4 * self.tasks.len() + 8 * self.steps.len());
        let Some(&Stretch { from, to, height }) = self.profile.iter().max_by_key(|it| it.height)
        else {
            return Ok(());
        };
        let peak = height.min(i128::from(state.max(self.capacity)) + 1) as i64;
        if peak > state.min(self.capacity) {
            let point = from + (to - from) / 2;
            self.blame(point, point + 1, peak.into(), usize::MAX);
            self.conclude(state, self.capacity.at_least(peak))?;
        }
        let room = state.max(self.capacity) - peak;
        for number in 0..self.tasks.len() {
            let Window { earliest, latest, duration, demand } = self.windows[number];
            if earliest < latest && duration > 0 && demand > room {
                state.spend(10);
                self.move_task(state, number)?;
            }
            if latest < earliest + duration && state.max(self.tasks[number].demand) - demand > room
            {
                self.limit_demand(state, number)?;
            }
        }
        Ok(())
    }
}
