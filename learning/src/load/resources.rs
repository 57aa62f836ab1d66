//! `disjunctive` and `cumulative`.

use microcp::fd::MAX_VALUE;
use microcp::kernel::{Fail, Outcome};

use super::Encoder;
use super::budget::{ORDER, pairs};
use super::functions::both_sides;
use crate::domains::{IntVar, Predicate};
use crate::propagators::on_bounds::{Machine, Rectangle, Rectangles};
use crate::propagators::{EdgeFinding, Redundant, Task, TimeTable};

impl Encoder {
    pub(super) fn disjunctive(
        &mut self,
        starts: &[IntVar],
        durations: &[IntVar],
        is_encoded: bool,
    ) -> Outcome {
        durations.iter().try_for_each(|duration| self.clause([duration.at_least(0)]))?;
        let one = IntVar::constant(1);
        let task = |(&start, &duration)| Task { start, duration, demand: one };
        let tasks: Vec<_> = starts.iter().zip(durations).map(task).collect();
        let (lasting, instant): (Vec<_>, Vec<_>) =
            tasks.iter().partition(|task| self.bounds(task.duration).0 > 0);
        if is_encoded && tasks.len() <= self.engine.parameters.most_ordered_tasks {
            for (count, &task) in instant.iter().enumerate() {
                lasting
                    .iter()
                    .chain(&instant[..count])
                    .try_for_each(|&other| self.order(task, other).map(drop))?;
            }
            return self.sequence(&lasting, true);
        }
        if instant.is_empty() {
            TimeTable::post(&mut self.engine, tasks, one);
        } else {
            // A task that takes no time uses nothing, but must not lie inside another.
            let bar = |task: Task| Rectangle {
                corner: [task.start, IntVar::constant(0)],
                size: [task.duration, one],
            };
            Rectangles::post(&mut self.engine, tasks.into_iter().map(bar).collect(), true);
        }
        self.sequence(&lasting, false)
    }

    pub(super) fn cumulative(&mut self, mut tasks: Vec<Task>, capacity: IntVar) -> Outcome {
        self.clause([capacity.at_least(0)])?;
        for task in &tasks {
            self.clause([task.duration.at_least(0)])?;
            self.clause([task.demand.at_least(0)])?;
            self.less_equal(task.duration.at_least(1), task.demand, capacity)?;
        }
        tasks.retain(|task| self.bounds(task.duration).1 > 0 && self.bounds(task.demand).1 > 0);
        tasks.sort_by_key(|task| -self.bounds(task.demand).0);
        // The largest tasks, of which no two fit side by side, share a machine.
        let (least, most) = (|x| self.bounds(x).0, self.bounds(capacity).1);
        let mut large: Vec<_> =
            tasks.iter().copied().filter(|task| least(task.duration) > 0).collect();
        let clashes = large
            .windows(2)
            .take_while(|pair| least(pair[0].demand) + least(pair[1].demand) > most);
        large.truncate(clashes.count() + 1);
        if self.engine.parameters.resource_machines {
            let is_ordered = large.len() <= self.engine.parameters.most_ordered_tasks
                && pairs(large.len()) * ORDER <= self.spare;
            let known = self.orders.len();
            self.sequence(&large, is_ordered)?;
            self.spare -= (self.orders.len() - known) as u64 / 2 * ORDER;
        }
        TimeTable::post(&mut self.engine, tasks, capacity);
        Ok(())
    }

    /// Reasons on sets of tasks that run one at a time, all of which take some time.
    /// If `is_ordered`, it gives each pair a Boolean, and so enforces that they do.
    fn sequence(&mut self, tasks: &[Task], is_ordered: bool) -> Outcome {
        let count = if is_ordered { tasks.len() } else { 0 };
        let mut before = vec![vec![Predicate::FALSE; count]; count];
        for (j, i) in (0..count).flat_map(|j| (0..j).map(move |i| (j, i))) {
            self.heed_stop()?;
            before[j][i] = self.order(tasks[i], tasks[j])?;
            before[i][j] = !before[j][i];
        }
        let shortest: Vec<_> =
            tasks.iter().map(|task| (task.start, self.bounds(task.duration).0)).collect();
        let total: i128 = shortest.iter().map(|task| i128::from(task.1)).sum();
        if tasks.len() < 3 || total > MAX_VALUE.into() || !self.engine.parameters.edge_finding {
            return Ok(());
        }
        let reverse = |&each: &Predicate| if each == Predicate::FALSE { each } else { !each };
        let after = before.iter().map(|row| row.iter().map(reverse).collect()).collect();
        let mirrored =
            shortest.iter().map(|&(start, duration)| (-start - duration, duration)).collect();
        for (seen, before) in [(shortest, before), (mirrored, after)] {
            let watched = both_sides(tasks.iter().map(|task| task.start));
            if is_ordered {
                Redundant::post(
                    &mut self.engine,
                    watched,
                    EdgeFinding::new(seen.into_iter(), before),
                );
            } else {
                Redundant::post(&mut self.engine, watched, Machine::new(seen));
            }
        }
        Ok(())
    }

    /// A Boolean that is true if `a` ends before `b` starts, and false if `b` ends before `a` starts.
    fn order(&mut self, a: Task, b: Task) -> Result<Predicate, Fail> {
        let (mine, theirs) = ((a.start, a.duration), (b.start, b.duration));
        if let Some(&known) = self.orders.get(&(mine, theirs)) {
            return Ok(known);
        }
        let first = self.boolean();
        self.orders.extend([((mine, theirs), first), ((theirs, mine), !first)]);
        for (condition, a, b) in [(first, a, b), (!first, b, a)] {
            self.at_most(condition, &[(1, a.start), (1, a.duration), (-1, b.start)], 0)?;
        }
        Ok(first)
    }
}
