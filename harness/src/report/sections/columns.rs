//! Columns that several tables share.

use crate::report::cells::{CPU_MS, Cell, PEAK_MIB, WALL_MS};
use crate::report::document::{Table, Tone, Value};
use crate::report::study::Study;

/// How to read the columns of [`measurements`].
pub const MEASUREMENTS: &str = "Times are the mean ± standard deviation over the runs, for the whole process; memory is the median peak resident size.";

/// How to read a ratio.
pub const RATIOS: &str =
    "A ratio is the median over all pairs of runs, with its 95% confidence interval.";

/// `text`, or an empty place in a table.
pub fn filled(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

/// Adds the columns that name each cell's problem.
pub fn problems(table: Table, cells: &[&Cell]) -> Table {
    let cells = || cells.iter();
    table
        .column("benchmark", cells().map(|cell| cell.family_name()))
        .column("size", cells().map(|cell| Some(cell.size).filter(|&size| size > 0)))
        .column("options", cells().map(|cell| filled(cell.options())))
}

/// Adds the columns that name each cell's problem and solver.
pub fn subjects(table: Table, study: &Study, cells: &[&Cell]) -> Table {
    let solvers = cells.iter().map(|cell| study.solver_name(cell));
    problems(table, cells).column("solver", solvers)
}

/// Adds the columns of the paper's tables.
pub fn measurements(table: Table, cells: &[Option<&Cell>]) -> Table {
    let column = |value: fn(&Cell) -> Value| cells.iter().map(move |cell| cell.map(value));
    let trouble = |cell: &Cell| cell.trouble().map(|t| Value::Flag(Tone::Bad, t)).into();
    table
        .column("runs", column(|c| c.timed().count().into()))
        .column("status", column(trouble))
        .column("CPU (ms)", column(|c| c.summary(CPU_MS).into()))
        .column("wall (ms)", column(|c| c.summary(WALL_MS).into()))
        .column("choices", column(|c| c.answer().and_then(|row| row.choices).into()))
        .column("failures", column(|c| c.answer().and_then(|row| row.failures).into()))
        .column("propagations", column(|c| c.count(|row| row.propagations).into()))
        .column("memory (MiB)", column(|c| c.median(PEAK_MIB).into()))
}

/// An objective value, without decimals if it is whole.
pub fn objective(value: Option<f64>) -> Option<Value> {
    value.map(|value| match value as i64 as f64 == value {
        true => Value::from(value as i64),
        false => Value::Exact(value),
    })
}
