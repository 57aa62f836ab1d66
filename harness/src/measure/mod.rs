//! Measuring one process from outside, and the instruments that `solve` carries inside.
//!
//! docs/method.md gives the method and its biases.

pub mod cachegrind;
mod cgroup;
pub mod counters;
pub mod environment;
pub mod fixpoints;
pub mod heap;
pub mod launcher;
mod output;
pub mod phases;
pub mod processes;
pub mod profile;
pub mod program;

use std::collections::BTreeMap;
use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

pub use output::Output;

/// How much of a child's standard error is kept: the end of it.
const STDERR_BYTES: usize = 64 << 10;

/// A process to measure.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Job {
    pub command: Vec<String>,
    pub env: BTreeMap<String, String>,
    /// Where it starts, if not in the current folder.
    pub folder: Option<PathBuf>,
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
    /// How long past its time a process is left to stop by itself, before it gets SIGTERM.
    pub overtime: Duration,
    /// How long after that it is killed.
    pub grace: Duration,
}

impl Limits {
    fn is_over_memory(self, kb: u64) -> bool {
        self.memory_mb.is_some_and(|mb| kb.div_ceil(1024) > mb)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
    TimeLimit,
    MemoryLimit,
    /// By the kernel or by Slurm, for a limit of theirs.
    MemoryKill,
    NotStarted(String),
}

/// What a process and all that it started took, from before its `fork` until its end.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    /// By the monotonic clock, which all processes share.
    pub start: Duration,
    pub wall: Duration,
    pub user: Duration,
    pub system: Duration,
    pub peak_rss_kb: u64,
    pub counts: counters::Counts,
}

pub struct Finished {
    pub ending: Ending,
    pub usage: Usage,
    pub stdout: Output,
    pub stderr: String,
}

/// Runs `job` under a [`launcher`], which is the executable `harness` again.
pub fn run(harness: &Path, job: &Job) -> Result<Finished> {
    let (mut socket, theirs) = UnixStream::pair()?;
    let mut launcher = Command::new(harness)
        .arg("launch")
        .arg(std::process::id().to_string())
        .arg(serde_json::to_string(job)?)
        // Out of reach of a signal to the harness's group, it lives to clear up.
        .process_group(0)
        .stdin(OwnedFd::from(theirs))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {}", harness.display()))?;
    let (out, err) = launcher.stdout.take().zip(launcher.stderr.take()).expect("both are piped");
    let (stdout, stderr) = std::thread::scope(|scope| {
        let stderr = scope.spawn(|| output::tail(err, STDERR_BYTES));
        (Output::capture(out), stderr.join().expect("reading does not panic"))
    });
    let (stderr, status) = (stderr?, launcher.wait()?);
    let mut stdout = stdout.context("cannot keep a solver's output in the temporary folder")?;

    let mut report = Vec::new();
    socket.read_to_end(&mut report)?;
    let (ending, usage): (Ending, Usage) = serde_json::from_slice(&report)
        .ok()
        .with_context(|| format!("the launcher failed ({status}): {}", last_line(&stderr)))?;
    (stdout.start, stdout.was_stopped) = (usage.start, !matches!(ending, Ending::Exit(_)));
    Ok(Finished { ending, usage, stdout, stderr })
}

/// Runs a tool whose figures do not matter, for at most `time`.
pub fn run_tool(
    harness: &Path,
    command: Vec<String>,
    env: &BTreeMap<String, String>,
    time: Duration,
) -> Result<Finished> {
    let limits = Limits { time: Some(time), ..Limits::default() };
    run(harness, &Job { command, env: env.clone(), limits, ..Job::default() })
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

fn usage_of(who: libc::c_int) -> libc::rusage {
    let mut used = no_usage();
    // SAFETY: the pointer is to a live local.
    unsafe { libc::getrusage(who, &mut used) };
    used
}

fn monotonic() -> Duration {
    clock(libc::CLOCK_MONOTONIC)
}

/// The processor time that this process has had.
fn cpu_time() -> Duration {
    clock(libc::CLOCK_PROCESS_CPUTIME_ID)
}

fn clock(id: libc::clockid_t) -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is valid for the write.
    unsafe { libc::clock_gettime(id, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
