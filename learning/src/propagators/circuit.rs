//! One cycle through every node that is not its own successor.
//!
//! The successors differ by other means, so the arcs that are taken form paths and cycles. Both
//! propagators reason on a set of nodes that the tour must enter and leave, with the reasons of
//! Francis and Stuckey, *Explaining circuit propagation* (2014).

use std::rc::Rc;

use microcp::kernel::Outcome;

use crate::domains::Predicate;
use crate::engine::{Propagator, State};

/// `arcs[i][j]` says that node `j` follows node `i`.
type Arcs = Rc<[Vec<Predicate>]>;

/// A path must not close while some node outside it is on the tour.
pub(crate) struct Subtours {
    arcs: Arcs,
    /// The last arc seen taken from each node, which mostly still is.
    guesses: Vec<usize>,
}

impl Subtours {
    pub(crate) fn new(arcs: Arcs) -> Subtours {
        Subtours { guesses: vec![0; arcs.len()], arcs }
    }

    fn successor(&mut self, state: &mut State, node: usize) -> Option<usize> {
        if !state.holds(self.arcs[node][self.guesses[node]]) {
            state.spend(self.arcs.len());
            self.guesses[node] = self.arcs[node].iter().position(|&arc| state.holds(arc))?;
        }
        Some(self.guesses[node])
    }
}

impl Propagator for Subtours {
    fn name(&self) -> &'static str {
        "subtours"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let count = self.arcs.len();
        state.spend(8 * count);
        let next: Vec<_> = (0..count).map(|node| self.successor(state, node)).collect();
        let mut is_entered = vec![false; count];
        next.iter().flatten().for_each(|&node| is_entered[node] = true);
        // The heads of paths come first, so that what is left over lies on cycles.
        let heads = (0..count).filter(|&node| !is_entered[node]).chain(0..count);
        let (arcs, mut owner, mut path) = (&self.arcs, vec![usize::MAX; count], Vec::new());
        for head in heads {
            path.clear();
            let mut node = Some(head);
            while let Some(at) = node.filter(|&at| owner[at] == usize::MAX) {
                owner[at] = head;
                path.push(at);
                node = next[at];
            }
            let [_, .., tail] = path[..] else {
                continue;
            };
            let taken = path.windows(2).map(|pair| arcs[pair[0]][pair[1]]);
            let closing = arcs[tail][head];
            let mut skips =
                (0..count).filter(|&node| owner[node] != head).map(|node| arcs[node][node]);
            if state.holds(closing) {
                skips.try_for_each(|skip| state.infer(skip, taken.clone().chain([closing])))?;
            } else if let Some(skip) = skips.find(|&skip| state.holds(!skip)) {
                state.infer(!closing, taken.chain([!skip]))?;
            }
        }
        Ok(())
    }
}

/// A node on the tour must be able to reach every other, along the arcs or, if they are reversed, against them.
pub(crate) struct Reachability {
    arcs: Arcs,
    /// Any root would do, and each sees other cuts, so they take turns.
    root: usize,
}

impl Reachability {
    pub(crate) fn new(arcs: Arcs) -> Reachability {
        Reachability { arcs, root: 0 }
    }
}

impl Propagator for Reachability {
    fn name(&self) -> &'static str {
        "reachability"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let (arcs, count) = (&self.arcs, self.arcs.len());
        let mut turns = (1..=count).map(|step| (self.root + step) % count);
        let Some(root) = turns.find(|&node| state.holds(!arcs[node][node])) else {
            return Ok(());
        };
        self.root = root;
        let (mut reached, mut done) = (vec![root], 0);
        let mut others: Vec<_> = (0..count).filter(|&node| node != root).collect();
        while let Some(&node) = reached.get(done) {
            state.spend(4 + 2 * others.len());
            reached.extend(others.extract_if(.., |other| !state.holds(!arcs[node][*other])));
            done += 1;
        }
        let cut = reached.iter().flat_map(|&from| others.iter().map(move |&to| !arcs[from][to]));
        let reason = cut.chain([!arcs[root][root]]);
        others.iter().try_for_each(|&node| state.infer(arcs[node][node], reason.clone()))
    }
}
