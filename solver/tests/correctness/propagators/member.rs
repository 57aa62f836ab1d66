use microcp::propagators::member_if;

use crate::driver::{Claim, Strength::Domain, check};

#[test]
fn member() {
    check(|draw| {
        let pool = draw.values();
        let ends = [&pool[..], &[i64::MIN, i64::MAX]].concat();
        let runs = draw.list(0..=4, |draw| match draw.pick(&ends) {
            start if draw.one_in(2) => (start, draw.pick(&ends)),
            start => (start, start),
        });
        let copy = draw.show("runs", runs.clone());
        Claim::implied(
            [pool],
            Domain,
            move |v| runs.iter().any(|run| (run.0..=run.1).contains(&v[0])),
            move |cp, b, x| member_if(cp, b, x[0], &copy),
        )
    });
}
