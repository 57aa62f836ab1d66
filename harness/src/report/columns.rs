//! Columns that several tables share.

use crate::report::cells::{CPU_MS, Cell, Count, Metric, PEAK_MIB, WALL_MS};
use crate::report::document::{Table, Tone, Value};
use crate::report::stats::{Reading, mean};
use crate::report::study::Study;
use crate::results::{Number, Row};

/// How to read the columns of [`measurements`].
pub const MEASUREMENTS: &str = "Times are the mean ± standard deviation over the runs, for the whole process; memory is the median peak resident size.";

/// How to read a ratio.
pub const RATIOS: &str = "A ratio is a median over the runs, with its 95% confidence interval. Interleaved runs are compared round by round.";

/// `text`, or an empty place in a table.
pub(super) fn filled(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

/// Adds the columns that name each cell's problem.
pub fn problems(table: Table, cells: &[&Cell]) -> Table {
    let cells = || cells.iter();
    table
        .column("benchmark", cells().map(|cell| Value::linked(cell.family_name(), cell)))
        .column("size", cells().map(|cell| Some(cell.size).filter(|&size| size > 0)))
        .column("options", cells().map(|cell| filled(cell.options())))
}

/// Adds the columns that name each cell's problem and solver.
pub(super) fn subjects(table: Table, study: &Study, cells: &[&Cell]) -> Table {
    let solvers = cells.iter().map(|cell| study.solver_name(cell));
    problems(table, cells).column("solver", solvers)
}

/// How the cell's runs ended, unless they all finished.
pub fn status(cell: &Cell) -> Value {
    cell.trouble().map(|trouble| Value::Flag(Tone::Bad, trouble)).into()
}

/// Adds the runs, times, counts and memory of each cell.
pub fn measurements(table: Table, cells: &[Option<&Cell>]) -> Table {
    let column = |value: fn(&Cell) -> Value| cells.iter().map(move |cell| cell.map(value));
    table
        .column("runs", column(|c| c.attempts().count().into()))
        .column("status", column(status))
        .column("CPU (ms)", column(|c| time(c, CPU_MS)))
        .column("wall (ms)", column(|c| time(c, WALL_MS)))
        .column("choices", column(|c| of_tree(c, |row| row.choices).into()))
        .column("failures", column(|c| of_tree(c, |row| row.failures).into()))
        .column("propagations", column(|c| c.count(|row| row.propagations).into()))
        .column("memory (MiB)", column(|c| c.reading(PEAK_MIB).into()))
}

fn time(cell: &Cell, metric: Metric) -> Value {
    let least = || Reading::AtLeast(mean(cell.readings(metric).iter().map(|r| r.least()))).into();
    cell.summary(metric).map_or_else(least, Value::from)
}

/// A count of the cell's one tree, or its median over the seeds.
pub(super) fn of_tree(cell: &Cell, count: Count) -> Option<u64> {
    if cell.has_one_seed() { count(cell.answer()?) } else { cell.count(count) }
}

/// An objective value, without decimals if it is whole.
pub fn objective(value: Option<f64>) -> Option<Value> {
    value.map(|value| match value as i64 as f64 == value {
        true => Value::from(value as i64),
        false => Value::Exact(value),
    })
}

/// The objective of a run, with every digit of a large integer.
pub(super) fn objective_of(row: &Row) -> Option<Value> {
    Some(match row.exact_objective()? {
        Number::Integer(integer) => Value::Integer(integer),
        Number::Float(float) => Value::Exact(float),
    })
}
