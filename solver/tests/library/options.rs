//! Limits, stopping, restarts, limited discrepancy and neighbourhoods.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use microcp::kernel::Stop;
use microcp::model::{Direction, Model, ObjectiveValue, Var};
use microcp::search::{
    Controller, Decision, Options, Restarts, Solver, Status, Summary, dynamic, fail, label, once,
    sequence, succeed,
};

use crate::problems::{
    golomb, knapsack, objective, pigeons, queens, random_goal, solutions, sorted,
};

fn search((model, x): (Model, Vec<Var>), options: &Options) -> (Vec<Vec<i64>>, Summary) {
    solutions(&mut Solver::new(model).unwrap(), &label(&x), options, &x)
}

fn endless() -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = pigeons(&mut model, 20);
    (model, x)
}

fn discrepancy() -> Options {
    Options::new().controller(Controller::LimitedDiscrepancy)
}

#[test]
fn a_solution_limit_gives_the_first_solutions() {
    let (all, _) = search(queens(8), &Options::new());
    for (limit, status) in [
        (0, Status::Unknown),
        (1, Status::Satisfied),
        (5, Status::Satisfied),
        (93, Status::AllSolutions),
    ] {
        let (found, summary) = search(queens(8), &Options::new().solution_limit(limit));
        assert_eq!((&found[..], summary.status), (&all[..92.min(limit as usize)], status));
    }
}

#[test]
fn a_failure_limit_is_exact_under_every_controller() {
    for options in [Options::new(), discrepancy(), Options::new().restarts(Restarts::Luby(3))] {
        let (_, summary) = search(endless(), &options.failure_limit(100));
        assert_eq!((summary.status, summary.statistics.failures), (Status::Unknown, 100));
    }
    let mut model = Model::new();
    let generate_and_test = sequence([label(model.bool_vars(60)), fail()]);
    let summary = Solver::new(model).unwrap().solve(
        &generate_and_test,
        &Options::new().failure_limit(9),
        |_| {},
    );
    assert_eq!((summary.status, summary.statistics.failures), (Status::Unknown, 9));
}

#[test]
fn a_time_limit_ends_the_search_and_keeps_the_best_solution() {
    for time in [Duration::ZERO, Duration::from_millis(10)] {
        assert_eq!(search(endless(), &Options::new().time_limit(time)).1.status, Status::Unknown);
    }
    assert_eq!(search(queens(6), &Options::new().time_limit(Duration::MAX)).0.len(), 4);

    let (model, marks) = golomb(16);
    let (mut solver, mut time) = (Solver::new(model).unwrap(), Duration::from_millis(10));
    loop {
        let (found, summary) =
            solutions(&mut solver, &label(&marks), &Options::new().time_limit(time), &marks);
        if let Some(best) = found.last() {
            assert_eq!((summary.status, objective(&summary)), (Status::Satisfied, Some(best[15])));
            return;
        }
        time *= 2;
    }
}

#[test]
fn another_thread_stops_a_search_and_the_solver_can_search_again() {
    let (model, x) = endless();
    let (mut solver, stop) = (Solver::new(model).unwrap(), Stop::new());
    let (started, has_started) = mpsc::channel();
    let _first_failure = solver.informers().failed.once(move |_| started.send(()).unwrap());
    let options = Options::new().stop_on(stop.clone());
    let stopper = std::thread::spawn(move || has_started.recv().map(|()| stop.request()));
    assert_eq!(solver.solve(&label(&x), &options, |_| {}).status, Status::Unknown);
    stopper.join().unwrap().unwrap();
    assert!(x.iter().all(|&x| solver.size(x) == 20));
    let again = solver.solve(&label(&x), &Options::new().failure_limit(7), |_| {});
    assert_eq!(again.statistics.failures, 7);
}

#[test]
fn each_solution_improves_on_the_last_in_the_objectives_direction() {
    let (model, taken, best) = knapsack();
    for ((model, x), best) in [(golomb(7), 25), ((model, taken), best)] {
        let (mut solver, mut values) = (Solver::new(model).unwrap(), Vec::new());
        // A second search starts afresh, without the bound of the first.
        for _ in 0..2 {
            values.clear();
            let summary =
                solver.solve(&label(&x), &Options::new(), |s| values.push(s.objective().unwrap()));
            assert!(values.len() > 1 && values.is_sorted_by(|a, b| a < b));
            assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(best)));
        }
    }
    let [cheap, rich] =
        [Direction::Minimize, Direction::Maximize].map(|d| move |v| ObjectiveValue::new(d, v));
    assert!(cheap(1) > cheap(2) && rich(2) > rich(1) && cheap(1).partial_cmp(&rich(1)).is_none());
}

#[test]
fn restarts_follow_their_schedule() {
    for (restarts, expected) in [
        (Restarts::Luby(10), vec![10, 10, 20, 10, 10, 20, 40, 10]),
        (Restarts::Geometric(10, 2.0), vec![10, 20, 40]),
        (Restarts::Linear(10), vec![10, 20, 30, 40]),
    ] {
        let (model, x) = endless();
        let mut solver = Solver::new(model).unwrap();
        let runs = Arc::new(Mutex::new(Vec::<u64>::new()));
        let (on_start, on_failure) = (runs.clone(), runs.clone());
        let _counting = solver
            .informers()
            .failed
            .whenever(move |_| *on_failure.lock().unwrap().last_mut().unwrap() += 1);
        let goal = dynamic(move |_| {
            on_start.lock().unwrap().push(0);
            label(&x)
        });
        let options = Options::new().restarts(restarts).failure_limit(expected.iter().sum());
        let summary = solver.solve(&goal, &options, |_| {});
        assert_eq!(*runs.lock().unwrap(), expected);
        assert_eq!(summary.statistics.restarts, expected.len() as u64 - 1);
    }
}

#[test]
fn restarts_of_a_random_goal_lose_and_repeat_nothing() {
    let (all, _) = search(queens(8), &Options::new());
    for restarts in [
        Restarts::Luby(0),
        Restarts::Luby(1),
        Restarts::Geometric(1, 1.3),
        Restarts::Geometric(0, 2.0),
        Restarts::Linear(0),
        Restarts::Linear(2),
    ] {
        let run = |(model, x): (Model, Vec<Var>)| {
            let options = Options::new().restarts(restarts);
            solutions(&mut Solver::new(model).unwrap(), &random_goal(&x, 5), &options, &x)
        };
        assert_eq!(sorted(run(queens(8)).0), all);
        assert_eq!(run(queens(3)).1.status, Status::Unsatisfiable);
        let (_, summary) = run(golomb(5));
        assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(11)));
    }
}

#[test]
fn limited_discrepancy_goes_by_the_number_of_right_branches() {
    let mut model = Model::new();
    let x = model.bool_vars(4);
    let (found, summary) = search((model, x), &discrepancy());
    assert!(found.iter().map(|bits| bits.iter().sum::<i64>()).is_sorted());
    assert_eq!((found.len(), summary.status), (16, Status::AllSolutions));

    for options in [discrepancy(), discrepancy().restarts(Restarts::Luby(1))] {
        assert_eq!(sorted(search(queens(7), &options).0), search(queens(7), &Options::new()).0);
        assert_eq!(search(queens(3), &options).1.status, Status::Unsatisfiable);
        let (_, summary) = search(golomb(6), &options);
        assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(17)));
    }
}

#[test]
fn once_has_the_same_first_way_under_limited_discrepancy() {
    let (model, rows) = queens(8);
    let goal = sequence([label(&rows[..1]), once(label(&rows))]);
    let mut solver = Solver::new(model).unwrap();
    let (depth_first, _) = solutions(&mut solver, &goal, &Options::new(), &rows);
    assert_eq!(depth_first.len(), 8);
    assert_eq!(sorted(solutions(&mut solver, &goal, &discrepancy(), &rows).0), depth_first);
}

#[test]
fn neighbourhoods_keep_their_fragment_and_improve() {
    let (model, taken, best) = knapsack();
    let x = taken.clone();
    let rounds = Arc::new(Mutex::new(Vec::new()));
    let log = rounds.clone();
    let options = Options::new().neighbourhoods(30, 1000, move |round, best| {
        log.lock().unwrap().push(best.values(&x));
        let kept = x.iter().cycle().skip(round as usize * 5).take(6);
        kept.map(|&x| Decision::equal(x, best[x])).collect()
    });
    let (found, summary) = search((model, taken), &options);
    let rounds = rounds.lock().unwrap();
    assert_eq!((rounds.len(), &rounds[0], summary.status), (30, &found[0], Status::Satisfied));
    for (round, pair) in rounds.windows(2).enumerate() {
        assert!((0..6).map(|k| (round * 5 + k) % 12).all(|i| pair[0][i] == pair[1][i]));
    }
    assert!((best * 9 / 10..=best).contains(&objective(&summary).unwrap()));
}

#[test]
fn neighbourhoods_claim_an_optimum_only_with_a_proof() {
    let everything = |failures| Options::new().neighbourhoods(3, failures, |_, _| Vec::new());
    let (_, summary) = search(golomb(7), &everything(u64::MAX));
    assert_eq!((summary.status, objective(&summary)), (Status::Optimal, Some(25)));
    assert_eq!(search(golomb(7), &everything(2)).1.status, Status::Satisfied);
    assert_eq!(search(queens(6), &everything(2)).0.len(), 4);

    // The bound alone fails at the root, whatever the fragment.
    let mut model = Model::new();
    let (x, free) = (model.int_var(0..=5), model.bool_var());
    model.minimize(x);
    let options =
        Options::new().neighbourhoods(u64::MAX, 9, move |_, _| vec![Decision::equal(free, 0)]);
    assert_eq!(
        Solver::new(model).unwrap().solve(&succeed(), &options, |_| {}).status,
        Status::Optimal
    );
}
