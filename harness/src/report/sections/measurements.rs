//! Every cell, with the mean and deviation of its times.

use crate::report::Study;
use crate::report::cells::Cell;
use crate::report::columns::{self, MEASUREMENTS};
use crate::report::document::{Section, Table};
use crate::results::{Row, Sense};

pub fn section(study: &Study) -> Section {
    let cells: Vec<&Cell> = study.cells().iter().collect();
    let table = Table::new("measurements", "Every problem and solver").caption(MEASUREMENTS);
    let table = columns::subjects(table, study, &cells)
        .column("answer", cells.iter().map(|cell| Some(cell.answer()?.status.to_string())))
        .column("objective", cells.iter().map(|cell| columns::objective_of(best_run(cell)?)));
    let mut section = Section::new("measurements", "Measurements");
    section.table(columns::measurements(table, &Vec::from_iter(cells.iter().copied().map(Some))));
    section.apart("The times, counts and memory of every solver on every problem.")
}

/// A finished run, or else the one with the best objective.
fn best_run<'a>(cell: &Cell<'a>) -> Option<&'a Row> {
    let found = cell.attempts().filter(|row| row.has_solution());
    let found = found.filter_map(|row| Some((row.objective?, row)));
    let best = |sense: Sense| found.reduce(|a, b| if sense.prefers(b.0, a.0) { b } else { a });
    cell.answer().or_else(|| Some(best(cell.direction()?)?.1))
}
