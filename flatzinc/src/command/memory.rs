//! Keeps the best solution when memory runs out.
//!
//! Under `ulimit -v` an allocation fails, and [`Allocator`] hears of it. In a container or a batch job
//! the system kills the process unwarned, so the solution must be printed before that.

use std::alloc::{GlobalAlloc, Layout, System};
use std::path::Path;
use std::time::Duration;
use std::{fs, panic, process, thread};

use super::transcript::{note, print, transcript, transcript_unless_held};

/// The system's allocator, but for this: where that fails, it prints the best solution and ends the process.
#[derive(Debug)]
pub struct Allocator;

// SAFETY: each method passes its arguments to `System`, and returns its block or does not return.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() { exhausted(size) } else { block }
}

/// Allocates nothing. With a solution to show, the run ends as it would at a time limit.
#[cold]
fn exhausted(size: usize) -> ! {
    let mut transcript = transcript_unless_held();
    let has_solution = transcript.as_mut().is_some_and(|transcript| {
        transcript.release();
        transcript.statistics.solutions > 0
    });
    let level = if has_solution { "warning" } else { "error" };
    note(format_args!("{level}: out of memory: memory allocation of {size} bytes failed"));
    process::exit((!has_solution).into())
}

/// Holds each solution back until a better one comes, or until the process is in danger.
pub fn hold_solutions() {
    // Standard output allocates its buffer on first use.
    print("");
    transcript().hold();
    // A thread that cannot get a stack is a panic.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        transcript_unless_held().iter_mut().for_each(|transcript| transcript.release());
        report(panic)
    }));
    let watch = || {
        const PERIOD: Duration = Duration::from_millis(50);
        thread::sleep(PERIOD);
        let Some(limit) = limit() else { return };
        while peak().is_some_and(|bytes| bytes < limit / 2) {
            thread::sleep(PERIOD);
        }
        transcript().release();
    };
    if thread::Builder::new().stack_size(1 << 17).spawn(watch).is_err() {
        transcript().release();
    }
}

/// Peak resident memory in bytes, where the system tells.
pub fn peak() -> Option<u64> {
    size_in("/proc/self/status", "VmHWM:")
}

fn size_in(file: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    Some(text.split_once(key)?.1.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The bytes that this process can have before Linux kills it.
fn limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let machine = size_in("/proc/meminfo", "MemAvailable:")? + peak()?;
    Some(group_limit(Path::new("/sys/fs/cgroup"), &groups).unwrap_or(u64::MAX).min(machine))
}

/// The least limit of the control groups that `groups` lists and of those above them, in either version.
fn group_limit(root: &Path, groups: &str) -> Option<u64> {
    let paths = groups.lines().filter_map(|line| line.splitn(3, ':').nth(2));
    let folders = paths.flat_map(|path| Path::new(path.trim_start_matches('/')).ancestors());
    let files = folders.flat_map(|folder| {
        [
            root.join(folder).join("memory.max"),
            root.join("memory").join(folder).join("memory.limit_in_bytes"),
        ]
    });
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

#[test]
fn a_group_has_the_least_limit_of_those_above_it() {
    let root = tempfile::tempdir().unwrap();
    for (file, text) in [
        ("job/step/memory.max", "max\n"),
        ("job/memory.max", "4096\n"),
        ("other/memory.max", "1\n"),
        ("memory/old/memory.limit_in_bytes", "512\n"),
    ] {
        let path = root.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let limits = ["0::/job/step\n", "3:cpu:/\n4:memory:/old\n", "0::/\n"];
    assert_eq!(
        limits.map(|groups| group_limit(root.path(), groups)),
        [Some(4096), Some(512), None]
    );
}
