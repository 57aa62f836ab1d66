//! Suites of MiniZinc models, with the real driver and Gecode's FlatZinc executable.

mod common;

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use common::Lab;

const GECODE: &str = "[[solver]]\nname = 'gecode'\nminizinc = 'gecode'\n";
const LEAST: &str = "int: n; int: step; var 1..9: x; constraint x >= n;
    solve minimize step * x; output [\"no objective here\"];";

/// With the model `least.mzn`, and a MiniZinc solver `scripted` that runs `script`.
fn lab(script: &str, experiments: &str) -> Lab {
    let lab = Lab::new();
    lab.write("least.mzn", LEAST);
    lab.write("step.dzn", "step = 10;");
    lab.write("solver.sh", format!("#!/bin/sh\n{script}"));
    fs::set_permissions(lab.path("solver.sh"), Permissions::from_mode(0o755)).unwrap();
    let configuration =
        r#"{"id": "test.scripted", "name": "scripted", "version": "1", "executable": "solver.sh"}"#;
    lab.write("scripted.msc", configuration);
    let folder = lab.path("");
    let scripted = format!(
        "[[solver]]\nname = 'scripted'\nminizinc = 'scripted'\nenv.MZN_SOLVER_PATH = {folder:?}\n"
    );
    lab.write("s.toml", format!("{GECODE}{scripted}[[experiment]]\n{experiments}"));
    lab
}

const TWO_PROBLEMS: &str =
    "models = ['least.mzn']\ndata = ['step.dzn']\nparameters = ['n=3', 'n=10']\n";

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn models_are_compiled_once_for_each_solver_and_reported() {
    let lab = lab(
        "stat -c '%i %y' \"$1\" >> seen; exec fzn-gecode \"$1\"",
        &format!("{TWO_PROBLEMS}repetitions = 2"),
    );
    lab.bench("run s.toml --out out").expect(0);
    let mut answers: Vec<_> = (lab.rows().iter())
        .map(|row| {
            ["benchmark", "data", "status", "objective"].map(|column| &*row[column]).join(",")
        })
        .collect();
    answers.sort();
    let expected =
        [["least.mzn,step.dzn n=10,unsatisfiable,"; 4], ["least.mzn,step.dzn n=3,optimal,30"; 4]];
    assert_eq!(answers, expected.concat());
    let seen = lab.read("seen");
    let seen = Vec::from_iter(seen.lines());
    assert!(seen.len() == 4 && seen[..2] == seen[2..] && seen[0] != seen[1], "{seen:?}");

    lab.bench("report out --out report").expect(0);
    assert!(
        lab.path("report/plots/cactus.svg").exists()
            && lab.path("report/plots/scatter.svg").exists()
    );
    lab.write("step.dzn", "step = 2;");
    lab.bench("run s.toml --out out").expect_error("step.dzn");
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn a_wrong_optimum_and_a_wrong_solution_to_nothing_are_caught() {
    let lab = lab("printf 'x = 4;\\n----------\\n==========\\n'", TWO_PROBLEMS);
    let stdout = lab.bench("run s.toml --out out").expect(1).stdout;
    assert!(stdout.contains("n=3: gecode says optimal, 30; scripted says optimal, 40"), "{stdout}");
    assert!(stdout.contains("n=10: gecode says unsatisfiable; scripted says "), "{stdout}");
    lab.bench("report out --out report").expect(1);
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn a_model_that_does_not_compile_is_a_row() {
    let lab = lab("exit 3", "models = ['least.mzn']\nparameters = ['n=3', 'n=3; step=1']");
    lab.bench("run s.toml --out out").expect(1);
    assert_eq!(lab.column("status"), ["crash", "crash", "optimal", "crash"]);
    assert!(
        lab.column("message")[0].starts_with("while compiling")
            && lab.column("wall_ms")[0].is_empty()
    );
    assert!(lab.column("message")[0].contains("`step' must be defined"));
    assert!(lab.read("out/stderr/1.txt").contains("step"));
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn an_enum_or_a_boolean_can_be_the_objective() {
    let lab = lab("", "models = ['enum.mzn', 'bool.mzn']\nsolvers = ['gecode']");
    lab.write("enum.mzn", "enum C = {A, B, D}; var C: x; solve maximize x;");
    lab.write("bool.mzn", "var bool: x; solve maximize x;");
    lab.bench("run s.toml --out out").expect(0);
    assert_eq!(lab.column("objective"), ["3", "1"]);
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn mistakes_are_found_before_the_first_run() {
    for (experiment, words) in [
        ("models = ['missing.mzn']", "missing.mzn is not a file"),
        ("models = ['least.mzn']\nthreads = [2]", "`scripted`: it does not take the flag -p"),
        ("models = ['least.mzn']\nsizes = [2]", "no `sizes`"),
        ("models = ['least.mzn']\nsolvers = ['microcp']", "need solvers with the key `minizinc`"),
        ("benchmarks = ['order']\nsolvers = ['gecode']", "need solvers without it"),
        ("[[solver]]\nname = 'x'\nminizinc = 'gecod'", "gecode"),
    ] {
        lab("", experiment).bench("run s.toml --dry-run").expect_error(words);
    }
}
