//! Overload checking and time-table edge finding.
//!
//! A window of time offers its length times the capacity, in *energy*. The time-table takes some of that.
//! Each task that cannot start before the window takes more: whatever of it lies inside even when it starts
//! last. If that is too much, the window is overloaded. Otherwise, a task that would need more than is
//! left, were it to start first, must start later. The windows run from an earliest start to a latest end,
//! so a pass takes O(n²). A second pass, in mirrored time, prunes the latest starts.
//!
//! Vilím, *Timetable Edge Finding Filtering Algorithm for Discrete Cumulative Resources*, CPAIOR 2011, in the
//! form of Schutt, Feydy and Stuckey, *Explaining Time-Table-Edge-Finding Propagation for the Cumulative
//! Resource Constraint*, CPAIOR 2013.

use super::{Core, Step, Task, leading};
use crate::fd::MAX_VALUE;
use crate::kernel::{Engine, Fail, Outcome};
use crate::propagators::support::hull;

/// The steps that may go on runs that prune nothing, before most runs are skipped.
const MAX_CREDIT: i64 = 1 << 20;
/// A run that prunes or fails pays for this many more.
const REWARD: i64 = 16;

/// A task that has yet to be placed.
#[derive(Clone, Copy)]
struct Loose {
    task: usize,
    core: Core,
    /// The energy of the time-table up to its earliest start, and up to its latest end.
    used: (i64, i64),
}

pub(super) struct Energy {
    loose: Vec<Loose>,
    /// The energy of the time-table before each of its steps, and after the last.
    used: Vec<i64>,
    /// Where the windows end, with the energy of the time-table up to there.
    ends: Vec<(i64, i64)>,
    /// It does not backtrack, since it sums up the whole search so far.
    credit: i64,
}

impl Energy {
    pub(super) fn new(tasks: usize) -> Energy {
        let (loose, used) = (Vec::with_capacity(tasks), Vec::with_capacity(2 * tasks + 2));
        Energy { loose, used, ends: Vec::with_capacity(tasks), credit: MAX_CREDIT }
    }

    /// Whether to run. Each refusal earns a step, so that an idle rule is still tried now and then.
    #[inline]
    pub(super) fn is_due(&mut self) -> bool {
        self.credit += i64::from(self.credit <= 0);
        self.credit > 0
    }

    /// The time-table must be at its fixpoint.
    pub(super) fn propagate(
        &mut self,
        cp: &mut Engine,
        (tasks, cores): (&[Task], &[Core]),
        profile: &[Step],
        capacity: i64,
    ) -> Outcome {
        let (first, last) = hull(cores.iter().map(|core| (core.earliest, core.latest_end())));
        if last.saturating_sub(first).saturating_mul(capacity) > MAX_VALUE {
            return Ok(());
        }
        self.collect(cores, profile);
        let cost = (self.loose.len().pow(2) + cores.len()) as i64;
        let mut is_useful = false;
        let outcome = [false, true].into_iter().try_for_each(|is_mirrored| {
            self.pass(cp, capacity, |cp, task, earliest| {
                is_useful = true;
                let Task { start, .. } = tasks[task];
                match is_mirrored {
                    false => start.set_min(cp, earliest),
                    true => start.set_max(cp, -earliest - cores[task].duration),
                }
            })?;
            self.loose.iter_mut().for_each(Loose::mirror);
            Ok(())
        });
        let gain = if is_useful || outcome.is_err() { REWARD * cost } else { -cost };
        self.credit = MAX_CREDIT.min(self.credit + gain);
        outcome
    }

    fn collect(&mut self, cores: &[Core], profile: &[Step]) {
        self.used.clear();
        self.used.push(0);
        for (index, step) in profile.iter().enumerate() {
            self.used.push(self.used[index] + step.load * (step.to - step.from));
        }
        let used_until = |time: i64| {
            let index = leading(profile, |step| step.to <= time);
            let part = profile.get(index).map_or(0, |step| step.load * (time - step.from).max(0));
            self.used[index] + part
        };
        self.loose.clear();
        for (task, &core) in cores.iter().enumerate() {
            if core.earliest < core.latest && core.duration > 0 && core.demand > 0 {
                let used = (used_until(core.earliest), used_until(core.latest_end()));
                self.loose.push(Loose { task, core, used });
            }
        }
    }

    /// Calls `delay` with each task that must start later, and the time.
    fn pass(
        &mut self,
        cp: &mut Engine,
        capacity: i64,
        mut delay: impl FnMut(&mut Engine, usize, i64) -> Outcome,
    ) -> Outcome {
        self.loose.sort_unstable_by_key(|loose| -loose.core.earliest);
        // Many tasks share a deadline, and with it all their windows.
        self.ends.clear();
        self.ends.extend(self.loose.iter().map(|last| (last.core.latest_end(), last.used.1)));
        self.ends.sort_unstable_by_key(|last| last.0);
        self.ends.dedup();
        for &(end, used) in &self.ends {
            cp.yield_if_stopped()?;
            // The task that would add most to the window by starting first, and how much.
            let (mut needed, mut greediest, mut extra) = (0, &self.loose[0], 0);
            for first in self.loose.iter().skip_while(|loose| loose.core.earliest >= end) {
                let Core { earliest, latest, duration, demand, .. } = first.core;
                needed +=
                    demand * (end.min(latest + duration) - latest.max(earliest + duration)).max(0);
                let more = demand * (duration.min(end - earliest) - first.core.least_before(end));
                if more > extra {
                    (greediest, extra) = (first, more);
                }
                let left = capacity * (end - earliest) - (used - first.used.0) - needed;
                if left < 0 {
                    return Err(Fail);
                } else if left < extra {
                    let inside = greediest.core.least_before(end) + left / greediest.core.demand;
                    delay(cp, greediest.task, end - inside)?;
                }
            }
        }
        Ok(())
    }
}

impl Loose {
    fn mirror(&mut self) {
        let Core { earliest, latest, duration, .. } = self.core;
        (self.core.earliest, self.core.latest) = (-latest - duration, -earliest - duration);
        self.used = (-self.used.1, -self.used.0);
    }
}

impl Core {
    fn latest_end(&self) -> i64 {
        self.latest + self.duration
    }

    /// How long it runs before `time` if it starts last.
    fn least_before(&self, time: i64) -> i64 {
        (time - self.latest).clamp(0, self.duration)
    }
}
