//! Small models on which a solver can stall, swell or give a false verdict, each with its right answer.

#[path = "../common/mod.rs"]
mod common;

use std::path::Path;

use common::driver::Driver;
use common::{COMPLETE, UNSATISFIABLE};

/// `expected` is a part of the last solution. A stall shows as counted work, and the time limit only ends it.
fn check(name: &str, flags: &str, expected: Option<&str>, status: &str) {
    let Some(driver) = Driver::install() else {
        return;
    };
    let model = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/faults/{name}.mzn"));
    let compile = "-c --output-fzn-to-stdout --no-output-ozn";
    let run =
        common::run(&format!("-s -t 30000 {flags}"), &driver.solve(compile, &[&model]).stdout);
    let tail = &run.stdout[run.stdout.find("%%%").unwrap_or(0)..];
    assert_eq!((&*run.status, run.solutions.is_empty()), (status, expected.is_none()), "{tail}");
    let shown = format!("{} {tail}", run.solutions.last().map_or("", |last| last));
    assert!(shown.contains(expected.unwrap_or_default()), "{shown}");
    assert!(run.statistic("failures") < 200_000.0, "{tail}");
    assert!(cfg!(not(target_os = "linux")) || run.statistic("peakMem") < 200.0, "{tail}");
}

#[test]
fn a_first_solution_is_not_called_optimal() {
    check("limit-claims-optimum", "-f --engine propagation -n 1", Some("x = 1;"), "");
}

#[test]
fn bounds_do_not_creep_round_a_cycle_of_sums() {
    check("creeping-bounds", "-f", None, UNSATISFIABLE);
}

#[test]
fn a_wide_horizon_costs_nothing() {
    check("wide-horizon", "-f", Some("objective=10\n"), COMPLETE);
}

#[test]
fn a_long_chain_takes_linear_memory() {
    check("long-chain", "-f", Some("objective=19999\n"), COMPLETE);
}

#[test]
fn a_long_dive_reaches_its_end() {
    check("long-dive", "--engine learning", Some("x = "), "");
}

#[test]
fn two_rings_take_little_memory() {
    check("two-rings", "-f", Some("x = "), "");
}

#[test]
fn asking_for_two_solutions_keeps_the_learning() {
    check("two-solutions", "-f -n 2", None, UNSATISFIABLE);
    check("two-solutions", "-a", None, UNSATISFIABLE);
}

#[test]
fn heavy_weights_stay_in_the_lp() {
    check("heavy-weights", "-f", Some("objective=2181\n"), COMPLETE);
}

#[test]
fn unbounded_variables_are_tried_near_zero() {
    check("squares", "-f", Some("x = "), "");
}
