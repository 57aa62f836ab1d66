//! The flags and annotations that choose an engine.

mod common;

use common::{COMPLETE, Run, pigeons, run};

const FREE: [&str; 4] = ["-f", "-f -p 2", "--engine learning", "-f --engine propagation"];

#[test]
fn a_free_search_takes_long_steps_through_a_wide_objective() {
    let source = "var 0..10000000: x; var 0..10000000: y; var int: profit :: output_var;
        constraint int_lin_le([1, 1], [x, y], 10000000);
        constraint int_lin_eq([2, 1, -1], [x, y, profit], 0);
        solve :: int_search([x, y], input_order, indomain_min, complete) maximize profit;";
    let bare = source.replace(":: int_search([x, y], input_order, indomain_min, complete)", "");
    for (flags, source) in FREE.map(|flags| (flags, source)).into_iter().chain([("", &*bare)]) {
        let run = run(&format!("-n 2000 {flags}"), source);
        let ending = (&**run.solutions.last().unwrap(), &*run.status);
        assert_eq!(ending, ("profit = 20000000;", COMPLETE), "{flags}");
    }
}

#[test]
fn a_time_limit_ends_a_free_search_with_its_best_solution() {
    for flags in FREE {
        let run = run(&format!("-t 700 {flags}"), &pigeons());
        assert_eq!((&*run.stdout, run.code), ("holes = 40;\n----------\n", Some(0)), "{flags}");
    }
}

/// Ten free Booleans, then two that cannot be set. Only learning sees that the ten have no part in that.
#[test]
fn the_engine_flag_decides_whether_failures_teach() {
    let source = "array [1..12] of var bool: b;
        constraint bool_clause([b[11], b[12]], []); constraint bool_clause([], [b[11], b[12]]);
        constraint bool_clause([b[11]], [b[12]]); constraint bool_clause([b[12]], [b[11]]);
        solve :: bool_search(b, input_order, indomain_min, complete) satisfy;";
    let failures = |flags: &str| run(&format!("-s {flags}"), source).statistic("failures");
    for flags in ["", "--engine auto", "--engine propagation"] {
        assert_eq!(failures(flags), 2048.0, "{flags}");
    }
    assert!(failures("--engine learning") <= 2.0 && failures("-f") <= 2.0);
}

/// The annotated search needs for ever to get back to the first variable, and a neighbourhood does not.
#[test]
fn relax_and_reconstruct_escapes_an_early_choice() {
    let trap = pigeons()
        .replace(
            "var 1..40: holes :: output_var;",
            "var 0..1: prize :: output_var; var 1..40: holes;",
        )
        .replace(
            "solve :: int_search(x, input_order, indomain_min, complete) minimize holes;",
            "var 0..1: lucky; var 0..1: early;
             constraint int_lin_le([1, -1, -1], [prize, lucky, early], 0);
             constraint int_lin_le([1, 1, -1], [holes, lucky, early], 40);
             solve :: seq_search([int_search([early], input_order, indomain_min, complete),
                                  int_search(x, input_order, indomain_min, complete)])
                   :: relax_and_reconstruct(x, 95) maximize prize;",
        );
    let relaxed = run("", &trap);
    assert_eq!((relaxed.all(), &*relaxed.stderr), (vec!["prize = 1;".to_owned()], ""));
    let plain = run("-t 300", &trap.replace(":: relax_and_reconstruct(x, 95)", ""));
    assert_eq!(plain.solutions, ["prize = 0;"]);
}

fn check_against(name: &str, known: &str) -> Run {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, known).unwrap();
    let cakes = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/cakes.fzn");
    let mut command = std::process::Command::new(common::EXECUTABLE);
    command.arg("--check-against").arg(path).arg(cakes).output().unwrap().into()
}

#[test]
fn the_checking_mode_takes_any_solvers_output_and_names_what_is_wrong_with_it() {
    let best = run("", include_str!("samples/cakes.fzn"));
    assert_eq!(check_against("best", &best.stdout).all(), best.all());
    for (name, known, cause) in [
        ("empty", String::new(), "it gives no value to `"),
        ("wrong", best.stdout.replace("1650", "99"), "its values are no solution of the model"),
        ("word", best.stdout.replace("1650", "two"), "`two`, which is no integer or Boolean"),
    ] {
        let run = check_against(name, &known);
        assert!(run.code == Some(1) && run.stderr.contains(cause), "{run:?}");
    }
}
