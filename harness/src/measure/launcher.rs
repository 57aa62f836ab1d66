//! The small process between the harness and each run.
//!
//! A child's peak memory starts at its parent's, so the parent must be small. And a harness that
//! is killed cannot clear up, so something else must: the launcher ends all that the run started.

use std::io::{self, Write};
use std::mem::zeroed;
use std::os::unix::process::{CommandExt, parent_id};
use std::process::Command;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::counters::Counters;
use super::{Ending, Job, Limits, Usage, duration, no_usage, processes};

/// How often the limits are checked.
const TICK: Duration = Duration::from_millis(25);

/// Runs `job` for the process `harness`, and prints its [`Ending`] and [`Usage`] as a last line.
pub fn launch(harness: u32, job: &Job) -> Result<()> {
    let signals = take_charge()?;
    ensure!(parent_id() == harness, "the harness has ended");
    let counters = job.counters.then(Counters::open);
    let mut command = command(job)?;

    let start = Instant::now();
    let outcome = match command.spawn() {
        Ok(child) => watch(child.id() as i32, start, job.limits, &signals),
        Err(error) => Ok((Ending::NotStarted(error.to_string()), Duration::ZERO, no_usage())),
    };
    processes::kill_descendants();

    let (ending, wall, used) = outcome?;
    let usage = Usage {
        wall,
        user: duration(used.ru_utime),
        system: duration(used.ru_stime),
        peak_rss_kb: used.ru_maxrss as u64,
        counters: counters.map(|counters| counters.read(&used)).unwrap_or_default(),
    };
    let report = serde_json::to_string(&(ending, usage))?;
    Ok(write!(io::stdout(), "\n{report}")?)
}

/// Adopts orphans, asks to hear of the harness's death, and blocks the signals that it returns.
fn take_charge() -> io::Result<libc::sigset_t> {
    // SAFETY: all zeros is a valid signal set, and every pointer is to a live local.
    unsafe {
        let mut signals = zeroed();
        for signal in [libc::SIGCHLD, libc::SIGTERM, libc::SIGINT, libc::SIGHUP] {
            libc::sigaddset(&mut signals, signal);
        }
        check(libc::sigprocmask(libc::SIG_BLOCK, &signals, null_mut()))?;
        check(libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1))?;
        check(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM))?;
        Ok(signals)
    }
}

fn command(job: &Job) -> Result<Command> {
    let (program, arguments) = job.command.split_first().context("the command is empty")?;
    let mut command = Command::new(program);
    command.args(arguments).envs(&job.env).process_group(0);
    let cpus = (!job.cpus.is_empty()).then(|| processes::cpu_set(&job.cpus));
    // SAFETY: the closure only makes system calls, which are allowed between `fork` and `exec`,
    // on live locals; all zeros is the empty signal set.
    unsafe {
        command.pre_exec(move || {
            check(libc::sigprocmask(libc::SIG_SETMASK, &zeroed(), null_mut()))?;
            check(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL))?;
            cpus.map_or(Ok(()), |cpus| check(libc::sched_setaffinity(0, size_of_val(&cpus), &cpus)))
        });
    }
    Ok(command)
}

/// Sleeps until `child` ends, and kills it at a limit.
fn watch(
    child: i32,
    start: Instant,
    limits: Limits,
    signals: &libc::sigset_t,
) -> Result<(Ending, Duration, libc::rusage)> {
    let over_memory = |kb: u64| limits.memory_mb.is_some_and(|mb| kb.div_ceil(1024) > mb);
    let mut family = vec![child];
    let mut next_census = 4 * TICK;
    let mut broken_limit = None;
    loop {
        let signal = next_signal(signals);
        let wall = start.elapsed();
        let (mut status, mut used) = (0, no_usage());
        // SAFETY: both pointers are to live locals.
        if unsafe { libc::wait4(child, &mut status, libc::WNOHANG, &mut used) } == child {
            let ending = match broken_limit {
                Some(limit) => limit,
                None if over_memory(used.ru_maxrss as u64) => Ending::MemoryLimit,
                None if limits.time.is_some_and(|limit| wall > limit) => Ending::TimeLimit,
                None if libc::WIFEXITED(status) => Ending::Exit(libc::WEXITSTATUS(status)),
                None => Ending::Signal(libc::WTERMSIG(status)),
            };
            return Ok((ending, wall, used));
        }
        if let Some(signal) = signal.filter(|&signal| signal != libc::SIGCHLD) {
            bail!("stopped by signal {signal}");
        }
        // Listing processes is costly, and a wrapper starts its solver early.
        if limits.memory_mb.is_some() && wall >= next_census {
            family = processes::descendants();
            next_census += next_census.min(80 * TICK);
        }
        if limits.time.is_some_and(|limit| wall > limit) {
            broken_limit.get_or_insert(Ending::TimeLimit);
        } else if limits.memory_mb.is_some() && over_memory(processes::resident_kb(&family)) {
            broken_limit.get_or_insert(Ending::MemoryLimit);
        }
        if broken_limit.is_some() {
            processes::kill(child);
        }
    }
}

/// Waits at most a tick for one of `signals`.
fn next_signal(signals: &libc::sigset_t) -> Option<i32> {
    let tick = libc::timespec { tv_sec: 0, tv_nsec: TICK.subsec_nanos().into() };
    // SAFETY: the set and the time are live, and the call accepts a null `info`.
    Some(unsafe { libc::sigtimedwait(signals, null_mut(), &tick) }).filter(|&signal| signal > 0)
}

fn check(code: libc::c_int) -> io::Result<()> {
    match code {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}
