//! Time-tabling for a resource of limited capacity.
//!
//! A task that cannot start after `t`, nor end before it, *must* be running at `t`. Those *parts*
//! add up to a profile, and no other task may overlap a stretch where it would not fit. The profile
//! is kept from run to run, and only the parts of the tasks that have changed are redrawn.

mod profile;
mod reasons;

use microcp::kernel::{Outcome, Priority};

use self::profile::{Profile, Stretch};
use self::reasons::Cause;
use super::support::{Blocked, Facing, Items, Notes, OnDemand, Update};
use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, State};

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) start: IntVar,
    pub(crate) duration: IntVar,
    pub(crate) demand: IntVar,
}

/// The bounds of a task.
#[derive(Clone, Copy, Default)]
struct Window {
    earliest: i64,
    latest: i64,
    duration: i64,
    demand: i64,
    most_demand: i64,
}

/// It holds no time.
const NOWHERE: Stretch = Stretch { from: i64::MAX, to: i64::MIN, height: 0 };

/// The places are the tasks, and then the capacity.
pub(crate) struct TimeTable {
    /// By falling demand, so that a reason names few.
    tasks: Vec<Task>,
    capacity: IntVar,
    windows: Vec<Window>,
    most_capacity: i64,
    profile: Profile,
    /// It spans what has risen since the last pass, at the greatest height there.
    risen: Stretch,
    /// With many tasks, finding a reason costs more than its rare use is worth.
    is_lazy: bool,
    most_steps: i64,
    /// By facing, duration and demand.
    blocked: Blocked<(Facing, i64, i64)>,
    notes: Notes<Cause>,
    reason: Vec<Predicate>,
}

impl Window {
    /// When it must run. That may be an empty interval.
    fn span(self) -> (i64, i64) {
        (self.latest, self.earliest + self.duration)
    }

    /// What it adds to the profile.
    fn part(self) -> Option<((i64, i64), i64)> {
        let (from, to) = self.span();
        (from < to && self.demand > 0).then_some(((from, to), self.demand))
    }

    fn covers(self, (from, to): (i64, i64)) -> bool {
        self.latest <= from && to <= self.earliest + self.duration
    }
}

impl TimeTable {
    pub(crate) fn post(engine: &mut Engine, tasks: Vec<Task>, capacity: IntVar) {
        let watched =
            |task: &Task| [task.start, -task.start, task.duration, task.demand, -task.demand];
        let mut places = Vec::from_iter(tasks.iter().map(|task| watched(task).map(|x| x.side)));
        places.push([-capacity.side; 5]);
        let time_table = TimeTable {
            capacity,
            windows: vec![Window::default(); tasks.len()],
            most_capacity: 0,
            profile: Profile::new(),
            risen: NOWHERE,
            is_lazy: tasks.len() >= engine.parameters.lazy_reasons_from,
            most_steps: engine.parameters.time_table_steps as i64,
            blocked: Blocked::new(),
            notes: Notes::new(),
            reason: Vec::new(),
            tasks,
        };
        OnDemand::post(engine, Priority::MEDIUM, places, time_table);
    }

    fn conclude(&mut self, state: &mut State, inferred: Predicate, cause: Cause) -> Outcome {
        if self.is_lazy {
            return self.notes.infer(state, inferred, cause);
        }
        let mut reason = std::mem::take(&mut self.reason);
        reason.clear();
        self.give_reason(&state.past(), inferred, cause, &mut reason);
        state.spend(self.tasks.len());
        reason.retain(|&predicate| !state.domains.holds_at_root(predicate));
        self.reason = reason;
        state.infer(inferred, self.reason.iter().copied())
    }

    /// The highest stretch that overlaps an interval, which is not empty, cut down to it.
    fn peak(&self, state: &mut State, (from, to): (i64, i64)) -> Stretch {
        let stretches = self.profile.walk(Facing::Up, from).take_while(|it| it.from < to);
        let peak =
            stretches.inspect(|_| state.spend(1)).max_by_key(|it| it.height).unwrap_or(NOWHERE);
        Stretch { from: peak.from.max(from), to: peak.to.min(to), ..peak }
    }

    /// Moves a task past the stretches where it does not fit. Facing down, its end stands for its start.
    fn push(&mut self, state: &mut State, task: usize, facing: Facing) -> Outcome {
        let window @ Window { duration, demand, .. } = self.windows[task];
        let start = self.tasks[task].leading_edge(facing, duration);
        let (room, latest) = (i128::from(self.most_capacity - demand), state.max(start));
        let profile = &self.profile;
        let blocks =
            |it: &Stretch| it.height > room && !window.covers(facing.span((it.from, it.to)));

        if self.is_lazy {
            let mut work = 0;
            let mut walk = |mut earliest| {
                for stretch in profile.walk(facing, earliest) {
                    work += 2;
                    if stretch.from >= earliest + duration || earliest > latest {
                        break;
                    }
                    earliest = if blocks(&stretch) { stretch.to } else { earliest };
                }
                earliest
            };
            // A task's own part blocks the others of its kind, but not itself.
            let earliest = match window.part() {
                None => self.blocked.first_fit((facing, duration, demand), state.min(start), walk),
                Some(_) => walk(state.min(start)),
            };
            state.spend(work);
            return self.notes.infer(state, start.at_least(earliest), Cause::Jump { task, facing });
        }
        loop {
            let earliest = state.min(start);
            let mut overlapped =
                self.profile.walk(facing, earliest).take_while(|it| it.from < earliest + duration);
            let Some(stretch) = overlapped.find(blocks) else {
                return Ok(());
            };
            drop(overlapped);
            // Point by point if that takes few steps, since those reasons recur, and else at once.
            let from = stretch.to.min(earliest + duration) - 1;
            let is_far = (stretch.to - from) / self.most_steps > duration;
            let to = if is_far { stretch.to } else { from + 1 };
            self.conclude(state, start.at_least(to), Cause::Step { task, facing, from, to })?;
        }
    }

    /// A task can use no more than the others leave, at the peak of the part that it must run.
    fn limit_demand(&mut self, state: &mut State, task: usize) -> Outcome {
        let (window, demand) = (self.windows[task], self.tasks[task].demand);
        let peak = self.peak(state, window.span());
        let room = self.most_capacity - (peak.height as i64 - window.demand);
        if state.max(demand) <= room || peak.height == window.demand.into() {
            return Ok(());
        }
        self.conclude(state, demand.at_most(room), Cause::Demand { task, time: peak.from })
    }
}

impl Task {
    /// Its start, or facing down, the negation of its end.
    fn leading_edge(self, facing: Facing, duration: i64) -> IntVar {
        if facing == Facing::Up { self.start } else { -self.start - duration }
    }
}

impl Items for TimeTable {
    const NAME: &'static str = "time_table";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        let Some(&Task { start, duration, demand }) = self.tasks.get(place) else {
            self.most_capacity = state.max(self.capacity);
            self.risen =
                Stretch { from: i64::MIN, to: i64::MAX, height: self.most_capacity.into() };
            self.blocked.forget();
            return Update { is_open: false, affects_others: true };
        };
        let new = Window {
            earliest: state.min(start),
            latest: state.max(start),
            duration: state.min(duration),
            demand: state.min(demand),
            most_demand: state.max(demand),
        };
        let old = std::mem::replace(&mut self.windows[place], new).part();
        if old != new.part() {
            state.spend(16);
            if let Some((span, demand)) = old {
                self.profile.remove(span, demand);
                if !new.covers(span) || new.demand < demand {
                    self.blocked.forget();
                }
            }
            new.part().into_iter().for_each(|(span, demand)| self.profile.add(span, demand));
        }
        let is_open = new.earliest < new.latest || new.demand < new.most_demand;
        Update { is_open, affects_others: new.part().is_some() }
    }

    fn check(&mut self, state: &mut State, changed: &[usize]) -> Outcome {
        let mut highest = NOWHERE;
        for (span, _) in changed.iter().filter_map(|&place| self.windows.get(place)?.part()) {
            let peak = self.peak(state, span);
            highest = if peak.height > highest.height { peak } else { highest };
            (self.risen.from, self.risen.to) =
                (self.risen.from.min(span.0), self.risen.to.max(span.1));
        }
        self.risen.height = self.risen.height.max(highest.height);
        let height = highest.height.min(i128::from(state.max(self.capacity)) + 1) as i64;
        if height <= state.min(self.capacity) {
            return Ok(());
        }
        let time = highest.from + (highest.to - highest.from) / 2;
        self.conclude(state, self.capacity.at_least(height), Cause::Peak { time })
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        let Some(&window) = self.windows.get(place) else {
            return Ok(());
        };
        if window.earliest < window.latest && window.duration > 0 && window.demand > 0 {
            state.spend(10);
            Facing::BOTH.into_iter().try_for_each(|facing| self.push(state, place, facing))?;
        }
        if window.span().0 < window.span().1 && window.demand < window.most_demand {
            self.limit_demand(state, place)?;
        }
        Ok(())
    }

    fn pass(&mut self, state: &mut State, open: &[usize]) -> Outcome {
        let Stretch { from, to, height } = self.risen;
        for &task in open {
            let Window { earliest, latest, duration, most_demand, .. } = self.windows[task];
            let overlaps = |start: i64| start < to && from < start + duration;
            if height > (self.most_capacity - most_demand).into()
                && (overlaps(earliest) || overlaps(latest))
            {
                state.yield_if_stopped()?;
                self.narrow(state, task)?;
            }
        }
        self.risen = NOWHERE;
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        self.give_reason(past, inferred, *self.notes.get(hint), reason)
    }
}
