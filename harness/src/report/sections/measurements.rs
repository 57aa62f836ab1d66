//! Every cell, with the mean and deviation of its times.

use crate::report::Study;
use crate::report::cells::Cell;
use crate::report::columns::{self, MEASUREMENTS};
use crate::report::document::{Section, Table};

pub fn section(study: &Study) -> Section {
    let cells: Vec<&Cell> = study.cells().iter().collect();
    let answers = || cells.iter().map(|cell| cell.answer());
    let table = Table::new("measurements", "Every problem and solver").caption(MEASUREMENTS);
    let table = columns::subjects(table, study, &cells)
        .column("answer", answers().map(|row| Some(row?.status.to_string())))
        .column("objective", answers().map(|row| columns::objective(row?.objective)));
    let mut section = Section::new("measurements", "Measurements");
    section.table(columns::measurements(table, &Vec::from_iter(cells.iter().copied().map(Some))));
    section.apart("The times, counts and memory of every solver on every problem.")
}
