//! `disjunctive` and `cumulative`.

use microcp::fd::MAX_VALUE;
use microcp::kernel::{Fail, Outcome, Priority};

use super::Encoder;
use super::functions::both_sides;
use crate::domains::{IntVar, Predicate};
use crate::propagators::{EdgeFinding, Redundant, Task, TimeTable};

/// The most tasks that get a Boolean for each pair.
const MOST_ORDERED: usize = 300;

impl Encoder {
    pub(super) fn disjunctive(&mut self, starts: &[IntVar], durations: &[IntVar]) -> Outcome {
        durations.iter().try_for_each(|duration| self.clause([duration.at_least(0)]))?;
        let task = |(&start, &duration)| Task { start, duration, demand: IntVar::constant(1) };
        let tasks: Vec<_> = starts.iter().zip(durations).map(task).collect();
        let (lasting, instant): (Vec<_>, Vec<_>) =
            tasks.into_iter().partition(|task| self.bounds(task.duration).0 > 0);
        for (count, &task) in instant.iter().enumerate() {
            lasting
                .iter()
                .chain(&instant[..count])
                .try_for_each(|&other| self.order(task, other).map(drop))?;
        }
        if lasting.len() > MOST_ORDERED {
            self.time_table(lasting, IntVar::constant(1));
            return Ok(());
        }
        self.sequence(&lasting)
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
        if large.len() <= MOST_ORDERED {
            self.sequence(&large)?;
        }
        self.time_table(tasks, capacity);
        Ok(())
    }

    fn time_table(&mut self, tasks: Vec<Task>, capacity: IntVar) {
        let watched =
            tasks.iter().flat_map(|task| [task.start, -task.start, task.duration, task.demand]);
        let watched: Vec<_> = watched.chain([-capacity]).map(|x| x.side).collect();
        let _ = self.engine.post(Priority::MEDIUM, watched, TimeTable::new(tasks, capacity));
    }

    /// Orders each pair of tasks, all of which take some time.
    fn sequence(&mut self, tasks: &[Task]) -> Outcome {
        let mut before = vec![vec![Predicate::FALSE; tasks.len()]; tasks.len()];
        for (j, i) in (0..tasks.len()).flat_map(|j| (0..j).map(move |i| (j, i))) {
            before[j][i] = self.order(tasks[i], tasks[j])?;
            before[i][j] = !before[j][i];
        }
        let shortest: Vec<_> =
            tasks.iter().map(|task| (task.start, self.bounds(task.duration).0)).collect();
        if tasks.len() < 3
            || shortest.iter().map(|task| i128::from(task.1)).sum::<i128>() > MAX_VALUE.into()
        {
            return Ok(());
        }
        let after = before
            .iter()
            .map(|row| {
                row.iter()
                    .map(|&each| if each == Predicate::FALSE { each } else { !each })
                    .collect()
            })
            .collect();
        let mirrored = shortest.iter().map(|&(start, duration)| (-start - duration, duration));
        for rules in
            [EdgeFinding::new(shortest.iter().copied(), before), EdgeFinding::new(mirrored, after)]
        {
            let _ = self.engine.post(
                Priority::LOW,
                both_sides(tasks.iter().map(|task| task.start)),
                Redundant::new(rules),
            );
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
