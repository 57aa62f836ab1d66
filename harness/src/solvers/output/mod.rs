//! The formats that a solver's output can have. docs/solvers.md describes them.

pub mod competition;
pub mod flatzinc;
pub mod json;
mod objectives;
mod patterns;

use serde::{Deserialize, Serialize};

pub use objectives::Objectives;
pub use patterns::Patterns;

use crate::results::{Counting, Number, Row, Status};

/// Lines are cut to this many bytes, unless they hold a solution.
const LONGEST_LINE: u64 = 1 << 16;
const MAX_STATISTICS: usize = 200;
const LONGEST_STATISTIC: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    Json,
    FlatZinc,
    Competition,
    Patterns(Patterns),
}

fn number(word: &str) -> Option<f64> {
    Number::parse(word).map(Number::value)
}

/// A row for a solver that counts in its own way.
fn native() -> Row {
    Row { counting: Counting::Native, ..Row::default() }
}

/// Puts a statistic in its column, or else among the others.
fn record_statistic(row: &mut Row, name: &str, value: &str) {
    let count = number(value).filter(|&count| count >= 0.0).map(|count| count as u64);
    match (name, count) {
        ("choices" | "nodes" | "decisions", Some(_)) => row.choices = count,
        ("failures" | "conflicts", Some(_)) => row.failures = count,
        ("propagations", Some(_)) => row.propagations = count,
        ("solutions" | "nSolutions", Some(_)) => row.solutions = count,
        ("bound" | "objectiveBound", _) => row.set_bound(Number::parse(value)),
        _ if row.statistics.len() < MAX_STATISTICS || row.statistics.contains_key(name) => {
            let short = |text: &str| text.trim().chars().take(LONGEST_STATISTIC).collect();
            row.statistics.insert(short(name), short(value.trim().trim_matches('"')));
        }
        _ => {}
    }
}

/// For a solver that ended with no proof.
fn stopped_early(row: &mut Row) {
    (row.status, row.message) = (Status::Timeout, "the solver stopped early".into());
}

/// Makes `wrong` a run that says there is no solution after showing one.
fn refuse_denial(row: &mut Row, has_solution: bool) {
    if has_solution && row.status == Status::Unsatisfiable {
        row.status = Status::Wrong;
        row.message = "it shows a solution, and says that there is none".into();
    }
}
