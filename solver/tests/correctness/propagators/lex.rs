use microcp::propagators::{lex_less, lex_less_equal};

use crate::driver::{Claim, Strength, check};

#[test]
fn both_orders_on_any_two_lengths() {
    check(|draw| {
        let (n, strict) = (draw.below(5), draw.one_in(2));
        let m = if draw.one_in(3) { draw.below(5) } else { n };
        let values = if draw.one_in(2) { draw.values() } else { vec![0, 1, 2] };
        let post = if strict { lex_less } else { lex_less_equal };
        Claim::new(
            vec![values; n + m],
            Strength::Domain,
            move |v| v[..n] < v[n..] || !strict && v[..n] == v[n..],
            move |cp, x| post(cp, &x[..n], &x[n..]),
        )
    });
}
