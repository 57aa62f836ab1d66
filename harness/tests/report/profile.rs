//! `microcp-bench profile`, and its way into the report.

use std::fs;

use serde_json::Value;

use crate::{MAGIC, bench, report, runs};

#[test]
fn a_profile_resolves_inlined_frames_and_becomes_table_3() {
    let report = report(&[runs(MAGIC, "microcp,views,,100,,", 10.0)]);
    let folder = report.folder.path();
    for problem in [["magic-s", "32"], ["order", "1024"]] {
        let options = ["--seconds", "0.4", "--out", "."];
        let output = bench(&[&["profile"][..], &problem, &options].concat(), folder);
        assert!(output.status.success(), "{output:?}");
    }

    // The kernel's `call` is always inlined, so only a resolved frame can be dispatch.
    let stored = fs::read_to_string(folder.join("profiles/order-1024-plain.json")).unwrap();
    let profile: Value = serde_json::from_str(&stored).unwrap();
    let mut stacks = profile["stacks"].as_array().unwrap().iter();
    assert!(stacks.any(|stack| stack["part"] == "dispatch" && stack["frames"][1].is_object()));
    assert!(!stored.contains("\"file\":\"/"), "a path of this machine");

    assert!(
        bench(&["report", ".", "--out", "out"], folder)
            .status
            .success()
    );
    assert!(
        report
            .read("tables/table-3.csv")
            .contains(",domains and views")
    );
    assert!(report.has("tables/profile-order-1024-plain.md"));
    assert!(
        report
            .read("report.md")
            .contains("samples of magic-s 32 (views)")
    );
}

#[test]
fn bad_arguments_are_refused_before_any_run() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        (["profile", "golom", "8"], "golomb"),
        (["profile", "--seconds", "NaN"], "0 to 200"),
    ] {
        let output = bench(&arguments, folder.path());
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause));
    }
}
