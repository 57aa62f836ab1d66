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
mod terminal;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::text;
pub use output::{Arrivals, Output};
use terminal::Terminal;

/// How much of the end of standard error is searched for the cause of a failure.
const STDERR_BYTES: u64 = 64 << 10;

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
    /// The file on its standard input, if any.
    pub stdin: Option<PathBuf>,
    /// Whether its standard output is a terminal.
    pub terminal: bool,
    /// A temporary folder to remove, should the harness be killed.
    pub litter: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub time: Option<Duration>,
    /// Of all its processes and threads together.
    pub cpu_time: Option<Duration>,
    pub memory_mb: Option<u64>,
    /// How long past its time a process is left to stop by itself, before it gets SIGTERM.
    pub overtime: Duration,
    /// How long after that it is killed.
    pub grace: Duration,
}

impl Limits {
    /// A process that only waits would never reach a limit on CPU time.
    fn wall_time(self) -> Option<Duration> {
        let generous =
            |cpu: Duration| cpu.saturating_mul(3).saturating_add(Duration::from_secs(10));
        self.time.or(self.cpu_time.map(generous))
    }

    fn is_over_memory(self, kb: u64) -> bool {
        self.memory_mb.is_some_and(|mb| kb.div_ceil(1024) > mb)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
    TimeLimit,
    CpuTimeLimit,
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
    pub whole_stderr: Output,
    /// The end of that.
    pub stderr: String,
}

impl Finished {
    pub fn new(ending: Ending, usage: Usage, mut outputs: [Output; 2]) -> Result<Self> {
        outputs.iter_mut().for_each(|own| own.was_stopped = !matches!(ending, Ending::Exit(_)));
        let [stdout, mut whole_stderr] = outputs;
        let stderr = whole_stderr.tail(STDERR_BYTES)?;
        Ok(Self { ending, usage, stdout, whole_stderr, stderr })
    }
}

/// Runs `job` under a [`launcher`], which is the executable `harness` again.
pub fn run(harness: &Path, job: &Job) -> Result<Finished> {
    let (mut socket, theirs) = UnixStream::pair()?;
    let terminal = job.terminal.then(Terminal::open).transpose();
    let (terminal, screen) = terminal.context("cannot open a terminal")?.unzip();
    let mut launcher = Command::new(harness)
        .arg("launch")
        .arg(std::process::id().to_string())
        .arg(serde_json::to_string(job)?)
        // Out of reach of a signal to the harness's group, it lives to clear up.
        .process_group(0)
        .stdin(OwnedFd::from(theirs))
        .stdout(screen.map_or_else(Stdio::piped, Stdio::from))
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {}", harness.display()))?;
    let out: Box<dyn Read> = match terminal {
        Some(terminal) => Box::new(terminal),
        None => Box::new(launcher.stdout.take().expect("it is piped")),
    };
    let err = launcher.stderr.take().expect("it is piped");
    let outputs = std::thread::scope(|scope| {
        let stderr = scope.spawn(|| Output::capture(err));
        io::Result::Ok([Output::capture(out)?, stderr.join().expect("reading does not panic")?])
    });
    let status = launcher.wait()?;
    let mut outputs = outputs.context("cannot keep a solver's output in the temporary folder")?;

    let mut report = Vec::new();
    socket.read_to_end(&mut report)?;
    let Ok((ending, usage)) = serde_json::from_slice::<(Ending, Usage)>(&report) else {
        bail!("the launcher failed ({status}): {}", last_line(&outputs[1].tail(STDERR_BYTES)?));
    };
    outputs.iter_mut().for_each(|output| output.count_from(usage.start));
    Finished::new(ending, usage, outputs)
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
    let output = text::without_escapes(output);
    let lines = || output.lines().map(str::trim);
    // MiniZinc follows an error with the places where it arose.
    let error = lines().rfind(|line| line.starts_with("Error: "));
    let line = error.or_else(|| lines().rfind(says_something));
    text::plain(line.unwrap_or_default()).chars().take(200).collect()
}

/// Milliseconds, to the microsecond.
pub fn milliseconds(time: Duration) -> Option<f64> {
    Some(time.as_micros() as f64 / 1e3)
}

fn check(code: libc::c_int) -> io::Result<()> {
    match code {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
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
