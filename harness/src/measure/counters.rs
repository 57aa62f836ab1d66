//! Perf events of the next program that this process starts.

use std::collections::BTreeMap;
use std::io;

use perf_event::events::{Cache, CacheOp, CacheResult, Event, Hardware, Software, WhichCache};
use perf_event::{Builder, CountAndTime, Counter};
use serde::{Deserialize, Serialize};

use crate::results::Row;

/// What counts events: the kernel, or a test that plays another machine.
pub trait Source {
    type Counter;

    fn open(&self, event: Event, in_kernel: bool) -> io::Result<Self::Counter>;
    fn read(&self, counter: Self::Counter) -> io::Result<CountAndTime>;
}

pub struct Kernel;

impl Source for Kernel {
    type Counter = Counter;

    fn open(&self, event: Event, in_kernel: bool) -> io::Result<Counter> {
        let mut builder = Builder::new().kind(event);
        builder.inherit(true).enable_on_exec(true).exclude_kernel(!in_kernel);
        builder.build()
    }

    fn read(&self, mut counter: Counter) -> io::Result<CountAndTime> {
        counter.read_count_and_time()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    /// By column: the count, or why there is none.
    pub columns: BTreeMap<String, Result<u64, String>>,
    /// The share of the run for which instructions were counted.
    pub instructions_coverage: Option<f64>,
}

impl Counts {
    pub fn record(&self, row: &mut Row) {
        let count = |column| self.columns.get(column)?.clone().ok();
        row.cycles = count("cycles");
        row.instructions = count("instructions");
        row.instructions_coverage = self.instructions_coverage;
        row.branch_misses = count("branch_misses");
        row.l1d_misses = count("l1d_misses");
        row.llc_misses = count("llc_misses");
        row.page_faults = count("page_faults");
        row.context_switches = count("context_switches");
    }
}

/// Single counters rather than a group: a machine may have some of them and lack others.
pub struct Counters<S: Source> {
    source: S,
    open: [(&'static str, io::Result<S::Counter>); 6],
}

impl<S: Source> Counters<S> {
    pub fn open(source: S) -> Self {
        let misses = |which| Cache { which, operation: CacheOp::READ, result: CacheResult::MISS };
        let open = [
            ("cycles", source.open(Hardware::CPU_CYCLES.into(), false)),
            ("instructions", source.open(Hardware::INSTRUCTIONS.into(), false)),
            ("branch_misses", source.open(Hardware::BRANCH_MISSES.into(), false)),
            ("l1d_misses", source.open(misses(WhichCache::L1D).into(), false)),
            // The generic event for cache misses is of level 2 on AMD Zen, and of level 1 on arm64.
            ("llc_misses", source.open(misses(WhichCache::LL).into(), false)),
            // A switch happens in the kernel: counted in user space alone, there would be none.
            ("context_switches", source.open(Software::CONTEXT_SWITCHES.into(), true)),
        ];
        Self { source, open }
    }

    /// The counts of a program that has ended. The kernel keeps two in `used` for every process:
    /// context switches, for where perf events are forbidden, and page faults, whose perf event
    /// would slow a run that takes many by 1%.
    pub fn read(self, used: &libc::rusage) -> Counts {
        let mut counts = Counts::default();
        for (column, counter) in self.open {
            let count = match (counter.and_then(|counter| self.source.read(counter)), column) {
                (Ok(read), "context_switches") => Ok(read.count),
                (Err(_), "context_switches") => Ok((used.ru_nvcsw + used.ru_nivcsw) as u64),
                (Ok(read), _) => {
                    let count = scale(&read);
                    if column == "instructions" && count.is_ok() {
                        // Rounded down, so that only a whole count reads 1.
                        let share = read.time_running as f64 / read.time_enabled as f64;
                        counts.instructions_coverage = Some((share * 1e4).floor() / 1e4);
                    }
                    count.map_err(String::from)
                }
                (Err(error), _) => Err(reason(&error)),
            };
            counts.columns.insert(column.into(), count);
        }
        counts.columns.insert("page_faults".into(), Ok((used.ru_minflt + used.ru_majflt) as u64));
        counts
    }
}

/// Extends a count over the time that the counter had to leave the hardware to others.
fn scale(read: &CountAndTime) -> Result<u64, &'static str> {
    let total = u128::from(read.count) * u128::from(read.time_enabled);
    match total.checked_div(read.time_running.into()) {
        None => Err("the kernel never scheduled the counter"),
        // Loading a program is enough to raise each of these events.
        Some(0) => Err("the counter opens and counts nothing, as under some hypervisors"),
        Some(count) => count.try_into().or(Err("the count is too large")),
    }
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
pub mod tests {
    use super::*;

    /// Gives each event that it has a count, and the time out of 1000 for which it ran.
    struct Played<F>(F);

    impl<F: Fn(Event) -> Option<(u64, u64)>> Source for Played<F> {
        type Counter = (u64, u64);

        fn open(&self, event: Event, _: bool) -> io::Result<(u64, u64)> {
            self.0(event).ok_or(io::Error::from_raw_os_error(libc::ENOENT))
        }

        fn read(&self, (count, time_running): (u64, u64)) -> io::Result<CountAndTime> {
            Ok(CountAndTime { count, time_enabled: 1000, time_running })
        }
    }

    pub fn play(machine: impl Fn(Event) -> Option<(u64, u64)>) -> Counts {
        Counters::open(Played(machine)).read(&crate::measure::no_usage())
    }

    #[test]
    fn a_multiplexed_count_is_scaled_and_marked() {
        let (whole, shared) = (play(|_| Some((70, 1000))), play(|_| Some((1 << 60, 500))));
        assert_eq!(whole.columns["instructions"], Ok(70));
        assert_eq!(shared.columns["instructions"], Ok(1 << 61));
        assert_eq!(
            [whole, shared].map(|counts| counts.instructions_coverage),
            [Some(1.0), Some(0.5)]
        );
    }

    #[test]
    fn a_counter_that_never_runs_or_counts_nothing_is_missing() {
        for (counts, why) in
            [(play(|_| Some((0, 0))), "never scheduled"), (play(|_| Some((0, 1000))), "nothing")]
        {
            assert!(counts.columns["instructions"].as_ref().unwrap_err().contains(why));
            assert_eq!(counts.instructions_coverage, None);
        }
    }

    #[test]
    fn misses_of_another_level_do_not_pass_for_those_of_the_last() {
        let zen = play(|event| matches!(event, Event::Hardware(_)).then_some((5, 1000)));
        assert!(zen.columns["cycles"].is_ok() && zen.columns["llc_misses"].is_err());
        let intel = play(|event| match event {
            Event::Cache(Cache { which: WhichCache::LL, .. }) => Some((9, 1000)),
            _ => Some((5, 1000)),
        });
        assert_eq!(intel.columns["llc_misses"], Ok(9));
    }
}
