//! Presolve as a user meets it: it saves search, and takes nothing away that is asked for later.

use std::collections::BTreeSet;

use microcp::model::{Model, Var, max, sum};
use microcp::search::{Decision, Options, Status};
use microcp_learn::{Answer, Engines, Optimizer, Parameters};

use crate::draw::{Draw, holds, seeds, solutions};

fn learning(model: Model) -> Optimizer<'static> {
    let mut optimizer = Optimizer::new(model);
    optimizer.engines(Engines::Learning);
    optimizer
}

fn solve(optimizer: &mut Optimizer) -> Answer {
    optimizer.solve(&Options::new(), |_, _| {}).unwrap()
}

fn without(name: &str) -> Parameters {
    let mut parameters = Parameters::default();
    parameters.set(name, false).unwrap();
    parameters
}

/// A set cover whose first set is dominated by its second. The optimum is 10, or 12 with the first set.
fn cover() -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let sets = model.bool_vars(4);
    for members in [&[0, 1, 2][..], &[1, 3], &[2, 3]] {
        model.add(sum(members.iter().map(|&set| sets[set])).ge(1));
    }
    model.minimize(sum(sets.iter().zip([5, 4, 6, 7]).map(|(set, price)| set * price)));
    (model, sets)
}

#[test]
fn a_dominated_value_can_be_assumed_required_or_hinted_after_a_search() {
    let (model, sets) = cover();
    let solved = || {
        let mut optimizer = learning(model.clone());
        assert_eq!(solve(&mut optimizer).objective(), Some(10));
        optimizer
    };
    assert_eq!(solve(solved().assume([Decision::equal(sets[0], 1)])).objective(), Some(12));

    let mut optimizer = solved();
    optimizer.add(sets[0].eq(1));
    assert_eq!(solve(&mut optimizer).objective(), Some(12));

    for mut optimizer in [learning(model.clone()), solved()] {
        optimizer.hint(sets.iter().copied().zip([1, 0, 0, 1]));
        let first = optimizer.solve(&Options::first_solution(), |_, _| {}).unwrap();
        assert_eq!(first.solution.unwrap().values(&sets), [1, 0, 0, 1]);
    }
}

#[test]
fn a_later_objective_may_want_what_the_first_does_not_care_about() {
    let (mut model, _) = cover();
    let spare = model.int_var(0..=9);
    let mut optimizer = learning(model);
    optimizer.then_maximize(spare);
    assert_eq!(solve(&mut optimizer).solution.unwrap()[spare], 9);
}

#[test]
fn every_solution_is_listed_and_every_assumption_answered() {
    for seed in seeds(150) {
        let mut draw = Draw::mixture(seed);
        let (all, decision) = (solutions(&draw.model), draw.decision(4));
        let mut optimizer = learning(draw.model);
        assert_eq!(solve(&mut optimizer).solution.is_some(), !all.is_empty(), "seed {seed}");

        let mut listed = BTreeSet::new();
        let options = Options::new().solution_limit(300);
        optimizer.assume([decision]);
        let answer = optimizer.solve_all(&draw.vars, &options, |solution, _| {
            assert!(listed.insert(solution.values(&draw.vars)), "seed {seed}");
        });
        let wanted = all.iter().filter(|solution| holds(decision, solution));
        let wanted = BTreeSet::from_iter(wanted.map(|solution| solution.values(&draw.vars)));
        assert!(answer.is_ok() && listed.is_subset(&wanted), "seed {seed}");
        assert_eq!(listed.len(), wanted.len().min(300), "seed {seed}");
    }
}

#[test]
fn it_saves_search() {
    // Each switch has to be on, but only a search would find that out.
    let mut model = Model::new();
    let switches = model.bool_vars(30);
    for &on in &switches {
        let [a, b] = [(); 2].map(|()| model.bool_var());
        [on | a, on | b, !a | !b].into_iter().for_each(|clause| model.add(clause));
    }
    model.minimize(sum(&switches));
    let failures = |parameters| {
        let answer = solve(learning(model.clone()).parameters(parameters));
        assert_eq!((answer.status, answer.objective()), (Status::Optimal, Some(30)));
        answer.statistics.failures
    };
    let counts = [Parameters::default(), without("presolve")].map(failures);
    assert!(counts[0] <= 1 && counts[1] >= 30, "{counts:?}");
}

#[test]
fn a_model_written_in_rust_shares_its_common_subexpressions() {
    let mut model = Model::new();
    let x = model.int_vars(2, 0..=200);
    model.add((x[0] * x[1] % 7).ge(4));
    model.add((x[1] * x[0] % 7).le(3));
    let failures = |parameters| {
        let mut optimizer = Optimizer::new(model.clone());
        let answer = solve(optimizer.engines(Engines::Propagation).parameters(parameters));
        assert_eq!(answer.status, Status::Unsatisfiable);
        answer.statistics.failures
    };
    let counts = [Parameters::default(), without("presolve_simplify")].map(failures);
    assert!(counts[0] <= 1 && counts[1] > 200, "{counts:?}");
}

/// `y` becomes a view of a variable that flattening made, whose number the next flattening gives to another.
#[test]
fn a_simplified_model_can_grow() {
    let mut model = Model::new();
    let (x, y) = (model.int_vars(2, 1..=9), model.int_var(0..=99));
    model.add((2 * max(&x) + 1).eq(y));
    model.minimize(y);
    let mut optimizer = learning(model);
    assert_eq!(solve(&mut optimizer).objective(), Some(3));
    let free = optimizer.int_var(0..=9);
    optimizer.add(x[0].ge(4));
    let solution = solve(&mut optimizer).solution.unwrap();
    assert_eq!((solution[y], solution[free]), (9, 0));
}
