use microcp::fd::{BoolVar, IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::Engine;
use microcp::propagators::{Relation, knapsack, linear};

use crate::driver::{Claim, Draw, Strength, boolean, check, check_by_diving, truths};

/// The total, then an item for each weight.
fn claim(draw: &mut Draw, weights: Vec<i64>, strength: Strength) -> Claim {
    let totals = draw.list(8..=8, |draw| {
        let sum = weights
            .iter()
            .filter(|_| draw.one_in(2))
            .fold(0, |sum, weight| weight.saturating_add(sum));
        sum.clamp(MIN_VALUE + 1, MAX_VALUE - 1) + draw.pick(&[0, 0, 0, 1, -1])
    });
    let copy = draw.show("weights", weights.clone());
    Claim::new(
        [vec![totals], vec![boolean(); weights.len()]].concat(),
        strength,
        move |v| {
            weights.iter().zip(&v[1..]).map(|(w, taken)| i128::from(w * taken)).sum::<i128>()
                == v[0].into()
        },
        move |cp, x| {
            let items: Vec<_> = copy.iter().copied().zip(truths(&x[1..])).collect();
            knapsack(cp, &items, x[0])
        },
    )
}

#[test]
fn by_subset_sums() {
    check(|draw| {
        let heaviest = draw.pick(&[4, 30, 200, 3000]);
        let weights = draw.list(0..=7, |draw| {
            if draw.one_in(8) { draw.pick(&[63, 64, 128]) } else { draw.int(0..=heaviest) }
        });
        claim(draw, weights, Strength::Domain)
    });
}

#[test]
fn with_negative_and_huge_weights() {
    check(|draw| {
        let weights = draw.list(0..=5, Draw::constant);
        let claim = claim(draw, weights.clone(), Strength::Checking);
        // Two inequalities, since an equation also looks for a common divisor when it is posted.
        let halves = move |cp: &mut _, x: &[IntVar]| {
            let terms: Vec<_> =
                [-1].iter().chain(&weights).copied().zip(x.iter().copied()).collect();
            linear(cp, &terms, Relation::LessEqual, 0)?;
            linear(cp, &terms, Relation::GreaterEqual, 0)
        };
        claim.subsuming(halves).stronger_at_posting(|_| true)
    });
}

#[test]
fn large_weights_leave_only_their_subset_sums() {
    let cp = &mut Engine::new();
    let items = [1, 2, 4].map(|millions| (millions * 1_000_000, BoolVar::new(cp)));
    let total = IntVar::new(cp, 0..=MAX_VALUE).unwrap();
    cp.enforce(|cp| knapsack(cp, &items, total)).unwrap();
    assert!(total.values(cp).eq((0..8).map(|millions| millions * 1_000_000)));
}

#[test]
fn many_heavy_items_under_a_capacity() {
    check_by_diving(|draw| {
        let weights = draw.list(9..=12, |draw| draw.int(1..=1500));
        let (copy, capacity) = (weights.clone(), draw.int(4000..=6000));
        let weigh = |weights: &[i64], taken: &[i64]| -> i64 {
            weights.iter().zip(taken).map(|(weight, taken)| weight * taken).sum()
        };
        let (plain, floor) = (weights.clone(), draw.pick(&[0, 0, 1]));
        Claim::new(
            vec![boolean(); weights.len()],
            Strength::Checking,
            move |v| (floor..=capacity).contains(&weigh(&plain, v)),
            move |cp, x| {
                let total = IntVar::new(cp, floor..=capacity)?;
                knapsack(cp, &Vec::from_iter(copy.iter().copied().zip(truths(x))), total)
            },
        )
        .ensuring(move |d| {
            let taken = weigh(&weights, &Vec::from_iter(d.iter().map(|values| values[0])));
            d.iter()
                .zip(&weights)
                .all(|(values, weight)| values.len() == 1 || taken + weight <= capacity)
        })
    });
}

#[test]
fn a_wide_capacity_is_weighed_exactly_once_it_is_a_demand() {
    let cp = &mut Engine::new();
    let items = Vec::from_iter((0..12).map(|bit| (1_000 << bit, BoolVar::new(cp))));
    let total = IntVar::new(cp, 0..=3_000_000).unwrap();
    cp.enforce(|cp| knapsack(cp, &items, total)).unwrap();
    cp.enforce(|cp| items[11].1.set(cp, true)).unwrap();
    assert_eq!((total.min(cp), items[10].1.value(cp)), (2_048_000, Some(false)));
    cp.enforce(|cp| total.set_bounds(cp, 2_052_500, 2_053_500)).unwrap();
    let taken = Vec::from_iter((0..12).filter(|&bit| items[bit].1.is_true(cp)));
    assert_eq!((total.value(cp), taken), (Some(2_053_000), vec![0, 2, 11]));
}
