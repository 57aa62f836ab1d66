//! The least load at each time, kept from run to run.
//!
//! It is too large a structure for cells. So it keeps a log of what was added, of which only the length
//! is trailed, and after backtracking it takes back what lies beyond that.

use std::collections::BTreeMap;

use super::Step;
use crate::kernel::{Cell, Engine};

pub(super) struct Profile {
    /// The load of each step, by the time at which it ends. Neighbours differ.
    loads: BTreeMap<i64, i64>,
    log: Vec<Step>,
    logged: Cell,
    /// No load lies outside these times, and none is above the peak.
    first: Cell,
    last: Cell,
    peak: Cell,
}

impl Profile {
    pub(super) fn new(cp: &mut Engine) -> Profile {
        let [logged, first, last, peak] = [0, i64::MAX, i64::MIN, 0].map(|value| cp.cell(value));
        Profile {
            loads: BTreeMap::from([(i64::MAX, 0)]),
            log: Vec::new(),
            logged,
            first,
            last,
            peak,
        }
    }

    /// Must come first in each run.
    pub(super) fn catch_up(&mut self, cp: &Engine) {
        while self.log.len() > cp.get(self.logged) as usize
            && let Some(step) = self.log.pop()
        {
            self.change(Step { load: -step.load, ..step });
        }
    }

    /// All that was added, in order.
    pub(super) fn log(&self) -> &[Step] {
        &self.log
    }

    pub(super) fn peak(&self, cp: &Engine) -> i64 {
        cp.get(self.peak)
    }

    /// Adds a load, and returns the new peak.
    pub(super) fn add(&mut self, cp: &mut Engine, step: Step) -> i64 {
        if step.from < step.to && step.load > 0 {
            let highest = self.change(step);
            self.log.push(step);
            cp.add(self.logged, 1);
            cp.update(self.first, |first| first.min(step.from));
            cp.update(self.last, |last| last.max(step.to));
            cp.update(self.peak, |peak| peak.max(highest));
        }
        self.peak(cp)
    }

    /// Returns the highest load that it leaves in the step.
    fn change(&mut self, Step { from, to, load: more }: Step) -> i64 {
        for end in [from, to] {
            self.loads.insert(end, self.load_before(end));
        }
        let mut highest = 0;
        for (_, load) in self.loads.range_mut(from + 1..=to) {
            *load += more;
            highest = highest.max(*load);
        }
        for end in [from, to] {
            if self.loads[&end] == self.load_before(end + 1) {
                self.loads.remove(&end);
            }
        }
        highest
    }

    fn load_before(&self, time: i64) -> i64 {
        self.loads.range(time..).next().map_or(0, |(_, &load)| load)
    }

    /// Whether any load may lie in `from..to`.
    #[inline]
    pub(super) fn meets(&self, cp: &Engine, from: i64, to: i64) -> bool {
        from < to && from < cp.get(self.last) && cp.get(self.first) < to
    }

    /// The steps from a time on. The first is cut to start there.
    #[inline]
    pub(super) fn after(&self, time: i64) -> impl Iterator<Item = Step> {
        let step = |from: &mut i64, (&to, &load): (&i64, &i64)| {
            Some(Step { from: std::mem::replace(from, to), to, load })
        };
        self.loads.range(time + 1..).scan(time, step)
    }

    /// The steps before a time, backwards, down to the first with a load. The first is cut to end there.
    #[inline]
    pub(super) fn before(&self, time: i64) -> impl Iterator<Item = Step> {
        let step = |later: &mut (i64, i64), (&from, &earlier): (&i64, &i64)| {
            let (to, load) = std::mem::replace(later, (from, earlier));
            Some(Step { from, to, load })
        };
        self.loads.range(..time).rev().scan((time, self.load_before(time)), step)
    }

    pub(super) fn highest(&self, from: i64, to: i64) -> i64 {
        self.after(from).take_while(|step| step.from < to).map(|step| step.load).max().unwrap_or(0)
    }
}
