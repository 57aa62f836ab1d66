//! Overload checking and time-table edge finding.
//!
//! A window of time offers its length times the capacity, in *energy*. The time-table takes some of that.
//! Each task that cannot start before the window takes more: whatever of it lies inside even when it starts
//! last. If that is too much, the window is overloaded. Otherwise, a task that would need more than is
//! left, were it to start first, must start later. The windows run from an earliest start to a latest end,
//! so a pass takes O(n²). A second pass, in mirrored time, prunes the latest starts.
//!
//! With many tasks, a Θ-tree first finds the longest window to each end that is full enough to matter. That
//! prunes the same, and takes O(n log n) while few windows are.
//!
//! Vilím, *Timetable Edge Finding Filtering Algorithm for Discrete Cumulative Resources*, CPAIOR 2011, in the
//! form of Schutt, Feydy and Stuckey, *Explaining Time-Table-Edge-Finding Propagation for the Cumulative
//! Resource Constraint*, CPAIOR 2013.

use super::{Core, Step, Task, leading};
use crate::fd::MAX_VALUE;
use crate::kernel::{Engine, Fail, Outcome};
use crate::propagators::support::{LONG, hull, sorting};
use crate::propagators::theta::ThetaTree;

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
    /// Only a long constraint has one. It is rationed from outside, by its `steps`.
    sieve: Option<Sieve>,
    steps: usize,
}

/// Overestimates the energy in each window, by counting in full each task that must start in it.
struct Sieve {
    /// Its leaves are the loose tasks, by earliest start. Time is in units of energy.
    tree: ThetaTree,
    /// The tasks that can start before the window's end are those from this one on, in `loose`.
    entered: usize,
    /// Those that need not start before it yet, the latest first.
    waiting: Vec<usize>,
    origin: i64,
    /// The most energy that one task can add to a window.
    largest: i64,
}

impl Energy {
    pub(super) fn new(tasks: usize) -> Energy {
        let (loose, used) = (Vec::with_capacity(tasks), Vec::with_capacity(2 * tasks + 2));
        let sieve = (tasks > LONG).then(|| Sieve {
            tree: ThetaTree::new(tasks),
            entered: 0,
            waiting: Vec::with_capacity(tasks),
            origin: 0,
            largest: 0,
        });
        Energy { loose, used, ends: Vec::with_capacity(tasks), credit: MAX_CREDIT, sieve, steps: 0 }
    }

    /// The steps since it was last asked.
    pub(super) fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    /// Whether to run. Each refusal earns a step, so that an idle rule is still tried now and then.
    #[inline]
    pub(super) fn is_due(&mut self) -> bool {
        self.credit += i64::from(self.credit <= 0);
        self.credit > 0 || self.sieve.is_some()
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
        if let Some(sieve) = &mut self.sieve {
            sieve.start(&self.loose)?;
            self.steps += 4 * sorting(self.loose.len());
        }
        for &(end, used) in &self.ends {
            cp.yield_if_stopped()?;
            let firsts = match &mut self.sieve {
                Some(sieve) => sieve.firsts(&self.loose, capacity, end, used),
                None => &self.loose[..],
            };
            self.steps += firsts.len();
            // The task that would add most to the window by starting first, and how much.
            let (mut needed, mut greediest, mut extra) = (0, &self.loose[0], 0);
            for first in firsts.iter().skip_while(|loose| loose.core.earliest >= end) {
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

impl Sieve {
    /// The tasks must be sorted by falling earliest start.
    fn start(&mut self, loose: &[Loose]) -> Outcome {
        let energies = loose.iter().map(|each| each.core.demand * each.core.duration);
        // No window offers more, and the tree could not add it up.
        if energies.clone().fold(0, i64::saturating_add) > MAX_VALUE {
            return Err(Fail);
        }
        self.largest = energies.max().unwrap_or(0);
        (self.entered, self.origin) =
            (loose.len(), loose.last().map_or(0, |last| last.core.earliest));
        self.tree.reset(loose.len());
        self.waiting.clear();
        self.waiting.extend(0..loose.len());
        self.waiting.sort_unstable_by_key(|&at| -loose[at].core.latest);
        Ok(())
    }

    /// The tasks that start the windows to `end`, down to the last that may be too full for some task.
    /// The ends must come rising, each with the energy that the time-table has `used` up to there.
    fn firsts<'a>(
        &mut self,
        loose: &'a [Loose],
        capacity: i64,
        end: i64,
        used: i64,
    ) -> &'a [Loose] {
        let mut insert = |at: usize, energy: i64| {
            let start = capacity * (loose[at].core.earliest - self.origin) - loose[at].used.0;
            self.tree.insert(loose.len() - 1 - at, energy, start + energy);
        };
        while self.entered > 0 && loose[self.entered - 1].core.earliest < end {
            self.entered -= 1;
            insert(self.entered, 0);
        }
        while let Some(at) = self.waiting.pop_if(|at| loose[*at].core.latest < end) {
            let Core { earliest, latest, duration, demand, .. } = loose[at].core;
            insert(at, demand * duration.min(latest - earliest));
        }
        let leaf = self.tree.first_beyond(capacity * (end - self.origin) - used - self.largest);
        leaf.map_or(&[], |leaf| &loose[self.entered..loose.len() - leaf])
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
