//! An experiment's own `checker`.

use std::io;
use std::time::Duration;

use anyhow::Result;

use super::{Call, command, template};
use crate::measure::{self, Ending, Output, last_line};
use crate::results::{Row, Status};

const TIME_LIMIT: Duration = Duration::from_secs(600);

/// Shows the run's output to the experiment's own checker, if there is a claim to check.
pub fn check(call: &Call, output: &mut Output, row: &mut Row) -> Result<()> {
    let Some(checker) = call.task.checks.command.as_ref().filter(|_| row.has_solution()) else {
        return Ok(());
    };
    let mut copy = tempfile::NamedTempFile::new()?;
    io::copy(&mut output.reader(0)?, &mut copy)?;
    let command = template::fill(checker, |name| match name {
        "output" => vec![copy.path().display().to_string()],
        "objective" => Vec::from_iter(row.exact_objective().map(|value| value.to_string())),
        _ => command::values(call, name),
    });
    let mut tool = measure::run_tool(&call.site.harness, command, &[].into(), TIME_LIMIT)?;
    let said = last_line(&(tool.stdout.excerpt()? + "\n" + &tool.stderr));
    match tool.ending {
        Ending::Exit(0) => {
            row.checked = row.checked.max(Some(1));
            row.statistics.remove(Row::UNCHECKED);
        }
        Ending::Exit(1) => {
            (row.status, row.message) = (Status::Wrong, format!("the checker refuses it: {said}"));
        }
        _ => (row.status, row.message) = (Status::Crash, format!("the checker failed: {said}")),
    }
    Ok(())
}
