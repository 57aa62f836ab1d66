//! Time-tabling for many tasks, at a cost that goes with what changed.
//!
//! A task that changes adds its new sure part to the profile, and is checked against it. A time at which
//! the profile rose matters only to the tasks that would cover it if they started first or last, and a
//! tree over the tasks, in order of their windows, finds those.

use std::ops::Range;

use super::profile::Profile;
use super::{Core, Step, Task};
use crate::fd::{Event, IntVar, ones};
use crate::kernel::{Cell, Cells, Closure, Engine, Fail, Outcome, Priority};
use crate::propagators::support::{BLOCK, Blocks};

/// Of the tasks that are not placed: their energy; the hull of their first runs, then of their last
/// runs, each as a negated start and an end; and their greatest demand.
type Windows = Blocks<6, 1>;

struct Timetable {
    tasks: Vec<Task>,
    /// The duration and the demand of each task that is given both, and so needs no reading of them.
    sizes: Vec<Option<(i64, i64)>>,
    capacity: IntVar,
    windows: Windows,
    profile: Profile,
    /// For each task, the step that the profile has of it.
    parts: Cells,
    /// For each block, a bit for each task that is not placed, and two cells for their [`progress`].
    open: Cells,
    progress: Cells,
    /// The capacity, and how much of the profile's log, that all the tasks have been checked against.
    checked_capacity: Cell,
    checked_steps: Cell,
    risen: Vec<(i64, i64)>,
}

/// Posts time-tabling on tasks of the form start, duration and demand. Each run schedules `then`.
pub(in crate::propagators) fn post_timetable(
    cp: &mut Engine,
    tasks: impl Iterator<Item = [IntVar; 3]>,
    capacity: IntVar,
    then: Closure,
) -> Outcome {
    cp.yield_if_stopped()?;
    let mut tasks =
        Vec::from_iter(tasks.map(|[start, duration, demand]| Task { start, duration, demand }));
    // Tasks that are alike then move together, and share one look at the profile.
    tasks.sort_by_cached_key(|task| task.core(cp).key());
    let (n, blocks) = (tasks.len(), tasks.len().div_ceil(BLOCK));
    let (windows, open) = (Windows::new(cp, n), cp.cells(blocks, 0));
    for (block, tasks) in tasks.chunks(BLOCK).enumerate() {
        cp.set(open.at(block), (1 << tasks.len()) - 1);
    }
    let mut timetable = Timetable {
        tasks: tasks.clone(),
        sizes: tasks
            .iter()
            .map(|task| task.duration.value(cp).zip(task.demand.value(cp)))
            .collect(),
        capacity,
        windows,
        profile: Profile::new(cp),
        parts: cp.cells(3 * n, 0),
        open,
        progress: cp.cells(2 * blocks, i64::MIN),
        checked_capacity: cp.cell(capacity.max(cp)),
        checked_steps: cp.cell(0),
        risen: Vec::new(),
    };
    let closure = cp.closure(Priority::MEDIUM, move |cp| {
        cp.schedule(then);
        timetable.propagate(cp)
    });
    windows.watch(cp, closure, |cp, at, mark| {
        tasks[at].start.watch(cp, Event::Bounds, mark);
        tasks[at].duration.watch(cp, Event::Min, mark);
        tasks[at].demand.watch(cp, Event::Min, mark);
    });
    capacity.watch(cp, Event::Max, closure);
    cp.schedule(closure);
    Ok(())
}

/// A number that rises with each change that time-tabling cares about. Its sum over a block tells
/// the changes of others from the echo of one's own.
#[inline(always)]
fn progress(core: &Core) -> i128 {
    (core.earliest - core.latest + core.duration + core.demand).into()
}

impl Core {
    #[inline(always)]
    fn key(&self) -> [i64; 4] {
        [self.earliest, self.latest, self.duration, self.demand]
    }

    #[inline(always)]
    fn window(&self) -> [i64; 6] {
        let Core { earliest, latest, duration, demand, longest, highest } = *self;
        let energy = duration.saturating_mul(demand);
        [energy, -earliest, earliest + duration, -latest, latest + longest, highest]
    }
}

impl Timetable {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        self.profile.catch_up(cp);
        while let Some(block) = self.windows.next_changed(cp) {
            let open = self.open_tasks(cp, &block);
            let now: i128 = open.map(|at| progress(&self.core(cp, at))).sum();
            if now != self.seen(cp, &block) {
                self.check(cp, block, None::<fn(_) -> _>)?;
            }
            cp.yield_if_stopped()?;
        }

        let (capacity, steps) = (self.capacity.max(cp), self.profile.log().len());
        let mut risen = std::mem::take(&mut self.risen);
        let room = self.gather_rises(cp, &mut risen);
        let meets = |negated_start: i64, end: i64| {
            let first = risen.partition_point(|rise| -rise.1 >= negated_start);
            risen.get(first).is_some_and(|rise| rise.0 < end)
        };
        let is_affected = |[_, first, first_end, last, last_end, demand]: [i64; 6]| {
            demand > room && (meets(first, first_end) || meets(last, last_end))
        };
        let windows = self.windows;
        let outcome = windows.for_each(cp, 0..self.tasks.len(), is_affected, |cp, block| {
            cp.yield_if_stopped()?;
            self.check(cp, block, Some(is_affected))
        });
        self.risen = risen;
        outcome?;
        cp.set(self.checked_capacity, capacity);
        cp.set(self.checked_steps, steps as i64);

        let [energy, negated_start, _, _, end, _] = windows.total(cp);
        let offered = || (i128::from(end) + i128::from(negated_start)) * i128::from(capacity);
        if energy > 0 && i128::from(energy) > offered() { Err(Fail) } else { Ok(()) }
    }

    /// Finds the times that have less room than when they were checked, and returns the least room there.
    fn gather_rises(&self, cp: &Engine, risen: &mut Vec<(i64, i64)>) -> i64 {
        risen.clear();
        let capacity = self.capacity.max(cp);
        if capacity < cp.get(self.checked_capacity) {
            risen.push((-i64::MAX, i64::MAX));
            return capacity - self.profile.peak(cp);
        }
        let steps = &self.profile.log()[cp.get(self.checked_steps) as usize..];
        risen.extend(steps.iter().map(|step| (step.from, step.to)));
        risen.sort_unstable();
        risen.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        let rooms = risen.iter().map(|&(from, to)| capacity - self.profile.highest(from, to));
        rooms.min().unwrap_or(i64::MAX)
    }

    #[inline(always)]
    fn core(&self, cp: &Engine, at: usize) -> Core {
        let Some((duration, demand)) = self.sizes[at] else { return self.tasks[at].core(cp) };
        let (earliest, latest) = self.tasks[at].start.bounds(cp);
        Core { earliest, latest, duration, demand, longest: duration, highest: demand }
    }

    fn open_tasks(&self, cp: &Engine, block: &Range<usize>) -> impl Iterator<Item = usize> + use<> {
        let first = block.start;
        ones(cp.get(self.open.at(first / BLOCK)) as u64).map(move |bit| first + bit)
    }

    /// The progress of a block when it was last checked.
    fn seen(&self, cp: &Engine, block: &Range<usize>) -> i128 {
        let [high, low] = cp.record(self.progress.at(2 * (block.start / BLOCK)));
        i128::from(high) << 64 | i128::from(low as u64)
    }

    /// Checks the open tasks of a block: all of them, or `only` those whose windows pass a test.
    #[inline]
    fn check(
        &mut self,
        cp: &mut Engine,
        block: Range<usize>,
        only: Option<impl Fn([i64; 6]) -> bool>,
    ) -> Outcome {
        let (mut summary, mut before, mut after) = (Windows::empty(), 0, 0);
        // The last task of given sizes that has left no sure part, as it was and as it is.
        let mut twin: Option<([i64; 4], Core)> = None;
        for at in self.open_tasks(cp, &block) {
            let mut core = self.core(cp, at);
            let (key, is_given) = (core.key(), self.sizes[at].is_some());
            before += progress(&core);
            if let Some((was, now)) = &twin
                && is_given
                && (0..4).all(|field| was[field] == key[field])
            {
                self.tasks[at].start.set_bounds(cp, now.earliest, now.latest)?;
                after += progress(now);
                continue;
            }
            if only.as_ref().is_none_or(|test| test(core.window())) {
                self.prune(cp, at, &mut core)?;
                if core.is_placed() || core.highest == 0 || core.longest == 0 {
                    cp.update(self.open.at(at / BLOCK), |open| open & !(1 << (at % BLOCK)));
                    continue;
                }
            }
            twin =
                (is_given && core.latest >= core.earliest + core.duration).then_some((key, core));
            (summary, after) = (Windows::join(summary, core.window()), after + progress(&core));
        }
        self.windows.set(cp, block.start, summary);
        // A change to a task that was passed over must still show when its mark comes.
        let is_all_checked = only.is_none() || before == self.seen(cp, &block);
        let seen = if is_all_checked { after } else { i128::MIN };
        let high = self.progress.at(2 * (block.start / BLOCK));
        if cp.get(high) != (seen >> 64) as i64 {
            cp.set(high, (seen >> 64) as i64);
        }
        cp.set(high.plus(1), seen as i64);
        Ok(())
    }

    /// Moves a task to where it fits, adds its sure part to the profile, and limits its sizes.
    #[inline(always)]
    fn prune(&mut self, cp: &mut Engine, at: usize, core: &mut Core) -> Outcome {
        let (task, (least, capacity)) = (&self.tasks[at], self.capacity.bounds(cp));
        if core.duration == 0 {
            return if core.demand > capacity { task.duration.fix(cp, 0) } else { Ok(()) };
        } else if core.highest > least {
            task.demand.set_max(cp, capacity)?;
            self.capacity.set_min(cp, core.demand)?;
        }
        let fit = self.fit(cp, core, capacity - core.demand);
        task.start.set_bounds(cp, fit.0, fit.1)?;
        (core.earliest, core.latest) = fit;
        if core.latest < core.earliest + core.duration {
            self.add_part(cp, at, core)?;
        }
        if core.duration < core.longest || core.demand < core.highest {
            self.limit_sizes(cp, at, core, capacity)?;
        }
        Ok(())
    }

    /// The first and the last start at which a task meets no load above `room`. It does not look at
    /// the task's own sure part, where an overload shows in the peak.
    fn fit(&self, cp: &Engine, core: &Core, room: i64) -> (i64, i64) {
        let Core { mut earliest, latest, duration, .. } = *core;
        if self.profile.peak(cp) <= room {
            return (earliest, latest);
        }
        if self.profile.meets(cp, earliest, latest.min(earliest + duration)) {
            for step in self.profile.after(earliest) {
                if step.from >= latest.min(earliest + duration) {
                    break;
                } else if step.load > room {
                    earliest = step.to.min(latest);
                }
            }
        }
        let (first_end, mut end) = (earliest + duration, latest + duration);
        if self.profile.meets(cp, latest.max(first_end), end) {
            for step in self.profile.before(end) {
                if step.to <= first_end.max(end - duration) {
                    break;
                } else if step.load > room {
                    end = step.from.max(first_end);
                }
            }
        }
        (earliest, end - duration)
    }

    /// Adds what the task's sure part has gained, on either side and on top.
    fn add_part(&mut self, cp: &mut Engine, at: usize, core: &Core) -> Outcome {
        let (from, to, load) = (core.latest, core.earliest + core.duration, core.demand);
        let [old_from, old_to, old_load] = match cp.record(self.parts.at(3 * at)) {
            old if old == [from, to, load] => return Ok(()),
            [_, _, 0] => [to, to, 0],
            old => old,
        };
        for (field, value) in [from, to, load].into_iter().enumerate() {
            cp.set(self.parts.at(3 * at + field), value);
        }
        for (from, to, load) in
            [(from, old_from, load), (old_from, old_to, load - old_load), (old_to, to, load)]
        {
            let peak = self.profile.add(cp, Step { from, to, load });
            self.capacity.set_min(cp, peak)?;
        }
        Ok(())
    }

    /// The profile must have the task's sure part.
    fn limit_sizes(&self, cp: &mut Engine, at: usize, core: &Core, capacity: i64) -> Outcome {
        let (task, first_end) = (&self.tasks[at], core.earliest + core.duration);
        if core.highest + self.profile.peak(cp) <= capacity {
            return Ok(());
        }
        let ahead = self.profile.after(core.latest.max(first_end));
        let mut in_reach = ahead.take_while(|step| step.from < core.latest + core.longest);
        if let Some(wall) = in_reach.find(|step| step.load + core.demand > capacity) {
            task.duration.set_max(cp, wall.from - core.earliest)?;
        }
        if core.latest < first_end && core.demand < core.highest {
            let others = self.profile.highest(core.latest, first_end) - core.demand;
            task.demand.set_max(cp, capacity - others)?;
        }
        Ok(())
    }
}
