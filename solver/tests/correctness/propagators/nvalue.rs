use std::collections::BTreeSet;

use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators::nvalue;

use crate::driver::{Claim, Strength, check};

#[test]
fn counts_the_distinct_values() {
    check(|draw| {
        let n = draw.below(7);
        let pools = [vec![draw.values(); n], vec![Vec::from_iter(-1..=n as i64 + 1)]].concat();
        let holds = move |v: &[i64]| BTreeSet::from_iter(&v[..n]).len() as i64 == v[n];
        let keeps_to_the_used_values_when_full = move |domains: &[Vec<i64>]| {
            let used = BTreeSet::from_iter(domains[..n].iter().filter(|d| d.len() == 1).flatten());
            domains[n] != [used.len() as i64]
                || domains[..n].iter().flatten().all(|v| used.contains(v))
        };
        Claim::new(pools, Strength::Checking, holds, move |cp, x| nvalue(cp, &x[..n], x[n]))
            .ensuring(keeps_to_the_used_values_when_full)
    });
}

#[test]
fn disjoint_ranges_each_need_a_value() {
    let cp = &mut Engine::new();
    let x = [0..=9, 5..=19, 10..=1 << 40, 1 << 41..=1 << 50].map(|r| IntVar::new(cp, r).unwrap());
    let count = IntVar::new(cp, 0..=9).unwrap();
    cp.enforce(|cp| nvalue(cp, &x, count)).unwrap();
    assert_eq!(count.bounds(cp), (3, 4));
}
