use std::collections::BTreeSet;

use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators::{element, element_of_constants};

use crate::driver::{Claim, Draw, Strength::Domain, check, check_by_diving};

/// Positions at both ends of an array and of its words, and some outside it.
fn indices(draw: &mut Draw, length: usize) -> Vec<i64> {
    let last = length as i64 - 1;
    let mut indices = draw.list(5..=5, |draw| draw.int(0..=last.max(0)));
    indices.extend([-1, 0, last.min(63), last.min(64), last, last + 1]);
    indices
}

fn at(array: &[i64], index: i64) -> Option<&i64> {
    array.get(usize::try_from(index).ok()?)
}

#[test]
fn of_constants() {
    check(|draw| {
        let (pool, length) = (draw.values(), draw.pick(&[0, 1, 2, 3, 5, 8, 64, 65, 140]));
        let array = draw.list(length..=length, |draw| {
            if draw.one_in(10) { draw.constant() } else { draw.pick(&pool) }
        });
        let copy = draw.show("array", array.clone());
        Claim::new(
            [indices(draw, array.len()), pool],
            Domain,
            move |v| at(&array, v[0]) == Some(&v[1]),
            move |cp, x| element_of_constants(cp, &copy, x[0], x[1]),
        )
    });
}

#[test]
fn of_variables() {
    check(|draw| {
        let length = draw.below(5);
        Claim::new(
            [vec![indices(draw, length)], vec![draw.values(); length + 1]].concat(),
            Domain,
            |v| at(&v[2..], v[0]) == Some(&v[1]),
            |cp, x| element(cp, &x[2..], x[0], x[1]),
        )
    });
}

#[test]
fn the_gaps_of_a_large_entry_reach_the_result_once_they_are_few() {
    let cp = &mut Engine::new();
    let [y, result] = [0..=1_000_000, 100..=104].map(|range| IntVar::new(cp, range).unwrap());
    let array = [y.scaled(cp, 2)];
    cp.enforce(|cp| element(cp, &array, IntVar::constant(0), result)).unwrap();
    assert!(result.values(cp).eq([100, 102, 104]));
}

#[test]
fn an_entry_and_a_result_on_one_domain_end_up_equal() {
    let cp = &mut Engine::new();
    let x = IntVar::new(cp, 0..=3).unwrap();
    let result = IntVar::from(x.equals(2)).scaled(cp, -2).offset(cp, 3);
    let array = [(-x).offset(cp, 4)];
    cp.enforce(|cp| element(cp, &array, IntVar::constant(0), result)).unwrap();
    assert_eq!([x.value(cp), result.value(cp)], [Some(1), Some(3)]);
}

#[test]
fn of_many_distinct_constants() {
    check_by_diving(|draw| {
        let step = draw.pick(&[1, 3, 1000]);
        let array = draw.list(60..=200, |draw| step * draw.int(0..=150));
        let (stated, posted) = (array.clone(), array.clone());
        Claim::new(
            [Vec::from_iter(0..array.len() as i64), Vec::from_iter((0..=150).map(|v| step * v))],
            Domain,
            move |v| at(&stated, v[0]) == Some(&v[1]),
            move |cp, x| element_of_constants(cp, &posted, x[0], x[1]),
        )
        .ensuring(move |d| {
            let offered = BTreeSet::from_iter(d[0].iter().map(|&at| array[at as usize]));
            offered.iter().eq(&d[1])
        })
    });
}

#[test]
fn of_wide_ranges() {
    check_by_diving(|draw| {
        let (length, step) = (draw.int(2..=5), draw.pick(&[1, 3, 40]));
        let mut range = |reach: i64| {
            let first = step * draw.int(-30..=30);
            Vec::from_iter(first..first + draw.int(1..=reach))
        };
        let entries = Vec::from_iter((0..length).map(|_| range(90)));
        let pools = [vec![Vec::from_iter(0..length), entries.concat()], entries].concat();
        Claim::new(
            pools,
            Domain,
            |v| at(&v[2..], v[0]) == Some(&v[1]),
            |cp, x| element(cp, &x[2..], x[0], x[1]),
        )
        .ensuring(|d| {
            let mut entries = d[0].iter().map(|&at| &d[2 + at as usize]);
            d[1].iter().all(|value| entries.clone().any(|entry| entry.contains(value)))
                && entries.all(|entry| entry.iter().any(|value| d[1].contains(value)))
        })
    });
}
