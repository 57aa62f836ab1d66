use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators::cardinality;

use super::ends;
use crate::driver::{Claim, Strength, check, check_large, product};

fn occurrences(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&other| other == value).count() as i64
}

/// The variables, then a count for each of `counted`.
fn claim(pools: Vec<Vec<i64>>, counted: Vec<i64>, strength: Strength) -> Claim {
    let (n, copy) = (pools.len() - counted.len(), counted.clone());
    Claim::new(
        pools,
        strength,
        move |v| {
            counted.iter().zip(&v[n..]).all(|(&value, &count)| occurrences(&v[..n], value) == count)
        },
        move |cp, x| {
            let counts: Vec<(i64, IntVar)> =
                copy.iter().copied().zip(x[n..].iter().copied()).collect();
            cardinality(cp, &x[..n], &counts)
        },
    )
}

#[test]
fn fixed_counts() {
    check(|draw| {
        let (pool, n) = (draw.values(), draw.below(7));
        let solution: Vec<_> = (0..n).map(|_| draw.pick(&pool)).collect();
        let counted = draw
            .list(0..=6, |draw| if draw.one_in(10) { draw.constant() } else { draw.pick(&pool) });
        let vars = solution.iter().map(|&value| [&[value], &pool[..]].concat());
        let counts = counted.iter().map(|&value| vec![occurrences(&solution, value)]);
        claim(vars.chain(counts).collect(), draw.show("counted", counted), Strength::Domain)
    });
}

#[test]
fn variable_counts() {
    check(|draw| {
        let (mut pool, n) = (draw.values(), draw.below(5));
        pool.drain(..draw.below(pool.len() - 2));
        let counted = draw.list(0..=4, |draw| draw.pick(&pool));
        let pools = [vec![pool; n], vec![vec![0, 1, 2, 1, 0, 3, -1]; counted.len()]].concat();
        let (a, b) = (counted.clone(), counted.clone());
        claim(pools, draw.show("counted", counted), Strength::Checking)
            .ensuring(move |d| {
                let is_within = |v: &Vec<i64>| {
                    a.iter().zip(&d[n..]).all(|(&value, count)| {
                        (count[0]..=count[count.len() - 1]).contains(&occurrences(v, value))
                    })
                };
                let supports: Vec<_> = product(&d[..n]).into_iter().filter(is_within).collect();
                (0..n).all(|i| d[i].iter().all(|&value| supports.iter().any(|v| v[i] == value)))
            })
            .ensuring(move |d| {
                b.iter().zip(&d[n..]).all(|(value, count)| {
                    let must = d[..n].iter().filter(|domain| domain[..] == [*value]).count();
                    let can = d[..n].iter().filter(|domain| domain.contains(value)).count();
                    must as i128 <= ends(count).0 && ends(count).1 <= can as i128
                })
            })
            // Posting ties the counts' sum to the variables once it sees that no other value is left.
            .stronger_at_posting(move |d| d[n..].iter().any(|count| count.len() > 1))
    });
}

#[test]
fn many_values() {
    check_large(|draw| {
        let (n, step) = (draw.pick(&[20, 70, 270]), draw.pick(&[1, 20]));
        let vars = (0..n).map(|i| [i, (i + 1) % n, (i + n - 1) % n].map(|v| v * step).to_vec());
        let counted: Vec<_> = (draw.int(0..=3)..n).map(|v| v * step).collect();
        claim(vars.chain(counted.iter().map(|_| vec![1])).collect(), counted, Strength::Domain)
    });
}

#[test]
fn more_counts_than_the_flow_takes() {
    for n in [4095, 4096] {
        let cp = &mut Engine::new();
        let x = [(); 2].map(|()| IntVar::new(cp, 0..=n).unwrap());
        let counts: Vec<_> = (0..n).map(|value| (value, IntVar::new(cp, 0..=1).unwrap())).collect();
        cp.enforce(|cp| cardinality(cp, &x, &counts)).unwrap();
        cp.enforce(|cp| x[0].fix(cp, n - 1)).unwrap();
        assert_eq!((x[1].size(cp), x[1].contains(cp, n - 1)), (n as u64, false));
        assert_eq!(counts[n as usize - 1].1.value(cp), Some(1));
    }
}

/// The values that are not counted take a node too, which is one more than four words hold at 256.
#[test]
fn as_many_counts_as_a_set_has_bits() {
    for n in [255, 256, 257] {
        let cp = &mut Engine::new();
        let x: Vec<_> = (0..=n).map(|_| IntVar::new(cp, 0..=10 * n).unwrap()).collect();
        let counts: Vec<_> = (0..n).map(|i| (10 * i, IntVar::constant(1))).collect();
        cp.enforce(|cp| cardinality(cp, &x, &counts)).unwrap();
        cp.enforce(|cp| x[0].fix(cp, 1)).unwrap();
        assert!(x[1..].iter().all(|x| x.size(cp) == n as u64));
    }
}
