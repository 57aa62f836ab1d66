use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators as post;

use crate::driver::{Claim, Draw, Strength, check, check_large, for_all_draws};

fn are_distinct(values: &[i64]) -> bool {
    (0..values.len()).all(|i| !values[..i].contains(&values[i]))
}

fn pools(draw: &mut Draw) -> Vec<Vec<i64>> {
    vec![draw.values(); draw.below(7)]
}

#[test]
fn all_different() {
    check(|draw| Claim::new(pools(draw), Strength::Domain, are_distinct, post::all_different));
}

/// Each variable may take its own value or a neighbour's, so Hall sets cross the ends of words.
#[test]
fn all_different_on_many_variables() {
    check_large(|draw| {
        let (n, step) = (draw.pick(&[20, 70, 130, 300]), draw.pick(&[1, 3, 20]));
        let pools =
            (0..n).map(|i| [i, (i + 1) % n, (i + n - 1) % n].map(|v| v * step - 5).to_vec());
        Claim::new(pools.collect::<Vec<_>>(), Strength::Domain, are_distinct, post::all_different)
    });
}

#[test]
fn all_different_values() {
    check(|draw| {
        Claim::new(pools(draw), Strength::Checking, are_distinct, post::all_different_values)
            .subsuming(|cp, x| {
                let mut pairs = (0..x.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
                pairs.try_for_each(|(i, j)| post::not_equal(cp, x[i], x[j], 0))
            })
    });
}

/// Too large for brute force: a ring of variables with two values each uses up all of its values.
#[test]
fn a_large_hall_set_takes_its_values_from_the_others() {
    for (n, step) in [(60, 1), (120, 1), (250, 1), (1000, 1), (256, 1000), (257, 1000), (4096, 7)] {
        let cp = &mut Engine::new();
        let x: Vec<_> = (0..=n).map(|_| IntVar::new(cp, 0..=n * step).unwrap()).collect();
        cp.enforce(|cp| post::all_different(cp, &x)).unwrap();
        let ring = |cp: &mut Engine| {
            (0..n).zip(&x).try_for_each(|(i, x)| {
                let mut values = [i * step, (i + 1) % n * step];
                values.sort_unstable();
                x.restrict(cp, values.map(|value| (value, value)))
            })
        };
        cp.enforce(ring).unwrap();
        let sizes: Vec<_> = x.iter().map(|x| x.size(cp) as i64).collect();
        assert_eq!(sizes, [vec![2; n as usize], vec![n * step + 1 - n]].concat());
    }
}

/// Each reads the shared variable's bitset over its own span of words.
#[test]
fn two_of_different_spans_share_a_variable() {
    check(|draw| {
        let [low, high] = [-200, 300].map(|far| vec![0, 1, 2, far / draw.pick(&[1, 3])]);
        Claim::new(
            [low.clone(), low, vec![0, 1, 2], high.clone(), high],
            Strength::Domain,
            |v| are_distinct(&v[..3]) && are_distinct(&v[2..]),
            |cp, x| {
                post::all_different(cp, &x[..3]).and_then(|()| post::all_different(cp, &x[2..]))
            },
        )
    });
}

#[test]
fn what_underlies_a_constant_is_a_variable_like_any_other() {
    let cp = &mut Engine::new();
    let [x, y] = [(); 2].map(|()| IntVar::new(cp, 0..=2).unwrap());
    let zero = IntVar::constant(5).underlying();
    cp.enforce(|cp| post::all_different(cp, &[zero, x, y])).unwrap();
    assert_eq!((x.bounds(cp), (-x).underlying()), ((1, 2), x));
    assert_eq!(IntVar::constant(5).size(cp), 1);
}

#[test]
fn all_different_bounds() {
    check(|draw| {
        Claim::new(pools(draw), Strength::Bounds, are_distinct, post::all_different_bounds)
            .subsuming(post::all_different_values)
    });
}

/// On ranges, a bound with support in the others' bounds has support in their domains too.
#[test]
fn all_different_bounds_moves_bounds_as_far_as_the_matching() {
    for_all_draws(1000, &|draw| {
        let range = |draw: &mut Draw| (draw.int(0..=14), draw.int(0..=5));
        let ranges = draw.list(0..=14, range);
        let [by_bounds, by_matching] =
            [post::all_different_bounds, post::all_different].map(|post| {
                let cp = &mut Engine::new();
                let new = |&(min, more): &(i64, i64)| IntVar::new(cp, min..=min + more).unwrap();
                let x = Vec::from_iter(ranges.iter().map(new));
                cp.enforce(|cp| post(cp, &x))
                    .map(|()| Vec::from_iter(x.iter().map(|x| x.bounds(cp))))
            });
        assert_eq!(by_bounds, by_matching, "on {ranges:?}");
    });
}

#[test]
fn a_hall_interval_too_large_for_the_matching_moves_bounds() {
    let cp = &mut Engine::new();
    let mut x =
        Vec::from_iter((0..5000).map(|i| IntVar::new(cp, i.min(4998)..=4999.min(i + 1)).unwrap()));
    x[4999] = IntVar::new(cp, 0..=4999).unwrap();
    x.push(IntVar::new(cp, 0..=1 << 40).unwrap());
    cp.enforce(|cp| post::all_different(cp, &x)).unwrap();
    assert_eq!(x[5000].min(cp), 5000);
}

#[test]
fn all_different_except() {
    check(|draw| {
        let values = draw.values();
        let except = draw.list(0..=3, |draw| draw.pick(&values));
        let (free, exempt) = (except.clone(), except.clone());
        let fixed_values_are_gone = move |domains: &[Vec<i64>]| {
            let mut taken = domains.iter().filter(|d| d.len() == 1 && !exempt.contains(&d[0]));
            taken.all(|own| domains.iter().filter(|other| other.contains(&own[0])).count() == 1)
        };
        Claim::new(
            vec![values; draw.below(7)],
            Strength::Checking,
            move |v| are_distinct(&Vec::from_iter(v.iter().copied().filter(|v| !free.contains(v)))),
            move |cp, x| post::all_different_except(cp, x, &except),
        )
        .ensuring(fixed_values_are_gone)
    });
}
