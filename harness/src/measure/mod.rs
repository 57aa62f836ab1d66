//! Measuring one process from outside, and the instruments that `solve` carries inside.
//!
//! docs/method.md gives the method and its biases.

pub mod cachegrind;
mod counters;
pub mod environment;
pub mod fixpoints;
pub mod heap;
pub mod launcher;
pub mod phases;
pub mod processes;
pub mod profile;
pub mod program;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// How much of a child's output is kept: the end of it.
const STDOUT_BYTES: usize = 64 << 20;
const STDERR_BYTES: usize = 64 << 10;

/// A process to measure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub command: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub limits: Limits,
    /// The CPUs that it may use; empty for any.
    pub cpus: Vec<usize>,
    /// Whether to count perf events.
    pub counters: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub time: Option<Duration>,
    pub memory_mb: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
    TimeLimit,
    MemoryLimit,
    NotStarted(String),
}

/// What a process took, from before its `fork` until its end.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub wall: Duration,
    pub user: Duration,
    pub system: Duration,
    pub peak_rss_kb: u64,
    /// By column: the count, or why there is none.
    pub counters: BTreeMap<String, Result<u64, String>>,
}

pub struct Finished {
    pub ending: Ending,
    pub usage: Usage,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `job` under a [`launcher`], which is the executable `harness` again.
pub fn run(harness: &Path, job: &Job) -> Result<Finished> {
    let mut launcher = Command::new(harness)
        .arg("launch")
        .arg(std::process::id().to_string())
        .arg(serde_json::to_string(job)?)
        // Out of reach of a signal to the harness's group, it lives to clear up.
        .process_group(0)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {}", harness.display()))?;
    let (out, err) = launcher.stdout.take().zip(launcher.stderr.take()).expect("both are piped");
    let (stdout, stderr) = std::thread::scope(|scope| {
        let stderr = scope.spawn(|| tail(err, STDERR_BYTES));
        (tail(out, STDOUT_BYTES), stderr.join().expect("reading does not panic"))
    });
    let (mut stdout, stderr, status) = (stdout?, stderr?, launcher.wait()?);

    let report = stdout.split_off(stdout.rfind('\n').unwrap_or(0));
    let (ending, usage) = serde_json::from_str(&report)
        .ok()
        .filter(|_| status.success())
        .with_context(|| format!("the launcher failed ({status}): {}", last_line(&stderr)))?;
    Ok(Finished { ending, usage, stdout, stderr })
}

/// Reads to the end and keeps the last `limit` bytes, so that no output can fill memory or disk.
fn tail(mut pipe: impl Read, limit: usize) -> io::Result<String> {
    let mut bytes = Vec::new();
    while pipe.by_ref().take(limit as u64).read_to_end(&mut bytes)? > 0 {
        bytes.drain(..bytes.len().saturating_sub(limit));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The last line that says something, cut to a length that suits a message.
pub fn last_line(output: &str) -> String {
    let says_something = |line: &&str| !line.is_empty() && !line.starts_with("note: ");
    let lines = || output.lines().map(str::trim);
    // MiniZinc follows an error with the places where it arose.
    let error = lines().rfind(|line| line.starts_with("Error: "));
    let line = error.or_else(|| lines().rfind(says_something));
    line.unwrap_or_default().chars().take(200).collect()
}

/// Milliseconds, to the microsecond.
pub fn milliseconds(time: Duration) -> Option<f64> {
    Some(time.as_micros() as f64 / 1e3)
}

fn no_usage() -> libc::rusage {
    // SAFETY: the struct holds only integers.
    unsafe { std::mem::zeroed() }
}

fn duration(time: libc::timeval) -> Duration {
    Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_end_of_long_output_is_kept() {
        assert_eq!(super::tail(&b"0123456789"[..], 4).unwrap(), "6789");
        assert_eq!(super::tail(&b"01"[..], 4).unwrap(), "01");
    }
}
