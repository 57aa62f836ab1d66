use std::collections::HashSet;

use microcp::propagators::{Tuples, table};

use crate::driver::{Claim, Strength::Domain, check};

#[test]
fn of_one_two_and_many_words() {
    check(|draw| {
        let pools = draw.list(0..=4, |draw| draw.values());
        let count = draw.pick(&[0, 1, 3, 8, 20, 64, 65, 128, 129, 300]);
        let mut rows = draw.list(count..=count, |draw| {
            let value = |pool: &Vec<i64>| draw.pick(pool);
            pools.iter().map(value).collect::<Vec<_>>()
        });
        if draw.one_in(4) {
            rows.push(pools.iter().map(|_| draw.constant()).collect());
        }
        // Sorted rows empty whole words at a time.
        if draw.one_in(2) {
            rows.sort();
        }
        let tuples = Tuples::new(pools.len(), draw.show("rows", &rows)).unwrap();
        let rows: HashSet<_> = rows.into_iter().collect();
        Claim::new(
            pools,
            Domain,
            move |v| rows.contains(v),
            move |cp, x| table(cp, x, &tuples),
        )
    });
}
