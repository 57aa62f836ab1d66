//! Wrong answers, different trees and crashes.

use std::fmt;

use super::document::RunId;
use super::document::escape::printable;
use super::study::Study;
use crate::results::agreement::contradictions;
use crate::results::{Status, Verdict};

/// Something that makes the results untrustworthy.
pub struct Fault {
    pub problem: String,
    pub run: RunId,
    pub solver: String,
    pub kind: &'static str,
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { problem, solver, kind, detail, .. } = self;
        f.write_str(&printable(&format!("{kind} from {solver} on {problem}: {detail}")))
    }
}

/// The first fault of each cell, and each problem on which two solvers contradict each other.
pub fn find(study: &Study) -> Vec<Fault> {
    let of_cells = study.cells().iter().filter_map(|cell| {
        let (run, kind, detail) = cell.rows.iter().find_map(|row| match row.verdict() {
            Verdict::WrongAnswer(detail) => Some((RunId::of(row), "wrong answer", detail)),
            Verdict::DifferentTree(detail) => Some((RunId::of(row), "different tree", detail)),
            _ => None,
        })?;
        Some(Fault { problem: cell.name(), run, solver: study.solver_name(cell), kind, detail })
    });
    // Our answers first, so that they are the ones that the others are held against.
    let mut rows = Vec::from_iter(study.rows().filter(|row| !row.is_wrong()));
    rows.sort_by_key(|row| row.solver != study.subject());
    let contradictions = contradictions(rows);
    let of_problems = contradictions.into_iter().map(|found| Fault {
        problem: found.0.problem(),
        run: RunId::of(found.0),
        solver: found.solvers(),
        kind: "wrong answer",
        detail: found.claims(),
    });
    of_cells.chain(of_problems).collect()
}

/// The first crash of each cell.
pub fn crashes(study: &Study) -> Vec<Fault> {
    let crashes = study.cells().iter().filter_map(|cell| {
        let row = cell.rows.iter().find(|row| row.status == Status::Crash)?;
        let detail = row.message.clone();
        Some(Fault {
            problem: cell.name(),
            run: RunId::of(row),
            solver: study.solver_name(cell),
            kind: "crash",
            detail,
        })
    });
    crashes.collect()
}
