//! What the harness costs a timed run: `cargo bench -p microcp-bench --bench overhead`.
//!
//! The same problem is solved in turn under `run` and as a bare process, and the processor times
//! that the solver reports for itself are compared pair by pair.

#[path = "../tests/common/mod.rs"]
mod common;

use common::Lab;

const PAIRS: usize = 401;
/// The ranks that bound the median of 401 values with 95% confidence.
const INTERVAL: [usize; 2] = [180, 220];
const PHASES: [&str; 4] = ["build_user_ms", "build_system_ms", "solve_user_ms", "solve_system_ms"];

fn main() {
    // One that computes, and one that mostly takes page faults.
    for (name, size) in [("golomb", 9), ("slow", 1024)] {
        let mut ratios: Vec<_> = (0..PAIRS).map(|pair| ratio(name, size, pair % 2 == 0)).collect();
        ratios.sort_by(f64::total_cmp);
        let [low, high] = INTERVAL.map(|rank| ratios[rank]);
        println!("{name} {size}: {:.4} [{low:.4}, {high:.4}]", ratios[PAIRS / 2]);
    }
}

fn ratio(name: &str, size: u64, bare_first: bool) -> f64 {
    let lab = Lab::new();
    let limits = "time_limit_s = 600\nmemory_limit_mb = 4096";
    lab.write(
        "s.toml",
        format!("{limits}\n[[experiment]]\nbenchmarks = ['{name}']\nsizes = [{size}]"),
    );
    let bare = || -> f64 {
        let json = lab.bench(&format!("solve {name} {size} --json")).expect(0).stdout;
        let figures: serde_json::Value = serde_json::from_str(&json).unwrap();
        PHASES.iter().map(|phase| figures[phase].as_f64().unwrap()).sum()
    };
    let before = bare_first.then(bare);
    lab.bench("run s.toml --out out").expect(0);
    let bare = before.unwrap_or_else(bare);
    let measured = PHASES.iter().map(|phase| lab.column(phase)[0].parse::<f64>().unwrap());
    measured.sum::<f64>() / bare
}
