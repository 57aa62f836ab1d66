//! The set variables of the `steiner` example, against brute force.

#[path = "../../examples/steiner/sets/mod.rs"]
mod sets;

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};

use self::sets::SetVar;

const UNIVERSES: [i64; 3] = [3, 2, 3];

/// Decides every element and then the integer, and lists the sets as bits.
fn enumerate(cp: &mut Engine, sets: [SetVar; 3], x: IntVar, found: &mut Vec<([i64; 3], i64)>) {
    let open = sets.iter().find_map(|&set| Some((set, set.open(cp).next()?)));
    if let (None, Some(value)) = (open, x.value(cp)) {
        return found.push((sets.map(|set| set.required(cp).map(|e| 1 << e).sum()), value));
    }
    for truth in [false, true] {
        cp.push();
        let outcome = cp.enforce(|cp| match open {
            Some((set, element)) => set.set(cp, element, truth),
            None => x.equals(x.min(cp)).set(cp, truth),
        });
        if outcome.is_ok() {
            enumerate(cp, sets, x, found);
        }
        cp.pop();
    }
}

/// Checks the solutions of the constraint posted after each single decision, even one outside the universe.
fn check(post: fn(&mut Engine, [SetVar; 3], IntVar) -> Outcome, holds: fn([i64; 3], i64) -> bool) {
    let decisions =
        (0..3).flat_map(|set| (0..4).flat_map(move |e| [(set, e, false), (set, e, true)]));
    for (set, element, is_in) in decisions {
        let mut cp = Engine::new();
        let sets = UNIVERSES.map(|universe| SetVar::new(&mut cp, universe));
        let x = IntVar::new(&mut cp, -1..=4).unwrap();
        let mut found = Vec::new();
        if cp
            .enforce(|cp| sets[set].set(cp, element, is_in))
            .and(cp.enforce(|cp| post(cp, sets, x)))
            .is_ok()
        {
            enumerate(&mut cp, sets, x, &mut found);
        }
        let all = (0..256).flat_map(|n| (-1..=4).map(move |x| ([n >> 5, n >> 3 & 3, n & 7], x)));
        let expected = all.filter(|&(s, x)| holds(s, x) && (s[set] >> element & 1 == 1) == is_in);
        found.sort();
        assert_eq!(found, expected.collect::<Vec<_>>());
    }
}

#[test]
fn member() {
    check(|cp, s, x| sets::member(cp, x, s[0]), |s, x| x >= 0 && s[0] >> x & 1 == 1);
}

#[test]
fn subset() {
    check(|cp, s, _| sets::subset(cp, s[0], s[1]), |s, _| s[0] & !s[1] == 0);
    check(|cp, s, _| sets::subset(cp, s[1], s[2]), |s, _| s[1] & !s[2] == 0);
}

#[test]
fn disjoint() {
    check(|cp, s, _| sets::disjoint(cp, s[0], s[1]), |s, _| s[0] & s[1] == 0);
    check(|cp, s, _| sets::disjoint(cp, s[0], s[0]), |s, _| s[0] == 0);
}

#[test]
fn intersection() {
    check(|cp, s, _| sets::intersection(cp, s[0], s[1], s[2]), |s, _| s[0] & s[1] == s[2]);
    check(|cp, s, _| sets::intersection(cp, s[0], s[2], s[1]), |s, _| s[0] & s[2] == s[1]);
}

#[test]
fn cardinality() {
    check(|cp, s, x| sets::cardinality(cp, s[2], x), |s, x| i64::from(s[2].count_ones()) == x);
}

#[test]
fn the_domains_narrow_each_other() {
    let cp = &mut Engine::new();
    let (set, size) = (SetVar::new(cp, 64), IntVar::new(cp, 0..=99).unwrap());
    let x = IntVar::new(cp, 62..=99).unwrap();
    cp.enforce(|cp| sets::cardinality(cp, set, size).and(sets::member(cp, x, set))).unwrap();
    cp.enforce(|cp| set.set(cp, 62, false)).unwrap();
    assert_eq!((x.value(cp), size.bounds(cp)), (Some(63), (1, 63)));
    cp.enforce(|cp| size.set_max(cp, 1)).unwrap();
    assert_eq!((set.required(cp).collect(), set.open(cp).count()), (vec![63], 0));
}
