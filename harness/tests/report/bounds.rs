//! A run that did not finish is a lower bound, and never helps its solver.

use crate::{Report, report, runs};

const DONE: &str = "p,1,solved,1,,,";

/// Ours finishes once in 100 ms and ends four times as `status`, against five runs of a second.
fn once_in_five(status: &str, ms: u32) -> Report {
    let unfinished = format!("p,1,{status},,,,,microcp,,,,1024,,{ms}\n").repeat(4);
    report(&[
        format!("{DONE},microcp,,,,1024,,100\n"),
        unfinished,
        runs(DONE, "peer,,,,2048,", 1000.0),
    ])
}

#[test]
fn one_lucky_run_is_no_speed_up() {
    let report = once_in_five("timeout", 5000);
    let headline = report.read("tables/headline.md");
    // The middle one of the 25 pairs is 1,003 ms against a time-out.
    assert!(headline.contains("≥ 5,000") && headline.contains("≤ 0.201×"), "{headline}");
    assert_eq!(report.table("headline")[0]["time (ms) ratio"], "");
    assert!(report.read("tables/measurements.md").contains("timeout in 4 of 5"));
    assert!(report.read("tables/measurements.md").contains("≥ 4,020"));
    assert_eq!(report.table("ranking")[0]["solver"], "peer");
}

#[test]
fn nor_is_stopping_early() {
    for status in ["timeout", "out-of-memory", "crash", "wrong"] {
        let report = once_in_five(status, 20);
        assert!(!report.read("tables/headline.md").contains('×'), "{status}");
        assert!(
            !report.has("plots/headline-speedup.svg") && !report.has("plots/headline-memory.svg")
        );
    }
}

#[test]
fn the_headline_does_not_retreat_to_a_size_that_both_finished() {
    let report = report(&[
        runs(DONE, "microcp,,,,,", 1.0),
        runs(DONE, "peer,,,,,", 10.0),
        runs("p,2,timeout,,,,", "microcp,,,,,", 1000.0),
        runs("p,2,solved,1,,,", "peer,,,,,", 100.0),
        runs("q,1,solved,1,,,", "microcp,,,,,", 1.0),
        runs("q,1,solved,1,,,", "peer,,,,,", 100.0),
    ]);
    let headline = report.table("headline");
    assert_eq!(headline[0]["problem"], "p 2");
    assert_eq!([&headline[2]["problem"], &headline[2]["time (ms) ratio"]], ["geometric mean", ""]);
}

#[test]
fn an_allocator_or_a_variant_gains_nothing_by_timing_out() {
    for way in [",mine", "other,"] {
        let unfinished = runs("p,1,timeout,,,,", &format!("microcp,{way},,,"), 400.0);
        let lucky = format!("{DONE},microcp,{way},,,,10\n");
        let report = report(&[runs(DONE, "microcp,,,,,", 100.0), lucky, unfinished]);
        let markdown = report.read("report.md");
        assert!(markdown.contains("≥ 4.00×") && !markdown.contains("0.100×"), "{markdown}");
    }
}
