//! `report A B`.

use std::fs;

use serde_json::json;

use crate::Report;
use crate::common::Lab;

const HEADER: &str =
    "benchmark,size,solver,status,sense,objective,checked,input_hash,run,wall_ms\n";

/// A folder's processor, the hash of its solver `s`, and its rows.
type Folder<'a> = (&'a str, &'a str, &'a str);

fn merge(a: Folder, b: Folder) -> Report {
    let lab = Lab::new();
    for (name, (cpu, sha256, rows)) in [("A", a), ("B", b)] {
        let solvers = [json!({"name": "s", "command": ["s"], "sha256": sha256})];
        let metadata = json!({"format": 1, "machine": {"cpu": cpu}, "solvers": solvers});
        fs::create_dir(lab.path(name)).unwrap();
        lab.write(&format!("{name}/meta.json"), metadata.to_string());
        lab.write(&format!("{name}/runs.csv"), format!("{HEADER}{rows}\n"));
    }
    let output = lab.bench("report A B --out out");
    Report { lab, output }
}

fn runs(report: &Report) -> Vec<String> {
    let rows = report.table("measurements").into_iter();
    rows.map(|row| format!("{} {} {}", row["benchmark"], row["solver"], row["runs"])).collect()
}

const RUN: &str = "p,0,s,optimal,min,5,,h,1,10";
const AGAIN: &str = "p,0,s,optimal,min,5,,h,1,11";

#[test]
fn like_folders_pool_their_runs_without_a_word() {
    let report = merge(("Zen", "1", RUN), ("Zen", "1", AGAIN));
    assert_eq!(runs(&report), ["p s 2"]);
    assert!(!report.read("index.html").contains("class=\"alert\""));
}

#[test]
fn different_machines_are_warned_of_on_the_page_and_in_the_terminal() {
    let report = merge(("Zen", "1", RUN), ("Xeon", "1", "p,0,t,optimal,min,5,,h,1,30"));
    for text in [&report.output.stderr, &report.read("index.html")] {
        assert!(text.contains("different machines") && text.contains("B on Xeon"), "{text}");
    }
    assert_eq!((report.output.code, &*report.table("ranking")[0]["fine points"]), (0, "0.75"));
    assert!(report.read("tables/environment.csv").contains("B,processor,Xeon"));
}

#[test]
fn what_only_shares_a_name_is_not_pooled() {
    assert_eq!(runs(&merge(("Zen", "1", RUN), ("Zen", "2", AGAIN))), ["p s (A) 1", "p s (B) 1"]);
    let other_files = merge(("Zen", "1", RUN), ("Zen", "1", "p,0,s,optimal,min,6,,other,1,11"));
    assert_eq!(runs(&other_files), ["p s 1", "p (in B) s 1"]);
    assert_eq!(other_files.output.code, 0);
}

#[test]
fn a_copy_adds_no_samples() {
    let report =
        merge(("Zen", "1", RUN), ("Zen", "1", &format!("{RUN}\np,0,s,optimal,min,5,,h,2,12")));
    assert_eq!(runs(&report), ["p s 2"]);
    assert!(report.output.stderr.contains("B repeats 1 run"));
    report.lab.bench("report A ./A --out out").expect_error("twice");
}

#[test]
fn one_folder_can_refute_another() {
    let report = merge(("Zen", "1", RUN), ("Zen", "1", "p,0,t,timeout,min,4,1,h,1,30"));
    assert_eq!(report.output.code, 1);
    let winner = &report.table("ranking")[0];
    assert_eq!([&winner["solver"], &winner["points"]], ["t", "1"]);
}
