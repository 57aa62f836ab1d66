use microcp::propagators::value_precede;

use crate::driver::{Claim, Strength, check};

#[test]
fn chains_in_any_order_and_with_repeats() {
    check(|draw| {
        let values = if draw.one_in(3) { draw.values() } else { vec![1, 2, 3, 4, 0] };
        let chain = match draw.one_in(2) {
            false => values[..draw.below(6)].to_vec(),
            true => draw.list(0..=4, |draw| draw.pick(&values)),
        };
        let links = draw.show("chain", chain.clone());
        let holds = move |v: &[i64]| {
            let first = |value| v.iter().position(|&other| other == value);
            links.windows(2).all(|pair| first(pair[1]).is_none_or(|at| v[..at].contains(&pair[0])))
        };
        let post = move |cp: &mut _, x: &[_]| value_precede(cp, &chain, x);
        Claim::new(vec![values; draw.below(8)], Strength::Domain, holds, post)
    });
}
