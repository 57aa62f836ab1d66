//! One cycle through some of the nodes.
//!
//! A node that cannot be its own successor is *required*. The cycle lies in the strongly connected
//! component of any such node, so the nodes outside stay out. And a path of fixed arcs may close only if
//! it holds every required node.
//!
//! Francis and Stuckey, *Explaining Circuit Propagation*, Constraints 19, 2014.

use super::reach::Reach;
use crate::fd::{Event, IntVar};
use crate::kernel::{Cell, Engine, Outcome, Priority};
use crate::propagators::all_different_values;
use crate::propagators::support::{Effort, LONG, post, when_fixed};

/// Posts that the nodes that are not their own successor, if any, form one cycle. Nodes are numbered
/// from 0. It is less than bounds consistent. The search for nodes that
/// cannot reach the cycle is [rationed](crate::propagators#long-constraints).
pub fn subcircuit(cp: &mut Engine, next: &[IntVar]) -> Outcome {
    let n = next.len();
    next.iter().try_for_each(|x| x.set_bounds(cp, 0, n as i64 - 1))?;
    all_different_values(cp, next)?;
    let (watched, next) = (next, next.to_vec());
    let (mut reach, mut is_entered) = (Reach::new(n), vec![false; n]);
    let mut prune = move |cp: &mut Engine| {
        let mut required = (0..n).filter(|&node| is_required(cp, &next, node));
        let Some(root) = required.next() else { return Ok(n) };
        let count = 1 + required.count();
        keep_paths_open(cp, &next, count, &mut is_entered)?;
        reach.component(cp, &next, root)?;
        let mut outside = (0..n).filter(|&node| !reach.has(node));
        outside.try_for_each(|node| next[node].fix(cp, node as i64))?;
        Ok(4 * n + reach.steps)
    };
    let (mut effort, has_closed) = (Effort::new(cp, n), cp.cell(0));
    if n > LONG {
        follow_paths(cp, watched, has_closed)?;
    }
    post(cp, Priority::LOW, Event::Domain, watched, move |cp| {
        if !effort.is_due(cp) && cp.get(has_closed) == 0 {
            return Ok(());
        }
        let steps = prune(cp);
        effort.pay(cp, steps)
    })
}

/// Keeps each path open as it grows, in constant time for each arc, and tells when one has closed.
fn follow_paths(cp: &mut Engine, next: &[IntVar], has_closed: Cell) -> Outcome {
    let (n, required) = (next.len(), cp.cell(0));
    let count = cp.value_closure(move |cp, _| {
        cp.add(required, 1);
        Ok(())
    });
    // For each end of a path, the other end and the number of its nodes.
    let (other_end, nodes) = (cp.cells(n, 0), cp.cells(n, 1));
    for (node, x) in next.iter().enumerate() {
        cp.set(other_end.at(node), node as i64);
        cp.add(required, is_required(cp, next, node).into());
        (!x.equals(node as i64)).watch_true(cp, count.with(0));
    }
    let owned = next.to_vec();
    when_fixed(cp, next, move |cp, tail| {
        let head = owned[tail].min(cp) as usize;
        let [first, last] = [tail, head].map(|end| cp.get(other_end.at(end)) as usize);
        if first == head {
            cp.add(has_closed, (head != tail).into());
            return Ok(());
        }
        let joined = (n as i64).min(cp.get(nodes.at(tail)) + cp.get(nodes.at(head)));
        for (end, other) in [(first, last), (last, first)] {
            cp.set(other_end.at(end), other as i64);
            cp.set(nodes.at(end), joined);
        }
        if joined < cp.get(required) { owned[last].remove(cp, first as i64) } else { Ok(()) }
    })
}

fn is_required(cp: &Engine, next: &[IntVar], node: usize) -> bool {
    !next[node].contains(cp, node as i64)
}

/// Forbids the arc that would close a path with fewer than `required` of the required nodes.
fn keep_paths_open(
    cp: &mut Engine,
    next: &[IntVar],
    required: usize,
    is_entered: &mut [bool],
) -> Outcome {
    is_entered.fill(false);
    next.iter().filter_map(|x| x.value(cp)).for_each(|head| is_entered[head as usize] = true);
    for first in (0..next.len()).filter(|&node| !is_entered[node]) {
        let (mut last, mut arcs) = (first, 0);
        // Arcs that this run has fixed may lead into a cycle, hence the limit.
        while let Some(head) = next[last].value(cp).filter(|_| arcs < required) {
            (last, arcs) = (head as usize, arcs + 1);
        }
        // Every node of a path is required.
        if last != first && arcs + 1 < required {
            next[last].remove(cp, first as i64)?;
        }
    }
    Ok(())
}
