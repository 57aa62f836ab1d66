//! A change to patterns, checkers or known values reads the stored output again, and starts no solver.

mod common;

use common::Lab;

const RUN: &str = "run s.toml --out out";

#[test]
fn new_patterns_read_the_whole_of_both_outputs_at_their_old_times() {
    let chatter = r"yes 'chatter' | head -n 20000; printf '\377\n'";
    let script = format!(
        "echo ran >>calls; ({chatter}; echo size 4; {chatter}) >&2; {chatter}; echo cost 9 of 8; {chatter}
        sleep 0.1; echo cost 7 of 6; echo done; exit 3"
    );
    let lab = Lab::with_files(
        r"{ objective = 'cost (\d)', optimal = 'dome' }",
        "sense = 'min'",
        &[&script],
    );
    lab.bench(RUN).expect(1);
    let kept = "wall_ms cpu_ms first_solution_ms best_solution_ms peak_rss_kb page_faults command round run";
    let before = lab.columns(kept);
    lab.edit(r"'cost (\d)', optimal = 'dome'", r"'of (\d)', optimal = 'done', size = 'size (\d)'");
    assert!(lab.bench(RUN).expect(0).stderr.contains("output of 1 runs again"));
    assert_eq!(
        (lab.columns(kept), lab.columns("status objective")),
        (before, vec!["optimal|6".into()])
    );
    assert_eq!(lab.read("out/statistics.csv"), "run,name,value\n1,size,4\n");
    assert!(
        lab.read("out/trace.csv").contains(",8\n")
            && lab.read("out/trace.csv").lines().count() == 3
    );
    assert!(!lab.bench(RUN).expect(0).stderr.contains("again"));
    assert_eq!(lab.read("calls"), "ran\n");

    lab.shell("rm -r out/stdout");
    lab.edit("done", "d.ne");
    lab.bench(RUN).expect_error("no whole log of run 1");
}

#[test]
fn a_checker_that_is_added_or_edited_judges_the_stored_runs_and_their_files() {
    let lab = Lab::with_files(
        "'competition'",
        "",
        &[r#"echo ran >>calls; echo 42 >"$2/x"; echo o 5; exit 30"#],
    );
    lab.edit("'{file}']", "'{file}', '{scratch}']");
    lab.bench(RUN).expect(0);
    lab.edit("files", "checker = ['sh', './check.sh', '{scratch}/x', '{objective}']\nfiles");
    for (check, code, expected) in [
        (r#"grep -q 42 "$1" && [ $2 = 5 ]"#, 0, "optimal|1"),
        (r#"grep -q 43 "$1""#, 1, "wrong|"),
        ("exit 9", 1, "crash|"),
        ("true", 0, "optimal|1"),
    ] {
        lab.write("check.sh", check);
        lab.bench(RUN).expect(code);
        assert_eq!(lab.columns("status checked"), [expected]);
    }
    lab.edit("files", "known = 'best.csv'\nfiles");
    for (line, code) in [("p,4,min", 1), ("p,4,max", 0)] {
        lab.write("best.csv", format!("problem,best,sense\n{line}"));
        lab.bench(RUN).expect(code);
    }
    assert_eq!(lab.read("calls"), "ran\n");
}

#[test]
fn only_crashes_are_retried() {
    let scripts = [
        "echo 0 >>calls; [ -e mended ] && exit 10; echo o 1; echo no licence >&2; exit 1",
        "echo 1 >>calls; echo 's UNKNOWN'",
    ];
    let lab = Lab::with_files("'competition'", "", &scripts);
    lab.bench(RUN).expect(1);
    lab.write("mended", "");
    lab.bench(RUN).expect(1);
    lab.bench(&format!("{RUN} --retry-crashes --solver s1")).expect(1);
    lab.bench(&format!("{RUN} --retry-crashes")).expect(0);
    assert_eq!(lab.read("calls"), "0\n1\n0\n");
    assert_eq!(lab.columns("run status round"), ["2|timeout|1", "1|solved|2"]);
    assert!(
        !lab.path("out/stderr/1.txt").exists() && lab.read("out/trace.csv").lines().count() == 1
    );
}

/// `data/released-2` is a folder of the second release, which kept only excerpts of the output.
#[test]
fn a_folder_of_the_second_release_opens_whole_resumes_and_is_checked() {
    let lab = Lab::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released-2");
    assert!(lab.command("cp").args(["-r", stored, "out"]).status().unwrap().success());
    lab.write("s.toml", lab.read("out/suite.toml"));
    lab.write_script("solver.sh", "echo $2 >>calls; echo cost 9; echo cost $2; echo restarts 3");
    lab.write("sets/hard/p.txt", "p\n");
    lab.write("best.csv", "problem,best\nhard/p,6\n");
    let (before, details) = (lab.rows(), lab.shell("cat out/trace.csv out/statistics.csv"));
    lab.bench("report out --out report").expect(0);
    lab.bench("export-study out --out exported").expect(0);
    assert_eq!(lab.read("exported/stdout/1.txt"), lab.read("out/stdout/1.txt"));
    lab.edit("'cost", "'price");
    lab.bench(RUN).expect_error("different settings");
    lab.edit("'price", "'cost");

    lab.edit("known", "checker = ['grep', '-q', 'cost 7', '{output}']\nknown");
    lab.bench(RUN).expect(1);
    assert_eq!(lab.columns("status checked family"), ["timeout|1|hard", "wrong||hard"]);
    assert!(
        before[0]
            .iter()
            .all(|(column, cell)| column == "checked" || lab.rows()[0][column] == *cell)
    );
    assert_eq!(lab.shell("cat out/trace.csv out/statistics.csv"), details);
    lab.edit("[7, 8]", "[7, 8, 77]");
    lab.bench(RUN).expect(1);
    assert_eq!(lab.read("calls"), "77\n");
}
