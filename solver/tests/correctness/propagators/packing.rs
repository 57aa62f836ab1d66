use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::propagators::{Relation, linear, packing};

use super::ends;
use crate::driver::{Claim, Draw, Strength, check, check_by_diving, check_large, product};

fn load(weights: &[i64], bins: &[i64], bin: usize) -> i128 {
    let inside = weights.iter().zip(bins).filter(|item| *item.1 == bin as i64);
    inside.map(|item| i128::from(*item.0)).sum()
}

/// The bin of each item, then the load of each bin.
fn claim(draw: &mut Draw, weights: &[i64]) -> Claim {
    let bins = draw.pick(&[2, 2, 3, 3, 1, 0]);
    let solution: Vec<_> = weights.iter().map(|_| draw.below(bins.max(1)) as i64).collect();
    let mut pools: Vec<Vec<_>> =
        solution.iter().map(|&bin| [bin].into_iter().chain(-1..=bins as i64).collect()).collect();
    for bin in 0..bins {
        let mut near = |_| {
            load(weights, &solution, bin)
                + i128::from(draw.int(-2..=2)) * i128::from(draw.pick(&[weights, &[1]].concat()))
        };
        let loads = [load(weights, &solution, bin)].into_iter().chain((0..6).map(&mut near));
        pools.push(
            loads.map(|load| load.clamp(MIN_VALUE.into(), MAX_VALUE.into()) as i64).collect(),
        );
    }
    claim_on(draw, pools, weights)
}

fn claim_on(draw: &Draw, pools: Vec<Vec<i64>>, weights: &[i64]) -> Claim {
    let (n, bins) = (weights.len(), pools.len() - weights.len());
    let (a, b, c) = (weights.to_vec(), weights.to_vec(), draw.show("weights", weights).to_vec());
    Claim::new(
        pools,
        Strength::Checking,
        move |v| {
            v[..n].iter().all(|bin| (0..bins as i64).contains(bin))
                && (0..bins).all(|bin| load(&a, v, bin) == v[n + bin].into())
        },
        move |cp, x| {
            let items: Vec<_> = b.iter().copied().zip(x.iter().copied()).collect();
            packing(cp, &items, &x[n..])
        },
    )
    // Inequalities, since an equation also looks for a common divisor when it is posted.
    .subsuming(move |cp, x| {
        for relation in [Relation::LessEqual, Relation::GreaterEqual] {
            for (bin, &load) in (0..).zip(&x[n..]) {
                let inside =
                    c.iter().zip(x).map(|(&weight, x)| (weight, IntVar::from(x.equals(bin))));
                linear(cp, &inside.chain([(-1, load)]).collect::<Vec<_>>(), relation, 0)?;
            }
            if let Ok(total) = c.iter().map(|&weight| i128::from(weight)).sum::<i128>().try_into() {
                linear(
                    cp,
                    &x[n..].iter().map(|&load| (1, load)).collect::<Vec<_>>(),
                    relation,
                    total,
                )?;
            }
        }
        Ok(())
    })
    .stronger_at_posting(move |d| {
        d[n..].iter().all(|load| load.windows(2).all(|pair| pair[1] - pair[0] > 1))
    })
}

/// Whether, in a bin with little room, the load's bounds and each choice for an item agree with a subset sum.
fn agrees_with_subset_sums(weights: &[i64], domains: &[Vec<i64>], bin: usize) -> bool {
    let (items, (min, max)) = (&domains[..weights.len()], ends(&domains[weights.len() + bin]));
    let choices = |domain: &Vec<i64>| match (domain.contains(&(bin as i64)), domain.len()) {
        (false, _) => vec![0],
        (true, 1) => vec![1],
        (true, _) => vec![0, 1],
    };
    let choices: Vec<_> = items.iter().map(choices).collect();
    let mut subsets = product(&choices);
    let weight = |subset: &Vec<i64>| load(weights, subset, 1);
    if max - weight(&subsets[0]) > 127 {
        return true;
    }
    subsets.retain(|subset| (min..=max).contains(&weight(subset)));
    [min, max].iter().all(|&bound| subsets.iter().any(|subset| weight(subset) == bound))
        && (0..items.len()).all(|i| {
            choices[i].iter().all(|&choice| subsets.iter().any(|subset| subset[i] == choice))
        })
}

fn claim_with_subset_sums(draw: &mut Draw, weights: Vec<i64>) -> Claim {
    claim(draw, &weights).ensuring(move |d| {
        (0..d.len() - weights.len()).all(|bin| agrees_with_subset_sums(&weights, d, bin))
    })
}

#[test]
fn few_items() {
    check(|draw| {
        let heaviest = draw.pick(&[4, 9, 60, 200]);
        let weights = draw.list(0..=6, |draw| draw.int(0..=heaviest));
        claim_with_subset_sums(draw, weights)
    });
}

#[test]
fn many_items() {
    check_large(|draw| {
        let weights = draw.list(60..=140, |draw| draw.int(1..=9));
        claim_with_subset_sums(draw, weights)
    });
}

#[test]
fn negative_and_huge_weights() {
    check(|draw| {
        let weights = draw.list(0..=4, Draw::constant);
        claim(draw, &weights).stronger_at_posting(|_| true)
    });
}

#[test]
fn ranges_of_loads() {
    check_by_diving(|draw| {
        let (heaviest, reach) = draw.pick(&[(9, 4), (9, 30), (40, 9), (150, 150)]);
        let weights = draw.list(2..=6, |draw| draw.int(1..=heaviest));
        let bins: Vec<_> = weights.iter().map(|_| draw.int(0..=2)).collect();
        let items = bins.iter().map(|&bin| vec![bin, 0, 1, 2]);
        let loads = (0..3).map(|bin| draw.around(load(&weights, &bins, bin) as i64, reach));
        let pools = items.chain(loads).collect();
        claim_on(draw, pools, &weights)
            .ensuring(move |d| (0..3).all(|bin| agrees_with_subset_sums(&weights, d, bin)))
    });
}
