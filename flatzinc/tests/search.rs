//! Search annotations, seen through the order of the solutions.

mod common;

use common::{Run, run};

fn values(run: &Run) -> Vec<i64> {
    let number = |word: &str| word.strip_suffix(';')?.parse().ok();
    run.solutions.iter().flat_map(|line| line.split(' ').filter_map(number)).collect()
}

fn value_order(choice: &str, flags: &str) -> Vec<i64> {
    let source = format!(
        "var {{1, 2, 3, 7, 12}}: x :: output_var;
         solve :: int_search([x], input_order, {choice}, complete) satisfy;"
    );
    let run = run(&format!("-a {flags}"), &source);
    assert_eq!((run.all().len(), &*run.stderr), (5, ""), "{choice}");
    values(&run)
}

#[test]
fn value_choices() {
    for (choice, expected) in [
        ("indomain", [1, 2, 3, 7, 12]),
        ("indomain_min", [1, 2, 3, 7, 12]),
        ("indomain_max", [12, 7, 3, 2, 1]),
        ("indomain_median", [3, 2, 7, 1, 12]),
        ("indomain_middle", [7, 3, 2, 1, 12]),
        ("indomain_split", [1, 2, 3, 7, 12]),
        ("indomain_reverse_split", [12, 7, 3, 2, 1]),
        ("indomain_interval", [1, 2, 3, 7, 12]),
        ("outdomain_min", [12, 7, 3, 2, 1]),
        ("outdomain_max", [1, 2, 3, 7, 12]),
        ("outdomain_median", [12, 1, 7, 2, 3]),
    ] {
        assert_eq!(value_order(choice, ""), expected, "{choice}");
    }
}

#[test]
fn random_choices_follow_the_seed() {
    for choice in ["indomain_random", "indomain_split_random", "outdomain_random"] {
        let order = |seed| value_order(choice, &format!("-r {seed}"));
        assert_eq!(order(1), order(1));
        assert!((2..9).any(|seed| order(seed) != order(1)), "{choice}");
    }
}

#[test]
fn variable_choices() {
    // The variable that is chosen first changes last.
    for (choice, x, y, first) in [
        ("input_order", "1..3", "1..2", 0),
        ("first_fail", "1..3", "1..2", 1),
        ("anti_first_fail", "1..2", "1..4", 1),
        ("smallest", "4..5", "1..2", 1),
        ("largest", "1..2", "4..5", 1),
        ("max_regret", "1..2", "{1, 5}", 1),
        ("most_constrained", "1..2", "1..2", 1),
        ("occurrence", "1..2", "1..3", 1),
        ("dom_w_deg", "1..3", "1..2", 1),
    ] {
        let source = format!(
            "var {x}: x :: output_var; var {y}: y :: output_var; var 0..9: z; constraint int_ne(y, z);
             solve :: int_search([x, y], {choice}, indomain_min, complete) satisfy;"
        );
        let run = run("-n 2", &source);
        let values = values(&run);
        assert_eq!((values[first], &*run.stderr), (values[2 + first], ""), "{choice}");
    }
}

#[test]
fn sequences_nest_and_warm_starts_come_first() {
    let vars = "var 1..2: x :: output_var; var 1..3: y :: output_var; var bool: b;";
    let sequence =
        "seq_search([seq_search([int_search([y, 5], input_order, indomain_max, complete)]),
        bool_search([b], input_order, indomain_max, complete)])";
    assert_eq!(values(&run("", &format!("{vars} solve :: {sequence} satisfy;"))), [1, 3]);
    let warm = run("-a", &format!("{vars} solve :: warm_start([x, y], [2, 2]) satisfy;"));
    assert_eq!((&values(&warm)[..2], warm.all().len()), (&[2, 2][..], 6));
}

#[test]
fn an_unknown_annotation_is_a_warning() {
    for annotation in [
        "mystery",
        "seq_search([mystery(3)])",
        "int_search([x], mystery, indomain_min, complete)",
        "int_search([x], first_fail, mystery, complete)",
        "int_search([x], first_fail, indomain_min, mystery)",
    ] {
        let run = run("-a", &format!("var 1..2: x :: output_var;\nsolve :: {annotation} satisfy;"));
        assert_eq!(run.all(), ["x = 1;", "x = 2;"]);
        assert!(run.stderr.contains("line 2") && run.stderr.contains("`mystery`"), "{run:?}");
    }
}

#[test]
fn restarts_keep_the_search_complete() {
    let mut pigeons =
        String::from("array [1..5] of var 1..5: x :: output_array([1..5]); var 1..5: holes;");
    for i in 1..=5 {
        pigeons += &format!("constraint int_le(x[{i}], holes);");
        pigeons.extend(
            (1..i).map(|j| format!("constraint int_lin_ne([2, -2], [x[{i}], x[{j}]], 0);")),
        );
    }
    for restart in ["luby(1)", "geometric(1.5, 1)", "linear(1)", "none"] {
        let solve = format!(
            "{pigeons} solve :: int_search(x, input_order, indomain_random, complete) :: restart_{restart}"
        );
        let best = run("-s", &format!("{solve} minimize holes;"));
        assert_eq!((best.all().len(), best.statistic("objective"), &*best.stderr), (1, 5.0, ""));
        assert_eq!(best.statistic("restarts") > 0.0, restart != "none", "{restart}");
        assert_eq!(run("-a", &format!("{solve} satisfy;")).all().len(), 120, "{restart}");
    }
    // A constant cutoff that is too low never lets the proof finish.
    let endless =
        run("-s -t 500", &format!("{pigeons} solve :: restart_constant(1) minimize holes;"));
    assert!(endless.status.is_empty() && endless.statistic("restarts") > 0.0, "{endless:?}");
}

#[test]
fn an_annotation_on_an_unprinted_variable_repeats_no_solution() {
    for annotation in [
        "int_search([h, x], input_order, indomain_min, complete)",
        "int_search([x, h], input_order, indomain_min, complete)",
        "warm_start([h], [2])",
    ] {
        let source =
            format!("var 1..3: x :: output_var; var 1..3: h; solve :: {annotation} satisfy;");
        for flags in ["-a -s", "-a -s -p 2", "-n 4 -s"] {
            let run = run(flags, &source);
            assert_eq!(run.all(), ["x = 1;", "x = 2;", "x = 3;"], "{annotation} {flags}");
            assert_eq!(run.statistic("solutions"), 3.0);
        }
        let two = run("-n 2", &source);
        assert_eq!((values(&two), &*two.status), (vec![1, 2], ""), "{annotation}");
    }
}
