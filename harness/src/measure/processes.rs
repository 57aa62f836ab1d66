//! Finding, weighing and ending the processes that this one started.

use std::fs;
use std::mem::zeroed;
use std::ptr::null_mut;

/// Children, their children, and so on.
pub fn descendants() -> Vec<i32> {
    let with_parent = |entry: fs::DirEntry| -> Option<(i32, i32)> {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The fields are `id (name) state parent`, and the name may hold anything.
        let stat = String::from_utf8_lossy(&stat);
        Some((id, stat.rsplit_once(") ")?.1.split(' ').nth(1)?.parse().ok()?))
    };
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut others: Vec<_> = entries.filter_map(with_parent).collect();
    let mut family = vec![std::process::id() as i32];
    while let Some(at) = others.iter().position(|(_, parent)| family.contains(parent)) {
        family.push(others.swap_remove(at).0);
    }
    family.split_off(1)
}

/// Kills and reaps every descendant. The caller must be a subreaper, so that none can slip away.
pub fn kill_descendants() {
    // SAFETY: the call accepts a null status.
    let reap = |options| unsafe { libc::waitpid(-1, null_mut(), options) };
    while reap(libc::WNOHANG) != -1 {
        descendants().into_iter().for_each(kill);
        reap(0);
    }
}

pub fn kill(id: i32) {
    // SAFETY: the call takes no pointer.
    unsafe { libc::kill(id, libc::SIGKILL) };
}

/// The resident memory of `processes` together.
pub fn resident_kb(processes: &[i32]) -> u64 {
    let pages = |id| -> Option<u64> {
        let sizes = fs::read_to_string(format!("/proc/{id}/statm")).ok()?;
        sizes.split(' ').nth(1)?.parse().ok()
    };
    // SAFETY: the call takes no pointer.
    let page_kb = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64 / 1024;
    processes.iter().filter_map(pages).sum::<u64>() * page_kb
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
