//! The reasons of time-tabling.
//!
//! A reason is about points in time: which tasks run at `t`, and not where exactly each lies. Such
//! reasons recur, so their nogoods are of use again (Schutt, Feydy, Stuckey and Wallace, 2011).

use std::cmp::Reverse;

use super::{Task, TimeTable, Window};
use crate::domains::Predicate;
use crate::engine::Past;
use crate::propagators::support::{Facing, reached};

#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// The task cannot run at any time of `from..to`, as it sees time.
    Step { task: usize, facing: Facing, from: i64, to: i64 },
    /// The task has passed any number of stretches.
    Jump { task: usize, facing: Facing },
    /// The capacity must cover what runs at this time.
    Peak { time: i64 },
    /// The task runs at this time, and can use only what is left.
    Demand { task: usize, time: i64 },
}

impl Task {
    fn window(self, past: &Past) -> Window {
        let demand = past.min(self.demand);
        let (earliest, latest) = (past.min(self.start), past.max(self.start));
        Window { earliest, latest, duration: past.min(self.duration), demand, most_demand: demand }
    }

    /// That it runs all through an interval.
    fn runs(self, duration: i64, (from, to): (i64, i64)) -> [Predicate; 3] {
        [
            self.start.at_most(from),
            self.start.at_least(to - duration),
            self.duration.at_least(duration),
        ]
    }
}

impl TimeTable {
    pub(super) fn give_reason(
        &self,
        past: &Past,
        inferred: Predicate,
        cause: Cause,
        reason: &mut Vec<Predicate>,
    ) {
        let capacity = past.max(self.capacity);
        let during = |span, but| self.others(past, but, move |window| window.covers(span));
        match cause {
            Cause::Peak { time } => {
                let (span, needed) = ((time, time + 1), reached(self.capacity, inferred));
                return self.blame(during(span, usize::MAX), span, needed, reason);
            }
            Cause::Demand { task, time } => {
                let (own, span) = (self.tasks[task], (time, time + 1));
                let needed = capacity + reached(-own.demand, inferred);
                self.blame(during(span, task), span, needed, reason);
                reason.extend(own.runs(past.min(own.duration), span));
            }
            Cause::Step { task, facing, .. } | Cause::Jump { task, facing } => {
                let own = self.tasks[task];
                let (duration, demand) = (past.min(own.duration), past.min(own.demand));
                let (start, needed) = (own.leading_edge(facing, duration), capacity - demand + 1);
                let first = if let Cause::Step { from, to, .. } = cause {
                    let span = facing.span((from, to));
                    self.blame(during(span, task), span, needed, reason);
                    from + 1 - duration
                } else {
                    let starts = (past.min(start), reached(start, inferred) - 1);
                    self.rule_out(past, (task, facing, duration), starts, needed, reason)
                };
                reason.extend([
                    start.at_least(first),
                    own.duration.at_least(duration),
                    own.demand.at_least(demand),
                ]);
            }
        }
        reason.push(self.capacity.at_most(capacity));
    }

    /// The tasks, other than `but`, whose windows passed a test that no tightening can fail.
    fn others(
        &self,
        past: &Past,
        but: usize,
        test: impl Fn(Window) -> bool + Copy,
    ) -> impl Iterator<Item = (usize, Window)> {
        let test = move |window: Window| test(window) && window.part().is_some();
        let likely =
            (0..self.tasks.len()).filter(move |&task| test(self.windows[task]) && task != but);
        likely.map(|task| (task, self.tasks[task].window(past))).filter(move |each| test(each.1))
    }

    /// Names enough of some tasks, all of which run throughout `span`, to use `needed`.
    fn blame(
        &self,
        mut tasks: impl Iterator<Item = (usize, Window)>,
        span: (i64, i64),
        mut needed: i64,
        reason: &mut Vec<Predicate>,
    ) {
        while needed > 0 {
            let (task, window) = tasks.next().expect("the profile was that high");
            needed -= window.demand;
            reason.extend(self.tasks[task].runs(window.duration, span));
            reason.push(self.tasks[task].demand.at_least(window.demand));
        }
    }

    /// Says why a task has no start from `first` to `last`, and returns the least start that this rules out.
    fn rule_out(
        &self,
        past: &Past,
        (task, facing, duration): (usize, Facing, i64),
        (first, mut last): (i64, i64),
        needed: i64,
        reason: &mut Vec<Predicate>,
    ) -> i64 {
        let (seen, end) = (|window: Window| facing.span(window.span()), last + duration);
        let is_near = |window| seen(window).0 < end && first < seen(window).1;
        let mut parts = Vec::from_iter(self.others(past, task, is_near));
        let steps = |&(_, window): &(usize, Window)| {
            [(seen(window).0, window.demand), (seen(window).1, -window.demand)]
        };
        let mut steps = Vec::from_iter(parts.iter().flat_map(steps));
        steps.sort_unstable();
        let (mut full, mut height) = (Vec::new(), 0);
        for pair in steps.windows(2) {
            height += i128::from(pair[0].1);
            full.extend(
                (pair[0].0 < pair[1].0 && height >= needed.into())
                    .then_some((pair[0].0, pair[1].0)),
            );
        }

        // Backwards, so that a weaker bound gets a shorter reason. The first full stretch that the
        // last start would overlap rules out the most starts before it.
        parts.sort_unstable_by_key(|part| seen(part.1).1);
        let mut running = Vec::new();
        while last >= first {
            let (from, _) = full[full.partition_point(|stretch| stretch.1 <= last)];
            let to = from.max(last) + 1;
            let from = from.max((first + duration).min(to) - 1);
            running.extend(std::iter::from_fn(|| parts.pop_if(|part| seen(part.1).1 >= to)));
            running.retain(|part| seen(part.1).0 <= from);
            running.sort_by_key(|part| Reverse(part.1.demand));
            self.blame(running.iter().copied(), facing.span((from, to)), needed, reason);
            last = from - duration;
        }
        last + 1
    }
}
