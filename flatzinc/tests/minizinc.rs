//! Models through the real MiniZinc driver, which tests the installer and the library too.

mod common;

use std::path::{Path, PathBuf};

use common::driver::Driver;
use common::{COMPLETE, Run};

fn instance(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../instances/minizinc").join(name)
}

#[test]
fn the_ten_benchmarks() {
    let Some(driver) = Driver::install() else {
        return;
    };
    let optimum = "--output-objective --output-mode dzn";
    for (model, data, flags, solutions, expected) in [
        ("order", "", "-a -Dn=3", 1, "[0: 0, 1: 1, 2: 2, 3: 3]"),
        ("slow", "", "-Dn=2", 1, "y = [0: 2, 1: 0, 2: 1]"),
        ("magic-s", "", "-a -Dn=4", 2, "[0: 2, 1: 0, 2: 2, 3: 0]"),
        ("magic-s", "", "-a -Dn=6", 0, "UNSATISFIABLE"),
        ("magic-r", "", "-Dn=7", 1, "[0: 3, 1: 2, 2: 1, 3: 1, 4: 0, 5: 0, 6: 0]"),
        ("golomb", "", &format!("{optimum} -Dn=8"), 1, "_objective = 34;"),
        ("mknap", "knapsack-1.dzn", optimum, 1, "_objective = 4015;"),
        ("ppp", "ppp-9.dzn", "", 1, "boat = "),
        ("slab", "slab-111.dzn", "-n 1", 1, "slab = "),
        // The three light orders would fill a slab, but for their colours.
        (
            "slab",
            "",
            &format!("{optimum} -f -Dcapacities={{6}};weight=[2,2,2,6];colour=[1,2,3,4]"),
            1,
            "_objective = 6;",
        ),
        ("perfect", "perfect-21.dzn", "", 1, "x = "),
        ("sport", "", "-Dn=8", 1, "game = "),
    ] {
        let files = [instance(&format!("{model}.mzn")), instance(data)];
        let files: Vec<&Path> =
            files.iter().map(PathBuf::as_path).filter(|file| file.is_file()).collect();
        let run = driver.solve(flags, &files);
        assert_eq!(
            (run.code, run.solutions.len(), &*run.stderr),
            (Some(0), solutions, ""),
            "{model}: {run:?}"
        );
        assert!(run.stdout.contains(expected), "{model}: {run:?}");
        assert!(!flags.contains(optimum) || run.status == COMPLETE, "{model}: {run:?}");
    }
}

/// Index sets that do not start at 1 are the usual way for a library to go wrong.
const VARIABLES: [(&str, &str); 3] = [
    ("x", "array [-1..2] of var -1..2: x;"),
    ("y", "array [3..4] of var 0..4: y;"),
    ("b", "var bool: b;"),
];

/// A model with only the variables and the library file that `constraint` needs, which is quicker.
fn model(constraint: &str) -> String {
    let words = Vec::from_iter(constraint.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let global = words.iter().find(|word| word.len() > 4);
    let mut text = String::from_iter(global.map(|name| format!("include \"{name}.mzn\";")));
    text.extend(VARIABLES.iter().filter(|var| words.contains(&var.0)).map(|var| var.1));
    format!("{text} constraint {constraint};")
}

/// Each constraint, and the predicate that must take it.
const GLOBALS: &[(&str, &str)] = &[
    ("all_different(x)", "fzn_all_different_int"),
    ("global_cardinality(x, [2, 0], array1d(y))", "fzn_global_cardinality"),
    ("global_cardinality_closed(x, [2, 0], array1d(y))", "fzn_global_cardinality"),
    ("global_cardinality(x, [1, -1], [1, 0], [2, 1])", "fzn_global_cardinality_low_up"),
    ("table([x[0], y[3], x[2]], [| 1, 2, 0 | -1, 4, 2 | 1, 9, 1 |])", "microcp_table"),
    (
        "table([b, x[0] > 0, x[1] = 1], [| true, false, true | false, false, false |])",
        "microcp_table",
    ),
    ("y[3] = x[x[0]] + 1", "array_var_int_element"),
    ("y[3] = max(x) /\\ y[4] = -min(x)", "array_int_maximum"),
    ("bin_packing_load(y, [x[0] + 3, x[1] + 3, x[2] + 2], [1, 2, 2])", "microcp_packing"),
    ("bin_packing_capa(array1d(0..1, [3, 4]), array1d(x), [1, 2, 2, 1])", "microcp_packing"),
    ("bin_packing(3, array1d(x), [1, 2, 2, 3])", "microcp_packing"),
    ("knapsack([1, 2, 2, 0], [2, 1, 3, 1], array1d(x), y[3], y[4])", "fzn_knapsack"),
    ("cumulative(array1d(x), [2, 1, y[3], 1], [1, 2, 1, b], y[4])", "fzn_cumulative"),
    ("disjunctive(array1d(x), [2, y[3], y[4], 1])", "fzn_disjunctive"),
    ("disjunctive_strict(array1d(x), [2, y[3], y[4], 1])", "fzn_disjunctive_strict"),
    ("circuit(x)", "microcp_circuit"),
    ("inverse(y, array1d(1..2, [x[0] + 3, x[1] + 2]))", "microcp_inverse"),
    ("regular([v + 1 | v in x], 2, 3, [| 1, 2, 0 | 0, 1, 2 |], 1, {2})", "microcp_regular"),
    ("regular(x, 2, -1..1, array2d(1..2, -1..1, [1, 2, 0, 0, 1, 2]), 2, 1..2)", "microcp_regular"),
    ("x[0] < x[1] \\/ x[2] + x[0] = 2 \\/ (b /\\ x[-1] != 1)", "_reif"),
    ("subcircuit(x)", "microcp_subcircuit"),
    ("diffn(array1d(x), [0, 1, 0, b], [2, 1, y[3], 1], [1, 2, 1, y[4]])", "microcp_diffn"),
    ("lex_less(y, x)", "fzn_lex_less_int"),
    ("lex_lesseq([b, x[0] > 0], [x[1] = 1, b])", "fzn_lex_lesseq_bool"),
    ("seq_precede_chain(x)", "fzn_value_precede_chain_int"),
    ("x[0] = arg_max(x)", "microcp_arg_max"),
    ("nvalue(y[3], [50 * v | v in x])", "microcp_nvalue"),
    ("all_different_except_0([50 * v | v in x])", "microcp_all_different_except"),
    ("b <-> all_different(x)", "_reif"),
    ("y[3] = pow(x[0], 2) /\\ x[1] = x[2] div x[-1]", "int_pow"),
];

#[test]
fn globals_are_native_and_mean_what_their_decompositions_do() {
    let Some(driver) = Driver::install() else {
        return;
    };
    for (constraint, predicate) in GLOBALS {
        let model = model(constraint);
        let compiled =
            driver.solve_text("-c --output-fzn-to-stdout --no-output-ozn", &model).stdout;
        let is_used = |line: &str| line.starts_with("constraint") && line.contains(predicate);
        assert!(compiled.lines().any(is_used), "{constraint}\n{compiled}");
        let native = driver.solve_text("-a", &model).all();
        assert!(
            !native.is_empty() && native == driver.solve_text("-a -G std", &model).all(),
            "{constraint}"
        );
    }
}

#[test]
fn sets_are_solved_and_continuous_variables_refused() {
    let Some(driver) = Driver::install() else {
        return;
    };
    let sets = "var set of 1..3: s; var set of 2..3: t; constraint card(s) = 2 /\\ t = s diff {2};
        solve :: set_search([s], input_order, indomain_min, complete) satisfy;";
    assert_eq!(driver.solve_text("-a", sets).all(), ["s = 2..3; t = 3..3;"]);
    let floats = driver.solve_text("", "var 0.0..1.0: f; constraint f * f = 0.5;");
    assert!(
        floats.code != Some(0) && floats.stderr.contains("`f` is a float variable"),
        "{floats:?}"
    );
}

#[test]
fn decimals_on_integers_are_exact() {
    let Some(driver) = Driver::install() else {
        return;
    };
    let model = "var 0..20: a; var 0..20: b; var float: cost :: add_to_output = 0.1 * a + 0.2 * b;
        constraint a >= 0.6 * b /\\ cost <= 3.9; solve maximize 1.5 * b;";
    let run = driver.solve_text("--output-objective --output-mode dzn", model);
    assert_eq!(run.all(), ["cost = 3.9; _objective = 22.5;"]);
}

#[test]
fn the_driver_passes_on_the_flags_and_a_goal_hierarchy() {
    let Some(driver) = Driver::install() else {
        return;
    };
    let model = "include \"experimental.mzn\"; var 0..5: x; var 0..5: y; constraint x + y <= 7;
        solve :: goal_hierarchy([max_goal(0.5 * x + 0.5 * y), int_min_goal(x)]) satisfy;";
    let flags = "-s -p 2 --deterministic --set tree_failures=9,tree_growth=2 --verbose-solving";
    let run = driver.solve_text(flags, model);
    assert_eq!(
        (run.all(), run.statistic("objectiveBound")),
        (vec!["x = 2; y = 5;".to_owned()], 3.5)
    );
    assert!(run.stderr.contains("for goal 2"), "{run:?}");
    assert!(driver.solve_text("--set no_such=1", model).stderr.contains("no parameter `no_such`"));

    let pigeons = "array [1..40] of var 1..40: x; var 38..40: holes;
        constraint forall (i, j in 1..40 where i < j) (x[i] != x[j]) /\\ max(x) <= holes;
        solve minimize holes;";
    let run = driver.solve_text("--gap 0.1", pigeons);
    assert_eq!((run.solutions.len(), &*run.status), (1, ""));
}

/// Each has a native constraint, so the FlatZinc must grow no faster than the model.
const LARGE: [&str; 7] = [
    "nvalue(x[1], x)",
    "alldifferent_except([2 * v | v in x], 1..2000)",
    "cumulative(o, x, x, 2 * n)",
    "disjunctive(o, [v - 1 | v in x])",
    "disjunctive_strict(o, x)",
    "disjunctive_strict(o, [v - 1 | v in x])",
    "diffn_k(array2d(1..n, 1..2, x ++ reverse(x)), array2d(1..n, 1..2, [2 | k in 1..2 * n]))",
];

#[test]
fn a_large_global_is_not_decomposed_into_pairs() {
    let Some(driver) = Driver::install() else {
        return;
    };
    for constraint in LARGE {
        let model = format!(
            "include \"globals.mzn\"; int: n = 300; array [1..n] of var 1..4 * n: x;
            array [1..n] of var opt 1..n: o; constraint {constraint};"
        );
        let compiled = driver.solve_text("-c --output-fzn-to-stdout --no-output-ozn", &model);
        let lines = compiled.stdout.lines().count();
        assert!((300..40 * 300).contains(&lines), "{constraint}: {lines} {}", compiled.stderr);
    }
}

#[test]
fn installing_into_a_folder_twice() {
    let Some(driver) = Driver::install() else {
        return;
    };
    let parent = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        let mut install = driver.command(common::EXECUTABLE);
        let output =
            install.current_dir(&parent).args(["--install-minizinc", "my solvers"]).output();
        assert!(Run::from(output.unwrap()).stdout.contains("MZN_SOLVER_PATH"));
    }
    let mut minizinc = driver.command("minizinc");
    minizinc.env("HOME", parent.path()).env("MZN_SOLVER_PATH", parent.path().join("my solvers"));
    minizinc.args(["--solver", "microcp", "-a", "-Dn=5"]).arg(instance("magic-s.mzn"));
    assert_eq!(Run::from(minizinc.output().unwrap()).all().len(), 1);
}
