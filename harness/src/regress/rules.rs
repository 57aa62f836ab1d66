//! What counts as a regression.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::figures::{Figures, Shift, change};
use crate::report::cells::Cell;
use crate::report::format::number;
use crate::results::Row;

/// Smaller changes are within the noise of starting a process.
const LEAST_MS: f64 = 1.0;
const LEAST_MIB: f64 = 1.0;

#[derive(Clone, Copy, clap::Args, Serialize)]
#[command(next_help_heading = "Thresholds, in percent")]
pub struct Thresholds {
    /// The rise in instructions that fails
    #[arg(long = "instructions-threshold", value_name = "PERCENT", default_value_t = 2.0, value_parser = percent)]
    pub instructions: f64,
    /// The rise in time that fails, once the whole confidence interval is past it
    #[arg(long = "time-threshold", value_name = "PERCENT", default_value_t = 15.0, value_parser = percent)]
    pub time: f64,
    /// The rise in peak memory that fails
    #[arg(long = "memory-threshold", value_name = "PERCENT", default_value_t = 5.0, value_parser = percent)]
    pub memory: f64,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let value = text.trim_end_matches('%').parse().ok();
    let value = value.filter(|value| (0.0..f64::INFINITY).contains(value));
    value.ok_or("it must be a number, 0 or more")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Signal {
    Answer,
    Tree,
    Instructions,
    Time,
    Memory,
    /// A run that crashed, was wrong or hit a limit. No accept file can name it.
    #[serde(skip_deserializing)]
    Run,
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// A signal that fails, and what it shows.
pub type Alarm = (Signal, String);

/// The differences in the answer and in the search tree, over all runs.
pub fn differences(old: &Cell, new: &Cell) -> Vec<Alarm> {
    let shown = |count: Option<u64>| count.map_or("no".into(), |count| count.to_string());
    let answer = |row: &Row| match row.exact_objective() {
        Some(objective) => format!("{} with objective {objective}", row.status),
        None => format!("{} with {} solutions", row.status, shown(row.solutions)),
    };
    let tree = |row: &Row| {
        let improving = row.objective.map(|_| shown(row.solutions));
        let improving = improving.map(|count| format!(" to {count} solutions"));
        let (choices, failures) = (shown(row.choices), shown(row.failures));
        let improving = improving.unwrap_or_default();
        format!("{choices} choices and {failures} failures{improving}")
    };
    let differs = |signal, describe: &dyn Fn(&Row) -> String| {
        let mut pairs = new.rows.iter().filter_map(|new| {
            let mut alike = old.rows.iter().filter(|old| old.counting == new.counting);
            Some((describe(alike.next()?), describe(new)))
        });
        let (old, new) = pairs.find(|(old, new)| old != new)?;
        Some((signal, format!("{new}, in place of {old}")))
    };
    let tree = differs(Signal::Tree, &tree).filter(|_| is_repeatable(old));
    let answer = differs(Signal::Answer, &answer);
    answer.into_iter().chain(tree).collect()
}

/// Threads share out the tree differently each time, and some solvers draw lots or watch the clock.
pub fn is_repeatable(cell: &Cell) -> bool {
    let mut trees = cell.timed().map(|row| (row.choices, row.failures));
    let first = trees.next();
    cell.threads.unwrap_or(1) == 1 && trees.all(|tree| Some(tree) == first)
}

impl Thresholds {
    /// The costs that have risen too far.
    pub fn alarms(&self, figures: &Figures) -> Vec<Alarm> {
        let gated = !is_leaner(figures);
        let alarms = [
            (Signal::Instructions, self.by_instructions(figures), gated),
            (Signal::Time, self.by_time(figures), gated),
            (Signal::Memory, self.by_memory(figures), true),
        ];
        let raised =
            |(signal, what, gated): (_, Option<_>, _)| Some((signal, what.filter(|_| gated)?));
        alarms.into_iter().filter_map(raised).collect()
    }

    /// Whether a cost has fallen by as much as would fail had it risen.
    pub fn is_improved(&self, figures: &Figures) -> bool {
        let fell = |shift: Option<Shift>, by| shift.is_some_and(|s| s.high * factor(by) < 1.0);
        is_leaner(figures)
            || fell(figures.instructions, self.instructions)
            || fell(figures.cpu_ms.filter(is_timed_well), self.time)
            || fell(figures.peak_mib.filter(is_sizeable), self.memory)
    }

    fn by_instructions(&self, figures: &Figures) -> Option<String> {
        let (total, limit) = (figures.instructions?, factor(self.instructions));
        if total.low > limit {
            return Some(format!("{} in total", change(total.ratio)));
        }
        // Dearer propagations are welcome as long as the total falls.
        let each = figures.instructions_per_propagation?;
        (each.low > limit && total.low > 1.0).then(|| {
            let [each, total] = [each.ratio, total.ratio].map(change);
            format!("{each} for each propagation, and {total} in total")
        })
    }

    fn by_time(&self, figures: &Figures) -> Option<String> {
        let limit = factor(self.time);
        if let Some(cpu) = figures.cpu_ms.filter(is_timed_well) {
            let rate = figures.propagations_per_second;
            match rate.filter(|rate| rate.high * limit < 1.0 && cpu.low > 1.0) {
                Some(rate) => return Some(format!("{} propagations a second", change(rate.ratio))),
                None if cpu.low > limit => return Some(format!("{} CPU time", change(cpu.ratio))),
                None => {}
            }
        }
        // Waiting takes no CPU time. Wall time feels every other process, so it needs every run.
        let wall = figures.wall_ms.filter(is_timed_well)?;
        (figures.least_wall_ratio? > limit).then(|| format!("{} wall time", change(wall.ratio)))
    }

    fn by_memory(&self, figures: &Figures) -> Option<String> {
        let peak = figures.peak_mib.filter(is_sizeable)?;
        let [old, new] = [peak.old, peak.new].map(number);
        (peak.low > factor(self.memory)).then(|| format!("{new} MiB, in place of {old}"))
    }
}

/// Fewer propagations in less time.
fn is_leaner(figures: &Figures) -> bool {
    let is_lower = |shift: Option<Shift>| shift.is_some_and(|shift| shift.high < 1.0);
    is_lower(figures.propagations) && is_lower(figures.cpu_ms)
}

fn is_timed_well(ms: &Shift) -> bool {
    ms.confident && (ms.new - ms.old).abs() >= LEAST_MS
}

fn is_sizeable(mib: &Shift) -> bool {
    (mib.new - mib.old).abs() >= LEAST_MIB
}

fn factor(percent: f64) -> f64 {
    1.0 + percent / 100.0
}
