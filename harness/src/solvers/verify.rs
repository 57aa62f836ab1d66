//! Checking the solutions of files that are not MiniZinc models.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};

use super::{Call, command, template};
use crate::files::unreadable;
use crate::measure::{self, Ending, Output, last_line};
use crate::results::{Row, Status};

const TIME_LIMIT: Duration = Duration::from_secs(600);

/// Shows the run's output to the experiment's own checker, if there is a claim to check.
pub fn by_command(call: &Call, output: &mut Output, row: &mut Row) -> Result<()> {
    let Some(checker) = call.task.checks.command.as_ref().filter(|_| row.has_solution()) else {
        return Ok(());
    };
    let mut copy = tempfile::NamedTempFile::new()?;
    io::copy(&mut output.reader(0)?, &mut copy)?;
    let command = template::fill(checker, |name| match name {
        "output" => vec![copy.path().display().to_string()],
        "objective" => Vec::from_iter(row.objective.map(|value| value.to_string())),
        _ => command::values(call, name),
    });
    let mut tool = measure::run_tool(&call.site.harness, command, &[].into(), TIME_LIMIT)?;
    let said = last_line(&(tool.stdout.excerpt()? + "\n" + &tool.stderr));
    match tool.ending {
        Ending::Exit(0) => row.checked = row.checked.max(Some(1)),
        Ending::Exit(1) => {
            (row.status, row.message) = (Status::Wrong, format!("the checker refuses it: {said}"));
        }
        _ => (row.status, row.message) = (Status::Crash, format!("the checker failed: {said}")),
    }
    Ok(())
}

/// What is wrong with `literals` as a model of the DIMACS file at `path`, if anything is.
pub fn fault_in_cnf(path: &Path, literals: &HashSet<i64>) -> Result<Option<String>> {
    let both = literals.iter().filter(|&&literal| literal > 0 && literals.contains(&-literal));
    if let Some(variable) = both.min() {
        return Ok(Some(format!("variable {variable} is both true and false")));
    }
    let file = BufReader::new(File::open(path).with_context(|| unreadable(path))?);
    let (mut clause, mut holds, mut is_open) = (1, false, false);
    for line in file.split(b'\n') {
        let line = line?;
        match line.trim_ascii_start().first() {
            Some(b'-' | b'0'..=b'9') => {}
            // SATLIB's files end like this.
            Some(b'%') => break,
            _ => continue,
        }
        for literal in String::from_utf8_lossy(&line).split_whitespace().flat_map(str::parse) {
            match literal {
                0 if !holds => return Ok(Some(format!("clause {clause} is false"))),
                0 => (clause, holds, is_open) = (clause + 1, false, false),
                _ => (holds, is_open) = (holds || literals.contains(&literal), true),
            }
        }
    }
    Ok((is_open && !holds).then(|| format!("clause {clause} is false")))
}
