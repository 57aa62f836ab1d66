//! What `run` says at its end.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;

use crate::results::{Folder, RUNS_FILE, Row, STDERR_FOLDER, Status, agreement, checks};

/// Counts the rows by status, and fails on a crash, a wrong answer or a different tree.
pub(super) fn summarize(folder: &Folder, rows: &[Row]) -> Result<ExitCode> {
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
        let stderr = folder.path().join(STDERR_FOLDER).join(format!("{run}.txt"));
        let see = stderr.exists().then(|| format!(" (see {})", stderr.display()));
        writeln!(out, "FAILED {fault}{}", see.unwrap_or_default())?;
    }
    for sentence in checks(rows) {
        writeln!(out, "{sentence}")?;
    }
    let counts: Vec<_> = statuses.iter().map(|(status, n)| format!("{n} {status}")).collect();
    let file = folder.path().join(RUNS_FILE);
    writeln!(out, "{} holds {} runs: {}.", file.display(), rows.len(), counts.join(", "))?;
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
