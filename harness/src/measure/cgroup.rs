//! Control groups: one for a run where the harness has been given a subtree, and what the kernel
//! says of kills for want of memory.

use std::ffi::CString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

const ROOT: &str = "/sys/fs/cgroup";
/// Names a delegated group that systemd has not marked as one.
const VARIABLE: &str = "MICROCP_CGROUP";

/// A group that holds this process and all that it starts. It counts the time even of processes
/// that nobody waits for.
pub struct Group {
    path: PathBuf,
    /// Where this process was before.
    home: Option<PathBuf>,
}

impl Group {
    /// Moves this process to a new group, if there is a delegated one to make it in. Moving is slow,
    /// so it is done before the clock starts, and a child is born inside.
    pub fn enter() -> Option<Self> {
        let home = own(&fs::read_to_string("/proc/self/cgroup").ok()?, "", Path::new(ROOT));
        let named = std::env::var_os(VARIABLE).map(PathBuf::from);
        let parent = named.or(home.clone().filter(|home| is_delegated(home)))?;
        let path = parent.join(format!("microcp-{}", std::process::id()));
        fs::create_dir(&path).ok()?;
        let group = Self { path, home };
        (group.times().is_some() && join(&group.path)).then_some(group)
    }

    /// The user and system time of all its processes, living or not.
    pub fn times(&self) -> Option<[Duration; 2]> {
        let time = |key| count(&self.path.join("cpu.stat"), key).map(Duration::from_micros);
        Some([time("user_usec")?, time("system_usec")?])
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        if self.times().is_some() {
            self.home.as_deref().map(join);
        }
        let _ = fs::remove_dir(&self.path);
    }
}

fn join(group: &Path) -> bool {
    fs::write(group.join("cgroup.procs"), "0").is_ok()
}

/// systemd marks the groups that it has handed over. Being able to write is not enough: root can.
fn is_delegated(group: &Path) -> bool {
    let Ok(path) = CString::new(group.as_os_str().as_bytes()) else { return false };
    [c"user.delegate", c"trusted.delegate"].iter().any(|name| {
        let mut value = 0u8;
        // SAFETY: both strings are live, and `value` has the one byte that the call may write.
        unsafe { libc::getxattr(path.as_ptr(), name.as_ptr(), (&raw mut value).cast(), 1) };
        value == b'1'
    })
}

/// How many processes of this one's group the kernel has killed for want of memory.
pub fn memory_kills() -> u64 {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    memory_kills_in(&groups, Path::new(ROOT)).unwrap_or(0)
}

fn memory_kills_in(groups: &str, root: &Path) -> Option<u64> {
    if let Some(group) = own(groups, "memory", root) {
        return count(&group.join("memory.oom_control"), "oom_kill");
    }
    // In version 2, the nearest group that accounts for memory.
    let group = own(groups, "", root)?;
    let mut upwards = group.ancestors().take_while(|group| group.starts_with(root));
    upwards.find_map(|group| count(&group.join("memory.events"), "oom_kill"))
}

/// The folder of the group for `controller` among `groups`. Version 2 names no controller.
fn own(groups: &str, controller: &str, root: &Path) -> Option<PathBuf> {
    groups.lines().find_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let is_wanted = controllers.split(',').any(|name| name == controller);
        is_wanted.then(|| root.join(controller).join(path))
    })
}

/// The number on the line `key N` of `file`.
fn count(file: &Path, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(' ')?.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kills_and_times_are_read_from_either_version() {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        };
        write("job/memory.events", "oom 7\noom_kill 2\noom_group_kill 0\n");
        write("memory/job/memory.oom_control", "oom_kill_disable 0\noom_kill 3\n");
        assert_eq!(memory_kills_in("0::/job/task\n", root.path()), Some(2));
        assert_eq!(memory_kills_in("4:memory:/job\n0::/\n", root.path()), Some(3));
        assert_eq!(memory_kills_in("0::/other\n", root.path()), None);

        write("job/cpu.stat", "usage_usec 3000\nuser_usec 1000\nsystem_usec 2000\n");
        let group = Group { path: root.path().join("job"), home: None };
        assert_eq!(group.times(), Some([1, 2].map(Duration::from_millis)));
    }
}
