//! A model that is saved and loaded again has the solutions that it had.

use std::collections::BTreeSet;

use fzn_microcp::{Problem, save};
use microcp::model::*;
use microcp::search::{Options, Solver, label};
use microcp_learn::Optimizer;

fn solutions(model: &Model, vars: &[Var]) -> BTreeSet<Vec<i64>> {
    let (mut solver, mut found) = (Solver::new(model.clone()).unwrap(), BTreeSet::new());
    let flat = flat::FlatModel::new(model.clone()).unwrap();
    let declared = flat.variables().filter(|variable| variable.role == flat::Role::Declared);
    let goal = label(Vec::from_iter(declared.map(|variable| variable.var)));
    solver.solve(&goal, &Options::new(), |solution| _ = found.insert(solution.values(vars)));
    found
}

fn constraints(x: &[Var]) -> Vec<Constraint> {
    let &[a, b, c, d] = x else { unreachable!() };
    let tuples = Tuples::new(2, (0..9).map(|k| [k % 4, k / 2])).unwrap();
    let automaton = Automaton::new(7, [(7, 0, 7), (7, 0, 2), (2, -1, 7), (2, 3, 2)], [2]);
    let conditions = [
        (2 * a - 3 * b).ge(c + 1) | (a + b).ne(d) & c.eq(d + 1),
        a.le(b).iff(c.ne(d + 2)) ^ a.eq(1) ^ b.gt(0),
        a.gt(0).implies(all([b.eq(1), c.le(0), (a + d).eq(2)])),
        (a * b).eq(c / d) | (a % b).eq(Expr::from(c).pow(d)),
        (a - 2).abs().eq(min([b, c]) + max([c, d])),
        element([b + 1, 2.into(), c.eq(0).into()], a).eq(d) | element([3, 1], b).eq(c),
        a.within([-1..=-1, 2..=9]) & !(b + c).within([0..=1]),
        (a * 1_000_000).within([-5..=100_000, 2_000_000..=i64::MAX]) | b.eq(i64::MAX >> 3),
        count(x, a + 1).eq(2),
    ];
    let globals = [
        all_different([a + 1, b + 0, c.eq(0).into()]),
        all_different_values(x),
        all_different_bounds(x),
        all_different_except(x, [0, 1]),
        nvalue([a, b, c], d),
        cardinality([a, b, c], [(0, d + 0), (2, 1.into())]),
        table([a, b], &tuples),
        knapsack([a, b, c], &[2, -1, 1], d),
        packing([a, b], &[1, 2], [c, d]),
        circuit(x),
        subcircuit(x),
        inverse([a, b], [c, d]),
        regular(x, &automaton),
        disjunctive([a, b], [c, d]),
        cumulative([a, b], [c + 0, 2.into()], [1, 2], d),
        diffn([a, b], [0, 0], [c, d], [1, 1]),
        diffn_nonstrict([a, b], [0, 0], [c, d], [1, 1]),
        lex_less([a, b], [c, d]),
        lex_less_equal([a, b], [c, d]),
        value_precede([2, 0], x),
        arg_max([a, b, c], d),
        group([a.lt(b).into(), all_different([b, c])]),
    ];
    conditions.into_iter().map(Constraint::from).chain(globals).collect()
}

#[test]
fn each_kind_of_constraint_comes_back() {
    let mut base = Model::new();
    let mut x = base.int_vars(4, -1..=3);
    let all = constraints(&x);
    x.extend([base.define(3 * x[0] - 1), base.define(x[1].le(1)), base.define(x[2] + x[3])]);
    base.name_all(&x, "x");
    for constraint in all {
        let mut model = base.clone();
        model.add(constraint);
        let text = save(&model).unwrap();
        let loaded = Problem::read(text.as_bytes()).unwrap();
        let expected = solutions(&model, &x);
        assert!((1..625).contains(&expected.len()), "{text}");
        assert!(solutions(loaded.model(), loaded.array("x").unwrap()) == expected, "{text}");
    }
}

#[test]
fn names_and_the_objective_come_back() {
    let mut model = Model::new();
    let x = model.int_vars(7, 0..=9);
    let names = ["end", "my start", "int", "twin", "twin", "v6"];
    x.iter().zip(names).for_each(|(&var, name)| model.name(var, name));
    let title = "a \"late\" end\\\n";
    model.add_named(title, (x[0] + x[1] + x[6]).le(7));
    let profit = model.maximize(2 * x[0] + x[1]);
    model.name(profit, "profit");

    let loaded = Problem::read(save(&model).unwrap().as_bytes()).unwrap();
    let kept = ["end", "v1_my_start", "v2_int", "v3_twin", "v4_twin", "v5_v6", "v6", "profit"];
    assert!(loaded.outputs().eq(kept));
    assert!(kept.iter().map(|name| loaded.var(name).unwrap().index()).eq(0..8));
    assert_eq!(loaded.model().names().constraint(0), Some(title));
    let answer = Optimizer::new(loaded.model().clone()).solve(&Options::new(), |_, _| {}).unwrap();
    assert_eq!(answer.objective(), Some(14));
}

#[test]
fn a_custom_constraint_is_refused() {
    let mut model = Model::new();
    let x = model.int_var(0..=1);
    model.add(custom("mine", [x], |_, _| Ok(())));
    assert!(save(&model).unwrap_err().to_string().starts_with("constraint 0 cannot be saved"));
}
