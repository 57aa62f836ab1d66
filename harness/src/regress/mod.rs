//! Regression tracking. docs/regression.md gives the method.
//!
//! [`git`] names revisions, a [`builder`] compiles them, and [`measure`] runs the builds side by
//! side. A [`comparison`] then judges two sets of runs, and a [`history`] plots many.

pub mod accept;
pub mod builder;
pub mod comparison;
mod figures;
pub mod git;
pub mod history;
mod instructions;
pub mod measure;
mod rules;
mod summary;

use std::fmt;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub use rules::Thresholds;

/// Why a revision cannot be measured. It is no fault of the working tree.
#[derive(Debug)]
pub struct Unusable(pub String);

impl fmt::Display for Unusable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unusable {}

/// What `command` prints, if it succeeds.
fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot run {program}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    let said = stderr.lines().next().unwrap_or("see above");
    ensure!(output.status.success(), "{program} failed: {said}");
    Ok(String::from_utf8_lossy(&output.stdout).trim_end().into())
}
