use microcp::propagators::{all_different_values, circuit};

use crate::driver::{Claim, Draw, Strength, check, check_by_diving, check_large};

fn is_circuit(next: &[i64]) -> bool {
    let step = |node: &i64| next.get(usize::try_from(*node).ok()?).copied();
    let mut path = std::iter::successors(step(&0), step).take(next.len());
    next.is_empty() || path.position(|node| node == 0) == Some(next.len() - 1)
}

fn is_strongly_connected(domains: &[Vec<i64>]) -> bool {
    let reaches_all = |has_arc: &dyn Fn(usize, usize) -> bool| {
        let (mut reached, mut rest): (Vec<_>, Vec<_>) =
            (0..domains.len()).partition(|&node| node == 0);
        while let Some(from) = reached.pop() {
            reached.extend(rest.extract_if(.., |to| has_arc(from, *to)));
        }
        rest.is_empty()
    };
    let has_arc = |from: usize, to: usize| domains[from].contains(&(to as i64));
    reaches_all(&has_arc) && reaches_all(&|from, to| has_arc(to, from))
}

/// Whether no path of fixed arcs, short of all the nodes, could still be closed.
fn has_no_short_cycle(domains: &[Vec<i64>]) -> bool {
    let step = |&node: &usize| (domains[node].len() == 1).then(|| domains[node][0] as usize);
    (0..domains.len()).all(|first| {
        let mut path = std::iter::successors(Some(first), step).take(domains.len() - 1);
        path.all(|node| !domains[node].contains(&(first as i64)))
    })
}

fn claim(draw: &mut Draw, n: usize) -> Claim {
    let mut tour: Vec<usize> = (0..n).collect();
    (1..n).for_each(|i| tour.swap(i, draw.below(i + 1)));
    let mut pools = vec![Vec::new(); n];
    for (i, &node) in tour.iter().enumerate() {
        pools[node].push(tour[(i + 1) % n] as i64);
        pools[node].extend(draw.list(0..=6, |draw| draw.int(-1..=n as i64)));
    }
    Claim::new(pools, Strength::Checking, is_circuit, circuit)
        .subsuming(all_different_values)
        .ensuring(is_strongly_connected)
        .ensuring(has_no_short_cycle)
}

#[test]
fn few_nodes() {
    check(|draw| {
        let n = draw.below(8);
        claim(draw, n)
    });
}

#[test]
fn more_nodes_than_a_word_has_bits() {
    check_large(|draw| claim(draw, 70));
}

/// Two clusters, which only the check of the whole graph keeps joined both ways.
#[test]
fn two_clusters() {
    check_by_diving(|draw| {
        let pool = |node: i64| {
            let own = (0..4).map(|k| node / 4 * 4 + (node + 1 + k) % 4);
            own.chain(draw.one_in(3).then(|| draw.int(0..=7))).collect()
        };
        Claim::new(Vec::from_iter((0..8).map(pool)), Strength::Checking, is_circuit, circuit)
            .ensuring(is_strongly_connected)
    });
}
