//! Wrong answers and different trees.

use std::fmt;

use super::document::escape::printable;
use super::study::{Pair, Study};
use crate::results::reference::{self, Verdict};
use crate::results::{Row, Status};

/// Something that makes the results untrustworthy.
pub struct Fault {
    pub problem: String,
    pub solver: String,
    pub kind: &'static str,
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            problem,
            solver,
            kind,
            detail,
        } = self;
        f.write_str(&printable(&format!(
            "{kind} from {solver} on {problem}: {detail}"
        )))
    }
}

/// The first fault of each cell, and each problem on which a peer contradicts our answer.
pub fn find(study: &Study) -> Vec<Fault> {
    let of_cells = study.cells.iter().filter_map(|cell| {
        let mut verdicts = cell.rows.iter().map(|row| reference::verdict(row));
        let (kind, detail) = verdicts.find_map(|verdict| match verdict {
            Verdict::WrongAnswer(detail) => Some(("wrong answer", detail)),
            Verdict::DifferentTree(detail) => Some(("different tree", detail)),
            _ => None,
        })?;
        Some(Fault {
            problem: cell.name(),
            solver: study.solver_name(cell),
            kind,
            detail,
        })
    });
    let pairs = study.peers().iter().flat_map(|peer| study.pairs(peer));
    of_cells.chain(pairs.filter_map(contradiction)).collect()
}

fn contradiction(pair: Pair) -> Option<Fault> {
    let (ours, theirs) = (pair.ours.answer()?, pair.theirs.answer()?);
    let differ = match (ours.status, theirs.status) {
        (Status::Optimal, Status::Optimal) => ours.objective? != theirs.objective?,
        (a, b) => (a == Status::Unsatisfiable) != (b == Status::Unsatisfiable),
    };
    let claim = |row: &Row| match row.objective {
        Some(objective) => format!("{} says {}, {objective}", row.solver, row.status),
        None => format!("{} says {}", row.solver, row.status),
    };
    differ.then(|| Fault {
        problem: pair.ours.name(),
        solver: format!("{} or {}", ours.solver, theirs.solver),
        kind: "wrong answer",
        detail: format!("{}; {}", claim(ours), claim(theirs)),
    })
}
