//! Every reason and every nogood is held against every solution of its model.

use std::collections::BTreeSet;

use microcp::kernel::Outcome;
use microcp::model::{Model, simplify};
use microcp::search::{Options, Solution, Status, label, succeed};
use microcp_learn::{IntVar, Parameters, Propagator, Solver, State};

use crate::draw::{Draw, KINDS, holds, seeds, solutions};

/// The defaults, and then settings that treat a small constraint as they would a large one.
pub fn settings() -> [Parameters; 4] {
    let long =
        [("lazy_reasons_from", 0), ("minimum_width", 2), ("minimum_clauses", 0), ("sum_block", 1)];
    let on_bounds = [("encoding_mib", 0)];
    let deferred =
        [("encoding_mib", 0), ("lazy_reasons_from", 0), ("cheap_pass", 1), ("redundant", 0)];
    [&[][..], &long, &on_bounds, &deferred].map(|changes| {
        let mut parameters = Parameters::default();
        changes.iter().for_each(|&(name, value)| _ = parameters.set(name, value).unwrap());
        parameters
    })
}

/// Searches under many assumptions and then under none, and returns the number of checks.
fn check(draw: &mut Draw, width: i64, what: &str) -> u64 {
    let all = solutions(&draw.model);
    let each = |(number, parameters)| {
        check_with(&parameters, draw, &all, width, &format!("{what}, settings {number}"))
    };
    settings().into_iter().enumerate().map(each).sum::<u64>() / 4
}

fn check_with(
    parameters: &Parameters,
    draw: &mut Draw,
    all: &[Solution],
    width: i64,
    what: &str,
) -> u64 {
    let mut solver = Solver::with_parameters(draw.model.clone(), parameters).unwrap();
    solver.check_against(all);
    for _ in 0..12 {
        let assumptions = Vec::from_iter((0..draw.rng.usize(1..7)).map(|_| draw.decision(width)));
        let summary =
            solver.solve_assuming(&assumptions, &succeed(), &Options::first_solution(), |_| {});
        let allows =
            |decisions: &[_], solution: &_| decisions.iter().all(|&each| holds(each, solution));
        match summary.solution {
            Some(found) => {
                assert!(allows(&assumptions, &found), "{what}");
                assert!(
                    all.iter().any(|each| each.values(&draw.vars) == found.values(&draw.vars)),
                    "{what}"
                );
            }
            None => {
                assert!(solver.core().iter().all(|each| assumptions.contains(each)), "{what}");
                assert!(!all.iter().any(|each| allows(solver.core(), each)), "{what}");
            }
        }
    }
    if all.len() < 150 {
        let mut found = Vec::new();
        let summary = solver
            .solve(&label(&draw.vars), &Options::new(), |each| found.push(each.values(&draw.vars)));
        found.sort();
        assert_eq!(
            found,
            Vec::from_iter(BTreeSet::from_iter(all.iter().map(|each| each.values(&draw.vars)))),
            "{what}"
        );
        assert_eq!(summary.status, Status::of(all.first(), true), "{what}");
    }
    solver.checks()
}

#[test]
fn each_constraint_alone() {
    for &(name, count, width, constraint) in KINDS {
        let mut checks = 0;
        for seed in seeds(40) {
            let mut draw = Draw::new(seed, count, width);
            let constraint = constraint(&mut draw);
            draw.model.add(constraint);
            checks += check(&mut draw, width, &format!("{name}, seed {seed}"));
        }
        assert!(checks > 1000, "{name} had only {checks} checks");
    }
}

#[test]
fn mixtures_have_the_same_solutions_on_both_engines() {
    for seed in seeds(400) {
        let mut draw = Draw::mixture(seed);
        if seed % 2 == 0 {
            draw.model = draw.model.apply(simplify::all).unwrap();
        }
        check(&mut draw, 5, &format!("seed {seed}"));
    }
}

#[test]
fn mixtures_have_the_same_optima_on_both_engines() {
    for seed in seeds(400) {
        let mut draw = Draw::mixture(seed);
        let cost = draw.sum(6);
        let cost = draw.model.define(cost);
        let all = solutions(&draw.model);
        draw.model.minimize(cost);
        let mut solver =
            Solver::with_parameters(draw.model, &settings()[seed as usize % 4]).unwrap();
        solver.check_against(&all);
        // The second search starts with all that the first has learned, but without its bound.
        for goal in [label(&draw.vars), succeed()] {
            let summary = solver.solve(&goal, &Options::new(), |_| {});
            assert!(
                matches!(summary.status, Status::Optimal | Status::Unsatisfiable),
                "seed {seed}"
            );
            assert_eq!(
                summary.solution.map(|best| best[cost]),
                all.iter().map(|each| each[cost]).min(),
                "seed {seed}"
            );
        }
    }
}

/// `x ≤ y`, with the reason left out.
struct Careless(IntVar, IntVar);

impl Propagator for Careless {
    fn propagate(&mut self, state: &mut State) -> Outcome {
        state.infer(self.1.at_least(state.min(self.0)), [])
    }
}

#[test]
#[should_panic = "Careless`, a reason cuts off a known solution"]
fn the_checking_mode_catches_a_wrong_reason() {
    let mut model = Model::new();
    let vars = model.int_vars(2, 0..=3);
    let mut ordered = solutions(&model);
    ordered.retain(|each| each[vars[0]] <= each[vars[1]]);
    let mut solver = Solver::new(model).unwrap();
    let (x, y) = (solver.var(vars[0]), solver.var(vars[1]));
    solver.post([x], Careless(x, y));
    solver.check_against(&ordered);
    solver.solve(&succeed(), &Options::new(), |_| {});
}
