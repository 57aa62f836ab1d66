//! Models too large for brute force, each built round a known solution.
//!
//! They take enough failures to reach forgetting, cores, the LP and shared nogoods. Every way to
//! search must prove the same optimum, and a limit on failures and propagations shows a stall.

use fastrand::Rng;
use microcp::model::{Expr, Model, Var, all_different, cumulative, element, max, sum};
use microcp::search::{Options, Status};
use microcp_learn::{Engines, Optimizer, Parameters};

use crate::draw::seeds;

/// A model, and the cost of the solution that it was built round.
type Planted = (Model, i64);

/// Tasks of variable duration on a horizon that is mostly empty, with choices between precedences.
fn schedule(rng: &mut Rng) -> Planted {
    let (mut model, count) = (Model::new(), 9);
    let horizon = [200, 100_000, 1_000_000_000][rng.usize(..3)];
    let (starts, lengths) = (model.int_vars(count, 0..=horizon), model.int_vars(count, 1..=9));
    // In the planted solution, task `i` takes 5 from time `5i`.
    let before = |i: usize, j: usize| (starts[i] + lengths[i]).le(starts[j]);
    for _ in 0..30 {
        let (i, k, l) = (rng.usize(..count - 1), rng.usize(..count), rng.usize(..count));
        model.add(before(i, rng.usize(i + 1..count)) | before(k, l));
    }
    model.add(cumulative(&starts, &lengths, (0..count).map(|_| rng.i64(1..4)), 5));
    model.add(sum(&lengths).ge(25));
    model.minimize(max(starts.iter().zip(&lengths).map(|(start, length)| start + length)));
    (model, 5 * count as i64)
}

/// Sparse rows over small integers, with a weighted sum to minimise.
fn integer_program(rng: &mut Rng) -> Planted {
    let mut model = Model::new();
    let x = model.int_vars(44, 0..=2);
    let values = Vec::from_iter(x.iter().map(|_| rng.i64(0..=2)));
    let row = |rng: &mut Rng, length| {
        let terms = Vec::from_iter((0..length).map(|_| (rng.i64(-9..30), rng.usize(..x.len()))));
        let value: i64 = terms.iter().map(|&(a, at)| a * values[at]).sum();
        (sum(terms.iter().map(|&(a, at)| x[at] * a)), value)
    };
    for _ in 0..36 {
        let (total, value) = row(rng, 10);
        model.add(if rng.u8(..4) > 0 { total.ge(value - 9) } else { total.le(value + 9) });
    }
    let (cost, planted) = row(rng, 130);
    model.minimize(cost);
    (model, planted)
}

/// A permutation with costs by position, and wishes on distances that may be broken at a price.
fn assignment(rng: &mut Rng) -> Planted {
    let (mut model, count) = (Model::new(), 9);
    let x = model.int_vars(count, 0..=count as i64 - 1);
    model.add(all_different(&x));
    let (mut terms, mut planted) = (Vec::<Expr>::new(), 0);
    for (at, &place) in x.iter().enumerate() {
        let costs = Vec::from_iter((0..count).map(|_| rng.i64(0..20)));
        planted += costs[at];
        terms.push(element(costs, place));
    }
    let distance = |a: Var, b: Var| (a - b).abs();
    for _ in 0..25 {
        let (i, j, price) = (rng.usize(..count), rng.usize(..count), rng.i64(1..15));
        planted += price * i64::from(i.abs_diff(j) > 2);
        terms.push(Expr::from(distance(x[i], x[j]).gt(2)) * price);
    }
    model.minimize(sum(terms));
    (model, planted)
}

#[test]
fn every_engine_and_number_of_threads_proves_the_same_optimum() {
    let mut parameters = Parameters::default();
    // Forgetting and the other engine's turns would otherwise come late.
    for (name, value) in
        [("first_nogoods", 100), ("learning_head_start", 0), ("round_work", 50_000)]
    {
        parameters.set(name, value).unwrap();
    }
    let ways = [(Engines::Learning, 1), (Engines::Both, 1), (Engines::Both, 2), (Engines::Both, 7)];
    let mut failures = 0;
    for seed in seeds(12) {
        let family = seed as usize % 3;
        let (model, planted) =
            [schedule, integer_program, assignment][family](&mut Rng::with_seed(seed));
        // Without learning, a schedule takes too long to prove.
        let alone = (family > 0).then_some((Engines::Propagation, 1));
        let optima = ways.into_iter().chain(alone).map(|(engines, threads)| {
            let mut optimizer = Optimizer::new(model.clone());
            optimizer.engines(engines).threads(threads).deterministic(seed % 2 == 0).seed(seed);
            let options = Options::new().failure_limit(2_000_000);
            let answer =
                optimizer.parameters(parameters.clone()).solve(&options, |_, _| {}).unwrap();
            let way =
                format!("seed {seed}, {engines:?}, {threads} threads: {:?}", answer.statistics);
            assert_eq!(answer.status, Status::Optimal, "{way}");
            let statistics = answer.statistics;
            assert!(statistics.events.propagations() < 2000 * (statistics.nodes + 1000), "{way}");
            failures += statistics.failures * u64::from(engines == Engines::Learning);
            answer.objective().unwrap()
        });
        let optima = Vec::from_iter(optima);
        assert!(
            optima.iter().all(|&it| it == optima[0] && it <= planted),
            "seed {seed}: {optima:?}"
        );
    }
    assert!(failures > 5000, "the models have become too easy to test much: {failures}");
}
