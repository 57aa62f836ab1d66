use microcp::propagators::{all_different_values, circuit, subcircuit};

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

fn is_subcircuit(next: &[i64]) -> bool {
    let members =
        Vec::from_iter((0..next.len() as i64).filter(|&node| next[node as usize] != node));
    let renumbered = |node: &i64| members.iter().position(|&member| member == next[*node as usize]);
    let renumbered = members.iter().map(|node| renumbered(node).map_or(-1, |at| at as i64));
    is_circuit(&Vec::from_iter(renumbered))
}

/// Whether each path of fixed arcs that could close holds all the nodes that cannot stay out.
fn no_path_closes_early(domains: &[Vec<i64>]) -> bool {
    let step = |&node: &usize| (domains[node].len() == 1).then(|| domains[node][0] as usize);
    let has_arc = |from: usize, to: usize| domains[from].contains(&(to as i64));
    (0..domains.len()).filter(|&first| !has_arc(first, first)).all(|first| {
        let path = Vec::from_iter(std::iter::successors(Some(first), step).take(domains.len()));
        !has_arc(path[path.len() - 1], first)
            || (0..domains.len()).all(|node| has_arc(node, node) || path.contains(&node))
    })
}

fn subcircuit_claim(draw: &mut Draw, n: usize) -> Claim {
    let mut tour = Vec::from_iter((0..n).filter(|_| !draw.one_in(3)));
    (1..tour.len()).for_each(|i| tour.swap(i, draw.below(i + 1)));
    let mut pools = Vec::from_iter((0..n as i64).map(|node| vec![node, node]));
    for (i, &node) in tour.iter().enumerate() {
        pools[node][0] = tour[(i + 1) % tour.len()] as i64;
    }
    pools.iter_mut().for_each(|pool| pool.extend(draw.list(0..=6, |draw| draw.int(-1..=n as i64))));
    Claim::new(pools, Strength::Checking, is_subcircuit, subcircuit)
        .subsuming(all_different_values)
        .ensuring(no_path_closes_early)
}

#[test]
fn subcircuit_on_few_nodes() {
    check(|draw| {
        let n = draw.below(8);
        subcircuit_claim(draw, n)
    });
    check_by_diving(|draw| subcircuit_claim(draw, 8));
}

#[test]
fn subcircuit_on_more_nodes_than_a_word_has_bits() {
    check_large(|draw| subcircuit_claim(draw, 70));
}
