//! Perf events of the next program that this process starts.

use std::collections::BTreeMap;
use std::io;

use perf_event::events::{Cache, CacheOp, CacheResult, Event, Hardware, Software, WhichCache};
use perf_event::{Builder, Counter};

/// Single counters rather than a group: a machine may have some of them and lack others.
pub struct Counters([(&'static str, io::Result<Counter>); 6]);

impl Counters {
    pub fn open() -> Self {
        let l1d_misses =
            Cache { which: WhichCache::L1D, operation: CacheOp::READ, result: CacheResult::MISS };
        Self([
            ("cycles", open(Hardware::CPU_CYCLES, false)),
            ("instructions", open(Hardware::INSTRUCTIONS, false)),
            ("branch_misses", open(Hardware::BRANCH_MISSES, false)),
            ("l1d_misses", open(l1d_misses, false)),
            ("llc_misses", open(Hardware::CACHE_MISSES, false)),
            // A switch happens in the kernel: counted in user space alone, there would be none.
            ("context_switches", open(Software::CONTEXT_SWITCHES, true)),
        ])
    }

    /// The counts of a program that has ended. The kernel keeps two in `used` for every process:
    /// context switches, for where perf events are forbidden, and page faults, whose perf event
    /// would slow a run that takes many by 1%.
    pub fn read(self, used: &libc::rusage) -> BTreeMap<String, Result<u64, String>> {
        let read = |(column, counter): (&str, io::Result<Counter>)| {
            let count = match (counter.and_then(|mut c| c.read_count_and_time()), column) {
                (Ok(read), _) => scale(read.count, read.time_enabled, read.time_running)
                    .ok_or("the kernel never scheduled the counter".into()),
                (Err(_), "context_switches") => Ok((used.ru_nvcsw + used.ru_nivcsw) as u64),
                (Err(error), _) => Err(reason(&error)),
            };
            (column.to_owned(), count)
        };
        let faults = ("page_faults".into(), Ok((used.ru_minflt + used.ru_majflt) as u64));
        self.0.into_iter().map(read).chain([faults]).collect()
    }
}

fn open(event: impl Into<Event>, in_kernel: bool) -> io::Result<Counter> {
    let mut builder = Builder::new().kind(event);
    builder.inherit(true).enable_on_exec(true).exclude_kernel(!in_kernel);
    builder.build()
}

/// Extends a count over the time that the counter had to leave the hardware to others.
fn scale(count: u64, enabled: u64, running: u64) -> Option<u64> {
    let scaled = (u128::from(count) * u128::from(enabled)).checked_div(running.into())?;
    scaled.try_into().ok()
}

fn reason(error: &io::Error) -> String {
    match error.raw_os_error() {
        Some(libc::ENOENT | libc::ENODEV | libc::EOPNOTSUPP) => {
            "this machine has no such hardware counter, as is usual in a virtual machine".into()
        }
        Some(libc::EACCES | libc::EPERM) => {
            "perf events are forbidden here; kernel.perf_event_paranoid must be 2 or less".into()
        }
        _ => format!("perf_event_open failed: {error}"),
    }
}

#[cfg(test)]
mod tests {
    use super::scale;

    #[test]
    fn a_multiplexed_count_is_scaled_and_an_unscheduled_one_is_missing() {
        assert_eq!(scale(100, 9, 3), Some(300));
        assert_eq!(scale(1 << 50, 1 << 40, 1 << 39), Some(1 << 51));
        assert_eq!(scale(0, 9, 0), None);
    }
}
