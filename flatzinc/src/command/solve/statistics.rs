//! What `-s` prints.

use std::time::Instant;

use microcp::search::Summary;

use crate::program::Program;

/// What is known once the model is in a solver.
#[derive(Clone, Copy)]
pub struct Loaded {
    pub at: Instant,
    pub propagators: usize,
}

/// Peak resident memory in MiB, where the system tells.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kib = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kib.parse::<f64>().ok()? / 1024.0)
}

pub fn statistics(
    program: &Program,
    summary: &Summary,
    start: Instant,
    loaded: Loaded,
) -> Vec<(&'static str, String)> {
    let counts = summary.statistics;
    let booleans = program.vars.iter().filter(|var| var.boolean).count();
    let seconds = |time: std::time::Duration| format!("{:.6}", time.as_secs_f64());
    let mut statistics = vec![
        ("initTime", seconds(loaded.at - start)),
        ("solveTime", seconds(loaded.at.elapsed())),
        ("solutions", counts.solutions.to_string()),
        ("variables", program.vars.len().to_string()),
        ("intVariables", (program.vars.len() - booleans).to_string()),
        ("boolVariables", booleans.to_string()),
        ("propagators", loaded.propagators.to_string()),
        ("propagations", counts.events.propagations().to_string()),
        ("nodes", counts.nodes.to_string()),
        ("failures", counts.failures.to_string()),
        ("restarts", counts.restarts.to_string()),
        ("peakDepth", counts.peak_depth.to_string()),
    ];
    statistics.extend(peak_memory().map(|mib| ("peakMem", format!("{mib:.1}"))));
    statistics.extend(objective(summary).map(|value| ("objective", value.to_string())));
    statistics
}

pub fn objective(summary: &Summary) -> Option<i64> {
    Some(summary.solution.as_ref()?.objective()?.value())
}
