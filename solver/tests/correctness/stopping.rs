//! A stop cuts short even one run of one propagator, and loses nothing.

use std::time::{Duration, Instant};

use microcp::fd::{BoolVar, IntVar};
use microcp::kernel::{Engine, Fail, Outcome, Priority, Stop};
use microcp::model::{Model, custom};
use microcp::propagators as post;
use microcp::search::{Goal, Options, Solver, Status, dynamic, succeed, try_all_where};

const BILLION: i64 = 1_000_000_000;

/// Posts a constraint of some size whose first run takes more than linear time, and returns its variables.
type Case = fn(&mut Engine, i64) -> Result<Vec<IntVar>, Fail>;

fn vars(cp: &mut Engine, n: i64, bounds: impl Fn(i64) -> (i64, i64)) -> Result<Vec<IntVar>, Fail> {
    (0..n).map(bounds).map(|(min, max)| IntVar::new(cp, min..=max)).collect()
}

fn scattered(n: i64) -> Vec<(i64, i64)> {
    (0..n).map(|i| (i * 1000, i * 1000)).collect()
}

/// Each has a size at which that run takes far more than 50 ms.
const CASES: [(&str, i64, Case); 10] = [
    ("knapsack", 5_000_000, |cp, n| {
        let (x, items) = (
            vars(cp, 1, |_| (-9 * n, 0))?,
            [n, 2 * n, 4 * n].map(|weight| (weight, BoolVar::new(cp))),
        );
        post::knapsack(cp, &items, -x[0]).map(|()| x)
    }),
    ("all_different, many values", 10_000, |cp, n| {
        let x = vars(cp, n, |i| (0, i))?;
        post::all_different(cp, &x).map(|()| x)
    }),
    ("all_different, a long path", 2_000_000, |cp, n| {
        let x = vars(cp, n, |i| (i, i + 1))?;
        post::all_different(cp, &x).map(|()| x)
    }),
    ("cardinality", 40_000, |cp, n| {
        let x = vars(cp, n, |_| (0, BILLION))?;
        let counts: Vec<_> = (0..n / 10).map(|i| (i * 1000, IntVar::constant(10))).collect();
        post::cardinality(cp, &x, &counts).map(|()| x)
    }),
    ("circuit", 1_500_000, |cp, n| {
        let x = vars(cp, n, |i| ((i + 1) % n, (i + 2) % n + i64::from(i == n - 2) * (n - 1)))?;
        post::circuit(cp, &x).map(|()| x)
    }),
    ("cumulative", 50_000, |cp, n| {
        let x = vars(cp, n, |i| (i, i + 1))?;
        let [durations, demands] = [n, 1].map(|c| vec![IntVar::constant(c); n as usize]);
        post::cumulative(cp, &x, &durations, &demands, IntVar::constant(n - 1)).map(|()| x)
    }),
    ("disjunctive", 400_000, |cp, n| {
        let (x, durations) = (vars(cp, n, |_| (0, 9 * n))?, vars(cp, n, |_| (1, 2))?);
        post::disjunctive(cp, &x, &durations).map(|()| x)
    }),
    // In the next three, one run makes very many holes.
    ("equal", 1_000_000, |cp, n| {
        let x = vars(cp, 2, |_| (-BILLION, BILLION))?;
        x[0].restrict(cp, scattered(n))?;
        post::equal(cp, -x[1], x[0], 0).map(|()| x)
    }),
    ("element", 1_000_000, |cp, n| {
        let x = vars(cp, 2, |_| (-BILLION, BILLION))?;
        let array: Vec<_> = scattered(n).iter().map(|run| run.0).collect();
        post::element_of_constants(cp, &array, x[0], -x[1])?;
        x[0].restrict(cp, (0..n / 2).map(|half| (2 * half, 2 * half))).map(|()| x)
    }),
    ("member", 1_000_000, |cp, n| {
        let (x, condition) = (vars(cp, 1, |_| (-BILLION, BILLION))?, BoolVar::new(cp));
        post::member_if(cp, condition, -x[0], &scattered(n))?;
        condition.set(cp, true).map(|()| x)
    }),
];

/// Makes a kernel whose loop requests a stop just before its first closure runs.
fn stopping_at_once<T>(cp: &mut Engine, post: impl FnOnce(&mut Engine) -> T) -> T {
    let mut stop = Some(Stop::new());
    cp.stop_on(stop.clone().unwrap());
    let kernel = cp.kernel(Priority::LOW, move |cp, kernel| {
        while let Some(closure) = cp.next_scheduled(kernel) {
            stop.take().inspect(Stop::request);
            cp.run(closure)?;
        }
        Ok(())
    });
    cp.within(kernel, post)
}

#[test]
fn an_interrupted_propagator_goes_on_to_the_same_fixpoint() {
    let domains = |cp: &mut Engine, x: Vec<IntVar>| {
        let outcome = cp.propagate();
        outcome.map(|()| x.iter().map(|x| (x.bounds(cp), x.size(cp))).collect::<Vec<_>>())
    };
    for (name, _, case) in CASES {
        let (plain, stopped) = (&mut Engine::new(), &mut Engine::new());
        let (x, y) =
            (case(plain, 300).unwrap(), stopping_at_once(stopped, |cp| case(cp, 300)).unwrap());
        assert_eq!((stopped.propagate(), stopped.has_failed()), (Err(Fail), false), "{name}");
        stopped.stop_on(Stop::new());
        assert_eq!(domains(stopped, y), domains(plain, x), "{name}");
    }
}

#[test]
fn a_closure_that_yields_has_not_failed_and_runs_again() {
    for is_nested in [false, true] {
        let (cp, stop) = (&mut Engine::new(), Stop::new());
        cp.stop_on(stop.clone());
        let (starts, ends) = (cp.cell(0), cp.cell(0));
        let post = |cp: &mut Engine| {
            let closure = cp.idempotent_closure(Priority::LOW, move |cp| {
                cp.add(starts, 1);
                stop.request();
                cp.yield_if_stopped().map(|()| cp.set(ends, 1))
            });
            cp.schedule(closure);
            Ok(())
        };
        match is_nested {
            true => microcp::groups::group(cp, Priority::LOW, post).unwrap(),
            false => post(cp).unwrap(),
        }
        let state =
            |cp: &mut Engine| (cp.propagate(), cp.has_failed(), cp.get(starts), cp.get(ends));
        assert_eq!(state(cp), (Err(Fail), false, 1, 0));
        cp.stop_on(Stop::new());
        assert_eq!(state(cp), (Ok(()), false, 2, 1));
        let failing = cp.closure(Priority::LOW, |_| Err(Fail));
        cp.schedule(failing);
        assert_eq!(state(cp), (Err(Fail), true, 2, 1));
    }
}

#[test]
fn what_cannot_run_again_does_not_yield() {
    let (cp, stop) = (&mut Engine::new(), Stop::new());
    cp.stop_on(stop.clone());
    let (list, ends) = (cp.value_list(), cp.cell(0));
    let body = move |cp: &mut Engine| -> Outcome {
        stop.request();
        cp.yield_if_stopped()?;
        cp.add(ends, 1);
        Ok(())
    };
    let (daemon, outside) = (cp.closure(Priority::ALWAYS, body.clone()), body.clone());
    let on_value = cp.value_closure(move |cp, _| body(cp));
    cp.subscribe_to_values(list, on_value);
    cp.notify_value(list, 0);
    let _ = cp.propagate();
    cp.schedule(daemon);
    let _ = cp.enforce(|_| Err(Fail));
    assert_eq!((outside(cp), cp.get(ends)), (Ok(()), 3));
}

#[test]
fn a_time_limit_ends_a_goal_that_never_propagates() {
    fn endless() -> Goal {
        dynamic(|_| endless())
    }
    let mut model = Model::new();
    let x = model.int_var(0..=BILLION * BILLION);
    let mut solver = Solver::new(model).unwrap();
    for goal in [endless(), try_all_where(x, |_, _| false)] {
        let options = Options::new().time_limit(Duration::from_millis(10));
        assert_eq!(solver.solve(&goal, &options, |_| {}).status, Status::Unknown);
    }
}

#[test]
#[ignore = "reads the clock, so it needs a release build and a quiet machine: make test-long runs it"]
fn a_time_limit_is_met_within_50_ms() {
    for (name, size, case) in CASES {
        for limit in [10, 100].map(Duration::from_millis) {
            let lateness = || {
                let mut model = Model::new();
                model.add(custom(name, [0; 0], move |cp, _| case(cp, size).map(drop)));
                let (mut solver, start) = (Solver::new(model).unwrap(), Instant::now());
                let summary = solver.solve(&succeed(), &Options::new().time_limit(limit), |_| {});
                assert_eq!(summary.status, Status::Unknown, "{name} was too easy");
                start.elapsed() - limit
            };
            // Other tests run beside this one, so it gets a few tries.
            let late = (0..10).map(|_| lateness()).find(|late| late.as_millis() < 50);
            println!("{name}: {:?} after {limit:?}", late.expect(name));
        }
    }
}
