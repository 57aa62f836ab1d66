//! Bounds, gaps, goals, assumptions and parameters, with no driver.

mod common;

use common::{COMPLETE, Run, UNSATISFIABLE, pigeons, run};

const SEARCHES: [&str; 6] =
    ["", "-p 2", "-f", "-f -p 2", "--engine learning", "-f --engine propagation"];

fn core(run: &Run) -> &str {
    assert_eq!((&*run.status, run.code), (UNSATISFIABLE, Some(0)), "{run:?}");
    run.stdout.lines().find_map(|line| line.strip_prefix("%%%mzn-core: ")).unwrap()
}

#[test]
fn every_search_gives_a_bound_that_holds() {
    for flags in SEARCHES {
        let closed = run(&format!("-s {flags}"), include_str!("samples/cakes.fzn"));
        let quality =
            |run: &Run| ["objective", "objectiveBound", "gap"].map(|name| run.statistic(name));
        assert_eq!(quality(&closed), [1650.0, 1650.0, 0.0], "{flags}");

        let open = run(&format!("-s -n 1 {flags}"), &pigeons());
        let [objective, bound, gap] = quality(&open);
        assert!(
            objective == 40.0 && (1.0..40.0).contains(&bound) && open.status.is_empty(),
            "{open:?}"
        );
        assert_eq!(gap, (objective - bound) / objective);
        assert!(
            open.stdout
                .contains("----------\n%%%mzn-stat: objective=40\n%%%mzn-stat: objectiveBound=")
        );
    }
}

#[test]
fn a_gap_ends_the_search_and_claims_no_optimum() {
    let source = pigeons().replace("var 1..40: holes", "var 38..40: holes");
    let run = run("-s --gap 0.05", &source);
    assert_eq!((&run.solutions[..], &*run.status), (&["holes = 40;".to_owned()][..], ""));
    assert!((38.0..40.0).contains(&run.statistic("objectiveBound")));
}

#[test]
fn only_a_solution_that_meets_the_bound_is_called_optimal() {
    let source = "var 1..3: x :: output_var;
        solve :: int_search([x], input_order, indomain_min, complete) maximize x;";
    for flags in SEARCHES.into_iter().chain(["-f -p 2"; 30]) {
        let run = run(&format!("-n 1 {flags}"), source);
        assert!(
            run.solutions == ["x = 3;"] || run.solutions.len() == 1 && run.status.is_empty(),
            "{run:?}"
        );
    }
}

#[test]
fn goals_are_met_in_order() {
    let model = "var 0..5: x :: output_var; var 0..5: y :: output_var; var bool: b :: output_var;
        var 0..10: total; constraint int_plus(x, y, total); constraint int_le(total, 7);
        constraint int_le_reif(y, 3, b);";
    for (solve, expected) in [
        (":: goal_hierarchy([max_goal(total), min_goal(x)]) satisfy", "x = 2; y = 5; b = false;"),
        (
            ":: goal_hierarchy([sat_goal(b), int_min_goal(x)]) maximize total",
            "x = 4; y = 3; b = true;",
        ),
        (
            ":: goal_hierarchy([min_goal(3), min_goal(y), max_goal(x)]) satisfy",
            "x = 5; y = 0; b = true;",
        ),
    ] {
        for search in ["", ":: int_search([x, y], input_order, indomain_min, complete)"] {
            for flags in SEARCHES {
                let run = run(&format!("-s {flags}"), &format!("{model} solve {search} {solve};"));
                assert_eq!(
                    (run.all(), &*run.stderr),
                    (vec![expected.to_owned()], ""),
                    "{flags} {solve}"
                );
                assert_eq!(run.statistic("objective"), run.statistic("objectiveBound"));
            }
        }
    }
    let unknown = run("", &format!("{model} solve :: goal_hierarchy([best(x)]) satisfy;"));
    assert!(unknown.code == Some(1) && unknown.stderr.contains("takes only `min_goal`"));
}

#[test]
fn assumptions_bind_the_solutions_or_give_a_core() {
    let model = |assumed: &str, solve: &str| {
        format!(
            "var 0..9: x :: output_var; var bool: low; var bool: odd;
            var bool: X_INTRODUCED_7_ :: var_is_introduced :: is_defined_var;
            constraint int_le_reif(x, 4, low); constraint set_in_reif(x, {{1, 3, 5, 7, 9}}, odd);
            constraint int_le_reif(5, x, X_INTRODUCED_7_); constraint fzn_assume([{assumed}]);
            solve :: int_search([x], input_order, indomain_min, complete) {solve};"
        )
    };
    for flags in SEARCHES {
        assert_eq!(run(flags, &model("low, odd, true", "maximize x")).all(), ["x = 3;"]);
        let listed = run(&format!("-a {flags}"), &model("low, odd", "satisfy"));
        assert_eq!(listed.all(), ["x = 1;", "x = 3;"]);
        for (all, solve) in [("", "satisfy"), ("-a", "satisfy"), ("", "minimize x")] {
            let run = run(&format!("{all} {flags}"), &model("low, odd, X_INTRODUCED_7_", solve));
            let spare = if flags.ends_with("propagation") { "odd, " } else { "" };
            assert_eq!(core(&run), format!("[low, {spare}X_INTRODUCED_7_]"), "{all} {flags}");
        }
    }
    assert_eq!(core(&run("", &model("odd, false", "satisfy"))), "[false]");
    assert_eq!(core(&run("", &model("odd]); constraint bool_clause([], [", "satisfy"))), "[]");
}

#[test]
fn a_free_search_lists_each_solution_once() {
    // Nine queens have 352, which is more than a first turn lists.
    let mut source = String::from("array [1..9] of var 1..9: q :: output_array([1..9]);");
    for (i, j) in (1..=9).flat_map(|j| (1..j).map(move |i| (i, j))) {
        let apart = |d| format!("constraint int_lin_ne([1, -1], [q[{i}], q[{j}]], {d});");
        source.extend([i - j, 0, j - i].map(apart));
    }
    source += "solve satisfy;";
    for flags in ["-a", "-a -p 2", "-a --set most_listed_by_learning=0", "-a --engine learning"] {
        let mut all = run(flags, &source).all();
        let printed = all.len();
        all.dedup();
        assert_eq!((printed, all.len()), (352, 352), "{flags}");
    }
    let some = run("-n 150", &source);
    assert_eq!((some.solutions.len(), &*some.status), (150, ""));
}

/// With `k = 2`, nine pigeons have eight holes, which takes more failures than a first turn has.
#[test]
fn a_list_outlasts_its_first_turns() {
    let mut source = String::from("var 0..2: k :: output_var; array [1..9] of var 1..9: x;");
    for i in 1..=9 {
        source += &format!("constraint int_lin_le([1, 1], [x[{i}], k], 10);");
        source.extend((1..i).map(|j| format!("constraint int_ne(x[{i}], x[{j}]);")));
    }
    let run = run("-a -s", &(source + "solve satisfy;"));
    assert_eq!(run.all(), ["k = 0;", "k = 1;"]);
    assert!(run.statistic("failures") > 4000.0 && run.statistic("solutions") == 2.0);
}

fn knapsack() -> String {
    let list =
        |step: i64| format!("{:?}", Vec::from_iter((1..=16).map(|i| 20 + i * i * step % 71)));
    format!(
        "array [1..16] of var 0..1: x :: output_array([1..16]); var 0..9999: profit;
        constraint fzn_knapsack({}, {}, x, 400, profit); solve maximize profit;",
        list(7),
        list(13)
    )
}

#[test]
fn threads_can_repeat_exactly() {
    let once = || run("-i -p 3 --deterministic", &knapsack());
    let first = once();
    assert!(first.status == COMPLETE && first.solutions.len() > 1, "{first:?}");
    assert!((0..3).all(|_| once().stdout == first.stdout));
}

#[test]
fn the_log_tells_who_found_what() {
    let log = run("-v -f", &knapsack()).stderr;
    let row = log.lines().rfind(|line| line.contains("objective ")).unwrap();
    let words = Vec::from_iter(row.split_whitespace());
    assert_eq!(
        [words[3], words[5], words[7], words[9]],
        ["objective", "bound", "gap", "by"],
        "{log}"
    );
    let (_, shares) = log.split_once("share  solutions").unwrap();
    assert!(shares.lines().any(|line| line.starts_with(&format!("% {} ", words[10]))), "{log}");
}

#[test]
fn parameters_are_listed_set_and_checked() {
    let command = |flags: &str| -> Run {
        let mut command = std::process::Command::new(common::EXECUTABLE);
        command.args(flags.split(' ')).output().unwrap().into()
    };
    let listed = command("--parameters").stdout;
    let defaults = listed.lines().step_by(2).map(|line| line.split(' ').next().unwrap());
    let all = format!("--set {}", Vec::from_iter(defaults).join(","));
    let nodes = |flags: &str| {
        run(&format!("-s -f --engine propagation {flags}"), &knapsack()).statistic("nodes")
    };
    assert_eq!(nodes(&all), nodes(""));
    assert_ne!(nodes("--set tree_failures=1 --set tree_growth=1.5"), nodes(""));

    for (flags, expected) in [
        ("--set tree_failure=1 x.fzn", "there is no parameter `tree_failure`"),
        ("--set tree_failures=many x.fzn", "takes a whole number"),
        ("--set tree_failures x.fzn", "--set takes NAME=VALUE"),
        ("--gap -1 x.fzn", "expected a number from 0 up"),
        ("--gap NaN x.fzn", "expected a number from 0 up"),
    ] {
        let run = command(flags);
        assert!(run.code != Some(0) && run.stderr.contains(expected), "{run:?}");
    }
    let annotated = run("--set tree_failures=1", include_str!("samples/cakes.fzn"));
    assert!(annotated.stderr.contains("--set has no effect"), "{annotated:?}");
}
