//! A long random walk down and up a tree, for propagators that keep state from run to run.

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};

use crate::dive::{check_fixpoint, exclude, read, variable};
use crate::{Claim, Draw};

/// About how many stretches lead from the root to a leaf. A check comes after each.
const STRETCHES: usize = 8;

/// Walks towards the pools' first values, which must be a solution, and takes detours on the way.
pub fn examine(claim: &Claim, draw: &mut Draw) {
    let cp = &mut Engine::new();
    let x = Vec::from_iter(claim.pools.iter().map(|pool| variable(cp, pool)));
    let target = Vec::from_iter(claim.pools.iter().map(|pool| pool[0]));
    assert!((claim.holds)(&target), "the first values of the pools are no solution");
    assert_eq!(cp.enforce(|cp| (claim.post)(cp, &x)), Ok(()), "it failed, but has a solution");
    loop {
        let domains = read(cp, &x);
        check_fixpoint(claim, cp, &x, &domains);
        let lost = domains.iter().zip(&target).position(|(domain, value)| !domain.contains(value));
        assert_eq!(lost, None, "a solution was pruned at this position");
        if domains.iter().all(|domain| domain.len() == 1) {
            return;
        }
        cp.push();
        if draw.one_in(2) {
            detour(claim, draw, cp, &x);
            cp.pop();
            assert!(read(cp, &x) == domains, "backtracking left other domains");
        } else {
            assert_eq!(
                stretch(draw, cp, &x, Some(&target)),
                Ok(()),
                "it failed, but has a solution"
            );
        }
    }
}

/// Goes anywhere, as far as a failure or a leaf, and backtracks out of some failures on the way.
fn detour(claim: &Claim, draw: &mut Draw, cp: &mut Engine, x: &[IntVar]) {
    for _ in 0..draw.below(4 * STRETCHES) {
        if stretch(draw, cp, x, None).is_err() {
            return;
        }
    }
    let domains = read(cp, x);
    check_fixpoint(claim, cp, x, &domains);
    if domains.iter().all(|domain| domain.len() == 1) {
        assert!((claim.holds)(&domains.concat()), "{:?} was accepted", domains.concat());
    }
}

/// Narrows some of the open variables one after another, towards `target` if there is one.
fn stretch(draw: &mut Draw, cp: &mut Engine, x: &[IntVar], target: Option<&[i64]>) -> Outcome {
    let open = Vec::from_iter((0..x.len()).filter(|&i| !x[i].is_fixed(cp)));
    let (first, stride) = (draw.below(x.len()), draw.pick(&[1, 1, 7, 101]));
    let steps = if open.is_empty() { 0 } else { 3 * x.len().div_ceil(STRETCHES) };
    for step in 0..steps {
        let i = open[(first + step * stride) % open.len()];
        let values = Vec::from_iter(x[i].values(cp));
        let kept = target.map_or_else(|| draw.pick(&values), |target| target[i]);
        let others = Vec::from_iter(values.into_iter().filter(|&value| value != kept));
        if others.is_empty() {
            continue;
        }
        let other = draw.pick(&others);
        if target.is_none() && draw.one_in(2) {
            cp.push();
            let is_refuted = cp.enforce(|cp| x[i].fix(cp, kept)).is_err();
            cp.pop();
            if is_refuted {
                cp.enforce(|cp| x[i].remove(cp, kept))?;
                continue;
            }
        }
        cp.enforce(|cp| exclude(draw, cp, x[i], other, kept))?;
    }
    Ok(())
}
