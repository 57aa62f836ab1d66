use std::collections::HashSet;

use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators::{Tuples, table};

use crate::driver::{Claim, Strength::Domain, check, check_by_diving};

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
        Claim::new(pools, Domain, move |v| rows.contains(v), move |cp, x| table(cp, x, &tuples))
    });
}

/// Each column spans several words, and most values are in few rows.
#[test]
fn wide_columns() {
    check_by_diving(|draw| {
        let count = draw.pick(&[40, 100, 128, 200]);
        let starts = [0, -70, 100];
        let rows =
            draw.list(count..=count, |draw| starts.map(|start| start + draw.int(0..=count + 50)));
        let pools =
            Vec::from_iter((0..3).map(|column| rows.iter().map(|row| row[column]).collect()));
        let (tuples, copy) = (Tuples::new(3, &rows).unwrap(), rows.clone());
        Claim::new(
            pools,
            Domain,
            move |v| copy.iter().any(|row| row == v),
            move |cp, x| table(cp, x, &tuples),
        )
        .ensuring(move |d| {
            let is_live = |row: &&[i64; 3]| (0..3).all(|i| d[i].binary_search(&row[i]).is_ok());
            let live: Vec<_> = rows.iter().filter(is_live).collect();
            (0..3).all(|i| d[i].iter().all(|&value| live.iter().any(|row| row[i] == value)))
        })
    });
}

#[test]
fn supports_in_the_same_place_of_two_words_do_not_cancel() {
    let cp = &mut Engine::new();
    let x = [(); 2].map(|()| IntVar::new(cp, 0..=99).unwrap());
    let tuples = Tuples::new(2, (0..66).map(|row| [row % 64, row])).unwrap();
    cp.enforce(|cp| table(cp, &x, &tuples)).unwrap();
    assert_eq!(x.map(|x| x.size(cp)), [64, 66]);
}
