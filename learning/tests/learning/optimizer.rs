//! The optimiser's whole workflow, against brute force.

use std::collections::HashSet;
use std::sync::Mutex;

use microcp::model::{Model, Var, element, sum};
use microcp::search::{Decision, Options, Solution, Status, label};
use microcp_learn::{Answer, Engines, Optimizer, Parameters};

use crate::draw::{Draw, seeds, solutions};
use crate::problems::{golomb, job_shop};

const ENGINES: [Engines; 3] = [Engines::Both, Engines::Learning, Engines::Propagation];

/// An optimiser of the model so far, in some way that the seed picks.
fn optimizer(draw: &mut Draw, seed: u64) -> Optimizer<'static> {
    let mut optimizer = Optimizer::new(draw.model.clone());
    let mut parameters = Parameters::default();
    parameters.set("large_model", if draw.rng.bool() { 0 } else { 1000 }).unwrap();
    parameters.set("unsolved_head_start", 0).unwrap();
    parameters.set("learning_head_start", 0).unwrap();
    parameters.set("most_listed_by_learning", draw.rng.u8(..6)).unwrap();
    optimizer.engines(ENGINES[seed as usize % 3]).threads(draw.rng.usize(1..5)).seed(seed);
    optimizer.deterministic(draw.rng.bool()).parameters(parameters);
    optimizer
}

fn solve(optimizer: &mut Optimizer) -> Answer {
    optimizer.solve(&Options::new(), |_, _| {}).unwrap()
}

/// Some bounds on variables, each as a variable and its greatest value.
fn limits(draw: &mut Draw) -> Vec<(Var, i64)> {
    let limit = |_| (draw.vars[draw.rng.usize(..draw.vars.len())], draw.rng.i64(-1..4));
    (0..3).map(limit).collect()
}

fn as_decisions(limits: &[(Var, i64)]) -> Vec<Decision> {
    limits.iter().map(|&(var, most)| Decision::at_most(var, most)).collect()
}

fn obeys(solution: &Solution, limits: &[(Var, i64)]) -> bool {
    limits.iter().all(|&(var, most)| solution[var] <= most)
}

#[test]
fn every_bound_is_on_the_right_side_of_the_optimum() {
    for seed in seeds(150) {
        let mut draw = Draw::mixture(seed);
        let profit = draw.sum(6);
        let profit = draw.model.define(profit);
        let best = solutions(&draw.model).iter().map(|each| each[profit]).max();
        draw.model.maximize(profit);
        let (mut optimizer, mut seen) = (optimizer(&mut draw, seed), Vec::new());
        let limit = Options::new().solution_limit(draw.rng.u64(1..4));
        let answer = optimizer.solve(&limit, |_, progress| seen.push(progress.clone())).unwrap();
        assert!(seen.iter().all(|it| it.objective <= best && best <= it.bound), "seed {seed}");
        assert!(answer.objective() <= best && best <= answer.bound, "seed {seed}");
        let is_met = answer.objective().is_some() && answer.objective() == answer.bound;
        assert_eq!(answer.status == Status::Optimal, is_met, "seed {seed}");
        assert_eq!(answer.status == Status::Unsatisfiable, best.is_none(), "seed {seed}");
    }
}

#[test]
fn assumptions_hints_and_changes_work_together() {
    let mut cores = 0;
    for seed in seeds(120) {
        let mut draw = Draw::mixture(seed);
        let (first, second) = (draw.sum(6), draw.sum(4));
        let costs = [draw.model.define(first), draw.model.define(second)];
        let mut all = solutions(&draw.model);
        let mut optimizer = optimizer(&mut draw, seed);
        let mut cost = optimizer.minimize(costs[0]);
        for round in 0..6 {
            let mut assumed = limits(&mut draw);
            match draw.rng.u8(..5) {
                0 => cost = optimizer.minimize(costs[round % 2]),
                1 => {
                    let (var, most) = assumed[0];
                    optimizer.add(var.le(most + 2));
                    all.retain(|each| each[var] <= most + 2);
                }
                2 => _ = optimizer.hint(assumed.clone()),
                _ => {}
            }
            assumed.truncate(draw.rng.usize(..6).saturating_sub(2));
            let answer = solve(optimizer.assume(as_decisions(&assumed)));
            let best = all.iter().filter(|it| obeys(it, &assumed)).map(|it| it[cost]).min();
            assert_eq!((answer.objective(), answer.bound), (best, best), "seed {seed}, {round}");
            if best.is_none() {
                assumed.retain(|&(var, most)| answer.core.contains(&Decision::at_most(var, most)));
                assert!(!all.iter().any(|each| obeys(each, &assumed)), "seed {seed}, {round}");
                cores += usize::from(!all.is_empty());
            }
        }
    }
    assert!(cores > 10, "{cores}");
}

#[test]
fn later_objectives_break_ties() {
    for seed in seeds(120) {
        let mut draw = Draw::mixture(seed);
        let [a, b, c] = [1, 2, 4].map(|terms| {
            let total = draw.sum(terms);
            draw.model.define(total)
        });
        let key = |each: &Solution| (each[a], -each[b], each[c]);
        let best = solutions(&draw.model).iter().map(key).min();
        let (mut optimizer, mut found) = (optimizer(&mut draw, seed), Vec::new());
        optimizer.minimize(a);
        optimizer.then_maximize(b);
        optimizer.then_minimize(c);
        let answer = optimizer.solve(&Options::new(), |each, _| found.push(key(each))).unwrap();
        assert!(found.is_sorted_by(|earlier, later| earlier > later), "seed {seed}");
        assert_eq!((answer.solution.as_ref().map(key), found.pop()), (best, best), "seed {seed}");
        assert_eq!(answer.status == Status::Optimal, best.is_some(), "seed {seed}");
    }
}

#[test]
fn each_solution_is_listed_once() {
    for seed in seeds(150) {
        let mut draw = Draw::mixture(seed);
        let (shown, mut assumed) = (draw.vars[..3].to_vec(), limits(&mut draw));
        assumed.truncate(draw.rng.usize(..2));
        let all = solutions(&draw.model).into_iter().filter(|each| obeys(each, &assumed));
        let expected = HashSet::<_>::from_iter(all.map(|each| each.values(&shown)));
        let (limit, mut found) = (draw.rng.usize(1..30), Vec::new());
        let options = Options::new().solution_limit(limit as u64);
        let answer = optimizer(&mut draw, seed)
            .assume(as_decisions(&assumed))
            .solve_all(&shown, &options, |each, _| found.push(each.values(&shown)))
            .unwrap();
        let distinct = HashSet::from_iter(found.iter().cloned());
        assert!(distinct.is_subset(&expected) && distinct.len() == found.len(), "seed {seed}");
        assert_eq!(found.len(), expected.len().min(limit), "seed {seed}");
        let is_complete = matches!(answer.status, Status::AllSolutions | Status::Unsatisfiable);
        assert!(limit == expected.len() || is_complete == (limit > expected.len()), "seed {seed}");
    }
}

#[test]
fn a_gap_stops_the_search_and_claims_no_optimum() {
    let (model, _) = golomb(11);
    let bounds = Mutex::new(Vec::new());
    let mut optimizer = Optimizer::new(model);
    optimizer.gap(0.7).on_bound(|progress| bounds.lock().unwrap().push(progress.bound));
    let mut gaps = Vec::new();
    let answer = optimizer.solve(&Options::new(), |_, progress| gaps.push(progress.gap())).unwrap();
    assert!(answer.status == Status::Satisfied && answer.gap() <= Some(0.7), "{answer:?}");
    assert!(gaps[..gaps.len() - 1].iter().all(|&gap| gap > Some(0.7)), "{gaps:?}");
    let bounds = bounds.lock().unwrap();
    assert!(bounds.is_sorted_by(|a, b| a < b) && bounds.last() == Some(&answer.bound));
}

#[test]
fn deterministic_threads_repeat_exactly_and_seeds_differ() {
    let (model, starts) = job_shop(7, 6, 1);
    let run = |threads, seed| {
        let mut optimizer = Optimizer::new(model.clone());
        optimizer.threads(threads).seed(seed).deterministic(true).advice(&label(&starts));
        let (mut parameters, mut found) = (Parameters::default(), Vec::new());
        parameters.set("round_work", 30_000).unwrap();
        let answer = optimizer.parameters(parameters).solve(&Options::new(), |each, progress| {
            found.push((each.values(&starts), progress.bound, progress.thread))
        });
        (answer.unwrap().statistics, found)
    };
    for threads in [1, 2, 5, 17] {
        assert_eq!(run(threads, 3), run(threads, 3), "{threads} threads");
    }
    assert_ne!(run(1, 3), run(1, 4));
}

#[test]
fn a_second_search_starts_from_the_first() {
    let (model, marks) = golomb(8);
    let mut optimizer = Optimizer::new(model);
    let first = solve(&mut optimizer);
    assert!(first.statistics.failures > 100 && first.objective() == Some(34));
    assert_eq!(solve(&mut optimizer).statistics.failures, 0);

    // The old solution is still the best, and the old bound proves it.
    let spare = optimizer.int_var(0..=100);
    optimizer.add(spare.gt(marks[3]));
    let again = solve(&mut optimizer);
    assert_eq!((again.status, again.objective()), (Status::Optimal, Some(34)));
    assert_eq!(again.statistics.failures, 0);

    // What is taken out of the model takes the bound with it.
    drop(optimizer.model_mut().take_constraints());
    assert_eq!(solve(&mut optimizer).objective(), Some(0));
}

#[test]
fn hints_add_up_on_every_engine() {
    for engines in ENGINES {
        let mut model = Model::new();
        let x = model.int_vars(3, 0..=9);
        model.add(sum(&x).eq(15));
        let mut optimizer = Optimizer::new(model);
        optimizer.engines(engines).hint([(x[0], 1), (x[1], 2)]).hint([(x[1], 8)]);
        assert_eq!(solve(&mut optimizer).solution.unwrap().values(&x), [1, 8, 6], "{engines:?}");
    }
}

#[test]
fn an_optimiser_can_move_to_another_thread() {
    let mut optimizer = Optimizer::new(golomb(6).0);
    solve(&mut optimizer);
    let answer = std::thread::spawn(move || solve(&mut optimizer)).join().unwrap();
    assert_eq!(answer.objective(), Some(17));
}

#[test]
fn the_engine_that_copies_arrays_is_left_out_where_they_are_too_large() {
    for (most_entries, has_tree) in [(1000, true), (10, false)] {
        let (mut model, marks) = golomb(8);
        model.add(element(0..100, marks[1]).ge(1));
        let (mut optimizer, mut parameters) = (Optimizer::new(model), Parameters::default());
        parameters.set("most_copied_entries", most_entries).unwrap();
        parameters.set("learning_head_start", 0).unwrap();
        let answer = solve(optimizer.parameters(parameters));
        assert_eq!(answer.workers.iter().any(|worker| worker.name == "tree"), has_tree);
    }
}
