//! The figures of one problem, before and after a change.

use serde::Serialize;

use crate::allocator::SYSTEM;
use crate::report::cells::{CPU_MS, Cell, Metric, PEAK_MIB, WALL_MS};
use crate::report::stats::{CONFIDENCE, Ratio, median};
use crate::results::Row;
use crate::suite::BUILT_IN_SOLVER;
use crate::text::join;

pub const PROPAGATIONS: Metric = |row| Some(row.propagations? as f64);

/// One figure on both sides: the medians, and the ratio of new to old with its interval.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Shift {
    pub old: f64,
    pub new: f64,
    pub ratio: f64,
    pub low: f64,
    pub high: f64,
    /// Whether there were enough runs for the interval to have the usual confidence.
    pub confident: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Figures {
    pub propagations: Option<Shift>,
    pub counter: Option<&'static str>,
    pub instructions: Option<Shift>,
    pub instructions_per_propagation: Option<Shift>,
    pub cpu_ms: Option<Shift>,
    pub wall_ms: Option<Shift>,
    /// The fastest new run's wall time over the slowest old one's.
    #[serde(skip)]
    pub least_wall_ratio: Option<f64>,
    pub propagations_per_second: Option<Shift>,
    pub peak_mib: Option<Shift>,
}

impl Figures {
    /// With `interleaved`, the two runs of each repetition are taken as a pair.
    pub fn of(old: &Cell, new: &Cell, interleaved: bool) -> Self {
        let paired = interleaved && rounds(old).eq(rounds(new));
        let shift = |metric: &dyn Fn(&Row) -> Option<f64>| {
            Shift::of(&old.values(metric), &new.values(metric), paired)
        };
        let counter = super::instructions::counter([old, new]);
        let instructions = |row: &Row| counter?.1(row);
        let slowest_old = old.summary(WALL_MS).map(|wall| wall.max);
        let fastest_new = new.summary(WALL_MS).map(|wall| wall.min);
        Self {
            propagations: shift(&PROPAGATIONS),
            counter: counter.map(|(name, _)| name),
            instructions: shift(&instructions),
            instructions_per_propagation: shift(&|r| Some(instructions(r)? / PROPAGATIONS(r)?)),
            cpu_ms: shift(&CPU_MS),
            wall_ms: shift(&WALL_MS),
            least_wall_ratio: fastest_new.zip(slowest_old).map(|(new, old)| new / old),
            propagations_per_second: shift(&|row| Some(1e3 * PROPAGATIONS(row)? / CPU_MS(row)?)),
            peak_mib: shift(&PEAK_MIB),
        }
    }
}

impl Shift {
    fn of(old: &[f64], new: &[f64], paired: bool) -> Option<Self> {
        let ratio = match paired && old.len() == new.len() {
            true => Ratio::paired(new, old),
            false => Ratio::of(new, old),
        }?;
        let (low, high) = ratio.bounds();
        Some(Self {
            old: median(old)?,
            new: median(new)?,
            ratio: ratio.median,
            low,
            high,
            confident: ratio.interval.is_some_and(|i| i.confidence >= CONFIDENCE),
        })
    }
}

fn rounds<'a>(cell: &Cell<'a>) -> impl Iterator<Item = u64> {
    cell.timed().map(|row| row.repetition)
}

/// Tells a cell from all others, as in `magic-s 64 (reified)` or `golomb 9, gecode, tcmalloc`.
pub fn name(cell: &Cell) -> String {
    let unless = |name, usual| if name == usual { "" } else { name };
    let solver = unless(&*cell.solver, BUILT_IN_SOLVER);
    join([&cell.name(), solver, unless(cell.allocator(), SYSTEM)], ", ")
}

/// A ratio as a change: `+2.5%`.
pub fn change(ratio: f64) -> String {
    match (1e3 * (ratio - 1.0)).round() / 10.0 {
        0.0 => "0.0%".to_owned(),
        percent => format!("{percent:+.1}%").replace('-', "−"),
    }
}
