//! Whatever a solver does becomes a row, measured for that process alone.

mod common;

use common::{ANSWER, Lab, is_running};

#[test]
fn each_kind_of_failure_is_a_row_and_the_suite_goes_on() {
    let cases = [
        ("timeout", "echo $$ >pid; setsid sleep 60 & echo $! >escaped; sleep 60", "time limit"),
        (
            "out-of-memory",
            "head -c 500000000 /dev/zero | tail -c 400000000 | sleep 60",
            "memory limit",
        ),
        ("out-of-memory", "echo 'memory allocation of 9 bytes failed' >&2; exit 134", "allocation"),
        ("crash", "echo last words >&2; kill -SEGV $$", "killed by signal 11: last words"),
        ("crash", "echo hello", "no JSON object"),
        ("crash", r#"echo '{"status":"solved"}'; exit 3"#, "exit code 3"),
        ("crash", r#"echo '{"status":"solved","size":9}'"#, "another problem"),
        ("wrong", r#"echo '{"status":"solved","solutions":2}'"#, "2 solutions; the authors have 1"),
        ("wrong", r#"echo '{"status":"unsatisfiable"}'"#, "no solution"),
        ("solved", r#"printf 'banner\n{\n "status": "solved",\n "extra": 1\n}\nbye'"#, ""),
    ];
    let names: Vec<_> = (0..cases.len()).map(|index| format!("s{index}")).collect();
    let solvers: Vec<_> =
        names.iter().zip(&cases).map(|(name, case)| (&name[..], case.1)).collect();
    let lab = Lab::with_solvers("time_limit_s = 4\nmemory_limit_mb = 30", &solvers);
    lab.bench("run s.toml --out out").expect(1);

    assert_eq!(lab.column("status"), cases.map(|case| case.0));
    for (message, (.., words)) in lab.column("message").iter().zip(cases) {
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(lab.read("out/stderr/4.txt"), "last words\n");
    assert!(!is_running(&lab.read("pid")) && !is_running(&lab.read("escaped")));
}

#[test]
fn a_different_tree_fails_the_command_unless_it_is_counted_differently() {
    let answer = |more| format!(r#"echo '{{"status":"solved","choices":1,"failures":0{more}}}'"#);
    let lab = Lab::with_solvers("", &[("a", &answer(""))]);
    let stdout = lab.bench("run s.toml --out out").expect(1).stdout;
    assert!(stdout.contains("1 choices and 0 failures; the authors have 0 and 0"), "{stdout}");
    let lab = Lab::with_solvers("", &[("a", &answer(r#","counting":"native""#))]);
    lab.bench("run s.toml --out out").expect(0);
}

#[test]
fn peak_memory_is_each_runs_own() {
    let large = format!("head -c 60000000 /dev/zero | tail -c 60000000 >/dev/null; {ANSWER}");
    // What this one prints swells the harness, which must not show in the run after it.
    let noisy = format!("head -c 40000000 /dev/zero; echo; {ANSWER}");
    let lab = Lab::with_solvers("", &[("large", &large), ("noisy", &noisy), ("small", ANSWER)]);
    lab.bench("run s.toml --out out").expect(0);
    let peaks: Vec<u64> = lab.column("peak_rss_kb").iter().map(|kb| kb.parse().unwrap()).collect();
    assert!(peaks[0] > 55_000 && peaks[2] < 5_000, "{peaks:?}");
}

#[test]
fn a_counter_is_a_count_or_else_empty_with_a_reason() {
    let lab = Lab::with_solvers("", &[("a", ANSWER)]);
    lab.bench("run s.toml --out out").expect(0);
    let (row, metadata) = (&lab.rows()[0], lab.metadata());
    for column in ["cycles", "instructions", "branch_misses", "page_faults"] {
        let explained = metadata["missing_counters"][column].is_string();
        assert_eq!(row[column].is_empty(), explained, "{column}");
        assert_ne!(row[column], "0", "{column}");
    }
    assert!(!row["page_faults"].is_empty() && !row["context_switches"].is_empty());
}

#[test]
fn warm_ups_pinning_and_jobs_are_followed() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.split_once("Cpus_allowed_list:").unwrap().1.trim_start();
    let cpu = allowed.split(['-', ',', '\n']).next().unwrap();
    let script = format!("grep Cpus_allowed_list /proc/self/status >>calls; {ANSWER}");
    let lab = Lab::with_solvers("repetitions = 3\nwarmup = 2", &[("a", &script)]);
    lab.bench(&format!("run s.toml --out out --pin {cpu}")).expect(0);
    lab.expect_complete(3);
    assert_eq!(lab.read("calls"), format!("Cpus_allowed_list:\t{cpu}\n").repeat(5));
    lab.bench("run s.toml --out out --pin 99999").expect_error("cannot pin to CPU 99999");

    // Each waits for the other, so they finish only side by side.
    let meet =
        |me, other| format!("touch {me}; until [ -e {other} ]; do sleep 0.05; done; {ANSWER}");
    let lab =
        Lab::with_solvers("time_limit_s = 20", &[("a", &meet("a", "b")), ("b", &meet("b", "a"))]);
    lab.bench("run s.toml --out out --jobs 2").expect(0);
    lab.expect_complete(2);
}

#[test]
fn nothing_runs_until_the_whole_suite_is_sound() {
    let lab = Lab::with_solvers("", &[("a", "touch ran"), ("b", "")]);
    let listing = lab.bench("run s.toml --dry-run --solver b").expect(0).stdout;
    assert!(listing.ends_with("1.sh' order 8 --json  # run 2, timed\n"), "{listing}");
    lab.bench("run s.toml --out out --solver c").expect_error("unknown solver `c`; accepted: a, b");
    std::fs::remove_file(lab.path("1.sh")).unwrap();
    lab.bench("run s.toml --out out").expect_error("1.sh does not exist");
    lab.bench("run smok --out out").expect_error("did you mean `smoke`?");
    lab.bench("run absent.toml --out out").expect_error("cannot read absent.toml");
    assert!(!lab.path("ran").exists() && !lab.path("out").exists());
}

#[test]
fn failures_under_different_searches_are_told_apart() {
    let lab = Lab::with_solvers("", &[("a", "exit 3")]);
    let suite = lab.read("s.toml") + "searches = ['default', 'impact']\nthreads = [2]";
    lab.write("s.toml", suite);
    let summary = lab.bench("run s.toml --out out").expect(1).stdout;
    for options in ["plain, 2 threads", "plain, impact, 2 threads"] {
        assert!(summary.contains(&format!("FAILED a order 8 ({options})")), "{summary}");
    }
}

#[test]
fn a_wrapper_that_times_out_is_charged_for_all_that_it_started() {
    // Two holders of 30 MB, and a loop that the shell has not waited for.
    let hold = "head -c 30000000 /dev/zero | tail -c 30000000 | sleep 60";
    let spin = "(while :; do : $((i += 1)); [ $((i % 5000)) = 0 ] && times >spent; done)";
    let lab = Lab::with_solvers(
        "time_limit_s = 4",
        &[("a", &format!("{hold} & {hold} & {spin} & sleep 60"))],
    );
    lab.bench("run s.toml --out out").expect(0);
    let number = |column| lab.column(column)[0].parse::<f64>().unwrap();
    assert!(number("peak_rss_kb") > 55_000.0, "{}", number("peak_rss_kb"));
    let spent = lab.read("spent");
    let seconds = spent.trim_start_matches("0m").split('s').next().unwrap().parse().unwrap_or(0.1);
    assert!(number("cpu_ms") >= 1e3 * seconds, "{} ms against {spent}", number("cpu_ms"));
}
