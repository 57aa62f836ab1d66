//! Successors that form one cycle through every node.
//!
//! The fixed arcs make paths, of which only the two ends are kept. A new arc joins two paths in constant
//! time, and the arc from the new end back to the new start is removed, unless no other node is left.
//! At low priority, a search forwards and one backwards check that every node can still reach every other.
//!
//! Caseau and Laburthe, *Solving Small TSPs with Constraints*, ICLP 1997.

mod reach;
mod subcircuit;

use self::reach::Reach;
pub use self::subcircuit::subcircuit;
use super::all_different_values;
use super::support::{Effort, LONG, post, when_fixed};
use crate::fd::{Event, IntVar};
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome, Priority};

/// Posts that following `next`, with nodes numbered from 0, visits every node and then returns.
///
/// It keeps the successors different, forbids the arc that would close a path too soon, and fails
/// once the graph is no longer strongly connected, which test is [rationed](super#long-constraints).
/// That is less than bounds consistency.
pub fn circuit(cp: &mut Engine, next: &[IntVar]) -> Outcome {
    let n = next.len();
    for (node, x) in (0..).zip(next) {
        x.set_bounds(cp, 0, n as i64 - 1)?;
        x.expect_holes(cp);
        if n > 1 {
            x.remove(cp, node)?;
        }
    }
    if n <= 1 {
        return Ok(());
    }

    let paths = Paths { other_end: cp.cells(n, 0), arcs: cp.cell(0), next: next.to_vec() };
    (0..n).for_each(|node| cp.set(paths.other_end.at(node), node as i64));
    if n > LONG {
        all_different_values(cp, next)?;
    }
    when_fixed(cp, next, move |cp, node| paths.join(cp, node))?;

    let (mut reach, owned) = (Reach::new(n), next.to_vec());
    let body = Effort::new(cp, n).ration(move |cp| {
        if reach.component(cp, &owned, 0)? == n { Ok(reach.steps) } else { Err(Fail) }
    });
    post(cp, Priority::LOW, Event::Domain, next, body)
}

/// The paths that the fixed arcs make.
struct Paths {
    next: Vec<IntVar>,
    /// For the first node of a path its last, and for the last its first.
    other_end: Cells,
    arcs: Cell,
}

impl Paths {
    /// Takes in the arc from `tail`, whose successor has just been fixed.
    fn join(&self, cp: &mut Engine, tail: usize) -> Outcome {
        let head = self.next[tail].min(cp);
        if self.next.len() <= LONG {
            for (_, x) in self.next.iter().enumerate().filter(|&(node, _)| node != tail) {
                x.remove(cp, head)?;
            }
        }
        let (first, last) =
            (cp.get(self.other_end.at(tail)), cp.get(self.other_end.at(head as usize)));
        cp.set(self.other_end.at(first as usize), last);
        cp.set(self.other_end.at(last as usize), first);
        // With one arc to go there is one path, which may close.
        if cp.add(self.arcs, 1) < self.next.len() as i64 - 1 {
            self.next[last as usize].remove(cp, first)?;
        }
        Ok(())
    }
}
