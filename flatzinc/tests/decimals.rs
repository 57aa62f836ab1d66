//! Floats that integers determine, with no compiler. `library/random.rs` tries them through both.

mod common;

use common::{COMPLETE, run};

/// `f` is the integer `x` as a float.
fn on_x(domain: &str, items: &str) -> String {
    let solve = if items.contains("solve") { "" } else { "solve satisfy;" };
    format!(
        "var {domain}: x :: output_var; var float: f; constraint int2float(x, f);\n{items} {solve}"
    )
}

#[test]
fn each_builtin_has_its_exact_solutions() {
    let g = "var float: g; constraint float_lin_eq([0.1, -1.0], [f, g], 0.0); var float: h;";
    for (items, expected) in [
        // In binary, 0.1 · 3 is more than 0.3.
        ("float_plus(g, 0.0, h); constraint float_eq(h, 0.3)", &[3][..]),
        ("float_eq(g, h); constraint float_lin_le([-0.1], [f], -0.3000000000000114)", &[3, 4]),
        ("float_eq(g, h); constraint float_lt(h, -0.25)", &[-4, -3]),
        ("float_eq(g, h); constraint float_lt_reif(g, 0.3, false)", &[3, 4]),
        ("float_eq(g, h); constraint float_eq(g, 0.25)", &[]),
        ("float_eq(g, h); constraint float_ne_reif(g, 0.25, false)", &[]),
        ("float_eq(g, h); constraint float_le(4.940656458412465e-324, g)", &[1, 2, 3, 4]),
        ("float_eq(g, h); constraint float_dom(h, [-0.45, -0.35, 0.2, 0.2])", &[-4, 2]),
        ("float_eq(g, h); constraint float_in(h, 0.10000000000000003, 0.2)", &[1, 2]),
        (
            "float_eq(g, h); constraint float_dom(h, [0.0, 0.09999999999999999, 0.1, 0.3, 0.3, 9.0])",
            &[0, 2, 4],
        ),
        ("float_times(g, g, h); constraint float_eq(h, 0.09)", &[-3, 3]),
        ("float_times(g, 2.5, h); constraint float_eq(h, 0.75)", &[3]),
        ("float_pow(g, 3.0, h); constraint float_eq(h, -0.008)", &[-2]),
        ("float_div(g, 3.0, h); constraint float_eq(h, 0.06666666666666667)", &[2]),
        ("float_div(1.0, g, h); constraint float_le(3.333333333333333, h)", &[1, 2, 3]),
        ("float_abs(g, h); constraint float_eq(h, 0.2)", &[-2, 2]),
        ("float_abs(g, 0.25); constraint float_eq(h, 0.2)", &[]),
        ("float_max(g, 0.25, h); constraint float_ne(h, 0.25)", &[3, 4]),
        ("array_float_minimum(h, [g, f, -1.5]); constraint float_lt(h, -2.0)", &[-4, -3]),
        ("array_float_element(x, [0.5, 0.125, 0.5], h); constraint float_lt(0.2, h)", &[1, 3]),
        ("array_var_float_element(x, [f, g], h); constraint float_eq(h, 0.2)", &[2]),
    ] {
        let mut expected = Vec::from_iter(expected.iter().map(|x| format!("x = {x};")));
        expected.sort();
        for flags in ["-a", "-a --engine learning"] {
            let found = run(flags, &on_x("-4..4", &format!("{g} constraint {items};"))).all();
            assert_eq!(found, expected, "{items}");
        }
    }
}

#[test]
fn a_bound_that_the_compiler_has_rounded_cuts_off_no_value() {
    for (factor, domain) in [
        ("0.6", "0.6000000000000001..5.399999999999999"),
        ("1.414213562373095", "1.414213562373096..12.72792206135785"),
    ] {
        let g = format!("var {domain}: g; constraint float_lin_eq([{factor}, -1.0], [f, g], 0.0);");
        assert_eq!(run("-a", &on_x("1..9", &g)).all().len(), 9, "{domain}");
    }
    let narrow = "var 0.61..5.39: g; constraint float_lin_eq([0.6, -1.0], [f, g], 0.0);";
    assert_eq!(run("-a", &on_x("1..9", narrow)).all().len(), 7);
}

#[test]
fn floats_are_optimised_searched_and_printed_as_floats() {
    let items = "var float: g :: output_var; var {0.5, 2.25}: h;
        array [1..3] of var float: all :: output_array([1..3]) = [f, h, 0.1];
        constraint float_lin_eq([0.1, 1.0, -1.0], [f, h, g], 0.0); constraint float_le(g, 2.6);
        solve :: float_search([g], 0.001, input_order, indomain_split, complete) maximize g;";
    for flags in ["-s", "-s -f"] {
        let run = run(flags, &on_x("0..9", items));
        assert_eq!(run.all(), ["x = 3; g = 2.55; all = array1d(1..3, [3.0, 2.25, 0.1]);"]);
        assert_eq!((run.statistic("objective"), &*run.stderr), (2.55, ""));
    }
    let json = r#"{"variables": {"g": {"type": "float", "domain": [[0.5, 0.5], [1.5, 1.5]]}},
        "output": ["g"], "solve": {"method": "maximize", "objective": "g"}}"#;
    assert_eq!(run("", json).all(), ["g = 1.5;"]);
    assert_eq!(run("", "solve minimize 1.5;").status, COMPLETE);
}

#[test]
fn an_unbounded_integer_can_have_a_decimal_coefficient() {
    let g = "var float: g :: output_var; constraint float_lin_eq([1.5, -1.0], [f, g], 0.0);";
    let above = format!("{g} constraint float_le(1000000000000.1, g); solve minimize g;");
    assert_eq!(run("", &on_x("int", &above)).all(), ["x = 666666666667; g = 1000000000000.5;"]);
    assert_eq!(
        run("", &on_x("int", &format!("{g} solve maximize g;"))).status,
        "=====UNBOUNDED====="
    );
}

#[test]
fn what_cannot_be_exact_is_refused_by_name() {
    for (domain, items, expected) in [
        ("0..9", "var 0.0..9.0: g; constraint float_le(f, g);", "`g` is a float variable that no"),
        (
            "0..9",
            "var float: g; constraint float_lin_eq([1.0, 1.0, -1.0], [f, g, g], 0.0);",
            "`g` is a float",
        ),
        (
            "0..9",
            "var float: g; constraint float_sqrt(f, g);",
            "`float_sqrt` is a float constraint",
        ),
        (
            "1..99",
            "var float: g; constraint float_div(1.0, f, g);",
            "`g` needs more than 18 digits",
        ),
        (
            "0..9999",
            "var float: g; constraint float_times(f, 1.414213562373095, g);",
            "`g` needs more",
        ),
        (
            "int",
            "var float: g; constraint float_times(f, 1e-12, g);",
            "`g` needs more than 18 digits",
        ),
        (
            "0..9",
            "constraint float_lin_le([1e-20, 1e20], [f, f], 1.0);",
            "`float_lin_le` needs more",
        ),
        ("0..9", "constraint float_le(f, 1e300);", "`float_le` needs more than 18 digits"),
        ("0..9", "constraint int_le(f, 1);", "`int_le` takes no float variable"),
    ] {
        let run = run("", &on_x(domain, items));
        assert!(
            run.code == Some(1) && run.stderr.contains(&format!("line 2: {expected}")),
            "{run:?}"
        );
    }
}
