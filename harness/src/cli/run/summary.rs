//! What `run` says at its end.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;

use super::checked::checks;
use crate::precision::Outlook;
use crate::results::{Folder, Part, RUNS_FILE, Row, Status, agreement};
use crate::solvers::output::Format;
use crate::solvers::output::competition::NO_STATUS;
use crate::suite::plan::Plan;
use crate::text::plain;

/// Of the problems that fell short of a precision, this many are named.
const MOST_NAMED: usize = 5;

/// Counts the rows by status, and fails on a crash, a wrong answer or a different tree.
pub(super) fn summarize(
    plan: &Plan,
    folder: &Folder,
    rows: &[Row],
    outlook: &Outlook,
) -> Result<ExitCode> {
    let mut out = std::io::stdout().lock();
    let mut by_reason = BTreeMap::<_, Vec<_>>::new();
    for (column, reason) in &folder.metadata.missing_counters {
        by_reason.entry(reason).or_default().push(column.as_str());
    }
    for (reason, columns) in by_reason {
        writeln!(out, "No {}: {reason}.", columns.join(", "))?;
    }

    let mut statuses = BTreeMap::<_, usize>::new();
    let mut faults = BTreeMap::new();
    for row in rows {
        *statuses.entry(row.status.to_string()).or_default() += 1;
        let verdict = row.verdict();
        let crash = (row.status == Status::Crash).then_some(row.message.as_str());
        if let Some(what) = verdict.fault().or(crash) {
            let fault = format!("{} {}: {what}", row.solver, row.problem());
            faults.entry(fault).or_insert(row.run);
        }
    }
    for found in agreement::contradictions(rows) {
        let fault = format!("{} {}: {}", found.solvers(), found.0.problem(), found.claims());
        faults.insert(fault, found.1.run);
    }
    for (fault, run) in &faults {
        let stderr = Part::STDERR[0].path(folder.path(), *run);
        let see = stderr.exists().then(|| format!(" (see {})", stderr.display()));
        writeln!(out, "FAILED {}{}", plain(fault), see.unwrap_or_default())?;
    }
    for sentence in [unread(plan, rows), checks(rows), precision(outlook)].concat() {
        writeln!(out, "{}", plain(&sentence))?;
    }
    let counts: Vec<_> = statuses.iter().map(|(status, n)| format!("{n} {status}")).collect();
    let file = folder.path().join(RUNS_FILE);
    writeln!(out, "{} holds {} runs: {}.", file.display(), rows.len(), counts.join(", "))?;
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A warning for each solver whose output may have been misread.
fn unread(plan: &Plan, rows: &[Row]) -> Vec<String> {
    let mut families = BTreeMap::<_, (_, Vec<_>)>::new();
    for row in rows {
        if let Some(solver) = plan.solvers.get(&row.solver) {
            families.entry(&solver.family).or_insert((solver.format(), Vec::new())).1.push(row);
        }
    }
    let mut warnings = Vec::new();
    for (name, (format, rows)) in families {
        let mut warn = |what: String| warnings.push(format!("Warning: {name}: {what}."));
        if let Some(Format::Patterns(patterns)) = format {
            for key in patterns.unmatched(&rows) {
                warn(format!("the pattern of `{key}` has found no value in any run"));
            }
        }
        let bare =
            rows.iter().filter(|row| row.status == Status::Optimal && row.objective.is_none());
        if let count @ 1.. = bare.count() {
            warn(format!("an optimum with no objective cannot be compared, and it has {count}"));
        }
        if rows.iter().all(|row| row.message.starts_with(NO_STATUS) && row.objective.is_none()) {
            warn("no run has an `s` line; is its `output` right?".into());
        }
    }
    warnings
}

fn precision(Outlook { precise, imprecise, .. }: &Outlook) -> Vec<String> {
    let all = precise + imprecise.len();
    let reached = format!("The precision was reached on {precise} of {all} problems");
    let named = imprecise[..imprecise.len().min(MOST_NAMED)].join(", ");
    match (all, imprecise.len()) {
        (0, _) => Vec::new(),
        (_, 0) => vec![reached + "."],
        (_, 1..=MOST_NAMED) => vec![format!("{reached}, and not on {named}.")],
        (_, short) => {
            vec![format!("{reached}, and not on {named} and {} more.", short - MOST_NAMED)]
        }
    }
}
