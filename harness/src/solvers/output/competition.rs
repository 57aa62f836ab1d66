//! The `s`, `o` and `v` lines and the exit codes of the SAT, MaxSAT, pseudo-Boolean and XCSP
//! competitions.

use std::io::BufRead;
use std::path::Path;

use anyhow::{Context, Result};

use super::{Objectives, native, number, record_statistic, refuse_denial, stopped_early};
use crate::compression;
use crate::files::{is_of_kind, unreadable};
use crate::measure::{Ending, Finished};
use crate::results::{Number, Row, Sense, Status};
use crate::solvers::dimacs::{Evaluation, Model};
use crate::solvers::{Answer, Call, Finding};

/// The words of each `s` line, its exit code, and what it claims.
const CLAIMS: [(&str, i32, Status); 4] = [
    ("SATISFIABLE", 10, Status::Solved),
    ("UNSATISFIABLE", 20, Status::Unsatisfiable),
    ("OPTIMUM FOUND", 30, Status::Optimal),
    ("UNKNOWN", 40, Status::Timeout),
];
pub const NO_STATUS: &str = "no `s` line on standard output";
const UNSUPPORTED: &str = "UNSUPPORTED";

/// What the lines hold, beside statistics.
#[derive(Default)]
struct Lines {
    /// The first two different `s` lines.
    said: Vec<String>,
    found: Objectives,
    /// The last one, with its time and the last objective before it.
    model: Option<(Model, f64, Option<Number>)>,
    has_values: bool,
}

pub fn read(call: &Call, finished: &mut Finished) -> Result<Answer> {
    let (file, asked) =
        (&call.task.files().expect("this format is for files").main, call.task.sense);
    let is_dimacs = is_of_kind(file, &["cnf", "dimacs", "wcnf"]);
    let mut row = native();
    let Lines { said, mut found, model, has_values } =
        Lines::read(finished, is_dimacs && call.task.checks.solutions > 0, &mut row)?;

    let by_line = CLAIMS.iter().find(|claim| said.last().is_some_and(|said| said == claim.0));
    let by_code = CLAIMS.iter().find(|claim| finished.ending == Ending::Exit(claim.1));
    let claim = by_line.or(by_code).map(|claim| claim.2);
    let has_solution = !found.is_empty() || matches!(claim, Some(Status::Solved | Status::Optimal));
    row.solutions = row.solutions.or(Some(found.count.max(has_solution.into())));

    let is_weighted = is_of_kind(file, &["wcnf"]);
    let optimises = match asked {
        Some(sense) => is_weighted || matches!(sense, Sense::Min | Sense::Max),
        None => is_weighted || !found.is_empty() || claim == Some(Status::Optimal),
    };
    let model = model.filter(|_| has_solution).map(|(model, time_ms, announced)| {
        let evaluation = model.evaluate(file, optimises, found.last);
        if let Some(own) =
            evaluation.iter().find(|own| optimises && found.is_empty() && own.is_feasible())
        {
            found.add(time_ms, Number::Integer(own.cost));
        }
        (evaluation, announced)
    });
    let sense = if asked.is_some() || found.is_empty() { asked } else { sense_of(file)? };
    found.record(&mut row, sense);
    if let Some((Ok(own), _)) = model.as_ref().filter(|_| optimises && !is_weighted) {
        row.statistics.insert(Row::FALSE_CLAUSES.into(), own.cost.to_string());
    }

    let gives_up = said == [UNSUPPORTED] || claim == Some(Status::Timeout);
    match claim {
        Some(Status::Solved) if row.direction().is_some() => stopped_early(&mut row),
        Some(Status::Timeout) => stopped_early(&mut row),
        Some(status) => row.status = status,
        None => {
            // By the competitions' rules, both mean UNKNOWN.
            row.status = if gives_up || said.is_empty() { Status::Timeout } else { Status::Crash };
            row.message = match said.is_empty() {
                true => NO_STATUS.into(),
                false => format!("the solver says `s {}`", said.join("`, then `s ")),
            };
        }
    }
    refuse_denial(&mut row, has_solution);

    let says =
        |words, code| said.iter().any(|s| s == words) || finished.ending == Ending::Exit(code);
    let [some, none, best, _] = CLAIMS.map(|(words, code, _)| says(words, code));
    let was_stopped = !matches!(finished.ending, Ending::Exit(_));
    let finding = match model {
        _ if none && (some || best) => {
            Some(Finding::Wrong("it says that there is a solution, and none".into()))
        }
        Some((Ok(own), announced)) if optimises => {
            Some(judge_cost(&own, announced, &row, was_stopped))
        }
        Some((Ok(own), _)) => Some(own.finding(None, was_stopped)),
        Some((Err(why), _)) => Some(Finding::Unknown(why)),
        None if has_solution && has_values && !is_dimacs => {
            Some(Finding::Unknown("this kind of file needs a `checker`".into()))
        }
        None => None,
    };
    finding.into_iter().for_each(|finding| finding.record(&mut row));
    // From 126 on, the code is a shell's way to report a signal.
    let explains_exit =
        by_code.is_some() || gives_up && matches!(finished.ending, Ending::Exit(..126));
    Ok(Answer { row, explains_exit })
}

impl Lines {
    fn read(finished: &mut Finished, keeps_model: bool, row: &mut Row) -> Result<Self> {
        let (mut all, mut is_in_model) = (Self::default(), false);
        finished.stdout.for_each_line(u64::MAX, |line| {
            let text = line.text.filter(|_| !line.is_torn).unwrap_or_default();
            let (kind, rest) = text.split_once([' ', '\t']).unwrap_or_default();
            match kind {
                "s" if all.said.len() < 2 && all.said.iter().all(|s| s != rest.trim()) => {
                    all.said.push(rest.trim().to_owned());
                }
                "o" => {
                    let objective = rest.split_whitespace().next().and_then(Number::parse);
                    objective.into_iter().for_each(|value| all.found.add(line.time_ms, value));
                }
                "v" if keeps_model => {
                    if !std::mem::replace(&mut is_in_model, true) {
                        all.model = Some((Model::new(), line.time_ms, all.found.last));
                    }
                    all.model.iter_mut().for_each(|(model, ..)| model.add(rest));
                }
                "c" | "d" => statistic(row, kind, rest),
                _ => {}
            }
            all.has_values |= kind == "v";
            is_in_model &= !matches!(kind, "s" | "o");
            Ok(())
        })?;
        Ok(all)
    }
}

/// Holds the cost of a MaxSAT model against the row's objective. `announced` is the one that came
/// before the model.
fn judge_cost(
    model: &Evaluation,
    announced: Option<Number>,
    row: &Row,
    was_stopped: bool,
) -> Finding {
    let (cost, is_proof) = (Number::Integer(model.cost), row.status == Status::Optimal);
    match row.exact_objective().filter(|&best| best != cost && model.is_feasible()) {
        None => model.finding(None, was_stopped),
        Some(_) if row.sense == Some(Sense::Max) => {
            Finding::Unknown("its objective is not the cost of the false clauses".into())
        }
        Some(best) if cost < best && !is_proof => Finding::Right,
        Some(_) if announced == Some(cost) && !is_proof => {
            Finding::Unknown("it printed no model for its best objective".into())
        }
        Some(best) => {
            model.finding(Some(format!("its model costs {cost}, not {best}")), was_stopped)
        }
    }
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
    if !is_of_kind(file, &["xml", "xcsp", "xcsp3"]) {
        let minimises = is_of_kind(file, &["cnf", "dimacs", "wcnf", "opb", "wbo"]);
        return Ok(minimises.then_some(Sense::Min));
    }
    let mut is_in_comment = false;
    for tag in compression::open(file).with_context(|| unreadable(file))?.split(b'<') {
        let tag = tag.with_context(|| unreadable(file))?;
        if is_in_comment || tag.starts_with(b"!--") {
            is_in_comment = !tag.windows(3).any(|three| three == b"-->");
        } else if tag.starts_with(b"maximize") {
            return Ok(Some(Sense::Max));
        } else if tag.starts_with(b"minimize") {
            break;
        }
    }
    Ok(Some(Sense::Min))
}
