use microcp::propagators::arg_max;

use crate::driver::{Claim, Strength, check};

#[test]
fn the_first_of_the_greatest() {
    check(|draw| {
        let n = draw.below(6);
        let pools = [vec![draw.values(); n], vec![Vec::from_iter(-1..=n as i64)]].concat();
        let holds = move |v: &[i64]| {
            let first = v[..n].iter().position(|value| Some(value) == v[..n].iter().max());
            first.is_some_and(|at| at as i64 == v[n])
        };
        Claim::new(pools, Strength::Domain, holds, move |cp, x| arg_max(cp, &x[..n], x[n]))
    });
}
