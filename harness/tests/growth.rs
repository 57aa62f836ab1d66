//! A study that grows or changes runs only what it lacks, and loses nothing.

mod common;

use std::fs;

use common::{ANSWER, Lab};

const RUN: &str = "run s.toml --out out";

/// Each solver notes its calls.
fn lab() -> Lab {
    let noting = |name| format!("echo {name}$2 >>calls; echo chatter; {ANSWER}");
    Lab::with_solvers("", &[("a", &noting("a")), ("b", &noting("b"))])
}

/// The calls that `command` makes, sorted.
fn calls(lab: &Lab, command: &str) -> String {
    lab.write("calls", "");
    lab.bench(command).expect(0);
    let mut calls = Vec::from_iter(lab.read("calls").lines().map(String::from));
    calls.sort();
    calls.join(" ")
}

#[test]
fn a_solver_a_size_or_a_repetition_adds_only_its_own_runs() {
    let lab = lab();
    let edit = |old, new| lab.write("s.toml", lab.read("s.toml").replace(old, new));
    assert_eq!(calls(&lab, &format!("{RUN} --set solvers=b")), "b8");
    let first = lab.read("out/runs.csv");
    assert_eq!(calls(&lab, RUN), "a8");
    edit("[8]", "[4, 8]\nvariants = ['plain']");
    assert_eq!(calls(&lab, RUN), "a4 b4");
    edit("sizes", "repetitions = 2\nsizes");
    assert_eq!(calls(&lab, &format!("{RUN} --solver a")), "a4 a8");
    assert_eq!(calls(&lab, RUN), "b4 b8");
    edit("[4, 8]", "[4]");
    assert_eq!(calls(&lab, RUN), "");

    assert!(lab.read("out/runs.csv").starts_with(&first));
    assert_eq!(std::collections::HashSet::<_>::from_iter(lab.column("run")).len(), 8);
    assert_eq!(lab.metadata()["planned_runs"], 8);
    assert_eq!(lab.read("out/suite.toml"), lab.read("s.toml"));
}

#[test]
fn an_update_repeats_only_the_runs_of_what_changed() {
    let lab = lab();
    calls(&lab, RUN);
    let (before, kept) = (lab.read("out/runs.csv"), lab.rows()[1].clone());
    lab.write("0.sh", lab.read("0.sh") + "\n");
    assert_eq!(calls(&lab, &format!("{RUN} --update")), "a8");
    assert_eq!((lab.read("out.1/runs.csv"), &lab.rows()[0]), (before, &kept));
    assert!(lab.read("out/stdout/2.txt").starts_with("chatter"));
    assert_eq!(calls(&lab, RUN), "");
    assert_eq!(calls(&lab, &format!("{RUN} --update --set time_limit_s=50")), "a8 b8");
    lab.bench(&format!("{RUN} --set time_limt_s=5")).expect_error("did you mean `time_limit_s`?");
    lab.bench(&format!("{RUN} --set repetitions=few")).expect_error("--set repetitions=few");
}

#[test]
fn a_folder_runs_again_from_its_own_copy_of_the_suite() {
    let lab = lab();
    calls(&lab, &format!("{RUN} --set repetitions=2"));
    fs::remove_file(lab.path("s.toml")).unwrap();
    assert_eq!(calls(&lab, "run out/suite.toml --out out"), "");
    fs::create_dir(lab.path("archive")).unwrap();
    fs::rename(lab.path("out"), lab.path("archive/old")).unwrap();
    assert_eq!(calls(&lab, "run archive/old --out out"), "a8 a8 b8 b8");
    assert_eq!(lab.metadata()["suite"], "s");
}

#[test]
fn the_details_of_a_run_that_left_no_row_are_dropped() {
    let answer = r#"echo '{"status":"solved","solutions":1,"restarts":3}'"#;
    let lab = Lab::with_solvers("repetitions = 2", &[("a", answer)]);
    lab.bench(RUN).expect(0);
    let (rows, details) = (lab.read("out/runs.csv"), lab.read("out/statistics.csv"));
    assert_eq!(details, "run,name,value\n1,restarts,3\n2,restarts,3\n");
    lab.write("out/runs.csv", &rows[..rows.len() - 40]);
    lab.write("out/statistics.csv", &details[..details.len() - 4]);
    lab.bench(RUN).expect(0);
    assert_eq!(lab.read("out/statistics.csv"), details);
}

/// `data/released` has the files, columns and keys of version 0.1.0, and the runs of the solver `a`.
#[test]
fn a_folder_of_the_first_release_resumes_and_grows() {
    let lab = Lab::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released");
    for (name, copy) in [
        ("runs.csv", "out/runs.csv"),
        ("meta.json", "out/meta.json"),
        ("suite.toml", "out/suite.toml"),
        ("suite.toml", "s.toml"),
    ] {
        lab.write(copy, fs::read(format!("{stored}/{name}")).unwrap());
    }
    lab.write_script("solver.sh", &format!("echo $1$3 >>calls; {ANSWER}"));
    let (before, text) = (lab.rows(), lab.read("out/runs.csv"));
    lab.bench(&format!("{RUN} --set time_limit_s=9")).expect_error("different limits");
    assert_eq!(lab.read("out/runs.csv"), text);

    assert_eq!(calls(&lab, RUN), "b8 b8");
    assert_eq!(calls(&lab, &format!("{RUN} --set repetitions=3")), "a8 b8");
    for (old, new) in before.iter().zip(lab.rows()) {
        assert!(old.iter().all(|(column, cell)| new[column] == *cell), "{old:?} {new:?}");
    }
}

#[test]
fn a_peer_is_refused_the_options_that_it_lacks() {
    let lab = lab();
    lab.write_script("microcp-gecode", "touch ran");
    let suite = lab.read("s.toml") + "searches = ['impact']\n";
    lab.write("s.toml", suite.replace("['sh', './1.sh']", "['./microcp-gecode']"));
    lab.bench(RUN).expect_error("the solver `b`: it takes no `searches`");
    lab.write("s.toml", suite.replace("command", "options = ['seed']\ncommand"));
    lab.bench(RUN).expect_error("`options` do not include `search`");
}
