use microcp::model::{Model, Var};
use microcp::search::{BlackBox, Options, Restarts, Solver, Status, Summary, label};

use crate::problems::{golomb, knapsack, objective, pigeons, queens, solutions, sorted};

pub const ALL: [BlackBox; 4] =
    [BlackBox::FirstFail, BlackBox::WeightedDegree, BlackBox::Impact, BlackBox::Activity];

fn search(
    (model, vars): (Model, Vec<Var>),
    kind: BlackBox,
    seed: u64,
    options: &Options,
) -> (Vec<Vec<i64>>, Summary) {
    let mut solver = Solver::new(model).unwrap();
    let goal = kind.goal(&mut solver, &vars, seed);
    solutions(&mut solver, &goal, options, &vars)
}

fn with_and_without_restarts() -> [Options; 2] {
    [Options::new(), Options::new().restarts(Restarts::Geometric(2, 1.5))]
}

#[test]
fn each_finds_every_solution_once() {
    let (model, rows) = queens(8);
    let mut solver = Solver::new(model).unwrap();
    let (expected, _) = solutions(&mut solver, &label(&rows), &Options::new(), &rows);
    for kind in ALL {
        for options in with_and_without_restarts() {
            let (found, summary) = search(queens(8), kind, 1, &options);
            assert_eq!((sorted(found), summary.status), (expected.clone(), Status::AllSolutions));
            assert_eq!(search(queens(3), kind, 1, &options).1.status, Status::Unsatisfiable);
        }
    }
}

#[test]
fn each_proves_the_optimum() {
    for kind in ALL {
        for options in with_and_without_restarts() {
            let (model, taken, best) = knapsack();
            for (problem, best) in [(golomb(6), 17), ((model, taken), best)] {
                let (_, summary) = search(problem, kind, 2, &options);
                assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(best)));
            }
        }
    }
}

#[test]
fn the_seed_and_nothing_else_decides_the_search() {
    for kind in ALL {
        let run = |seed| {
            let (found, summary) = search(queens(8), kind, seed, &Options::new());
            (found, summary.statistics)
        };
        assert_eq!(run(7), run(7), "{kind:?}");
        assert!((0..4).any(|seed| run(seed) != run(7)), "{kind:?}");
    }
}

/// Many easy variables with small domains hide a small core that has no solution.
fn hidden_core() -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let mut vars = model.int_vars(40, 0..=2);
    vars.chunks(2).for_each(|pair| model.add(pair[0].ne(pair[1])));
    vars.extend(pigeons(&mut model, 5));
    (model, vars)
}

#[test]
fn those_that_learn_find_the_hard_part() {
    let options = Options::new().restarts(Restarts::Geometric(50, 1.5)).failure_limit(5000);
    for kind in ALL {
        let expected = match kind {
            BlackBox::FirstFail => Status::Unknown,
            _ => Status::Unsatisfiable,
        };
        assert_eq!(search(hidden_core(), kind, 3, &options).1.status, expected, "{kind:?}");
    }
}

#[test]
fn weighted_degree_learns_from_failures_and_not_only_from_degrees() {
    // Constraints that never fail give the easy variables by far the higher degree.
    let mut model = Model::new();
    let mut vars = model.int_vars(30, 0..=2);
    for j in 0..30 {
        (0..j).for_each(|i| model.add((vars[i] + vars[j]).ne(vars[(i + j) % 30] + 5)));
    }
    vars.extend(pigeons(&mut model, 5));
    let options = Options::new().restarts(Restarts::Geometric(50, 1.5)).failure_limit(20_000);
    let (_, summary) = search((model, vars), BlackBox::WeightedDegree, 0, &options);
    assert_eq!(summary.status, Status::Unsatisfiable);
}

#[test]
fn huge_domains_are_halved() {
    for kind in ALL {
        let mut model = Model::new();
        let x = model.int_var(-(1 << 59)..=1 << 59);
        model.add(x.abs().le(1 << 58));
        model.add(x.within([-7..=-7, 1 << 40..=1 << 41]));
        model.minimize(x);
        let options = Options::new().failure_limit(1000).solution_limit(1000);
        let (_, summary) = search((model, vec![x]), kind, 0, &options);
        assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(-7)), "{kind:?}");
    }
}

#[test]
fn no_variables_and_a_failed_model_are_no_trouble() {
    for kind in ALL {
        let (model, _) = queens(4);
        assert_eq!(search((model, Vec::new()), kind, 0, &Options::new()).0.len(), 2);
        let (mut model, rows) = queens(4);
        model.add(rows[0].gt(9));
        assert_eq!(search((model, rows), kind, 0, &Options::new()).1.status, Status::Unsatisfiable);
    }
}

#[test]
fn the_daemons_of_a_dropped_goal_retire() {
    let events_of_second_search = |kind: Option<BlackBox>| {
        let (model, rows) = queens(7);
        let mut solver = Solver::new(model).unwrap();
        drop(kind.map(|kind| kind.goal(&mut solver, &rows, 0)));
        let mut run = || solver.solve(&label(&rows), &Options::new(), |_| {}).statistics;
        let first = run();
        (run().events.closures - first.events.closures, first.choices)
    };
    let (with, choices) = events_of_second_search(Some(BlackBox::Impact));
    let (without, _) = events_of_second_search(None);
    // Backtracking to the root revives them, so each runs once for each value of the first queen.
    assert!(with - without <= 7 * 7 && choices > 7 * 7, "{with} against {without}");
}
