//! Several threads find what one does.

use std::collections::HashSet;
use std::time::Duration;

use microcp::model::{Model, Var};
use microcp::search::{
    Controller, Decision, Goal, Options, Restarts, Solver, Status, Summary, dynamic, either,
    for_all, label, once, post, sequence, solve_in_parallel, succeed, try_all,
};

use crate::black_box;
use crate::problems::{
    golomb, knapsack, objective, pigeons, queens, random_goal, solutions, sorted,
};

type Problem = (Model, Vec<Var>);
type Make<'a> = &'a (dyn Fn(&mut Solver, &[Var], u64) -> Goal + Sync);

/// Each thread naps at its first failure, so that they interleave even on one busy core.
fn in_parallel(
    (model, x): &Problem,
    threads: usize,
    make: Make,
    options: &Options,
) -> (Vec<Vec<i64>>, Summary) {
    let goal = |solver: &mut Solver, thread: usize| {
        let nap = solver.informers().failed.once(|_| std::thread::sleep(Duration::from_millis(5)));
        let goal = make(solver, x, thread as u64);
        dynamic(move |_| {
            let _lives_with_the_goal = &nap;
            goal.clone()
        })
    };
    let mut found = Vec::new();
    let summary =
        solve_in_parallel(model.clone(), threads, goal, options, |s| found.push(s.values(x)));
    (found, summary.unwrap())
}

fn alone((model, x): &Problem, make: Make) -> (Vec<Vec<i64>>, Summary) {
    let mut solver = Solver::new(model.clone()).unwrap();
    let goal = make(&mut solver, x, 0);
    solutions(&mut solver, &goal, &Options::new(), x)
}

/// Halves each domain in turn, by choices that carry no decision.
fn halving(x: Vec<Var>) -> Goal {
    dynamic(move |solver| {
        let Some(&var) = x.iter().find(|&&var| !solver.is_fixed(var)) else {
            return succeed();
        };
        let low = solver.var(var).at_most((solver.min(var) + solver.max(var)) / 2);
        let side = |truth| post(move |solver| low.set(solver.engine_mut(), truth));
        sequence([either(side(true), side(false)), halving(x.clone())])
    })
}

const LABEL: Make = &|_, x, _| label(x);
const RANDOM: Make = &|_, x, seed| random_goal(x, seed);
const DETERMINED: [Make; 3] = [LABEL, &|_, x, _| halving(x.to_vec()), &|_, x, _| {
    for_all(x.to_vec()).order_by(|solver, &x| solver.size(x)).run(|_, &x| try_all(x))
}];
const WITH_ONCE: [Make; 3] = [
    &|_, x, _| once(label(x)),
    &|_, x, _| sequence([label(&x[..2]), once(label(x))]),
    &|_, x, _| sequence([once(label(&x[..2])), label(&x[2..3]), once(label(&x[3..5])), label(x)]),
];

fn races() -> [Options; 2] {
    [
        Options::new().restarts(Restarts::Geometric(5, 2.0)),
        Options::new().controller(Controller::LimitedDiscrepancy),
    ]
}

#[test]
fn threads_share_out_exactly_the_tree_of_one() {
    let problem = queens(8);
    for make in DETERMINED.into_iter().chain(WITH_ONCE) {
        let (expected, one) = alone(&problem, make);
        for threads in [0, 1, 2, 5] {
            let (found, many) = in_parallel(&problem, threads, make, &Options::new());
            assert_eq!((sorted(found), many.status), (sorted(expected.clone()), one.status));
            let tree =
                |summary: &Summary| (summary.statistics.choices, summary.statistics.failures);
            assert_eq!(tree(&many), tree(&one));
        }
    }
}

#[test]
fn more_than_one_thread_finds_solutions() {
    let ((model, rows), mut finders) = (queens(9), HashSet::new());
    solve_in_parallel(
        model,
        3,
        |_, _| label(&rows),
        &Options::new(),
        |_| {
            finders.insert(std::thread::current().id());
            std::thread::sleep(Duration::from_millis(if finders.len() == 1 { 10 } else { 0 }));
        },
    )
    .unwrap();
    assert!(finders.len() > 1);
}

#[test]
fn random_and_learning_goals_find_each_solution_once() {
    let problem = queens(8);
    let (expected, _) = alone(&problem, LABEL);
    for options in [Options::new(), races()[0].clone()] {
        assert_eq!(sorted(in_parallel(&problem, 3, RANDOM, &options).0), expected);
        for kind in black_box::ALL {
            let (found, summary) =
                in_parallel(&problem, 3, &|s, x, seed| kind.goal(s, x, seed), &options);
            assert_eq!((sorted(found), summary.status), (expected.clone(), Status::AllSolutions));
        }
    }
    assert_eq!(sorted(in_parallel(&problem, 3, LABEL, &races()[1]).0), expected);
}

#[test]
fn threads_prove_the_same_optimum_by_improving_solutions() {
    let (model, taken, best) = knapsack();
    for (problem, best) in [(golomb(6), 17), ((model, taken), best)] {
        for make in DETERMINED.into_iter().chain([RANDOM]) {
            for options in races().into_iter().chain([Options::new()]) {
                let (found, summary) = in_parallel(&problem, 3, make, &options);
                assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(best)));
                assert!(best != 17 || found.is_sorted_by(|a, b| a[5] > b[5]));
            }
        }
    }
}

#[test]
fn threads_search_neighbourhoods_of_one_best_solution() {
    let problem = golomb(7);
    let second = problem.1[1];
    let options = Options::new().neighbourhoods(5, u64::MAX, move |round, _| {
        vec![Decision::equal(second, round as i64 + 1)]
    });
    let (found, summary) = in_parallel(&problem, 2, LABEL, &options);
    assert!(found.is_sorted_by(|a, b| a[6] > b[6]));
    assert_eq!(objective(&summary), Some(25));
}

#[test]
fn limits_and_refutations_hold_across_threads() {
    let mut model = Model::new();
    let x = pigeons(&mut model, 20);
    let endless = (model, x);
    for options in races().into_iter().chain([Options::new()]) {
        let (found, summary) =
            in_parallel(&queens(9), 4, LABEL, &options.clone().solution_limit(7));
        assert_eq!((found.len(), summary.status), (7, Status::Satisfied));
        assert_eq!(in_parallel(&queens(3), 4, LABEL, &options).1.status, Status::Unsatisfiable);
        for limited in
            [options.clone().failure_limit(50), options.time_limit(Duration::from_millis(20))]
        {
            assert_eq!(in_parallel(&endless, 4, LABEL, &limited).1.status, Status::Unknown);
        }
    }
}

#[test]
fn a_panic_in_one_thread_ends_them_all() {
    let mut model = Model::new();
    let x = pigeons(&mut model, 20);
    let endless = (model, x);
    for options in races().into_iter().chain([Options::new()]) {
        let make: Make = &|_, x, thread| {
            if thread == 1 { panic!("in a goal") } else { label(x) }
        };
        let run = std::panic::AssertUnwindSafe(|| in_parallel(&endless, 3, make, &options));
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
