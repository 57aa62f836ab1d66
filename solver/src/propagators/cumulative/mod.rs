//! Tasks that share a resource.
//!
//! A task surely runs from its latest start to its earliest end. These parts add up to the *time-table*, a
//! least load for each time, and each task is pushed past the times at which it does not fit on top. That
//! sees nothing while the tasks have much slack, so `energy` then weighs whole windows of time.
//!
//! A run builds the time-table anew. A long constraint also has a `timetable` that it keeps up to date.
//!
//! Beldiceanu and Carlsson, *A New Multi-Resource cumulatives Constraint with Negative Heights*, CP 2002.

mod energy;
mod profile;
mod timetable;

use self::energy::Energy;
pub(super) use self::timetable::post_timetable;
use super::disjunctive;
use super::support::{Effort, LONG, sorting};
use crate::fd::{Event, IntVar};
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};

/// Posts that at every time, the demands of the tasks then running add up to at most `capacity`.
///
/// A task runs in `start..start + duration`. No duration or demand is negative. It reasons on the
/// parts of tasks that must run at known times (time-tabling), which is less than bounds consistency.
/// It adds overload checking and time-table edge finding, which it skips while they find nothing, or
/// [rations](super#long-constraints) if it is long.
/// Tasks that each need over half of the capacity are also made [`disjunctive`].
///
/// # Panics
/// If the lengths differ.
pub fn cumulative(
    cp: &mut Engine,
    starts: &[IntVar],
    durations: &[IntVar],
    demands: &[IntVar],
    capacity: IntVar,
) -> Outcome {
    let n = starts.len();
    assert!(
        durations.len() == n && demands.len() == n,
        "cumulative needs as many durations and demands as starts"
    );
    durations.iter().chain(demands).chain([&capacity]).try_for_each(|x| x.set_min(cp, 0))?;
    let tasks =
        (0..n).map(|i| Task { start: starts[i], duration: durations[i], demand: demands[i] });
    let tasks: Vec<Task> =
        tasks.filter(|task| task.duration.max(cp) > 0 && task.demand.max(cp) > 0).collect();

    let large = tasks
        .iter()
        .filter(|task| task.duration.min(cp) > 0 && 2 * task.demand.min(cp) > capacity.max(cp));
    let (large_starts, large_durations): (Vec<_>, Vec<_>) =
        large.map(|task| (task.start, task.duration)).unzip();
    if large_starts.len() > 2 {
        disjunctive(cp, &large_starts, &large_durations)?;
    }

    let mut resource = Resource {
        tasks: tasks.clone(),
        relevant: cp.cell(tasks.len() as i64),
        capacity,
        cores: Vec::with_capacity(n),
        changes: Vec::with_capacity(2 * n),
        profile: Vec::with_capacity(2 * n + 1),
        energy: Energy::new(tasks.len()),
    };
    if tasks.len() > LONG {
        let body = Effort::new(cp, tasks.len()).sparing().ration(move |cp| {
            resource.propagate(cp)?;
            Ok(sorting(resource.cores.len()) + resource.energy.take_steps())
        });
        let whole = cp.closure(Priority::LOW, body);
        let tasks = tasks.iter().map(|task| [task.start, task.duration, task.demand]);
        return post_timetable(cp, tasks, capacity, whole);
    }
    let closure = cp.closure(Priority::LOW, move |cp| resource.propagate(cp));
    for task in tasks {
        task.start.watch(cp, Event::Bounds, closure);
        task.duration.watch(cp, Event::Min, closure);
        task.demand.watch(cp, Event::Min, closure);
    }
    capacity.watch(cp, Event::Max, closure);
    cp.schedule(closure);
    Ok(())
}

#[derive(Clone, Copy)]
struct Task {
    start: IntVar,
    duration: IntVar,
    demand: IntVar,
}

impl Task {
    #[inline(always)]
    fn core(&self, cp: &Engine) -> Core {
        let (earliest, latest) = self.start.bounds(cp);
        let ((duration, longest), (demand, highest)) =
            (self.duration.bounds(cp), self.demand.bounds(cp));
        Core { earliest, latest, duration, demand, longest, highest }
    }
}

/// A task at its least duration and demand. It surely runs from `latest` to `earliest + duration`.
#[derive(Clone, Copy)]
struct Core {
    earliest: i64,
    latest: i64,
    duration: i64,
    demand: i64,
    /// The greatest duration and demand.
    longest: i64,
    highest: i64,
}

/// A stretch of time in which the same tasks surely run.
#[derive(Clone, Copy)]
struct Step {
    from: i64,
    to: i64,
    load: i64,
}

/// How many steps at the front are `early`. For a task with much slack it is none or all, with no search.
#[inline(always)]
fn leading(steps: &[Step], early: impl Fn(&Step) -> bool) -> usize {
    match steps {
        [first, ..] if !early(first) => 0,
        [.., last] if early(last) => steps.len(),
        _ => steps.partition_point(early),
    }
}

impl Core {
    fn is_placed(&self) -> bool {
        (self.earliest, self.duration, self.demand) == (self.latest, self.longest, self.highest)
    }

    /// The load of the other tasks in `step`.
    fn others(&self, step: &Step) -> i64 {
        let included = self.latest <= step.from && step.to <= self.earliest + self.duration;
        step.load - if included { self.demand } else { 0 }
    }
}

struct Resource {
    tasks: Vec<Task>,
    /// How many tasks, from the front, can still bear on one that is not placed.
    relevant: Cell,
    capacity: IntVar,
    cores: Vec<Core>,
    /// Time, and the change in load then.
    changes: Vec<(i64, i64)>,
    /// The steps with any load, in order of time.
    profile: Vec<Step>,
    energy: Energy,
}

impl Resource {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let peak = self.build_profile(cp)?;
        let ((least, capacity), mut has_moved) = (self.capacity.bounds(cp), false);
        let (mut from, mut to) = (i64::MAX, i64::MIN);
        for (task, core) in self.tasks.iter().zip(&self.cores).filter(|each| !each.1.is_placed()) {
            if core.highest == 0 || core.longest == 0 {
                continue;
            }
            (from, to) = (from.min(core.earliest), to.max(core.latest + core.longest));
            if core.duration > 0 && core.highest > least {
                task.demand.set_max(cp, capacity)?;
                self.capacity.set_min(cp, core.demand)?;
            } else if core.demand > capacity {
                task.duration.fix(cp, 0)?;
            }
            if core.duration > 0 && core.highest + peak > capacity {
                cp.yield_if_stopped()?;
                has_moved |= self.prune(cp, task, core, capacity, peak)?;
            }
        }
        // If a task has moved, the next run comes first.
        if !has_moved && self.energy.is_due() {
            self.energy.propagate(cp, (&self.tasks, &self.cores), &self.profile, capacity)?;
        }
        self.set_aside(cp, from, to);
        Ok(())
    }

    /// Drops the tasks that take nothing, and those that lie outside the times of all that are not placed.
    fn set_aside(&mut self, cp: &mut Engine, from: i64, to: i64) {
        let mut len = self.cores.len();
        for (index, core) in self.cores.iter().enumerate().rev() {
            let is_outside = core.latest + core.longest <= from || to <= core.earliest;
            if core.highest == 0 || core.longest == 0 || is_outside {
                len -= 1;
                self.tasks.swap(index, len);
            }
        }
        if len < self.cores.len() {
            cp.set(self.relevant, len as i64);
        }
    }

    /// Returns the highest load.
    fn build_profile(&mut self, cp: &mut Engine) -> Result<i64, Fail> {
        let tasks = &self.tasks[..cp.get(self.relevant) as usize];
        self.cores.clear();
        self.cores.extend(tasks.iter().map(|task| task.core(cp)));
        self.changes.clear();
        for &Core { earliest, latest, duration, demand, .. } in &self.cores {
            if latest < earliest + duration && demand > 0 {
                self.changes.extend([(latest, demand), (earliest + duration, -demand)]);
            }
        }
        // Ends sort before starts, so the load never passes its true peak on the way.
        self.changes.sort_unstable();
        self.profile.clear();
        let (mut from, mut load, mut peak) = (0, 0, 0);
        for &(to, change) in &self.changes {
            if load > 0 && from < to {
                self.profile.push(Step { from, to, load });
            }
            (from, load) = (to, load + change);
            if load > peak {
                peak = load;
                self.capacity.set_min(cp, peak)?;
            }
        }
        Ok(peak)
    }

    /// Tells whether the start has moved.
    fn prune(
        &self,
        cp: &mut Engine,
        task: &Task,
        core: &Core,
        capacity: i64,
        peak: i64,
    ) -> Result<bool, Fail> {
        let (mut earliest, mut latest) = (core.earliest, core.latest);
        let (stretches, grows) = (core.duration < core.longest, core.demand < core.highest);
        if core.demand + peak <= capacity && latest >= earliest + core.duration {
            return Ok(false);
        }
        let blocks = |step: &&Step| core.others(step) + core.demand > capacity;
        let steps = &self.profile[leading(&self.profile, |step| step.to <= earliest)..];
        for step in steps {
            if step.from >= earliest + core.duration {
                break;
            } else if blocks(&step) {
                earliest = step.to;
            }
        }
        task.start.set_min(cp, earliest)?;
        for step in steps[..leading(steps, |step| step.from < latest + core.duration)].iter().rev()
        {
            if step.to <= latest {
                break;
            } else if blocks(&step) {
                latest = step.from - core.duration;
            }
        }
        task.start.set_max(cp, latest)?;

        let ahead = steps.iter().skip_while(|step| step.to <= latest);
        if stretches && let Some(wall) = ahead.clone().find(blocks) {
            task.duration.set_max(cp, wall.from - earliest)?;
        }
        if grows && latest < earliest + core.duration {
            for step in ahead.take_while(|step| step.from < earliest + core.duration) {
                task.demand.set_max(cp, capacity - core.others(step))?;
            }
        }
        Ok((earliest, latest) != (core.earliest, core.latest))
    }
}
