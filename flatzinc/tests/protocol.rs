//! Flags, output, errors and signals of the executable, with no driver.

mod common;

use std::io::{BufRead, BufReader, Read};
use std::process::Command;

use common::{COMPLETE, EXECUTABLE, Run, UNKNOWN, UNSATISFIABLE, pigeons, run, start};

const COUNT: &str = "var 1..3: x :: output_var; solve satisfy;";
const CLIMB: &str = "var 1..3: x :: output_var;
    solve :: int_search([x], input_order, indomain_min, complete) maximize x;";

#[test]
fn flags_choose_which_solutions_are_printed() {
    for (flags, source, values, status) in [
        ("", COUNT, &[1][..], ""),
        ("-i", COUNT, &[1], ""),
        ("-a", COUNT, &[1, 2, 3], COMPLETE),
        ("-n 2", COUNT, &[1, 2], ""),
        ("-a -n 2", COUNT, &[1, 2], ""),
        ("-n 5", COUNT, &[1, 2, 3], COMPLETE),
        ("-n 0", COUNT, &[1, 2, 3], COMPLETE),
        ("", CLIMB, &[3], COMPLETE),
        ("-a", CLIMB, &[1, 2, 3], COMPLETE),
        ("-i", CLIMB, &[1, 2, 3], COMPLETE),
        ("-n 2", CLIMB, &[1, 2], ""),
        ("-f -r -7 -t 60000", CLIMB, &[3], COMPLETE),
        ("-p 2", CLIMB, &[3], COMPLETE),
        ("-p 0", CLIMB, &[3], COMPLETE),
        ("", "var 1..0: x :: output_var; solve satisfy;", &[], UNSATISFIABLE),
        ("", "var 1..2: x :: output_var = 3; solve satisfy;", &[], UNSATISFIABLE),
        ("", "var 4..4: x :: output_var; solve minimize 7;", &[4], COMPLETE),
    ] {
        let run = run(flags, source);
        let expected: Vec<_> = values.iter().map(|value| format!("x = {value};")).collect();
        assert_eq!((run.solutions, &*run.status), (expected, status), "{flags} {source}");
        assert_eq!((run.code, &*run.stderr), (Some(0), ""));
    }
}

#[test]
fn text_and_json_give_the_same_output() {
    let expected = "b = 3;\nprofit = 1650;\nboth = true;\nxs = array1d(1..3, [3, 1, 7]);\n----------\n==========\n";
    assert_eq!(run("", include_str!("samples/cakes.fzn")).stdout, expected);
    assert_eq!(run("", include_str!("samples/cakes.fzn.json")).stdout, expected);
}

#[test]
fn arrays_keep_their_shape() {
    let source = "var bool: b = true; var -2..-2: x;
        array [1..2] of var bool: m :: output_array([0..0, 3..4]) = [b, false];
        array [1..0] of var int: none :: output_array([1..0]) = [];
        array [1..2] of var set of int: sets :: output_array([1..2]) = [{1, 3}, 1..0];
        var int: y :: output_var = x;
        solve satisfy;";
    let expected = "m = array2d(0..0, 3..4, [true, false]); none = array1d(1..0, []); \
        sets = array1d(1..2, [1..1 union 3..3, {}]); y = -2;";
    assert_eq!(run("-a", source).all(), [expected]);
}

#[test]
fn statistics_and_logs_keep_to_their_streams() {
    let run = run("-s -v", CLIMB);
    assert_eq!(run.all(), ["x = 3;"]);
    assert!(
        run.stdout.ends_with("%%%mzn-stat-end\n") && run.stderr.contains("objective 3"),
        "{run:?}"
    );
    assert_eq!(
        ["objective", "solutions", "variables"].map(|name| run.statistic(name)),
        [3.0, 3.0, 1.0]
    );
    for name in
        ["nodes", "failures", "restarts", "propagations", "peakDepth", "initTime", "solveTime"]
    {
        assert!(run.statistic(name) >= 0.0);
    }
    assert_eq!(run.statistic("propagators"), 0.0);
    assert!(cfg!(not(target_os = "linux")) || run.statistic("peakMem") > 1.0);
}

#[test]
fn unbounded_integers_work() {
    let product = "var int: x :: output_var; var int: y :: output_var;
        constraint int_times(x, y, 1000000007); constraint int_lt(0, x); constraint int_lt(x, y);";
    assert_eq!(run("", &format!("{product} solve satisfy;")).solutions, ["x = 1; y = 1000000007;"]);
    let line = "var int: x :: output_var; var int: y; constraint int_lin_eq([3, -2], [x, y], 1);";
    assert_eq!(run("", &format!("{line} solve satisfy;")).solutions, ["x = 1;"]);
    let above = format!("{line} constraint int_le(100, y);");
    assert_eq!(run("", &format!("{above} solve minimize x;")).all(), ["x = 67;"]);
    // Fixing x first would leave y and z a billion steps of propagation.
    let triangle = "var 11..infinity: x :: output_var; var int: y :: output_var; var int: z;
        var int: a; var int: b; var int: c; constraint int_lt(x, y); constraint int_lt(0, z);
        constraint int_times(x, x, a); constraint int_times(y, y, b); constraint int_times(z, z, c);
        constraint int_plus(a, b, c); solve minimize z;";
    assert_eq!(run("", triangle).all(), ["x = 12; y = 16;"]);
    assert_eq!(run("", "var int: x; solve maximize x;").stdout, "=====UNBOUNDED=====\n");
}

#[test]
fn bad_input_gets_one_line_with_its_place_and_name() {
    for (item, expected) in [
        ("constraint my_global(x);", "`my_global` is not supported"),
        ("constraint float_sin(1.0, 2.0);", "`float_sin` is a float constraint"),
        ("constraint float_eq(x, 2.0);", "`float_eq` has the wrong arguments"),
        ("constraint fzn_assume([x]);", "`fzn_assume` takes an array of Booleans"),
        ("constraint int_le(x);", "`int_le` takes 2 arguments, not 1"),
        ("constraint int_le(x, x, x);", "`int_le` takes 2 arguments, not 3"),
        ("constraint int_le(x, [x]);", "argument 2 of `int_le` must be an integer"),
        (
            "constraint bool_clause([x], []);",
            "argument 1 of `bool_clause` must be an array of Booleans",
        ),
        ("constraint int_lin_eq([1, 2], [x], 0);", "`int_lin_eq` has arrays of different lengths"),
        ("constraint microcp_table([x, x], [1, 2, 3]);", "`microcp_table` has an incomplete row"),
        (
            "constraint int_times(x, x, 9000000000000000000);",
            "`int_times` has the value 9000000000000000000",
        ),
        ("var 0..9000000000000000000: y;", "a domain has the value 9000000000000000000"),
    ] {
        // The first constraint cannot hold, which must not hide the fault.
        let run =
            run("", &format!("var 1..3: x; constraint int_lt(x, x);\n{item}\nsolve satisfy;"));
        assert_eq!(
            (run.code, &*run.stdout, run.stderr.lines().count()),
            (Some(1), "", 1),
            "{run:?}"
        );
        assert!(run.stderr.contains(&format!("line 2: {expected}")), "{run:?}");
    }
    let missing = Run::from(Command::new(EXECUTABLE).arg("no-such.fzn").output().unwrap());
    assert!(missing.code == Some(1) && missing.stderr.contains("no-such.fzn"), "{missing:?}");
}

#[test]
fn a_time_limit_covers_reading() {
    let mut child = Command::new(EXECUTABLE);
    let piped = std::process::Stdio::piped;
    let mut child =
        child.args(["-s", "-t", "50", "-"]).stdin(piped()).stdout(piped()).spawn().unwrap();
    let _never_closed = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((&*run.status, run.statistic("nodes")), (UNKNOWN, 0.0));
    assert!(run.statistic("initTime") >= 0.05 && run.stdout.ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn an_unknown_annotation_gets_a_warning_under_any_search() {
    for flags in ["", "-f", "-f -a", "--engine learning"] {
        let run = run(flags, "var 1..1: x :: output_var;\nsolve :: my_search([x]) satisfy;");
        let warning = "warning: line 2: ignoring the unknown or malformed annotation `my_search`\n";
        assert_eq!((run.solutions.len(), &*run.stderr), (1, warning), "{flags}");
    }
}

#[test]
fn a_definition_that_the_compiler_leaves_in_is_passed_over() {
    let source = "predicate set_in_reif(int: x,var set of int: s,var bool: b) = b <-> member(x,s);
        predicate set_eq(var set of int: s, var set of int: t) :: promise_total =
            let { constraint t subset ub(s); constraint {1} != t; } in assert(true, \";}\");
        var bool: b :: output_var; var bool: c :: output_var; var 0..9: n :: output_var;
        constraint set_in_reif(2, {1, 3}, b); constraint set_eq({1, 2}, 1..2);
        constraint set_subset_reif({1, 4}, {0, 1, 3, 4}, c); constraint set_card({1, 3, 4}, n);
        constraint set_superset_reif({1, 3}, 1..3, false); constraint set_ne({}, {0});
        solve satisfy;";
    assert_eq!(run("-a", source).all(), ["b = false; c = true; n = 3;"]);
}

/// The first solution needs no memory. A better one would need a search a billion deep.
#[cfg(target_os = "linux")]
#[test]
fn the_best_solution_outlives_the_memory() {
    let source = "var 0..1: prize :: output_var; var 0..1000000000: x;
        constraint int_lin_le([1, -1000000000], [x, prize], 0);
        solve :: seq_search([int_search([prize], input_order, indomain_min, complete),
                             int_search([x], input_order, outdomain_min, complete)]) maximize prize;";
    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, source.as_bytes()).unwrap();
    let mut shell = Command::new("sh");
    shell
        .args(["-c", r#"ulimit -v 200000 && exec "$0" -t 60000 "$1""#, EXECUTABLE])
        .arg(file.path());
    let run = Run::from(shell.output().unwrap());
    assert_eq!((&*run.stdout, run.code), ("prize = 0;\n----------\n", Some(0)), "{run:?}");
    assert!(run.stderr.starts_with("warning: out of memory"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_solution() {
    let free = [("INT", "-v -f"), ("TERM", "-v -f -p 2"), ("TERM", "-v --engine learning")];
    for (signal, flags) in
        [("INT", "-v"), ("TERM", "-v"), ("TERM", "-v -p 2")].into_iter().chain(free)
    {
        let mut child = start(flags, &pigeons());
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("objective 40")));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((&*run.stdout, run.code), ("holes = 40;\n----------\n", Some(0)));
    }
}

#[cfg(unix)]
#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let piped = std::process::Stdio::piped;
    let mut child = Command::new("nohup")
        .args([common::EXECUTABLE, "-n", "20000", "-"])
        .stdin(piped())
        .stdout(piped())
        .spawn()
        .unwrap();
    let source = b"var int: x :: output_var; solve satisfy;";
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), source).unwrap();
    // It cannot finish before this test reads on, since the solutions do not fit in the pipe.
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next();
    let kill = format!("kill -HUP {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(1 + lines.count(), 2 * 20_000);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start("-a", "var int: x :: output_var; solve satisfy;");
    child.stdout.take().unwrap().read_exact(&mut [0; 20]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, &*run.stderr), (Some(0), ""));
}
