//! How many of the solutions were checked, and whose were not.

use super::Study;
use super::cells::group;
use super::format::{count, list, plural};
use crate::results::Row;

/// The runs that have a solution, by what became of it.
#[derive(Default)]
pub struct Checks<'a> {
    accepted: usize,
    /// A checker tried, and could not tell.
    undecided: Vec<&'a Row>,
    /// No checker saw it.
    unseen: Vec<&'a Row>,
    refused: usize,
}

impl<'a> Checks<'a> {
    pub fn of(study: &Study<'a>) -> Self {
        let mut checks = Self::default();
        for row in study.rows() {
            match row.checked {
                _ if row.is_wrong() => checks.refused += 1,
                Some(1..) => checks.accepted += 1,
                _ if !row.has_solution() => {}
                Some(0) => checks.undecided.push(row),
                None => checks.unseen.push(row),
            }
        }
        checks
    }

    /// How many were checked, and how many there are. One that was found wrong was checked too.
    fn counts(&self) -> (String, String) {
        let checked = self.accepted + self.refused;
        (
            count(checked as u64),
            plural(checked + self.undecided.len() + self.unseen.len(), "answer"),
        )
    }

    /// As in `12 of 14 answers checked`.
    pub fn tally(&self) -> String {
        let (checked, all) = self.counts();
        format!("{checked} of {all} checked")
    }

    /// Names the solvers whose solutions a checker could not judge.
    pub fn warning(&self) -> Option<String> {
        let reason = self.undecided.first()?.statistics.get(Row::UNCHECKED);
        let reason = reason.map(|why| format!(" The first reason: {why}")).unwrap_or_default();
        Some(format!("The answers of {} could not be checked.{reason}", solvers(&self.undecided)))
    }

    /// Names those that had no checker.
    pub fn omission(&self) -> Option<String> {
        let solvers = solvers(&self.unseen);
        (!solvers.is_empty()).then(|| format!("No checker saw the answers of {solvers}."))
    }

    pub fn sentences(&self) -> impl Iterator<Item = String> + use<> {
        let (checked, all) = self.counts();
        let tally = format!(
            "Of {all} with a solution, {checked} went through a checker. A claim of optimality, or of no solution, is held against the other runs and the known values."
        );
        [tally].into_iter().chain(self.omission())
    }
}

fn solvers<'a>(rows: &[&'a Row]) -> String {
    // The configurations of a sweep share their checker, and would fill the page.
    let name = |row: &'a Row| {
        row.solver.strip_suffix(&row.configuration).unwrap_or(&row.solver).trim_end()
    };
    let solvers = group(rows, |row| name(row)).into_iter();
    list(solvers.map(|own| format!("{} ({})", name(own[0]), plural(own.len(), "run"))))
}
