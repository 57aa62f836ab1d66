//! Each operator on an example, and all of them against brute force on random models.

use std::collections::BTreeMap;

use fastrand::Rng;
use microcp::fd::MAX_VALUE;
use microcp::kernel::Stop;
use microcp::model::flat::{Basic, FlatModel, Role};
use microcp::model::*;
use microcp::search::{Options, Solution, Solver, label};

use super::{Keep, presolve};
use crate::parameters::Parameters;
use crate::verify::check;
use crate::verify::tests::draw::{Draw, KINDS, seeds};
use crate::verify::tests::formula;

const OPERATORS: [&str; 6] =
    ["bounds", "equivalences", "dominance", "probing", "at_most_one", "coefficients"];

fn only(operators: &[&str]) -> Parameters {
    let mut parameters = Parameters::default();
    for name in OPERATORS {
        parameters.set(&format!("presolve_{name}"), operators.contains(&name)).unwrap();
    }
    parameters
}

fn presolved(model: &Model, keep: Keep, operators: &[&str]) -> FlatModel {
    let flat = FlatModel::new(model.clone()).unwrap();
    presolve(&flat, keep, &only(operators), &Stop::new()).model.unwrap_or(flat)
}

fn bounds(model: &FlatModel, var: Var) -> (i64, i64) {
    model.variables().find(|it| it.var == var).map(|it| (it.min, it.max)).unwrap()
}

fn is_view(model: &FlatModel, var: Var) -> bool {
    model.variables().any(|it| it.var == var && matches!(it.role, Role::View { .. }))
}

fn origins(model: &FlatModel) -> Vec<Option<usize>> {
    model.constraints().map(|(origin, _)| origin).collect()
}

#[test]
fn bounds_tighten_and_what_is_left_keeps_its_kind_and_origin() {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=100);
    model.add((x[0] + x[1]).le(150));
    model.add((2 * x[0] + 3 * x[1]).le(12));
    model.add(all_different(&x));
    model.add(x[0].le(6).implies(x[2].le(x[1])));
    let model = presolved(&model, Keep::All, &["bounds"]);
    assert_eq!([0, 1, 2].map(|at| bounds(&model, x[at])), [(0, 6), (0, 4), (0, 4)]);
    assert_eq!(origins(&model), [Some(1), Some(2), Some(3)]);
    assert!(matches!(model.constraints().nth(1), Some((_, Basic::Global(_)))));
}

#[test]
fn a_cycle_of_implications_leaves_one_variable() {
    let mut model = Model::new();
    let (b, x) = (model.bool_vars(3), model.int_var(0..=9));
    let cycle = [b[0].eq(1), b[1].eq(0), x.eq(4), b[2].eq(1), b[0].eq(1)];
    cycle.windows(2).for_each(|pair| model.add(pair[0].clone().implies(pair[1].clone())));
    let model = presolved(&model, Keep::All, &["equivalences"]);
    assert!(b.iter().all(|&b| is_view(&model, b)));
    assert_eq!(origins(&model), []);
}

#[test]
fn integers_that_come_to_be_equal_become_one() {
    let mut model = Model::new();
    let (x, index) = (model.int_vars(3, 0..=9), model.int_var(0..=1));
    model.add(element(&x[..2], index).eq(x[2]));
    model.add(index.ge(1));
    let model = presolved(&model, Keep::All, &["bounds", "equivalences"]);
    assert!(is_view(&model, x[1]) != is_view(&model, x[2]));
    assert_eq!(origins(&model), []);
}

#[test]
fn probing_finds_failed_literals_common_bounds_and_equivalences() {
    let mut model = Model::new();
    let (b, x) = (model.bool_vars(4), model.int_vars(2, 0..=9));
    model.add(b[0].eq(1).implies(x[0].ge(5)));
    model.add(b[0].eq(1).implies(x[0].le(4)));
    model.add(b[1].eq(1).implies(x[1].ge(3)));
    model.add(b[1].eq(0).implies(x[1].ge(6)));
    model.add((5 * b[2]).le(x[0]));
    model.add(x[0].le(4 + 5 * b[3]));
    model.add(b[2].ge(b[3]));
    let without = presolved(&model, Keep::All, &["bounds", "equivalences"]);
    assert_eq!((bounds(&without, b[0]), bounds(&without, x[1])), ((0, 1), (0, 9)));
    assert!(!is_view(&without, b[3]));
    let model = presolved(&model, Keep::All, &["bounds", "equivalences", "probing"]);
    assert_eq!((bounds(&model, b[0]), bounds(&model, x[1])), ((0, 0), (3, 9)));
    assert!(is_view(&model, b[3]));
}

#[test]
fn a_dominated_variable_is_fixed_unless_its_solutions_are_wanted() {
    let mut model = Model::new();
    let (sets, waste) = (model.bool_vars(4), model.int_var(2..=9));
    // The first set covers less than the second, and costs more.
    for members in [&[0, 1, 2][..], &[1, 3], &[2, 3]] {
        model.add(sum(members.iter().map(|&set| sets[set])).ge(1));
    }
    let price = model.define(sum(sets.iter().zip([5, 4, 6, 7]).map(|(set, price)| set * price)));
    model.minimize(price + 2 * waste);
    let left = |keep: Keep| {
        let model = presolved(&model, keep, &["dominance"]);
        [sets[0], waste].map(|var| bounds(&model, var))
    };
    assert_eq!(left(Keep::Optimum(&[])), [(0, 0), (2, 2)]);
    assert_eq!(left(Keep::Optimum(&[waste])), [(0, 0), (2, 9)]);
    assert_eq!(left(Keep::Optimum(&[sets[0]])), [(0, 1), (2, 2)]);
    assert_eq!(left(Keep::All), [(0, 1), (2, 9)]);
}

#[test]
fn pairs_that_exclude_each_other_become_one_sum() {
    let mut model = Model::new();
    let b = model.bool_vars(30);
    model.add(sum(&b[..10]).le(1));
    (10..30).for_each(|j| (0..j).for_each(|i| model.add(!b[i] | !b[j])));
    let all = Vec::from_iter(presolved(&model, Keep::All, &["at_most_one"]).constraints());
    assert!(
        matches!(&all[..], [(Some(0), Basic::Linear { terms, constant: 1, .. })] if terms.len() == 30)
    );
}

#[test]
fn a_big_m_shrinks_to_what_is_needed() {
    let mut model = Model::new();
    let (x, b) = (model.int_var(0..=7), model.bool_var());
    model.add(x.le(1000 * b));
    let all = Vec::from_iter(presolved(&model, Keep::All, &["coefficients"]).constraints());
    let [(Some(0), Basic::Linear { terms, constant: 0, .. })] = &all[..] else { panic!("{all:?}") };
    assert_eq!([terms[0].0, terms[1].0], [1, -7]);
}

/// Every solution, with every variable labelled.
fn every_solution(model: &FlatModel) -> Vec<Solution> {
    let (vars, mut all) = (Vec::from_iter(model.variables().map(|it| it.var)), Vec::new());
    let mut solver = Solver::new(model.clone().into()).unwrap();
    solver.solve(&label(&vars), &Options::new(), |solution| all.push(solution.clone()));
    all
}

/// For each assignment of `vars` in a solution, the best value of the objective.
fn best(
    all: &[Solution],
    vars: &[Var],
    cost: &dyn Fn(&Solution) -> i64,
) -> BTreeMap<Vec<i64>, i64> {
    let mut best = BTreeMap::new();
    for solution in all {
        let least = best.entry(solution.values(vars)).or_insert(i64::MAX);
        *least = cost(solution).min(*least);
    }
    best
}

/// Presolves in each mode, with each operator alone, with all, and with some, and
/// counts how often each alone has done more than no operator does.
fn hold_against_brute_force(draw: &mut Draw, seed: u64, counts: &mut [usize; 6]) {
    let Draw { rng, model, vars, .. } = draw;
    let objective = match rng.u8(..4) {
        0 => None,
        1 => Some(model.define(vars[0])),
        _ => Some(model.define(sum(vars.iter().map(|x| x * rng.i64(-1..4))))),
    };
    let Ok(plain) = FlatModel::new(model.clone()) else { return };
    let sign = if rng.u8(..4) == 0 { -1 } else { 1 };
    objective.inspect(|&it| _ = if sign > 0 { model.minimize(it) } else { model.maximize(it) });
    let (flat, all) = (FlatModel::new(model.clone()).unwrap(), every_solution(&plain));
    let cost = |solution: &Solution| objective.map_or(0, |var| sign * solution[var]);

    let mut some = only(&Vec::from_iter(OPERATORS.into_iter().filter(|_| rng.u8(..4) > 0)));
    some.set("presolve_rounds", rng.u8(1..6)).unwrap();
    let alone = OPERATORS.map(|name| only(&[name]));
    let pinned = Vec::from_iter(vars.iter().copied().filter(|_| rng.u8(..3) == 0));
    for (keep, kept) in
        [(Keep::All, &vars[..]), (Keep::Optimum(&[]), &[]), (Keep::Optimum(&pinned), &pinned)]
    {
        let run = |parameters| presolve(&flat, keep, parameters, &Stop::new()).model;
        let (none, every) = (only(&[]), only(&OPERATORS));
        let mut seen = Vec::new();
        for (number, parameters) in
            [&none].into_iter().chain(&alone).chain([&some, &every]).enumerate()
        {
            let result = run(parameters);
            let text = format!(
                "{:?}",
                result
                    .as_ref()
                    .map(|it| (Vec::from_iter(it.variables()), Vec::from_iter(it.constraints())))
            );
            let is_new = !seen.contains(&text);
            seen.push(text);
            let Some(result) = result.filter(|_| is_new) else { continue };
            counts.get_mut(number.wrapping_sub(1)).into_iter().for_each(|count| *count += 1);
            let left = every_solution(&without_objective(&result, &plain));
            let context = format!("seed {seed}, {keep:?}, setting {number}");
            left.iter().for_each(|each| assert_eq!(check(&flat, each), Ok(()), "{context}"));
            assert_eq!(best(&left, kept, &cost), best(&all, kept, &cost), "{context}");
        }
    }
}

/// The same variables and constraints, in a model like `plain`.
fn without_objective(model: &FlatModel, plain: &FlatModel) -> FlatModel {
    plain.rewrite(model.variables(), |_| Some(Vec::new()), model.constraints().map(|it| it.1))
}

#[test]
fn every_kind_of_constraint_keeps_the_solutions_that_are_wanted() {
    let mut counts = [0; 6];
    for seed in seeds(300) {
        let mut draw = Draw::new(seed, 5, 4);
        for _ in 0..draw.rng.usize(1..4) {
            let constraint = match draw.rng.u8(..6) {
                0 => formula(&mut draw, 1).into(),
                1 => KINDS[draw.rng.usize(..KINDS.len())].3(&mut draw),
                // Those that presolve looks into come first.
                _ => KINDS[draw.rng.usize(..19)].3(&mut draw),
            };
            draw.model.add(constraint);
        }
        hold_against_brute_force(&mut draw, seed, &mut counts);
    }
    assert!(counts[0] > 200 && counts[2] > 50 && counts[3] > 50, "{counts:?}");
}

/// Clauses, covers, cliques and knapsacks, on bits and a few literals of integers.
fn add_boolean_structure(rng: &mut Rng, model: &mut Model, vars: &[Var]) {
    let is_mixed = rng.bool();
    let mut literals = Vec::from_iter(vars.iter().enumerate().map(|(at, x)| match rng.u8(..8) {
        0..4 if at < 2 => x.eq(rng.i64(0..3)),
        0..2 if is_mixed => x.le(0),
        _ => x.ge(1),
    }));
    rng.shuffle(&mut literals);
    literals.truncate(rng.usize(2..7));
    let [a, b] = [literals[0].clone(), literals[1].clone()];
    let weighed = sum(literals.iter().map(|it| Expr::from(it.clone()) * rng.i64(1..9)));
    match rng.u8(..13) {
        0..3 => model.add(any(literals.into_iter().take(4))),
        3 => model.add(a.implies(b)),
        4 => [a.clone().implies(b.clone()), b.implies(a)].into_iter().for_each(|it| model.add(it)),
        5 => model.add(a.iff(all(literals.into_iter().skip(1)))),
        6 => model.add(sum(literals).le(1)),
        7 => model.add(sum(literals).eq(1)),
        8 => model.add((weighed + vars[0]).le(rng.i64(5..20))),
        9 => model.add((vars[0] + vars[1]).le(Expr::from(a) * 20 + rng.i64(0..3))),
        10 => model.add(!a),
        _ => {
            for (j, i) in (0..literals.len()).flat_map(|j| (0..j).map(move |i| (j, i))) {
                model.add(!literals[i].clone() | !literals[j].clone() | (rng.u8(..15) == 0));
            }
        }
    }
}

#[test]
fn boolean_models_keep_the_solutions_that_are_wanted() {
    let mut counts = [0; 6];
    for seed in seeds(400) {
        let mut draw = Draw::new(seed, 0, 0);
        let Draw { rng, model, vars, .. } = &mut draw;
        *vars = [model.int_vars(2, 0..=2), model.bool_vars(6)].concat();
        (0..rng.usize(2..7)).for_each(|_| add_boolean_structure(rng, model, vars));
        hold_against_brute_force(&mut draw, seed, &mut counts);
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

/// Totals of totals, with bounds and holes that may keep them from following their terms.
#[test]
fn models_with_totals_keep_the_solutions_that_are_wanted() {
    let mut counts = [0; 6];
    for seed in seeds(400) {
        let mut draw = Draw::new(seed, 0, 0);
        let Draw { rng, model, vars, .. } = &mut draw;
        *vars = [model.int_vars(2, 0..=2), model.bool_vars(3)].concat();
        (0..rng.usize(..3)).for_each(|_| add_boolean_structure(rng, model, vars));
        for _ in 0..rng.usize(1..4) {
            let total = model.int_var(rng.i64(-12..=1)..=rng.i64(3..30));
            let terms = sum(vars.iter().map(|x| x * rng.choice([-1, 0, 0, 0, 1, 1, 2]).unwrap()));
            model.add(terms.eq(total * rng.choice([1, 1, 1, -1, 2]).unwrap()));
            match rng.u8(..8) {
                0 => model.add(total.ne(rng.i64(0..3))),
                1 => model.add((total + vars[1]).le(rng.i64(2..6))),
                _ => {}
            }
            vars.insert(0, total);
        }
        hold_against_brute_force(&mut draw, seed, &mut counts);
    }
    assert!(counts[2] > 200, "{counts:?}");
}

#[test]
fn numbers_at_the_ends_of_their_ranges_lose_no_solution() {
    let mut counts = [0; 6];
    for seed in seeds(300) {
        let mut draw = Draw::new(seed, 0, 0);
        let Draw { rng, model, vars, .. } = &mut draw;
        let origins =
            [(); 4].map(|()| rng.choice([0, 0, MAX_VALUE - 2, -MAX_VALUE, 1 << 40]).unwrap());
        let far = origins.map(|min| model.int_var(min..=min + rng.i64(1..3)));
        vars.extend(far.iter().zip(origins).map(|(x, min)| model.define(x - min)));
        for _ in 0..rng.usize(1..4) {
            let unit = rng.choice([1, 1 << 30, 1 << 58]).unwrap();
            let total = sum(vars.iter().map(|x| x * (unit * rng.i64(-3..=3) + rng.i64(0..2))));
            let (x, limit) = (far[rng.usize(..4)], unit * rng.i64(-2..4));
            model.add(match rng.u8(..4) {
                0 => total.le(limit),
                1 => total.ne(limit),
                2 => x.le(rng.choice([i64::MAX - 1, -i64::MAX, 0]).unwrap()) | total.eq(limit),
                _ => (vars[0] * unit).eq(vars[1] * unit) | (x + far[0]).ge(far[1]),
            });
        }
        hold_against_brute_force(&mut draw, seed, &mut counts);
    }
    assert!(counts[0] > 50 && counts[2] > 50, "{counts:?}");
}

/// Each would take some operator quadratic time or worse, but for its budget.
#[test]
fn the_work_is_linear_in_the_size_of_the_model() {
    let models: [fn(&mut Model, usize); 4] = [
        |model, count| {
            let x = model.int_vars(count, 0..=MAX_VALUE);
            (0..count).for_each(|at| model.add(x[at].lt(x[(at + 1) % count])));
        },
        |model, count| {
            let b = model.bool_vars(count);
            b.windows(2).for_each(|pair| model.add(!pair[0] | pair[1]));
        },
        |model, count| {
            let b = model.bool_vars(count);
            model.add(sum(&b[1..]).eq(1));
            b[1..].iter().for_each(|&other| model.add(!b[0] | !other));
        },
        |model, count| {
            let b = model.bool_vars(count);
            (0..3).for_each(|_| model.add(any(b.iter().map(|b| b.eq(1)))));
            b.chunks(2).for_each(|pair| model.add(!pair[0] | !pair[1]));
        },
    ];
    for (number, build) in models.into_iter().enumerate() {
        let [small, large] = [2_000, 20_000].map(|count| {
            let mut model = Model::new();
            build(&mut model, count);
            let model = FlatModel::new(model).unwrap();
            presolve(&model, Keep::Optimum(&[]), &only(&OPERATORS), &Stop::new()).work
        });
        assert!(small > 2_000 && large <= 12 * small, "model {number}: {small} and {large}");
    }
}

#[test]
fn a_stop_or_the_switch_leaves_the_model_as_it_is() {
    let mut model = Model::new();
    let x = model.int_var(0..=9);
    model.add(x.le(3));
    let (model, stop) = (FlatModel::new(model).unwrap(), Stop::new());
    let (on, mut off) = (Parameters::default(), Parameters::default());
    off.set("presolve", false).unwrap();
    assert!(presolve(&model, Keep::All, &on, &stop).model.is_some());
    assert!(presolve(&model, Keep::All, &off, &stop).model.is_none());
    stop.request();
    assert!(presolve(&model, Keep::All, &on, &stop).model.is_none());
}
