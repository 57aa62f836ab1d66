//! The small process between the harness and each run.
//!
//! A child's peak memory starts at its parent's, so the parent must be small. And a harness that
//! is killed cannot clear up, so something else must: the launcher ends all that the run started.

use std::fs::File;
use std::io;
use std::mem::zeroed;
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, parent_id};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::ptr::null_mut;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::cgroup::{self, Group};
use super::counters::{Counters, Kernel};
use super::{
    Ending, Job, Limits, Usage, check, cpu_time, duration, monotonic, processes, usage_of,
};
use crate::files::unreadable;

/// How often the limits are checked.
const TICK: Duration = Duration::from_millis(25);
/// Weighing a run's memory takes at most one part in this many of the time.
const WEIGHING_SHARE: u32 = 100;

/// Runs `job` for the process `harness`, and writes its [`Ending`] and [`Usage`] to the socket that is
/// its standard input, where nothing that the job prints can mix with them.
pub fn launch(harness: u32, job: &Job) -> Result<()> {
    let signals = take_charge()?;
    ensure!(parent_id() == harness, "the harness has ended");
    let memory_kills = cgroup::memory_kills();
    let group = Group::enter();
    let group_times = || {
        let ([user, system], own) = (group.as_ref()?.times()?, usage_of(libc::RUSAGE_SELF));
        let less = |time: Duration, own| time.as_secs_f64() - duration(own).as_secs_f64();
        Some([less(user, own.ru_utime), less(system, own.ru_stime)])
    };
    let before = group_times();
    // A group also counts the processes that have ended with nobody waiting for them.
    let in_group = || {
        let (before, after) = before.zip(group_times())?;
        Some([0, 1].map(|at| Duration::from_secs_f64((after[at] - before[at]).max(0.0))))
    };
    let cpu_so_far = || in_group().map_or_else(processes::cpu_time, |[user, system]| user + system);
    let counters = job.counters.then(|| Counters::open(Kernel));
    let mut command = command(job)?;

    let mut usage = Usage { start: monotonic(), ..Usage::default() };
    let ending = match command.spawn() {
        Ok(child) => watch(child.id() as i32, job.limits, &signals, cpu_so_far, &mut usage),
        Err(error) => Ok(Ending::NotStarted(error.to_string())),
    };
    // With every descendant reaped, the kernel's totals for children are those of the whole tree.
    processes::kill_descendants();
    if let Some(folder) = job.litter.as_ref().filter(|_| parent_id() != harness || ending.is_err())
    {
        let _ = std::fs::remove_dir_all(folder);
    }
    let used = usage_of(libc::RUSAGE_CHILDREN);
    (usage.user, usage.system) = (duration(used.ru_utime), duration(used.ru_stime));
    if let Some(times) = in_group().filter(|own| own[0] + own[1] > usage.user + usage.system) {
        [usage.user, usage.system] = times;
    }
    usage.peak_rss_kb = usage.peak_rss_kb.max(used.ru_maxrss as u64);
    usage.counts = counters.map(|counters| counters.read(&used)).unwrap_or_default();

    let ending = match ending? {
        _ if job.limits.is_over_memory(usage.peak_rss_kb) => Ending::MemoryLimit,
        // A shell passes on its child's death by SIGKILL as this code.
        Ending::Signal(libc::SIGKILL) | Ending::Exit(137)
            if cgroup::memory_kills() > memory_kills || fills_slurm_job(usage.peak_rss_kb) =>
        {
            Ending::MemoryKill
        }
        Ending::Exit(_) | Ending::Signal(_)
            if job.limits.cpu_time.is_some_and(|limit| usage.user + usage.system > limit) =>
        {
            Ending::CpuTimeLimit
        }
        ending => ending,
    };
    let mut socket = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    Ok(io::Write::write_all(&mut socket, &serde_json::to_vec(&(ending, usage))?)?)
}

/// Whether `kb` is nearly all that `sbatch --mem` or `--mem-per-cpu` asked for.
fn fills_slurm_job(kb: u64) -> bool {
    let number = |name| std::env::var(name).ok()?.parse::<u64>().ok();
    let by_cpu = || Some(number("SLURM_MEM_PER_CPU")? * number("SLURM_CPUS_ON_NODE")?);
    let mb = number("SLURM_MEM_PER_NODE").or_else(by_cpu);
    mb.is_some_and(|mb| mb > 0 && kb / 1024 >= mb - mb / 10)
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
    let open = |path: &PathBuf| File::open(path).with_context(|| unreadable(path));
    let stdin = job.stdin.as_ref().map(open).transpose()?.map_or_else(Stdio::null, Stdio::from);
    command.args(arguments).envs(&job.env).stdin(stdin).process_group(0);
    if let Some(folder) = &job.folder {
        command.current_dir(folder);
    }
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

/// Sleeps until `child` ends or must be killed, and notes its wall time and its tree's memory.
fn watch(
    child: i32,
    limits: Limits,
    signals: &libc::sigset_t,
    cpu_so_far: impl Fn() -> Duration,
    usage: &mut Usage,
) -> Result<Ending> {
    let with_overtime = |time: Duration| time.saturating_add(limits.overtime);
    let (wall_notice, cpu_notice) =
        (limits.wall_time().map(with_overtime), limits.cpu_time.map(with_overtime));
    // Why the processes were told to stop, and when they are killed.
    let mut notice = None::<(Ending, Duration)>;
    let (mut next_weighing, mut next_clocking) = (TICK, Duration::ZERO);
    loop {
        let signal = next_signal(signals);
        usage.wall = monotonic() - usage.start;
        let is_past = |time: Option<Duration>| time.is_some_and(|time| usage.wall > time);
        match (reap(child), &notice) {
            // A wrapper dies of the notice at once, while its solver may still be answering.
            ((_, true), Some((_, deadline))) if usage.wall <= *deadline => {}
            (_, Some((why, _))) => return Ok(why.clone()),
            ((None, true), None) => {}
            ((Some(status), _), None) if !is_past(limits.wall_time()) => {
                return Ok(match libc::WIFEXITED(status) {
                    true => Ending::Exit(libc::WEXITSTATUS(status)),
                    false => Ending::Signal(libc::WTERMSIG(status)),
                });
            }
            _ => return Ok(Ending::TimeLimit),
        }
        if let Some(signal) = signal.filter(|&signal| signal != libc::SIGCHLD) {
            bail!("stopped by signal {signal}");
        }
        let mut passed = is_past(wall_notice).then_some(Ending::TimeLimit);
        if let Some(limit) = cpu_notice.filter(|_| usage.wall >= next_clocking) {
            match limit.checked_sub(cpu_so_far()) {
                // Even on every CPU at once, the rest cannot be spent sooner.
                Some(left) => next_clocking = usage.wall + left / processes::cpu_count(),
                None => passed = Some(Ending::CpuTimeLimit),
            }
        }
        if let Some(why) = passed.filter(|_| notice.is_none()) {
            processes::signal_descendants(libc::SIGTERM);
            notice = Some((why, usage.wall.saturating_add(limits.grace)));
        }
        if usage.wall >= next_weighing {
            let start = cpu_time();
            let peak = &mut usage.peak_rss_kb;
            *peak = processes::resident_kb_over(*peak).unwrap_or(*peak);
            next_weighing = usage.wall + (cpu_time() - start) * WEIGHING_SHARE;
        }
        if limits.is_over_memory(usage.peak_rss_kb) {
            return Ok(Ending::MemoryLimit);
        }
    }
}

/// Reaps the children that have ended. Returns the status of `child` if it is among them, and
/// whether any child is left.
fn reap(child: i32) -> (Option<i32>, bool) {
    let (mut found, mut status) = (None, 0);
    loop {
        // SAFETY: the pointer is to a live local.
        match unsafe { libc::waitpid(-1, &mut status, libc::WNOHANG) } {
            id if id == child => found = Some(status),
            id @ ..=0 => return (found, id == 0),
            _ => {}
        }
    }
}

/// Waits at most a tick for one of `signals`.
fn next_signal(signals: &libc::sigset_t) -> Option<i32> {
    let tick = libc::timespec { tv_sec: 0, tv_nsec: TICK.subsec_nanos().into() };
    // SAFETY: the set and the time are live, and the call accepts a null `info`.
    Some(unsafe { libc::sigtimedwait(signals, null_mut(), &tick) }).filter(|&signal| signal > 0)
}
