//! The build and the machine that results come from.

use crate::results::{Build, Machine};

pub fn build() -> Build {
    Build {
        version: env!("CARGO_PKG_VERSION").into(),
        commit: Some(env!("BUILD_COMMIT").to_owned()).filter(|commit| !commit.is_empty()),
        dirty: env!("BUILD_DIRTY").parse().ok(),
        compiler: env!("BUILD_COMPILER").into(),
        target: env!("BUILD_TARGET").into(),
        flags: env!("BUILD_FLAGS").into(),
    }
}

pub fn machine() -> Machine {
    let load = read("/proc/loadavg");
    Machine {
        host: host(),
        cpu: field("/proc/cpuinfo", "model name").unwrap_or(std::env::consts::ARCH.into()),
        cores: super::processes::allowed_cpus().len() as u64,
        memory_mb: kilobytes("/proc/meminfo", "MemTotal").unwrap_or(0) / 1024,
        cache_kb: last_level_cache_kb(),
        kernel: format!("Linux {}", read("/proc/sys/kernel/osrelease").unwrap_or_default()),
        governor: read("/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor"),
        load: load.and_then(|load| load.split(' ').next()?.parse().ok()),
    }
}

fn last_level_cache_kb() -> Option<u64> {
    let size = |index| read(&format!("/sys/devices/system/cpu/cpu0/cache/index{index}/size"));
    (0..).map_while(size).filter_map(|size| size.strip_suffix('K')?.parse().ok()).max()
}

pub fn host() -> String {
    read("/proc/sys/kernel/hostname").unwrap_or_default()
}

/// This process's own peak resident memory. `getrusage` would start at its parent's.
pub fn peak_rss_kb() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM")
}

fn read(path: &str) -> Option<String> {
    Some(std::fs::read_to_string(path).ok()?.trim().to_owned())
}

/// The value of the first line `name: value`.
fn field(path: &str, name: &str) -> Option<String> {
    let text = read(path)?;
    let mut pairs = text.lines().filter_map(|line| line.split_once(':'));
    Some(pairs.find(|(key, _)| key.trim() == name)?.1.trim().to_owned())
}

pub(super) fn kilobytes(path: &str, name: &str) -> Option<u64> {
    field(path, name)?.strip_suffix(" kB")?.parse().ok()
}
