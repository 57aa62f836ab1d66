//! What FlatZinc solvers print, as the MiniZinc driver does too.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;

use anyhow::Result;

use super::{Objectives, native, number, record_statistic, refuse_denial, stopped_early};
use crate::measure::Output;
use crate::results::{Number, Row, Sense, Status};
use crate::solvers::Answer;
use crate::text::without_escapes;

pub const SOLUTION_END: &str = "----------";
const COMPLETE: &str = "==========";
pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
const UNKNOWN: &str = "=====UNKNOWN=====";
/// After this many solutions, only the last of those that arrive together is kept.
pub const MOST_KEPT: usize = 100_000;
/// After this many, a solution is compared only with those before.
const MOST_COMPARED: usize = 1_000_000;
const STATISTIC: &str = "%%%mzn-stat:";

/// Where each solution is, and what else was said.
pub struct Transcript {
    /// Less those that repeat an earlier one.
    pub solutions: Vec<Solution>,
    /// With those that were not kept.
    count: u64,
    /// Whether some were left out with the middle of a long output.
    pub has_gap: bool,
    /// The last line of equals signs.
    ending: String,
    row: Row,
}

pub struct Solution {
    bytes: Range<u64>,
    pub time_ms: f64,
}

impl Solution {
    /// Its assignments, with no comments.
    pub fn text(&self, output: &mut Output) -> Result<String> {
        let text = output.text(self.bytes.clone())?;
        Ok(without_escapes(&text)
            .split(['\n', '\r'])
            .filter(|line| is_assignment(line))
            .flat_map(|line| [line, "\n"])
            .collect())
    }
}

fn is_assignment(line: &str) -> bool {
    !line.trim_start().starts_with(['%', '=']) && !line.trim().is_empty()
}

/// The value that `solution` gives to `name`, as a number.
pub fn value_of(solution: &str, name: &str) -> Option<Number> {
    let value = |statement: &str| match statement
        .trim_start()
        .strip_prefix(name)?
        .trim_start()
        .strip_prefix('=')?
        .trim()
    {
        "true" => Some(Number::Integer(1)),
        "false" => Some(Number::Integer(0)),
        value => Number::parse(value),
    };
    solution.rsplit([';', '\n']).find_map(value)
}

impl Transcript {
    pub fn read(output: &mut Output) -> Result<Self> {
        let mut all = Self {
            solutions: Vec::new(),
            count: 0,
            has_gap: false,
            ending: String::new(),
            row: native(),
        };
        let (mut start, mut hash, mut seen) = (Some(0), DefaultHasher::new(), HashSet::new());
        output.for_each_line(u64::MAX, |line| {
            let Some(text) = line.text.map(str::trim) else {
                (start, all.has_gap) = (None, true);
                return Ok(());
            };
            if text == SOLUTION_END {
                let hash = std::mem::take(&mut hash).finish();
                let is_new = if seen.len() < MOST_COMPARED {
                    seen.insert(hash)
                } else {
                    !seen.contains(&hash)
                };
                if let Some(start) = start.replace(line.bytes.end).filter(|_| is_new) {
                    let bytes = start..line.bytes.start;
                    all.add(Solution { bytes, time_ms: line.time_ms });
                }
            } else if line.is_torn {
            } else if text.starts_with("=====") {
                all.ending = text.into();
            } else if let Some(pair) = text.strip_prefix(STATISTIC) {
                pair.split_once('=').inspect(|(name, value)| all.record(name.trim(), value));
            } else if is_assignment(text) {
                hash.write(text.as_bytes());
            }
            Ok(())
        })?;
        Ok(all)
    }

    fn add(&mut self, solution: Solution) {
        if self.solutions.len() > MOST_KEPT {
            self.solutions.pop_if(|last| last.time_ms == solution.time_ms);
        }
        self.solutions.push(solution);
        self.count += 1;
    }

    fn record(&mut self, name: &str, value: &str) {
        let milliseconds = number(value).map(|seconds| (seconds.max(0.0) * 1e6).round() / 1e3);
        match name {
            "initTime" => self.row.build_wall_ms = milliseconds,
            "solveTime" => self.row.solve_wall_ms = milliseconds,
            // Solvers that learn print these beside `nodes` and `failures`.
            "decisions" | "conflicts" => {
                drop(self.row.statistics.insert(name.into(), value.into()))
            }
            _ => record_statistic(&mut self.row, name, value),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.ending == COMPLETE
    }

    /// The objective that the solver's statistics give for its last solution.
    pub fn stated_objective(&self) -> Option<Number> {
        Number::parse(self.row.statistics.get("objective")?)
    }

    /// `found` has the objectives of the solutions, if `sense` is a direction.
    pub fn answer(self, sense: Option<Sense>, found: Objectives) -> Answer {
        let (mut row, has_solution) = (self.row, !self.solutions.is_empty());
        let shown = Some(self.count);
        // The solver's own count may include solutions that it did not print.
        if sense == Some(Sense::All) && !self.has_gap || !has_solution {
            row.solutions = shown;
        } else if sense != Some(Sense::All) {
            row.solutions = row.solutions.max(shown);
        }
        row.first_solution_ms = self.solutions.first().map(|first| first.time_ms);
        found.record(&mut row, sense);
        let is_complete = self.ending == COMPLETE;
        match &*self.ending {
            UNSATISFIABLE => row.status = Status::Unsatisfiable,
            "=====ERROR=====" => row.message = "the solver reports an error".into(),
            ending if ending.contains("UNBOUNDED") => {
                row.message = "the objective is unbounded".into()
            }
            UNKNOWN if !has_solution => stopped_early(&mut row),
            _ if !has_solution => {
                row.message = "no solution and no status on standard output".into()
            }
            _ if row.direction().is_some() && is_complete => row.status = Status::Optimal,
            _ if row.direction().is_none() && (is_complete || !row.enumerates()) => {
                row.status = Status::Solved;
            }
            _ => stopped_early(&mut row),
        }
        refuse_denial(&mut row, has_solution);
        Answer { row, explains_exit: self.ending == UNKNOWN }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_finished_search_counts_as_an_answer() {
        let two = "x = 9;\n----------\n% a comment\nx = -7;\n----------\n";
        let complete = &*format!("{two}==========\n");
        for (stdout, sense, status, objective) in [
            (complete, Sense::Min, Status::Optimal, Some(-7.0)),
            (two, Sense::Min, Status::Timeout, Some(-7.0)),
            (two, Sense::Max, Status::Timeout, Some(9.0)),
            ("=====UNSATISFIABLE=====\n", Sense::Min, Status::Unsatisfiable, None),
            ("=====UNKNOWN=====\n", Sense::Sat, Status::Timeout, None),
            (two, Sense::Sat, Status::Solved, None),
            (two, Sense::All, Status::Timeout, None),
            (complete, Sense::All, Status::Solved, None),
            ("x = 1;\n", Sense::Sat, Status::Crash, None),
            (&format!("{two}{UNSATISFIABLE}\n"), Sense::Sat, Status::Wrong, None),
        ] {
            let mut output = Output::capture(stdout.as_bytes()).unwrap();
            let transcript = Transcript::read(&mut output).unwrap();
            let mut found = Objectives::default();
            for solution in transcript.solutions.iter().filter(|_| objective.is_some()) {
                found.add(0.0, value_of(&solution.text(&mut output).unwrap(), "x").unwrap());
            }
            let row = transcript.answer(Some(sense), found).row;
            assert_eq!((row.status, row.objective), (status, objective), "{stdout}");
        }
    }
}
