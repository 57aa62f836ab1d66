//! Each global constraint with wide domains, where an encoding is quadratic.

use fastrand::Rng;
use microcp::model::*;
use microcp::search::{Options, Status, label, succeed};
use microcp_learn::{Parameters, Solver};

use crate::draw::seeds;
use crate::reasons::settings;

/// Adds a constraint on some `n` variables, and returns those to branch on.
type Build = fn(&mut Model, i64) -> Vec<Var>;

const MODELS: &[(&str, Build)] = &[
    ("all_different", |model, n| on(model, n, n, |x| all_different(x))),
    ("all_different_except", |model, n| on(model, n, n, |x| all_different_except(x, [n / 2]))),
    ("circuit", |model, n| on(model, n, n, |x| circuit(x))),
    ("subcircuit", |model, n| {
        let next = on(model, n, n, |x| subcircuit(x));
        (0..).zip(&next).step_by(2).for_each(|(node, x)| model.add(x.ne(node)));
        next
    }),
    ("inverse", |model, n| {
        let g = model.int_vars(n as usize, 0..=n - 1);
        on(model, n, n, |f| inverse(f, g))
    }),
    ("cardinality", |model, n| {
        let counts = model.int_vars(n as usize / 3, 2..=n);
        on(model, n, n / 3 + 1, |x| cardinality(x, (1..).zip(counts)))
    }),
    ("packing", |model, n| {
        let loads = model.int_vars(n as usize / 3, 0..=20);
        [loads.clone(), on(model, n, n / 3, |x| packing(x, &sizes(n, 7, 9), loads))].concat()
    }),
    ("nvalue", |model, n| on(model, n, n, |x| nvalue(x, n / 2))),
    ("value_precede", |model, n| {
        let x = on(model, n, n, |x| value_precede(0..n, x));
        x.windows(2).for_each(|pair| model.add(pair[0].le(pair[1])));
        x
    }),
    ("element", |model, n| {
        let (entries, indices) =
            (model.int_vars(n as usize, 0..=n), model.int_vars(n as usize / 4, 0..=n - 1));
        (0..)
            .zip(&indices)
            .for_each(|(value, index)| model.add(element(&entries, index).eq(value)));
        [indices, entries].concat()
    }),
    ("lookup", |model, n| {
        let (prices, indices) = (sizes(10 * n, 7919, 1009), model.int_vars(10, 0..=10 * n - 1));
        indices
            .windows(2)
            .for_each(|pair| model.add(element(&prices, pair[0]).lt(element(&prices, pair[1]))));
        indices
    }),
    ("table", |model, n| {
        let rows = (0..5 * n).map(|row| [row % 50, row * row % 47, row * 7 % 53]);
        let (rows, x) = (Tuples::new(3, rows).unwrap(), model.int_vars(n as usize + 1, 0..=60));
        x.windows(3).step_by(2).for_each(|three| model.add(table(three, &rows)));
        x
    }),
    ("regular", |model, n| {
        let moves = (0..100).flat_map(|state| {
            (0..6).map(move |a| (state, a, (state * 7 + (a * a * 13) as usize) % 101))
        });
        on(model, n, 6, |x| regular(x, &Automaton::new(1, moves, 0..25)))
    }),
    ("cumulative", |model, n| {
        on(model, n, 10 * n, |x| cumulative(x, sizes(n, 7, 9), sizes(n, 3, 5), 7))
    }),
    ("elastic cumulative", |model, n| {
        let [durations, demands] = [(); 2].map(|()| model.int_vars(n as usize, 1..=4));
        let capacity = model.int_var(0..=7);
        durations.iter().zip(&demands).for_each(|(&a, &b)| model.add((a + b).ge(5)));
        [
            durations.clone(),
            demands.clone(),
            on(model, n, 5 * n, |x| cumulative(x, durations, demands, capacity)),
        ]
        .concat()
    }),
    ("disjunctive", |model, n| on(model, n, 6 * n, |x| disjunctive(x, sizes(n, 7, 9)))),
    ("instant disjunctive", |model, n| {
        on(model, n, 6 * n, |x| disjunctive(x, sizes(n, 7, 9).iter().map(|length| length - 1)))
    }),
    ("diffn", |model, n| {
        let (x, y) = (model.int_vars(n as usize, 0..=2 * n), model.int_vars(n as usize, 0..=7));
        model.add(diffn(&x, &y, sizes(n, 3, 5), sizes(n, 7, 4)));
        [x, y].concat()
    }),
    ("turning diffn", |model, n| {
        let side = 5 * n.isqrt();
        let [x, y] = [(); 2].map(|()| model.int_vars(n as usize, 0..=side));
        let [widths, heights] = [(); 2].map(|()| model.int_vars(n as usize, 1..=4));
        widths.iter().zip(&heights).for_each(|(&a, &b)| model.add((a + b).eq(5)));
        model.add(diffn_nonstrict(&x, &y, widths, heights));
        [x, y].concat()
    }),
];

fn on(
    model: &mut Model,
    n: i64,
    values: i64,
    state: impl FnOnce(&[Var]) -> Constraint,
) -> Vec<Var> {
    let x = model.int_vars(n as usize, 0..=values - 1);
    model.add(state(&x));
    x
}

/// Numbers from 1 to `most`.
fn sizes(n: i64, stride: i64, most: i64) -> Vec<i64> {
    (1..=n).map(|i| 1 + i * stride % most).collect()
}

/// At this size, moving every variable after each decision would take 12.5 million inferences.
#[test]
fn a_first_solution_takes_few_failures_and_far_fewer_inferences_than_pairs() {
    let mut stalled = Vec::new();
    for (name, build) in MODELS {
        let mut model = Model::new();
        let vars = build(&mut model, 5000);
        let mut solver = Solver::new(model).unwrap();
        let summary =
            solver.solve(&label(&vars), &Options::first_solution().failure_limit(20), |_| {});
        let inferences: u64 = solver.propagator_statistics().values().map(|it| it.inferences).sum();
        if summary.solution.is_none() || !(1..1_000_000).contains(&inferences) {
            stalled.push((name, summary.status, inferences));
        }
    }
    assert_eq!(stalled, []);
}

/// Deep searches put off inferences and explain long jumps, which models small enough for brute force seldom do.
#[test]
fn no_reason_on_bounds_cuts_off_a_solution_that_the_encoding_finds() {
    for ((name, build), seed) in
        MODELS.iter().flat_map(|model| seeds(1).map(move |seed| (model, seed)))
    {
        let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
        let vars = build(&mut model, 12);
        let cost = model.minimize(sum(vars.iter().map(|x| x * rng.i64(-4..10))));
        let (options, mut known) = (Options::new().failure_limit(400), Vec::new());
        let encoded = Solver::new(model.clone())
            .unwrap()
            .solve(&succeed(), &options, |it| known.push(it.clone()));
        let best = known.last().map(|it| it[cost]);
        for parameters in &settings()[1..] {
            let mut solver = Solver::with_parameters(model.clone(), parameters).unwrap();
            solver.check_against(&known[known.len().saturating_sub(5)..]);
            let summary = solver.solve(&label(&vars), &options, |_| {});
            let found = summary.solution.map(|it| it[cost]);
            assert!(solver.checks() > 0, "{name}");
            assert!(summary.status != Status::Optimal || found <= best, "{name}, seed {seed}");
            assert!(
                encoded.status != Status::Optimal || found.is_none() || found >= best,
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_machine_of_any_size_sees_overload_and_edges() {
    for (n, is_resource) in [(100, false), (301, false), (301, true), (3000, false)] {
        let (mut model, durations) = (Model::new(), sizes(n, 7, 9));
        let total: i64 = durations.iter().sum();
        let starts = model.int_vars(n as usize, 0..=2 * total);
        let ends = starts.iter().zip(&durations).map(|(start, duration)| start + *duration);
        // The first task does not fit in with the rest, and so follows them all.
        ends.skip(1).for_each(|end| model.add(end.le(total - 1)));
        let demands = vec![2; n as usize];
        model.add(if is_resource {
            cumulative(&starts, &durations, demands, 3)
        } else {
            disjunctive(&starts, &durations)
        });
        let status = |latest: i64| {
            let mut model = model.clone();
            model.add(starts[0].le(latest));
            Solver::new(model)
                .unwrap()
                .solve(&label(&starts[1..]), &Options::first_solution().failure_limit(2), |_| {})
                .status
        };
        let statuses = [total - durations[0] - 2, total - durations[0] - 1, 2 * total].map(status);
        assert_eq!(
            statuses,
            [Status::Unsatisfiable, Status::Unsatisfiable, Status::Satisfied],
            "{n}"
        );
    }
}

/// Every node of the second ring leaves the tour for one reason, which is kept once.
#[test]
fn a_sparse_subcircuit_is_encoded_by_its_arcs() {
    let (mut model, half) = (Model::new(), 2000);
    let next = model.int_vars(2 * half as usize, 0..=2 * half - 1);
    for (node, x) in (0..).zip(&next) {
        let beside = [1, half - 1].map(|step| node / half * half + (node + step) % half);
        model.add(x.within(beside.into_iter().chain((node > 0).then_some(node)).map(|to| to..=to)));
    }
    model.add(subcircuit(&next));
    let mut solver = Solver::new(model).unwrap();
    assert!(
        solver
            .solve(&succeed(), &Options::first_solution().failure_limit(20), |_| {})
            .solution
            .is_some()
    );
    assert!(solver.propagator_statistics()["reachability"].inferences >= half as u64);
}

/// The same knapsack, with its numbers moved to where floating point is coarse.
#[test]
fn the_lp_bounds_a_knapsack_whatever_the_size_of_its_numbers() {
    let solve = |(weight, profit, shift): (i64, i64, i64), parameters: &Parameters| {
        let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
        let x = model.int_vars(60, shift..=shift + 2);
        let weights = Vec::from_iter((0..60).map(|_| rng.i64(100..10_000)));
        let load = x.iter().zip(&weights).map(|(x, w)| (x - shift) * (w * weight + w % weight));
        model.add(sum(load).le(weights.iter().sum::<i64>() * weight + weight - 1));
        let gain = |w: &i64| w / 100 + rng.i64(10..30);
        let gains = x
            .iter()
            .zip(weights.iter().map(gain))
            .map(|(x, p)| (x - shift) * (p * profit + p % profit));
        model.maximize(sum(gains));
        Solver::with_parameters(model, parameters)
            .unwrap()
            .solve(&succeed(), &Options::new().failure_limit(6000), |_| {})
            .status
    };
    let mut parameters = Parameters::default();
    for numbers in [(1, 1, 0), (1 << 24, 1, 0), (1 << 38, 1, 0), (1, 1 << 36, 0), (1, 1, 1 << 45)] {
        assert_eq!(solve(numbers, &parameters), Status::Optimal, "{numbers:?}");
    }
    parameters.set("lp", false).unwrap();
    assert_eq!(solve((1, 1, 0), &parameters), Status::Satisfied);
}
