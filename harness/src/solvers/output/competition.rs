//! The `s`, `o` and `v` lines and the exit codes of the SAT, MaxSAT, pseudo-Boolean and XCSP
//! competitions.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

use super::{native, number, record_objectives, record_statistic, refuse_denial, stopped_early};
use crate::files::{has_extension, read_lossy};
use crate::measure::{Ending, Finished};
use crate::results::{Improvement, Row, Sense, Status};
use crate::solvers::{Answer, Call, Finding, cnf};

/// The words of each `s` line, its exit code, and what it claims.
const CLAIMS: [(&str, i32, Status); 4] = [
    ("SATISFIABLE", 10, Status::Solved),
    ("UNSATISFIABLE", 20, Status::Unsatisfiable),
    ("OPTIMUM FOUND", 30, Status::Optimal),
    ("UNKNOWN", 40, Status::Timeout),
];

pub fn read(call: &Call, finished: &mut Finished) -> Result<Answer> {
    let file = &call.task.files().expect("this format is for files").main;
    let is_checked = has_extension(file, &["cnf", "dimacs"]) && call.task.checks.solutions > 0;
    let (mut row, mut said, mut found) = (native(), Vec::new(), Vec::new());
    let (mut model, mut model_has_ended) = (None::<HashSet<i64>>, false);
    finished.stdout.for_each_line(u64::MAX, |line| {
        let text = line.text.filter(|_| !line.is_torn).unwrap_or_default();
        let (kind, rest) = text.split_once([' ', '\t']).unwrap_or_default();
        match kind {
            "s" if said.len() < 2 && said.iter().all(|before| before != rest.trim()) => {
                said.push(rest.trim().to_owned());
            }
            "o" => {
                let objective = rest.split_whitespace().next().and_then(number);
                found.extend(
                    objective.map(|objective| Improvement { time_ms: line.time_ms, objective }),
                );
            }
            "v" if is_checked => {
                for literal in rest.split_whitespace().flat_map(str::parse) {
                    let model = model.get_or_insert_default();
                    if std::mem::replace(&mut model_has_ended, literal == 0) {
                        model.clear();
                    }
                    model.insert(literal);
                }
            }
            "c" | "d" => statistic(&mut row, kind, rest),
            _ => {}
        }
        Ok(())
    })?;

    let by_line = CLAIMS.iter().find(|claim| said.last().is_some_and(|said| said == claim.0));
    let by_code = CLAIMS.iter().find(|claim| finished.ending == Ending::Exit(claim.1));
    let claim = by_line.or(by_code).map(|claim| claim.2);
    let has_solution = !found.is_empty() || matches!(claim, Some(Status::Solved | Status::Optimal));
    row.solutions = row.solutions.or(Some(found.len().max(has_solution.into()) as u64));
    let sense = match found.is_empty() {
        true => call.task.sense,
        false => call.task.sense.or(sense_of(file)?),
    };
    record_objectives(&mut row, sense, found);
    match claim {
        Some(Status::Solved) if row.direction().is_some() => stopped_early(&mut row),
        Some(Status::Timeout) => stopped_early(&mut row),
        Some(status) => row.status = status,
        None if said.is_empty() && has_solution => stopped_early(&mut row),
        None if said.is_empty() => row.message = "no `s` line on standard output".into(),
        None => row.message = format!("the solver says `s {}`", said.join("`, then `s ")),
    }
    refuse_denial(&mut row, has_solution);

    let says =
        |words, code| said.iter().any(|s| s == words) || finished.ending == Ending::Exit(code);
    let [some, none, best, _] = CLAIMS.map(|(words, code, _)| says(words, code));
    let is_whole = model_has_ended || matches!(finished.ending, Ending::Exit(_));
    if none && (some || best) {
        Finding::Wrong("it says that there is a solution, and none".into()).record(&mut row);
    } else if let Some(model) = model.filter(|_| has_solution && is_whole) {
        cnf::check(file, &model)?.record(&mut row);
    }
    Ok(Answer { row, explains_exit: by_code.is_some() })
}

/// XCSP's `d NAME VALUE`, or a comment such as `c conflicts: 12 (3 a second)`.
fn statistic(row: &mut Row, kind: &str, text: &str) {
    let pair = match kind {
        "d" => text.trim().rsplit_once(' '),
        _ => text.split_once([':', '=']).and_then(|(name, rest)| {
            Some((name, rest.split_whitespace().next().filter(|word| number(word).is_some())?))
        }),
    };
    if let Some((name, value)) = pair.filter(|(name, _)| !name.trim().is_empty()) {
        record_statistic(row, &name.trim().to_lowercase(), value);
    }
}

/// XCSP says in the file which way its objective goes.
fn sense_of(file: &Path) -> Result<Option<Sense>> {
    if !has_extension(file, &["xml"]) {
        return Ok(has_extension(file, &["wcnf", "opb", "wbo"]).then_some(Sense::Min));
    }
    Ok(Some(if read_lossy(file)?.contains("<maximize") { Sense::Max } else { Sense::Min }))
}
