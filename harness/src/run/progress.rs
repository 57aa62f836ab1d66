//! A bar with the time left on a terminal, and a plain line for each run elsewhere.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::allocator::SYSTEM;
use crate::results::{Mode, Row};
use crate::suite::plan::Run;
use crate::text::plain;

pub struct Progress {
    bar: ProgressBar,
    /// The runs to go and the time of the last one, for each cell and mode.
    kinds: HashMap<(usize, Mode), (u32, Option<Duration>)>,
    /// The time that those with a last one will take, and the number of the others.
    foreseen: Duration,
    unforeseen: u32,
    /// The time of the finished runs together, and the time that passed meanwhile.
    work: Duration,
    start: Instant,
    finished: u32,
}

impl Progress {
    /// For `pending` runs after `done` earlier ones.
    pub fn new(done: usize, pending: &[Run]) -> Self {
        let template = "{bar:24} {pos}/{len}  {prefix}  {wide_msg}";
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new((done + pending.len()) as u64).with_style(style);
        let mut kinds = HashMap::<_, (u32, _)>::new();
        for run in pending {
            kinds.entry((run.cell, run.mode)).or_default().0 += 1;
        }
        let bar = bar.with_position(done as u64);
        let (foreseen, unforeseen) = (Duration::ZERO, pending.len() as u32);
        Self {
            bar,
            kinds,
            foreseen,
            unforeseen,
            work: Duration::ZERO,
            start: Instant::now(),
            finished: 0,
        }
    }

    /// Says what is going on now.
    pub fn show(&self, activity: String) {
        self.bar.set_message(plain(&activity));
    }

    pub fn say(&self, line: &str) {
        self.bar.suspend(|| note!("{}", plain(line)));
    }

    pub fn finish(&mut self, run: &Run, row: &Row, took: Duration) {
        if let Some((runs, last)) = self.kinds.get_mut(&(run.cell, run.mode)) {
            match last.replace(took) {
                Some(last) => self.foreseen -= last * *runs,
                None => self.unforeseen -= *runs,
            }
            *runs -= 1;
            self.foreseen += took * *runs;
        }
        self.work += took;
        self.finished += 1;
        self.bar.inc(1);
        let left = format!("about {} left", HumanDuration(self.time_left()));
        if self.bar.is_hidden() || !row.message.is_empty() {
            let (done, all) = (self.bar.position(), self.bar.length().unwrap_or(0));
            let time = row.wall_ms.map_or(row.mode.to_string(), |ms| format!("{ms:.1} ms"));
            let why = if row.message.is_empty() { &left } else { &row.message };
            let (solver, problem, status) = (&row.solver, row.problem(), row.status);
            let on = match row.allocator.as_str() {
                "" | SYSTEM => String::new(),
                other => format!(" on {other}"),
            };
            let best = row
                .exact_objective()
                .map(|value| format!(", objective {value}"))
                .unwrap_or_default();
            self.say(&format!(
                "[{done}/{all}] {solver} {problem}{on}: {status}, {time}{best}; {why}"
            ));
        }
        self.bar.set_prefix(left);
    }

    /// A run takes as long as the last of its kind, or else the average.
    fn time_left(&self) -> Duration {
        let work = self.foreseen + self.work / self.finished * self.unforeseen;
        let pace = self.start.elapsed().div_duration_f64(self.work.max(Duration::from_millis(1)));
        work.mul_f64(pace)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
