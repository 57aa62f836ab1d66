//! Faults that users of other solvers have reported, one of each kind. Each case runs as FlatZinc,
//! which no compiler has simplified, and as a model through the MiniZinc driver.

mod common;

use common::driver::Driver;
use common::{Run, UNKNOWN, UNSATISFIABLE, run};

fn both(flags: &str, flatzinc: &str, minizinc: &str) -> Vec<Run> {
    let driven = Driver::install().map(|driver| driver.solve_text(flags, minizinc));
    [run(flags, flatzinc)].into_iter().chain(driven).collect()
}

#[track_caller]
fn has_solutions(flatzinc: &str, minizinc: &str, expected: &[&str]) {
    for run in both("-a", &format!("{flatzinc} solve satisfy;"), minizinc) {
        assert_eq!(run.all(), expected);
    }
}

#[test]
fn one_variable_in_two_places() {
    has_solutions(
        "var -5..5: a; var -5..5: b; constraint int_mod(a, b, b);",
        "var -5..5: a; var -5..5: b; constraint a mod b = b;",
        &[],
    );
}

#[test]
fn one_variable_twice_in_a_table() {
    has_solutions(
        "var {1,3}: b :: output_var; var {2,3}: c :: output_var;
         constraint microcp_table([3,c,c,b], [3,3,2,1, 3,2,2,3, 4,4,3,1]);",
        r#"include "table.mzn"; var {1,3}: b; var {2,3}: c;
         constraint table([3,c,c,b], [| 3,3,2,1 | 3,2,2,3 | 4,4,3,1 |]);"#,
        &["b = 3; c = 2;"],
    );
}

#[test]
fn negative_operands() {
    has_solutions(
        "var -3..3: x :: output_var; var -3..3: y :: output_var; constraint int_mod(x, 3, y);",
        "var -3..3: x; var -3..3: y; constraint x mod 3 = y;",
        &[
            "x = -1; y = -1;",
            "x = -2; y = -2;",
            "x = -3; y = 0;",
            "x = 0; y = 0;",
            "x = 1; y = 1;",
            "x = 2; y = 2;",
            "x = 3; y = 0;",
        ],
    );
}

#[test]
fn empty_array() {
    has_solutions(
        "var bool: b; constraint array_bool_and([], b); constraint bool_eq(b, false);",
        "var bool: b; array [1..0] of var bool: none; constraint b <-> forall(none); constraint not b;",
        &[],
    );
}

#[test]
fn overflow() {
    has_solutions(
        "var 1..10: x; var 1..10: y; constraint int_lin_le([-214748365, 1], [x, y], -2147483650);",
        "var 1..10: x; var 1..10: y; constraint 214748365 * x - y >= 2147483650;",
        &[],
    );
}

/// First-fail takes the view before `y` only if its size is 2, and `x` then starts at 1.
#[test]
fn size_of_a_view() {
    let search = "solve :: int_search([y, v], first_fail, indomain_max, complete) satisfy;";
    let flatzinc = format!(
        "var 0..9: x; var 0..2: y :: output_var; var bool: b; var 0..1: v :: output_var;
         constraint int_le_reif(1, x, b); constraint bool2int(b, v); {search}"
    );
    let minizinc = format!(
        "var 0..9: x :: no_output; var 0..2: y; var 0..1: v; constraint v = (x >= 1); {search}"
    );
    for run in both("-a", &flatzinc, &minizinc) {
        assert_eq!(run.all().len(), 6);
        assert_eq!(run.solutions[..2], ["y = 2; v = 1;", "y = 1; v = 1;"]);
    }
}

#[test]
fn wrong_negation() {
    has_solutions(
        "var 1..2: a :: output_var; constraint int_lin_le_reif([-1], [a], -2, false);",
        "var 1..2: a; constraint (-a <= -2) <-> false;",
        &["a = 1;"],
    );
}

#[test]
fn failure_at_posting() {
    has_solutions(
        "var 0..3: p; var 0..3: q; var 0..3: r; var 0..3: s;
         constraint fzn_all_different_int([p,q,r,s]); constraint int_lin_le([3,1,1], [s,p,r], 1);",
        r#"include "all_different.mzn"; var 0..3: p; var 0..3: q; var 0..3: r; var 0..3: s;
         constraint all_different([p,q,r,s]); constraint 3 * s + p + r <= 1;"#,
        &[],
    );
}

#[test]
fn what_bounds_would_take_a_step_for_each_value_to_refute() {
    let vars = "var int: x; var int: y; var int: z; var bool: b;";
    for (flatzinc, minizinc) in [
        ("int_lin_eq([2, 4], [x, y], 7)", "2 * x + 4 * y = 7"),
        ("int_lt(x, y); int_lt(y, x)", "x < y; y < x"),
        ("int_lt(x, y); int_le(y, z); int_lin_eq([1, -1], [x, z], 5)", "x < y; y <= z; x = z + 5"),
        (
            "int_lt_reif(x, y, b); int_le_reif(x, y, true); int_le_reif(y, z, b); int_lt(z, x); bool_clause([b], [])",
            "b <-> x < y; b <-> y <= z; z < x; b",
        ),
        (
            "set_in(z, {0, 2}); int_lin_eq([2, 4, 1], [x, y, z], 7)",
            "z in {0, 2}; 2 * x + 4 * y + z = 7",
        ),
    ] {
        let model =
            |text: &str| format!("{vars} constraint {};", text.replace("; ", "; constraint "));
        has_solutions(&model(flatzinc), &model(minizinc), &[]);
    }
}

/// Propagation alone would take years, so ending at all shows that it heeds the deadline.
#[test]
fn time_limit_inside_propagation() {
    let model = "var 0..1000000000000000000: u; var 0..1000000000000000000: v;
        var 0..1000000000000000000: w; constraint int_max(u, v, w);
        constraint int_lt(u, w); constraint int_lt(v, w); solve satisfy;";
    let runs = both("-s -t 250", model, model);
    for run in &runs {
        assert!([UNKNOWN, UNSATISFIABLE].contains(&&*run.status) && run.code == Some(0), "{run:?}");
    }
    assert!(runs[0].statistic("propagations") > 0.0);
}

#[test]
fn best_solution_at_the_time_limit() {
    let minizinc = "var 1..40: holes; array [1..40] of var 1..40: x :: no_output;
        constraint forall (i in 1..40) (x[i] <= holes /\\ forall (j in 1..i - 1) (x[i] != x[j]));
        solve :: int_search(x, input_order, indomain_min) minimize holes;";
    for run in both("-t 3000", &common::pigeons(), minizinc) {
        assert_eq!((&run.solutions[..], &*run.status), (&["holes = 40;".to_string()][..], ""));
    }
}

#[test]
fn arrays_of_unequal_length_are_no_inverses() {
    for (f, g) in [("[1, x]", "[1]"), ("[1]", "[1, x]")] {
        has_solutions(
            &format!("var 1..2: x; constraint microcp_inverse({f}, 1, {g}, 1);"),
            &format!("include \"inverse.mzn\"; var 1..2: x; constraint inverse({f}, {g});"),
            &[],
        );
    }
}
