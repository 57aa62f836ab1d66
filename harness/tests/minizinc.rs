//! Suites of MiniZinc models, with the real driver and Gecode's FlatZinc executable.

mod common;

use common::Lab;

const GECODE: &str = "[[solver]]\nname = 'gecode'\nminizinc = 'gecode'\n";
const LEAST: &str = "int: n; int: step; var 1..9: x; constraint x >= n;
    solve minimize step * x; output [\"no objective here\"];";

/// With the model `least.mzn`, and a MiniZinc solver `scripted` that runs `script`.
fn lab(script: &str, experiments: &str) -> Lab {
    let lab = Lab::new();
    lab.write("least.mzn", LEAST);
    lab.write("step.dzn", "step = 10;");
    lab.write_script("solver.sh", script);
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
    assert!(stdout.contains("n=10: the model refuses solution 1"), "{stdout}");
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

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn solutions_are_checked_and_kept_when_time_runs_out() {
    let experiment = "models = ['least.mzn']\nparameters = ['n=3; step=1']\nsolvers = ['scripted']
        time_limit_s = 2";
    for (values, code, expected) in
        [("9 5", 0, "timeout|5|2"), ("9 2", 1, "wrong|2|"), ("12 5", 1, "wrong|5|")]
    {
        let script = format!("printf 'x = %s;\\n----------\\n' {values}; sleep 60");
        let lab = lab(&script, experiment);
        lab.bench("run s.toml --out out").expect(code);
        assert_eq!(lab.columns("status objective checked"), [expected]);
        assert_eq!(lab.read("out/trace.csv").lines().count(), 3);
    }
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn enumerations_of_one_length_must_still_be_equal() {
    let experiment = "models = ['odd.mzn']\nall_solutions = true\ncheck_solutions = 0";
    for (values, code) in [("3 1", 0), ("1 2", 1)] {
        let lab =
            lab(&format!("printf 'x = %s;\\n----------\\n' {values}; echo =========="), experiment);
        lab.write("scripted.msc", lab.read("scripted.msc").replace('{', r#"{"stdFlags": ["-a"],"#));
        lab.write("odd.mzn", "var 1..3: x; constraint x != 2;");
        let stdout = lab.bench("run s.toml --out out").expect(code).stdout;
        assert_eq!(stdout.contains("but not the same ones"), code == 1, "{stdout}");
    }
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn flatzinc_files_are_solved_and_checked() {
    let lab = lab("printf 'x = 9;\\ny = 9;\\n----------\\n'", "models = ['*.fzn']");
    let model =
        "var 1..9: x :: output_var;\nvar 1..9: y;\nconstraint int_lt(y, x);\nsolve maximize y;\n";
    lab.write("a b.fzn", model);
    lab.bench("run s.toml --out out").expect(1);
    assert_eq!(
        lab.columns("benchmark status objective checked"),
        ["a b|optimal|8|8", "a b|wrong|9|"]
    );
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn an_executable_that_is_a_list_keeps_its_arguments() {
    let script = r#"[ "$1" = 'two words' ] && exec fzn-gecode "$2""#;
    let lab = lab(script, &format!("{TWO_PROBLEMS}solvers = ['scripted']"));
    let list = lab.read("scripted.msc").replace(r#""solver.sh""#, r#"["solver.sh", "two words"]"#);
    lab.write("scripted.msc", list);
    lab.bench("run s.toml --out out").expect(0);
    assert_eq!(lab.column("status"), ["optimal", "unsatisfiable"]);
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn a_list_of_problems_brings_its_known_values_and_includes_are_watched() {
    let lab = lab("", "models = ['list.CSV']\nroot = 'é; x'\nsolvers = ['gecode']");
    lab.write("é; x/a/model.mzn", "include \"part.mzn\";");
    lab.write("é; x/a/part.mzn", LEAST);
    lab.write("é; x/a/one 1.json", r#"{"n": 3, "step": 1}"#);
    lab.write("é; x/b/model.mzn", "var 1..4: x; solve maximize x;");
    let list =
        "model,data,sense,best,proved\na/model.mzn,a/one 1.json,min,3,yes\nb/model.mzn,,max,5,no";
    lab.write("list.CSV", list);
    let stdout = lab.bench("run s.toml --out out --cache shared").expect(1).stdout;
    assert!(
        stdout.contains("b: best known has a solution of 5; gecode says optimal, 4"),
        "{stdout}"
    );
    assert_eq!(lab.columns("benchmark data objective"), ["a|one 1|3", "b||4"]);
    assert!(lab.metadata()["solvers"][0]["version"].as_str().unwrap().contains("on MiniZinc 2."));
    lab.write("é; x/a/part.mzn", format!("{LEAST}\n"));
    lab.bench("run s.toml --out out").expect_error("part.mzn");
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn a_library_that_does_not_compile_is_refused_or_replaced_with_a_note() {
    let lab = lab("exec fzn-gecode \"$1\"", &format!("{TWO_PROBLEMS}solvers = ['scripted']"));
    let suite = lab.read("s.toml");
    lab.write("old/fzn_all_different_int.mzn", "not MiniZinc");
    lab.write("s.toml", suite.replace("env.", "library = 'absent'\nenv."));
    lab.bench("run s.toml --out out").expect_error("MiniZinc cannot compile for it");
    lab.write("s.toml", suite.replace("env.", "library = './old'\nfallback_library = 'std'\nenv."));
    lab.bench("run s.toml --out out").expect(0);
    assert!(lab.metadata()["notes"][0].as_str().unwrap().contains("without its own global"));
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn random_data_is_the_same_for_every_solver_and_for_the_check() {
    let lab = lab("printf 'x = 1;\\n----------\\n'", "models = ['drawn.mzn', 'within.mzn']");
    lab.write(
        "drawn.mzn",
        "int: n = uniform(2, 999999); var 1..999999: x; constraint x >= n; solve minimize x;",
    );
    lab.write(
        "within.mzn",
        "var 1..999999: x; constraint x >= uniform(2, 999999); solve minimize x;",
    );
    lab.bench("run s.toml --out out");
    let found = lab.columns("status checked");
    assert_eq!([&found[0], &found[1], &found[3]], ["optimal|1", "wrong|", "timeout|0"]);
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn an_objective_past_the_floats_is_checked_exactly_and_again_from_its_log() {
    let script = "echo ran >>calls; printf 'a = 1;\\nb = 3;\\n----------\\n==========\\n'";
    let lab = lab(script, "models = ['large.mzn']\nsolvers = ['scripted']\ncheck_solutions = 0");
    lab.write("large.mzn", "var 1..2: a; var 3..4: b; solve minimize 100000000000000000 * a + b;");
    lab.bench("run s.toml --out out").expect(0);
    lab.edit("check_solutions = 0", "");
    lab.shell("rm -r out/flatzinc");
    lab.bench("run s.toml --out out").expect(0);
    assert_eq!(lab.columns("status objective checked"), ["optimal|100000000000000003|1"]);
    assert_eq!(lab.read("calls"), "ran\n");
    lab.write("solver.sh", lab.read("solver.sh").replace("b = 3", "b = 4"));
    lab.write("large.mzn", lab.read("large.mzn") + " constraint a + b < 5;");
    lab.bench("run s.toml --out other").expect(1);
}

#[test]
#[ignore = "needs MiniZinc: run `make test-external`"]
fn compressed_flatzinc_is_solved_and_checked() {
    let lab = lab("", "models = ['*.fzn.gz']\nsolvers = ['gecode']");
    lab.shell("printf 'var 1..9: x :: output_var;\\nsolve maximize x;\\n' | gzip >p.fzn.gz");
    lab.bench("run s.toml --out out").expect(0);
    assert_eq!(lab.columns("benchmark status objective sense"), ["p|optimal|9|max"]);
    assert!(lab.column("checked")[0].parse::<u64>().unwrap() > 0);
}
