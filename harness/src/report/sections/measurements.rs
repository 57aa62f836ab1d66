//! Every cell, with the mean and deviation of its times.

use crate::report::Study;
use crate::report::cells::Cell;
use crate::report::columns::{self, MEASUREMENTS};
use crate::report::document::{Section, Table};
use crate::results::Sense;

pub fn section(study: &Study) -> Section {
    let cells: Vec<&Cell> = study.cells().iter().collect();
    let table = Table::new("measurements", "Every problem and solver").caption(MEASUREMENTS);
    let table = columns::subjects(table, study, &cells)
        .column("answer", cells.iter().map(|cell| Some(cell.answer()?.status.to_string())))
        .column("objective", cells.iter().map(|cell| columns::objective(objective(cell))));
    let mut section = Section::new("measurements", "Measurements");
    section.table(columns::measurements(table, &Vec::from_iter(cells.iter().copied().map(Some))));
    section.apart("The times, counts and memory of every solver on every problem.")
}

/// That of a finished run, or else the best that any run found.
fn objective(cell: &Cell) -> Option<f64> {
    let found = cell.attempts().filter(|row| row.has_solution()).filter_map(|row| row.objective);
    let best = |sense: Sense| found.reduce(|a, b| if sense.prefers(b, a) { b } else { a });
    cell.answer().map_or_else(|| best(cell.direction()?), |row| row.objective)
}
