//! `microcp-bench profile`, and its way into the report.

use serde_json::Value;

use crate::common::Lab;
use crate::{MAGIC, report, runs};

#[test]
fn a_profile_resolves_inlined_frames_and_becomes_table_3() {
    let report = report(&[runs(MAGIC, "microcp,views,,100,,", 10.0)]);
    let lab = &report.lab;
    for problem in ["magic-s 32", "order 1024"] {
        lab.bench(&format!("profile {problem} --seconds 0.3 --out .")).expect(0);
    }

    // Most of the kernel's loop is inlined functions.
    let stored = lab.read("profiles/order-1024-plain.json");
    let profile: Value = serde_json::from_str(&stored).unwrap();
    let mut stacks = profile["stacks"].as_array().unwrap().iter();
    assert!(stacks.any(|stack| stack["part"] == "dispatch" && stack["frames"][1].is_object()));
    assert!(!stored.contains("\"file\":\"/"), "a path of this machine");

    lab.bench("report . --out out").expect(0);
    assert!(report.read("tables/table-3.md").contains("**Table 3.** magic-s 32 (views)"));
    assert!(report.has("tables/profile-order-1024-plain.md"));
    assert!(report.read("report.md").contains("samples of magic-s 32 (views)"));
}

#[test]
fn bad_arguments_are_refused() {
    let lab = Lab::new();
    lab.bench("profile golom 8").expect_error("golomb");
    lab.bench("profile --seconds NaN").expect_error("0 to 200");
}
