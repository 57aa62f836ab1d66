//! Each verdict must follow the data, both ways.

use crate::{GOLOMB, HEADER, MAGIC, ORDER, Report, report, runs};

const HOLDS: &str = "holds";
const FAILS: &str = "does not hold";
const UNKNOWN: &str = "not measured";

#[test]
fn one_solver_on_one_problem_measures_no_claim() {
    let report = report(&[runs(GOLOMB, "microcp,,,9,2048,", 50.0)]);
    assert_eq!(report.output.code, 0);
    for claim in 1..=7 {
        assert_eq!(report.verdict(claim), UNKNOWN);
    }
}

#[test]
fn time_and_memory_are_set_against_the_peer() {
    let verdicts = |ms, kb| {
        let ours = runs(GOLOMB, &format!("microcp,,,9,{kb},"), ms);
        let report = report(&[runs(GOLOMB, "gecode,,,9,4096,", 100.0), ours]);
        [report.verdict(1), report.verdict(2)]
    };
    assert_eq!(verdicts(120.0, 4097), [HOLDS, FAILS]);
    assert_eq!(verdicts(130.0, 4000), [FAILS, HOLDS]);
    assert_eq!(verdicts(125.0, 4096), [UNKNOWN, FAILS]);
}

#[test]
fn a_time_out_is_not_outweighed_by_the_runs_that_finished() {
    let report = report(&[
        runs(GOLOMB, "microcp,,,9,,", 10.0),
        runs(GOLOMB, "gecode,,,9,,", 100.0),
        runs("magic-s,128,timeout,,,,", "microcp,,,,,", 900.0),
        runs(MAGIC, "gecode,,,9,,", 100.0),
    ]);
    assert_eq!(report.verdict(1), FAILS);
    assert!(report.read("tables/unfinished.csv").contains("magic-s 128,microcp,timed,timeout,5"));
    assert_eq!(report.output.code, 0);
}

#[test]
fn trees_are_compared_between_the_solvers() {
    let verdict = |ours, theirs| {
        let ours = runs(ours, "microcp,,,9,,", 1.0);
        report(&[ours, runs(theirs, "gecode,,,9,,", 1.0)]).verdict(3)
    };
    assert_eq!(verdict(GOLOMB, GOLOMB), HOLDS);
    assert_eq!(verdict("ppp,9,solved,1,,5000,4900", "ppp,9,solved,1,,5200,5100"), HOLDS);
    assert_eq!(verdict("golomb,5,optimal,2,11,9,8", "golomb,5,optimal,2,11,9,7"), FAILS);
    let astray = "golomb,10,optimal,10,55,1,1";
    assert_eq!(verdict(astray, astray), FAILS);
}

#[test]
fn a_group_must_make_the_events_linear() {
    let verdict = |events| {
        let grouped = runs(ORDER, &format!("microcp,group,,{events},,"), 1.0);
        report(&[runs(ORDER, "microcp,plain,,2016,,", 1.0), grouped]).verdict(4)
    };
    assert_eq!([verdict(256), verdict(257)], [HOLDS, FAILS]);
}

#[test]
fn views_must_win_on_both_events_and_time() {
    let verdict = |events, ms| {
        let reified = runs(MAGIC, &format!("microcp,reified,,{events},,"), ms);
        report(&[runs(MAGIC, "microcp,views,,100,,", 10.0), reified]).verdict(5)
    };
    assert_eq!(verdict(200, 20.0), HOLDS);
    assert_eq!(verdict(200, 5.0), FAILS);
    assert_eq!(verdict(100, 20.0), FAILS);
    assert_eq!(verdict(200, 10.0), UNKNOWN);
}

#[test]
fn a_single_run_decides_only_when_it_is_far_from_the_threshold() {
    let verdict = |ms| {
        let reified = format!("{MAGIC},microcp,reified,,200,,,{ms}\n");
        report(&[runs(MAGIC, "microcp,views,,100,,", 10.0), reified]).verdict(5)
    };
    assert_eq!([7, 9, 12, 13].map(verdict), [FAILS, UNKNOWN, UNKNOWN, HOLDS]);
}

#[test]
fn dispatch_is_judged_from_a_profile_with_inlined_frames() {
    let verdict = |dispatch: u64, inlined: bool| {
        let stack =
            |samples, part| serde_json::json!({"samples": samples, "part": part, "frames": []});
        let profile = serde_json::json!({
            "benchmark": "magic-s", "size": 128, "variant": "views",
            "runs": 1, "cpu_ms": 250.0, "propagations": 100, "inlined_frames": inlined,
            "stacks": [stack(dispatch, "dispatch"), stack(1000 - dispatch, "propagators")],
        });
        let report = report(&[runs(MAGIC, "microcp,views,,100,,", 10.0)]);
        report.with("profiles/p.json", &profile.to_string()).verdict(6)
    };
    assert_eq!(verdict(45, true), HOLDS);
    assert_eq!(verdict(95, true), UNKNOWN);
    assert_eq!(verdict(200, true), FAILS);
    assert_eq!(verdict(0, false), UNKNOWN);
}

/// The report on a problem that takes `mib` under both allocators, and 100 ms under `malloc`.
fn allocators(mib: u64, misses: &str, ms: f64) -> Report {
    let kb = mib << 10;
    let grouping = runs(GOLOMB, &format!("microcp,,segregated,9,{kb},{misses}"), ms);
    report(&[grouping, runs(GOLOMB, &format!("microcp,,system,9,{kb},1000"), 100.0)])
}

#[test]
fn an_allocator_must_win_on_both_time_and_misses() {
    let verdict = |misses, ms| allocators(96, misses, ms).verdict(7);
    assert_eq!(verdict("500", 90.0), HOLDS);
    assert_eq!(verdict("1000", 90.0), FAILS);
    assert_eq!(verdict("500", 100.0), FAILS);
    assert_eq!(verdict("", 90.0), UNKNOWN);
}

#[test]
fn a_heap_that_the_cache_holds_cannot_test_an_allocator() {
    for (misses, ms) in [("500", 90.0), ("1000", 110.0)] {
        let report = allocators(95, misses, ms);
        assert_eq!(report.verdict(7), "not tested");
        assert!(report.read("index.html").contains("These runs cannot test it."));
    }
    let machine =
        |mib: u64| format!(r#"{{"format": 1, "machine": {{"cache_kb": {}}}}}"#, mib << 10);
    assert_eq!(
        allocators(96, "500", 90.0).with("meta.json", &machine(64)).verdict(7),
        "not tested"
    );
    assert_eq!(allocators(24, "500", 90.0).with("meta.json", &machine(8)).verdict(7), HOLDS);
}

#[test]
fn simulated_misses_decide_nothing_while_the_time_is_in_doubt() {
    let rows = [
        runs(GOLOMB, "microcp,,segregated,9,200000,2000", 99.0),
        runs(GOLOMB, "microcp,,system,9,200000,1000", 100.0),
    ];
    assert_eq!(report(&rows).verdict(7), FAILS);
    let simulated = HEADER.replace("llc_misses", "simulated_llc_misses") + &rows.concat();
    assert_eq!(Report::of(&simulated).verdict(7), UNKNOWN);
}

#[test]
fn a_mean_over_benchmarks_that_disagree_decides_nothing() {
    let report = report(&[
        runs(GOLOMB, "microcp,,,9,,", 10.0),
        runs(GOLOMB, "gecode,,,9,,", 100.0),
        runs(MAGIC, "microcp,,,9,,", 200.0),
        runs(MAGIC, "gecode,,,9,,", 100.0),
    ]);
    assert_eq!(report.verdict(1), UNKNOWN);
}

#[test]
fn a_loss_with_the_papers_own_model_stands_beside_the_win_with_the_peers() {
    let knapsack = "knapsack,3,optimal,122,12400,20867,20745";
    let report = report(&[
        runs(knapsack, "microcp,global,,9,,", 200.0),
        runs(knapsack, "microcp,linear,,9,,", 10.0),
        runs(knapsack, "gecode,linear,,9,,", 20.0),
    ]);
    assert_eq!(report.verdict(1), FAILS);
    assert!(report.read("report.md").contains("microcp is the slower on knapsack 3."));
    assert!(report.read("tables/headline.md").contains("10.0× its time on knapsack 3 (global)"));
    assert!(report.read("plots/headline-speedup.svg").contains("0.100×"));
    assert!(report.read("plots/scatter.svg").contains("different models"));
}

#[test]
fn a_variant_that_times_out_is_not_judged_on_a_smaller_size() {
    let report = report(&[
        runs(ORDER, "microcp,plain,,2016,,", 1.0),
        runs(ORDER, "microcp,group,,65,,", 1.0),
        runs("order,128,solved,1,,0,0", "microcp,plain,,8128,,", 1.0),
        runs("order,128,timeout,,,,", "microcp,group,,,,", 9.0),
    ]);
    assert_eq!(report.verdict(4), FAILS);
}

#[test]
fn a_peers_allocator_does_not_judge_the_claim() {
    let trial = |solver, misses, ms| {
        runs(GOLOMB, &format!("{solver},,segregated,9,200000,{misses}"), ms)
            + &runs(GOLOMB, &format!("{solver},,system,9,200000,1000"), 100.0)
    };
    let report = report(&[trial("microcp", 500, 90.0), trial("gecode", 2000, 120.0)]);
    assert_eq!(report.verdict(7), HOLDS);
}
