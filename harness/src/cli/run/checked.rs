//! How many of the answers were checked.

use std::collections::BTreeMap;

use crate::results::Row;

/// Beyond this many solvers, a sweep's would fill the page.
const MOST_NAMED: usize = 10;

/// A sentence on how many of the runs with a solution had it checked, then one for each solver that
/// has some which were not.
pub fn checks<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<String> {
    let (mut total, mut unchecked) = (0, BTreeMap::<&str, Vec<&Row>>::new());
    for row in rows.into_iter().filter(|row| row.has_solution()) {
        total += 1;
        if !row.is_checked() {
            unchecked.entry(&row.solver).or_default().push(row);
        }
    }
    let checked = total - unchecked.values().map(Vec::len).sum::<usize>();
    let mut sentences = vec![match total {
        0 => "No run has a solution to check.".into(),
        1 => format!("A checker accepted {checked} of 1 answer with a solution."),
        _ => format!("A checker accepted {checked} of {total} answers with a solution."),
    }];
    for (solver, rows) in unchecked.iter().take(MOST_NAMED) {
        let why = rows.iter().find_map(|row| row.statistics.get(Row::UNCHECKED));
        let why = why.map_or("it shows no solution that a checker reads", |why| why);
        sentences.push(format!("Not checked: {} of {solver} ({why}).", rows.len()));
    }
    if unchecked.len() > MOST_NAMED {
        sentences
            .push(format!("Not checked: some of {} more solvers.", unchecked.len() - MOST_NAMED));
    }
    sentences
}
