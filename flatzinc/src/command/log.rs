//! What `-v` writes to standard error: a row for each solution and bound, and then each worker's share.

use std::fmt::Arguments;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use microcp_learn::WorkerSummary;

use super::transcript::note;
use crate::output::Number;

/// A bound can creep up a million times, so after the first few it gets a row only this often.
const BOUND_PERIOD: Duration = Duration::from_millis(100);
const FIRST_BOUNDS: u32 = 20;

pub struct Log {
    /// When the run began, if a log is wanted.
    start: Option<Instant>,
    /// How many bounds have had a row, and when the last did.
    bounds: Mutex<(u32, Instant)>,
}

/// A solution, or a better bound.
pub struct Row<'a> {
    pub is_solution: bool,
    pub objective: Option<Number>,
    pub bound: Option<Number>,
    pub gap: Option<f64>,
    /// Which objective it is of, if there are several.
    pub level: Option<usize>,
    pub worker: &'a str,
    pub thread: Option<usize>,
}

impl Log {
    pub fn new(is_wanted: bool, start: Instant) -> Log {
        Log { start: is_wanted.then_some(start), bounds: Mutex::new((0, start)) }
    }

    pub fn line(&self, line: Arguments) {
        if let Some(start) = self.start {
            note(format_args!("% {:.3} s: {line}", start.elapsed().as_secs_f64()));
        }
    }

    pub fn row(&self, row: &Row) {
        let Some(start) = self.start else { return };
        if !row.is_solution && row.gap != Some(0.0) && !self.is_time_for_a_bound() {
            return;
        }
        let cell = |name: &str, value: Option<String>| {
            value.map(|value| format!("{name} {value}")).unwrap_or_default()
        };
        let shown = |number: Option<Number>| number.map(|number| number.to_string());
        let objective = cell("objective", shown(row.objective.filter(|_| row.is_solution)));
        let bound = cell("bound", shown(row.bound));
        let gap = cell("gap", row.gap.map(|gap| format!("{:.2}%", 100.0 * gap)));
        let thread = row.thread.map(|thread| format!(" on thread {thread}")).unwrap_or_default();
        let level = row.level.map(|level| format!(", for goal {}", level + 1)).unwrap_or_default();
        let (time, worker) = (format!("{:.3} s:", start.elapsed().as_secs_f64()), row.worker);
        note(format_args!(
            "% {time} {objective:22} {bound:18} {gap:12} by {worker}{thread}{level}"
        ));
    }

    fn is_time_for_a_bound(&self) -> bool {
        let (count, last) = &mut *self.bounds.lock().unwrap_or_else(PoisonError::into_inner);
        let is_time = *count < FIRST_BOUNDS || last.elapsed() >= BOUND_PERIOD;
        if is_time {
            (*count, *last) = (count.saturating_add(1), Instant::now());
        }
        is_time
    }

    pub fn shares(&self, workers: &[WorkerSummary]) {
        if self.start.is_none() || workers.is_empty() {
            return;
        }
        let total: Duration = workers.iter().map(|worker| worker.time).sum();
        note(format_args!(
            "% worker               thread    turns  time (s)   share  solutions   bounds"
        ));
        for WorkerSummary { name, thread, turns, time, solutions, bounds, .. } in workers {
            let share = 100.0 * time.div_duration_f64(total.max(Duration::from_nanos(1)));
            let time = time.as_secs_f64();
            note(format_args!(
                "% {name:20} {thread:6} {turns:8} {time:9.3} {share:6.1}% {solutions:10} {bounds:8}"
            ));
        }
    }
}
