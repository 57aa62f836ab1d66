//! One random path down from the whole pools, for claims that show only on domains too large for brute force.

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};

use crate::{Claim, Draw};

/// If the pools' first values are a solution, the path leads to it. At each fixpoint the claim's
/// invariants must hold, and neither posting again nor a weaker constraint may prune.
pub fn examine(claim: &Claim, draw: &mut Draw) {
    let cp = &mut Engine::new();
    let x: Vec<_> =
        draw.show("pools", &claim.pools).iter().map(|pool| variable(cp, pool)).collect();
    let target: Vec<_> = claim.pools.iter().map(|pool| pool[0]).collect();
    let is_solution = (claim.holds)(&target);

    let mut outcome = cp.enforce(|cp| (claim.post)(cp, &x));
    while outcome.is_ok() {
        let domains = draw.show("domains", read(cp, &x));
        check_fixpoint(claim, cp, &x, &domains);
        let open: Vec<_> = (0..x.len()).filter(|&i| domains[i].len() > 1).collect();
        if open.is_empty() {
            let values = domains.concat();
            assert!((claim.holds)(&values), "{values:?} was accepted");
            return assert!(!is_solution || values == target, "{target:?} was pruned");
        }
        let i = draw.pick(&open);
        let other =
            draw.pick(&Vec::from_iter(domains[i].iter().filter(|&&value| value != target[i])));
        outcome = cp.enforce(|cp| exclude(draw, cp, x[i], *other, target[i]));
    }
    assert!(!is_solution, "it failed, but {target:?} is a solution");
}

pub fn read(cp: &Engine, x: &[IntVar]) -> Vec<Vec<i64>> {
    x.iter().map(|x| x.values(cp).collect()).collect()
}

pub fn check_fixpoint(claim: &Claim, cp: &mut Engine, x: &[IntVar], domains: &[Vec<i64>]) {
    for (number, invariant) in claim.invariants.iter().enumerate() {
        assert!(invariant(domains), "invariant {number} does not hold");
    }
    let again = (!(claim.gains_by_posting)(domains)).then_some(&claim.post);
    for post in again.into_iter().chain(&claim.weaker) {
        cp.push();
        assert_eq!(cp.enforce(|cp| post(cp, x)), Ok(()), "this is no fixpoint");
        for (position, (after, before)) in read(cp, x).iter().zip(domains).enumerate() {
            assert_eq!(after, before, "this is no fixpoint, at position {position}");
        }
        cp.pop();
    }
}

pub fn variable(cp: &mut Engine, pool: &[i64]) -> IntVar {
    let mut values = pool.to_vec();
    values.sort_unstable();
    let x = IntVar::new(cp, values[0]..=values[values.len() - 1]).unwrap();
    x.restrict(cp, values.into_iter().map(|value| (value, value))).unwrap();
    x
}

/// Removes `other` and perhaps more, but not `kept`.
pub fn exclude(draw: &mut Draw, cp: &mut Engine, x: IntVar, other: i64, kept: i64) -> Outcome {
    match draw.below(4) {
        0 => x.fix(cp, kept),
        1 => x.remove(cp, other),
        _ if other < kept => x.set_min(cp, other + 1),
        _ => x.set_max(cp, other - 1),
    }
}
