//! One cycle through some of the nodes.
//!
//! A node that cannot be its own successor is *required*. The cycle lies in the strongly connected
//! component of any such node, so the nodes outside stay out. And a path of fixed arcs may close only if
//! it holds every required node.
//!
//! Francis and Stuckey, *Explaining Circuit Propagation*, Constraints 19, 2014.

use super::reach::Reach;
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};
use crate::propagators::all_different_values;
use crate::propagators::support::post;

/// Posts that the nodes that are not their own successor, if any, form one cycle. Nodes are numbered
/// from 0. It is less than bounds consistent.
pub fn subcircuit(cp: &mut Engine, next: &[IntVar]) -> Outcome {
    let n = next.len();
    next.iter().try_for_each(|x| x.set_bounds(cp, 0, n as i64 - 1))?;
    all_different_values(cp, next)?;
    let (watched, next) = (next, next.to_vec());
    let (mut reach, mut is_entered) = (Reach::new(n), vec![false; n]);
    post(cp, Priority::LOW, Event::Domain, watched, move |cp| {
        let mut required = (0..n).filter(|&node| is_required(cp, &next, node));
        let Some(root) = required.next() else { return Ok(()) };
        let count = 1 + required.count();
        keep_paths_open(cp, &next, count, &mut is_entered)?;
        reach.component(cp, &next, root)?;
        (0..n).filter(|&node| !reach.has(node)).try_for_each(|node| next[node].fix(cp, node as i64))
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
