//! Bounds that rise again and again. A stall shows in the count of propagations, or as a missing answer.

use fastrand::Rng;
use microcp::model::{
    Condition, Expr, Model, Var, cumulative, disjunctive, element, max, min, sum,
};
use microcp::search::{Options, Status, Summary, succeed};
use microcp_learn::Solver;

use crate::draw::{seeds, solutions};

const WIDE: i64 = 1 << 40;

/// The learning engine alone, which must answer within so many propagations.
fn solve(model: Model, propagations: u64) -> Summary {
    let options = Options::new().failure_limit(20_000);
    let options = if model.objective().is_some() { options } else { options.solution_limit(1) };
    let summary = Solver::new(model).unwrap().solve(&succeed(), &options, |_| {});
    let statistics = summary.statistics;
    assert!(statistics.events.propagations() < propagations, "{statistics:?}");
    summary
}

#[test]
fn every_kind_of_cycle_is_refuted_at_the_root_and_under_a_choice() {
    let cycles: [fn(&[Var]) -> Condition; 8] = [
        |x| (x[0] + x[3]).le(x[1]) & (x[1] + x[4]).lt(x[0]),
        |x| (x[0] * 3).lt(x[1] * 7) & (x[1] * 7).le(x[0] * 3),
        |x| (x[0] * 2 + x[3] * 4).lt(x[1] * 2) & (x[1] * 2).lt(x[0] * 2 + x[3] * 4 + 2),
        |x| min([x[0], x[1]]).lt(x[2]) & x[2].le(x[0]) & x[2].le(x[1]),
        |x| max([x[0], x[1]]).gt(x[2]) & x[2].ge(x[0] + x[3]) & x[2].ge(x[1]),
        |x| element([x[0], x[1]], x[3] % 2).lt(x[2]) & x[2].le(x[0]) & x[2].le(x[1]),
        |x| (x[0] - x[1]).abs().lt(x[3]) & (x[0] + x[3] + x[4]).le(x[1]),
        |x| (x[0] + x[3]).eq(x[1]) & (x[1] + x[4]).eq(x[2]) & x[2].lt(x[0]),
    ];
    for (number, cycle) in cycles.into_iter().enumerate() {
        for is_chosen in [false, true] {
            let mut model = Model::new();
            let mut draw = || [model.int_vars(3, 0..=WIDE), model.int_vars(2, 0..=9)].concat();
            let (x, y) = (draw(), draw());
            model.add(if is_chosen { cycle(&x) | cycle(&y) } else { cycle(&x) });
            let status = solve(model, 200_000).status;
            assert_eq!(status, Status::Unsatisfiable, "cycle {number}, {is_chosen}");
        }
    }
}

#[test]
fn a_cycle_that_ends_leaps_to_its_end() {
    let mut model = Model::new();
    let (x, y) = (model.int_var(0..=WIDE), model.int_var(0..=WIDE));
    model.add(min([Expr::from(x), Expr::from(WIDE / 2)]).lt(y) & y.le(x));
    model.minimize(x);
    assert_eq!(solve(model, 10_000).solution.unwrap()[x], WIDE / 2 + 1);
}

#[test]
fn a_chain_is_propagated_in_one_pass_in_any_order() {
    for (has_durations, is_shuffled) in [(false, false), (false, true), (true, false), (true, true)]
    {
        let (mut model, count) = (Model::new(), 20_000);
        let x = model.int_vars(count, 0..=10 * count as i64);
        let mut links = Vec::from_iter(x.windows(2));
        if is_shuffled {
            Rng::with_seed(1).shuffle(&mut links);
        }
        for link in links {
            let duration = if has_durations { model.int_var(1..=9).into() } else { Expr::from(1) };
            model.add((link[0] + duration).le(link[1]));
        }
        model.minimize(x[count - 1]);
        let summary = solve(model, 50 * count as u64);
        assert_eq!(summary.solution.unwrap()[x[count - 1]], count as i64 - 1);
    }
}

#[test]
fn a_dive_that_moves_every_bound_at_every_step_ends() {
    let (mut model, count) = (Model::new(), 3000);
    let (z, x) = (model.int_vars(count, -1..=0), model.int_vars(count, 0..=4 * count as i64));
    model.add((sum(&z) + count as i64).le(x[0]));
    x.windows(2).for_each(|pair| model.add(pair[0].lt(pair[1])));
    assert_eq!(solve(model, 10_000).status, Status::Satisfied);
}

#[test]
fn unbounded_variables_are_tried_near_zero() {
    let mut model = Model::new();
    let x = model.int_vars(2, -(1 << 30)..=1 << 30);
    model.add((x[0] * x[0]).eq(x[1] * x[1] + 7));
    assert_eq!(solve(model, 100_000).solution.unwrap()[x[0]].abs(), 4);
}

/// The domains are wide enough for bounds to creep, and the checking mode holds each leap against every solution.
#[test]
fn no_leap_loses_a_solution() {
    for seed in seeds(300) {
        let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
        let (x, y) = (model.int_var(0..=700), model.int_var(0..=700));
        let (slack, choice) = (model.int_var(0..=2), model.bool_var());
        let (a, b) = if rng.bool() { (1, 1) } else { (rng.i64(1..5), rng.i64(1..5)) };
        let capped =
            if rng.bool() { min([Expr::from(x), rng.i64(600..720).into()]) } else { x.into() };
        // One slope is a little off at times, so that the cycle converges or runs away.
        let (scale, tilt) = if rng.u8(..3) == 0 { (200, rng.i64(-1..=1)) } else { (1, 0) };
        model
            .add((capped * (a * scale + tilt) + slack * scale + rng.i64(0..3)).le(y * (b * scale)));
        let back = |gap: i64| (y * b + gap).le(x * a);
        model.add(choice.implies(back(rng.i64(-2..2))) & (!choice).implies(back(rng.i64(-2..2))));
        let cost = model.define(x - slack);
        let all = solutions(&model);
        let best = all.iter().map(|each| each[cost]).min();
        model.minimize(cost);
        let mut solver = Solver::new(model).unwrap();
        solver.check_against(&all);
        let summary = solver.solve(&succeed(), &Options::new(), |_| {});
        assert_eq!(summary.solution.map(|each| each[cost]), best, "seed {seed}");
    }
}

#[test]
fn a_cycle_through_a_machine_is_refuted() {
    for is_resource in [false, true] {
        let mut model = Model::new();
        let (starts, lengths) = (model.int_vars(4, 0..=WIDE), model.int_vars(4, 1..=9));
        model.add(match is_resource {
            true => cumulative(&starts, &lengths, [2; 4], 3),
            false => disjunctive(&starts, &lengths),
        });
        for (count, start) in starts.iter().enumerate() {
            starts[..count].iter().for_each(|other| model.add((start - other).abs().le(2)));
        }
        assert_eq!(solve(model, 1_000_000).status, Status::Unsatisfiable);
    }
}
