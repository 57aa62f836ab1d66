//! Finding, weighing and ending the processes that this one started.

use std::fs;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;
use std::time::Duration;

use super::{duration, environment, usage_of};

/// Children, their children, and so on.
pub fn descendants() -> Vec<i32> {
    if !Path::new("/proc/thread-self/children").exists() {
        return descendants_among_all();
    }
    let (mut family, mut next) = (vec![std::process::id() as i32], 0);
    while let Some(id) = family.get(next) {
        for thread in fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(children.split_whitespace().flat_map(str::parse::<i32>));
        }
        next += 1;
    }
    family.split_off(1)
}

/// The slow way, for a kernel that does not list a process's children.
fn descendants_among_all() -> Vec<i32> {
    let with_parent = |entry: fs::DirEntry| -> Option<(i32, i32)> {
        let id = entry.file_name().to_str()?.parse().ok()?;
        Some((id, stat(id)?.split(' ').nth(1)?.parse().ok()?))
    };
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut others: Vec<_> = entries.filter_map(with_parent).collect();
    let mut family = vec![std::process::id() as i32];
    while let Some(at) = others.iter().position(|(_, parent)| family.contains(parent)) {
        family.push(others.swap_remove(at).0);
    }
    family.split_off(1)
}

/// The fields of a process's `stat` from its state on. The name before them may hold anything.
fn stat(id: i32) -> Option<String> {
    let line = fs::read(format!("/proc/{id}/stat")).ok()?;
    Some(String::from_utf8_lossy(&line).rsplit_once(") ")?.1.to_owned())
}

/// The CPU time of the descendants so far, living or reaped. Parents are read before their children,
/// so one that is reaped meanwhile is not counted twice.
pub fn cpu_time() -> Duration {
    // The user and system time of a process, then of the children that it has reaped.
    let ticks =
        |stat: String| stat.split(' ').skip(11).take(4).flat_map(str::parse::<u64>).sum::<u64>();
    let ticks: u64 = descendants().into_iter().filter_map(stat).map(ticks).sum();
    // SAFETY: the call takes no pointer.
    let per_second = unsafe { libc::sysconf(libc::_SC_CLK_TCK) }.max(1) as u32;
    let reaped = usage_of(libc::RUSAGE_CHILDREN);
    Duration::from_secs(ticks) / per_second + duration(reaped.ru_utime) + duration(reaped.ru_stime)
}

/// All that the machine has, since a process can widen its own affinity.
pub fn cpu_count() -> u32 {
    // SAFETY: the call takes no pointer.
    unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }.max(1) as u32
}

/// Kills and reaps every descendant. The caller must be a subreaper, so that none can slip away.
pub fn kill_descendants() {
    // SAFETY: the call accepts a null status.
    let reap = |options| unsafe { libc::waitpid(-1, null_mut(), options) };
    while reap(libc::WNOHANG) != -1 {
        signal_descendants(libc::SIGKILL);
        reap(0);
    }
}

pub fn signal_descendants(signal: i32) {
    for id in descendants() {
        // SAFETY: the call takes no pointer.
        unsafe { libc::kill(id, signal) };
    }
}

/// The resident memory of the descendants together, if that is over `known` KiB.
pub fn resident_kb_over(known: u64) -> Option<u64> {
    let family = descendants();
    let total = |file: &str, key: &str| -> u64 {
        let kb = |id: &i32| environment::kilobytes(&format!("/proc/{id}/{file}"), key);
        family.iter().filter_map(kb).sum()
    };
    let mut kb = total("status", "VmRSS");
    // That counts a shared page once for each process. Sharing it out walks the page tables.
    if kb > known && family.len() > 1 {
        kb = Some(total("smaps_rollup", "Pss")).filter(|&shared| shared > 0).unwrap_or(kb);
    }
    (kb > known).then_some(kb)
}

pub fn cpu_set(cpus: &[usize]) -> libc::cpu_set_t {
    // SAFETY: all zeros is the empty set, and `CPU_SET` checks its index.
    unsafe {
        let mut set = zeroed();
        cpus.iter().for_each(|&cpu| libc::CPU_SET(cpu, &mut set));
        set
    }
}

/// The CPUs that this process may run on.
pub fn allowed_cpus() -> Vec<usize> {
    let mut set = cpu_set(&[]);
    // SAFETY: the size is that of `set`, and every index is below `CPU_SETSIZE`.
    unsafe {
        libc::sched_getaffinity(0, size_of_val(&set), &mut set);
        (0..libc::CPU_SETSIZE as usize).filter(|&cpu| libc::CPU_ISSET(cpu, &set)).collect()
    }
}
