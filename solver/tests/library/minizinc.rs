//! A model that is written as MiniZinc keeps its solutions. These need `minizinc` and its Gecode.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use microcp::minizinc::MiniZinc;
use microcp::model::*;
use microcp::search::{
    Options, Solver, ValueOrder, VariableOrder, branch, label, sequence, succeed,
};

/// What MiniZinc prints for all solutions, or `None` if it is not installed and need not be.
fn minizinc(text: &str) -> Option<String> {
    let arguments = "--solver gecode --all-solutions --input-from-stdin".split(' ');
    let mut command = Command::new("minizinc");
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let Ok(mut child) = command.spawn() else {
        assert!(
            std::env::var_os("MICROCP_REQUIRE_MINIZINC").is_none(),
            "minizinc is not installed"
        );
        // Past the test runner's capture, so that the skip is seen.
        let _ = std::io::stderr().write_all(b"skipped an export: minizinc is not installed\n");
        return None;
    };
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{text}{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

/// Checks that both solvers give the same values to three variables in `-1..=3`, and returns how many.
#[track_caller]
fn agree<C: Into<Constraint>>(build: impl Fn([Var; 3]) -> C) -> usize {
    let mut model = Model::new();
    let x = [(); 3].map(|()| model.int_var(-1..=3));
    model.add(build(x));
    let (mut ours, text) =
        (BTreeSet::new(), MiniZinc::new(model.clone()).unwrap().output(x).to_string());
    Solver::new(model).unwrap().solve(&label(x), &Options::new(), |solution| {
        ours.insert(format!("solution = {:?};", solution.values(&x)));
    });
    if let Some(printed) = minizinc(&text) {
        let theirs = printed.lines().filter(|line| line.starts_with("solution"));
        assert_eq!(BTreeSet::from_iter(theirs.map(String::from)), ours, "{text}");
    }
    ours.len()
}

const NONE: [Var; 0] = [];

#[test]
fn conditions_and_sums() {
    agree(|[x, y, z]| x.lt(y) & (2 * x - 3 * y + z).ne(-2) & y.ne(z + 1) & x.ne(i64::MIN));
    agree(|[x, y, z]| (x + y).ge(2 * z).iff(x.eq(y - 1) | z.within([-9..=-1, 2..=2, 3..=1 << 62])));
    agree(|[x, y, z]| (x.gt(0) & y.le(1) & z.ne(2)) ^ x.lt(z) ^ y.eq(z));
    agree(|[x, y, z]| x.eq(1).implies(y.gt(z) & z.gt(0)) & !x.within([0..=0, 3..=3]));
    agree(|x| sum((0..20).map(|i| x[i % 3].eq(i as i64 / 5) * (2 - i as i64))).ge(-20));
    agree(|x| any((0..12).map(|i| (x[i % 3] + x[(i + 1) % 3]).eq(i as i64 + 2))));
    agree(|[x, y, z]| group([x.le(y), (y + z).eq(2)]));
}

#[test]
fn functions() {
    agree(|[x, y, z]| ((x - 2) * (y + 1)).eq((z - 2).abs() - 3));
    agree(|[x, y, z]| ((3 * x - 5) / y).lt((-2 * z) % (y + 2)));
    agree(|[x, y, z]| (x - 1).pow(y - 1).eq(z));
    agree(|[x, y, z]| x.pow(y + 1).eq(z));
    agree(|[x, y, z]| min([x, y]).eq(max([-z, 1 - x, y.gt(1).into()])));
    agree(|[x, y, z]| element([y + 1, 2.into(), x.lt(1).into()], x - 1).eq(z));
    assert_eq!(agree(|[x, y, _]| max(NONE).eq(x) | element(NONE, x).eq(y)), 0);
}

#[test]
fn globals() {
    let rows = Tuples::new(3, [[0, 1, 2], [-1, 3, 3], [2, 2, 9]]).unwrap();
    let guesses =
        Automaton::new(7, [(7, -1, 7), (7, 3, 7), (7, 3, usize::MAX), (usize::MAX, 0, 2)], [2, 5]);
    let solutions = [
        agree(|[x, y, z]| {
            group([
                all_different([x + 1, y + 0]),
                all_different_bounds([y, z]),
                all_different_values([x, z]),
            ])
        }),
        agree(|x| all_different_except(x, [-1, 2])),
        agree(|x| nvalue(&x[..2], x[2])),
        agree(|[x, y, z]| cardinality([x, y], [(2, z), (-1, x)])),
        agree(|[x, y, z]| group([table([x, y, z], &rows), table([x, y, z], &rows)])),
        agree(|[x, y, z]| knapsack([x, y], &[3, -1], z)),
        agree(|[x, y, z]| packing([x, y], &[1, 2], [z + 0, 3 - z])),
        agree(circuit),
        agree(subcircuit),
        agree(|[x, y, z]| inverse([x, y], [z + 0, 1 - z])),
        agree(|x| regular(x, &guesses)),
        agree(|[x, y, z]| disjunctive([x, y], [z + 0, 2.into()])),
        agree(|[x, y, z]| cumulative([x, y], [z + 0, 2.into()], [y + 1, 1.into()], x)),
        agree(|[x, y, z]| diffn([x, y], [1, 0], [z + 0, 2.into()], [y + 0, 3.into()])),
        agree(|[x, y, z]| diffn_nonstrict([x, y], [1, 0], [z + 0, 2.into()], [y + 0, 3.into()])),
        agree(|[x, y, z]| group([lex_less([x, y], [z, x]), lex_less_equal([x, z], [y, y])])),
        agree(|x| value_precede([2, -1, 0], x)),
        agree(|[x, y, z]| arg_max([x + 0, y + 0, 1.into()], z)),
    ];
    assert!(solutions.iter().all(|count| (1..125).contains(count)), "{solutions:?}");
}

#[test]
fn what_minizincs_own_globals_refuse() {
    let (no_rows, one_row) = (Tuples::new(1, [[0]; 0]).unwrap(), Tuples::new(0, [[]]).unwrap());
    let empty = |[x, y, z]: [Var; 3]| {
        group([
            all_different(NONE),
            all_different_except(NONE, [0]),
            nvalue(NONE, x),
            cardinality(NONE, [(1, x)]),
            cardinality([y], [(0, z); 0]),
            table(NONE, &one_row),
            knapsack(NONE, &[], x),
            packing(NONE, &[], [x]),
            circuit(NONE),
            subcircuit(NONE),
            inverse(NONE, NONE),
            regular(NONE, &Automaton::new(0, [], [0])),
            disjunctive(NONE, NONE),
            cumulative(NONE, NONE, NONE, y),
            diffn(NONE, NONE, NONE, NONE),
            lex_less(NONE, [z]),
            value_precede([1, 2], NONE),
        ])
    };
    assert!(agree(empty) > 0);
    agree(|[x, y, z]| group([circuit([x]), subcircuit([y]), cumulative([x], [z], [2], 1)]));
    agree(|[x, y, z]| cardinality([x, y], [(2, z), (2, z), (1, x)]));
    agree(|[x, y, z]| packing([x, y], &[-1, 2], [z + 0, 1 - z]));
    agree(|[x, y, z]| group([lex_less([x], [y, z]), lex_less_equal([z, x], [y])]));
    agree(|x| value_precede([0, 1, 1, 2], x));
    agree(|x| value_precede([0, 1, 0], x));
    assert_eq!(agree(|[x, ..]| table([x], &no_rows)), 0);
    assert_eq!(agree(|[x, ..]| arg_max(NONE, x)), 0);
}

#[test]
fn names_views_a_search_and_an_objective() {
    let mut model = Model::new();
    let x = model.int_vars(2, 0..=9);
    let end = model.define(2 * x[0] - 3);
    model.name_all(&x, "if");
    model.name(end, "the énd's\n%");
    model.add_named("one\nor the other", (x[0] + 5).le(x[1]) | (x[0] + x[1]).le(2));
    model.maximize(end);
    let split = branch(&x[..1], VariableOrder::FirstFail, ValueOrder::ReverseSplit);
    let text =
        MiniZinc::new(model).unwrap().search(&sequence([split, succeed(), label(&x)])).to_string();
    assert!(
        text.contains("seq_search([int_search([v0_if_0], first_fail, indomain_reverse_split), int")
    );
    if let Some(printed) = minizinc(&text) {
        assert_eq!(
            printed,
            "v0_if_0 = 4;\nv1_if_1 = 9;\nv2_the_nd_s = 5;\n----------\n==========\n"
        );
    }
}

#[test]
fn an_empty_domain_has_no_solution() {
    let mut model = Model::new();
    let x = model.int_vars(2, std::ops::RangeInclusive::new(1, 0));
    model.add(x[0].eq(3) | x[0].lt(x[1]));
    let printed = minizinc(&MiniZinc::new(model).unwrap().to_string());
    assert!(printed.is_none_or(|text| text.contains("UNSATISFIABLE")));
}

#[test]
fn a_custom_constraint_is_refused_by_name() {
    let mut model = Model::new();
    let x = model.int_vars(2, 0..=1);
    model.add(x[0].lt(x[1]));
    model.add_named("mine", group([custom("odd", &x, |_, _| Ok(()))]));
    assert_eq!(
        MiniZinc::new(model).unwrap_err().to_string(),
        "constraint 1 `mine` (odd): a custom constraint cannot be written as MiniZinc"
    );
}
