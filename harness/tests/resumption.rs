//! However a suite is interrupted, the same command completes it.

mod common;

use common::{ANSWER, AWAIT_GO, BENCH, Lab, Output, eventually, is_running};

const RUN: &str = "run s.toml --out out";

#[test]
fn a_killed_harness_leaves_no_child_and_resumes() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGKILL] {
        let held =
            format!("[ -e go ] || {{ setsid sleep 60 & echo $$ $! >ids; }}; {AWAIT_GO}; {ANSWER}");
        let lab = Lab::with_solvers("repetitions = 2", &[("quick", ANSWER), ("held", &held)]);
        let mut harness = lab.spawn(RUN);
        eventually("the second run starts", || lab.read("ids").ends_with('\n'));
        lab.bench(RUN).expect_error("another microcp-bench is writing to out");

        // SAFETY: the call takes no pointer, and the id is that of a child not yet reaped.
        unsafe { libc::kill(harness.id() as i32, signal) };
        // A test runner in the background may have passed on an ignored SIGINT.
        harness.kill().unwrap();
        harness.wait().unwrap();
        eventually("the run ends", || !lab.read("ids").split(' ').any(is_running));

        let before = lab.read("out/runs.csv");
        assert_eq!(lab.rows().len(), 1);
        lab.write("go", "");
        lab.bench(RUN).expect(0);
        lab.expect_complete(4);
        assert!(lab.read("out/runs.csv").starts_with(&before));
    }
}

#[test]
fn a_full_disk_tears_no_row() {
    let lab = Lab::with_solvers("repetitions = 40", &[("a", ANSWER)]);
    // A limit on the size of files fails a write halfway, as a full disk does.
    let script = format!("trap '' XFSZ; ulimit -f 6; exec \"$0\" {RUN}");
    let output = lab.command("sh").args(["-c", &script, BENCH]).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(stderr.contains("cannot write out/runs.csv"), "{stderr}");
    assert!((1..40).contains(&lab.rows().len()));
    lab.bench(RUN).expect(0);
    lab.expect_complete(40);
}

#[test]
fn a_torn_last_line_is_run_again() {
    let lab = Lab::with_solvers("repetitions = 3", &[("a", ANSWER)]);
    lab.bench(RUN).expect(0);
    let whole = lab.read("out/runs.csv");
    lab.write("out/runs.csv", whole.trim_end());
    lab.bench(RUN).expect(0);
    assert_eq!(lab.read("out/runs.csv"), whole);
    lab.write("out/runs.csv", &whole[..whole.len() - 30]);
    lab.bench(RUN).expect(0);
    lab.expect_complete(3);
}

#[test]
fn a_filtered_folder_is_completed_even_after_a_spreadsheet_saved_it() {
    let lab = Lab::with_solvers("repetitions = 2", &[("=a", ANSWER), ("b", ANSWER)]);
    lab.bench(&format!("{RUN} --solver =a")).expect(0);
    let before = lab.rows();
    assert_eq!(lab.column("solver"), ["'=a", "'=a"]);
    let saved = lab.read("out/runs.csv").replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    lab.write("out/runs.csv", format!("\u{feff}{}", saved.trim_end()));
    lab.bench(RUN).expect(0);
    lab.expect_complete(4);
    assert_eq!(lab.column("wall_ms")[0], before[0]["wall_ms"]);
}

#[test]
fn another_suite_or_binary_is_refused_or_set_aside() {
    let lab = Lab::with_solvers("", &[("a", ANSWER)]);
    lab.bench(RUN).expect(0);
    let (rows, suite) = (lab.read("out/runs.csv"), lab.read("s.toml"));
    lab.write("s.toml", format!("time_limit_s = 20\n{suite}"));
    lab.bench(RUN).expect_error("different limits for order 8");
    lab.write("s.toml", suite.replace("command", "env.A = 'b'\ncommand"));
    lab.bench(RUN).expect_error("different settings for the solver `a`");
    lab.write("other.toml", suite.replace("[8]", "[16]"));
    lab.bench("run other.toml --out out").expect_error("a different suite");
    lab.write("s.toml", format!("\u{feff}# Only a comment is new.\n{suite}").replace('\n', "\r\n"));
    lab.bench(RUN).expect(0);
    lab.write("0.sh", format!("true; {ANSWER}"));
    lab.bench(RUN).expect_error("a different binary for the solver `a`");
    assert_eq!(lab.read("out/runs.csv"), rows);

    lab.bench(&format!("{RUN}/ --set-aside")).expect(0);
    lab.expect_complete(1);
    assert_eq!(lab.read("out.1/runs.csv"), rows);
}

#[test]
fn a_solver_that_is_rebuilt_in_mid_suite_stops_it() {
    let lab = Lab::with_solvers("", &[("a", ANSWER), ("b", &format!("echo >>0.sh; {ANSWER}"))]);
    let stderr = lab.bench(RUN).expect(2).stderr;
    assert!(stderr.contains("0.sh changed while the suite was running"), "{stderr}");
    assert_eq!(lab.column("solver"), ["a"]);
}

#[test]
fn a_spreadsheets_copies_are_all_kept_and_rows_without_numbers_are_refused() {
    let lab = Lab::with_solvers("", &[("a", ANSWER)]);
    lab.bench(RUN).expect(0);
    let rows = lab.read("out/runs.csv");
    for title in ["first", "second"] {
        lab.write("out/runs.csv", format!("{title}\n{rows}"));
        lab.bench(RUN).expect(0);
    }
    assert!(lab.read("out/runs.edited.csv.1").starts_with("first"));
    assert!(lab.read("out/runs.edited.csv").starts_with("second"));

    let unnumbered = rows.replace(",run,", ",mine,");
    lab.write("out/runs.csv", &unnumbered);
    lab.bench(RUN).expect_error("no number in the column `run`");
    assert_eq!(lab.read("out/runs.csv"), unnumbered);
}

#[test]
fn a_suite_with_data_resumes_by_any_path_and_is_never_set_aside_itself() {
    let lab = Lab::new();
    lab.write("orders.txt", "1 5\n1\n1\n3 1\n");
    lab.write("s.toml", "[[experiment]]\nbenchmarks = ['slab']\ndata = ['orders.txt']");
    lab.bench(RUN).expect(0);
    lab.bench("run out/../s.toml --out out").expect(0);
    assert_eq!(lab.column("data"), ["orders.txt"]);
    lab.bench("run s.toml --out out/.. --set-aside").expect_error("with your own files");
}

#[test]
fn a_closed_standard_error_stops_nothing() {
    let lab = Lab::with_solvers("", &[("a", ANSWER), ("b", ANSWER)]);
    lab.bench(&format!("{RUN} --solver a")).expect(0);
    for (arguments, code) in [(RUN, 0), ("report out --out page", 0), ("solve nothing", 2)] {
        let (_, closed) = std::io::pipe().unwrap();
        Output::of(lab.command(BENCH).args(arguments.split(' ')).stderr(closed)).expect(code);
    }
    lab.expect_complete(2);
}
