//! One cycle through every node that is not its own successor.
//!
//! The successors differ by other means, so the arcs that are taken form paths and cycles. Both
//! propagators reason on a set of nodes that the tour must enter and leave, with the reasons of
//! Francis and Stuckey, *Explaining circuit propagation* (2014).

use std::rc::Rc;

use microcp::kernel::{Outcome, Priority};
use rustc_hash::FxHashSet;

use super::support::{Notes, fixed_at};
use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, Propagator, State};

/// For each node, the others that may follow it, in order, each with the predicate that says so.
pub(crate) type Arcs = Rc<[Vec<(usize, Predicate)>]>;

// The cells of a node. The first three count from the node itself, so that all start at 0.
/// If it ends a path, the node that begins it.
const HEAD: usize = 0;
/// If it begins a path, the node that ends it, and the number of arcs between.
const TAIL: usize = 1;
const ARCS: usize = 2;
const IS_LEFT: usize = 3;
const IS_ENTERED: usize = 4;
const IS_ON_TOUR: usize = 5;
const CELLS: usize = 6;

/// A path must not close while some node outside it is on the tour.
pub(crate) struct Subtours {
    next: Vec<IntVar>,
    /// For each node, that it is its own successor.
    loops: Rc<[Predicate]>,
    /// Without them, an arc can be ruled out only at a bound.
    arcs: Option<Arcs>,
    is_lazy: bool,
    /// The head and the tail of a path.
    notes: Notes<(usize, usize)>,
}

impl Subtours {
    pub(crate) fn post(
        engine: &mut Engine,
        next: &[IntVar],
        loops: Rc<[Predicate]>,
        arcs: Option<Arcs>,
    ) {
        let places = next.iter().zip(&*loops).map(|(x, &stays)| [x.side, -x.side, (!stays).side]);
        let is_lazy = next.len() >= engine.parameters.lazy_reasons_from;
        let subtours = Subtours {
            next: next.into(),
            loops: loops.clone(),
            arcs,
            is_lazy,
            notes: Notes::new(),
        };
        engine.post_with_changes(Priority::MEDIUM, places, subtours);
    }

    /// The cell that counts the nodes on the tour. The next has the tail of a path that holds them all.
    fn on_tour(&self) -> usize {
        CELLS * self.next.len()
    }

    fn arc(&self, from: usize, to: usize) -> Option<Predicate> {
        let arcs = &self.arcs.as_ref()?[from];
        Some(arcs.binary_search_by_key(&to, |arc| arc.0).map_or(Predicate::FALSE, |at| arcs[at].1))
    }

    fn taken(&self, from: usize, to: usize) -> impl Iterator<Item = Predicate> + use<> {
        let (predicates, count) = match self.arc(from, to) {
            Some(arc) => ([arc; 2], 1),
            None => (fixed_at(self.next[from], to as i64), 2),
        };
        predicates.into_iter().take(count)
    }

    /// The nodes from `head` to `tail`, whose successors are fixed. It adds the arcs between to `reason`.
    fn path(
        &self,
        past: &Past,
        (head, tail): (usize, usize),
        reason: &mut Vec<Predicate>,
    ) -> Vec<usize> {
        let next = |&node: &usize| (node != tail).then(|| past.min(self.next[node]) as usize);
        let path = Vec::from_iter(std::iter::successors(Some(head), next));
        reason.extend(path.windows(2).flat_map(|pair| self.taken(pair[0], pair[1])));
        path
    }

    fn put_on_tour(&self, state: &mut State, node: usize) {
        if state.get(CELLS * node + IS_ON_TOUR) == 0 {
            state.set(CELLS * node + IS_ON_TOUR, 1);
            state.set(self.on_tour(), state.get(self.on_tour()) + 1);
        }
    }

    /// Joins the path that ends at `from` to the one that begins at `to`.
    fn link(&mut self, state: &mut State, from: usize, to: usize) -> Outcome {
        for node in [from, to] {
            state.infer(!self.loops[node], self.taken(from, to))?;
            self.put_on_tour(state, node);
        }
        state.set(CELLS * from + IS_LEFT, 1);
        state.set(CELLS * to + IS_ENTERED, 1);
        let (head, tail) = (end(state, from, HEAD), end(state, to, TAIL));
        if head == to {
            state.spend(self.next.len());
            let mut reason = Vec::from_iter(self.taken(from, to));
            let mut is_outside = vec![true; self.next.len()];
            self.path(&state.past(), (to, from), &mut reason)
                .into_iter()
                .for_each(|node| is_outside[node] = false);
            let outside = self.loops.iter().zip(is_outside).filter(|each| each.1);
            return state.infer_all(outside.map(|each| *each.0), reason);
        }
        state.set(CELLS * head + TAIL, tail as i64 - head as i64);
        state.set(CELLS * tail + HEAD, head as i64 - tail as i64);
        let arcs = state.get(CELLS * head + ARCS) + 1 + state.get(CELLS * to + ARCS);
        state.set(CELLS * head + ARCS, arcs);
        self.keep_open(state, tail)
    }

    /// If a node ends a path that must not close, rules out the arc back to its head.
    fn keep_open(&mut self, state: &mut State, tail: usize) -> Outcome {
        let head = end(state, tail, HEAD);
        if head == tail || state.get(CELLS * tail + IS_LEFT) == 1 {
            return Ok(());
        } else if state.get(self.on_tour()) <= state.get(CELLS * head + ARCS) + 1 {
            state.set(self.on_tour() + 1, tail as i64);
            return Ok(());
        }
        let (x, value) = (self.next[tail], head as i64);
        let inferred = match self.arc(tail, head) {
            Some(arc) => !arc,
            None if state.min(x) == value => x.at_least(value + 1),
            None if state.max(x) == value => x.at_most(value - 1),
            None => Predicate::TRUE,
        };
        if self.is_lazy || state.holds(inferred) {
            return self.notes.infer(state, inferred, (head, tail));
        }
        let mut reason = Vec::new();
        self.give_reason(&state.past(), inferred, (head, tail), &mut reason);
        state.infer(inferred, reason)
    }

    fn give_reason(
        &self,
        past: &Past,
        inferred: Predicate,
        ends: (usize, usize),
        reason: &mut Vec<Predicate>,
    ) {
        let path = self.path(past, ends, reason);
        if self.arcs.is_none() {
            reason.push(inferred.side.at_least(inferred.bound - 1));
        }
        // In a circuit every node is on the tour, and none need be named.
        if self.loops.iter().any(|&stays| stays != Predicate::FALSE) {
            let path = FxHashSet::from_iter(path);
            let outside = (0..self.next.len()).filter(|node| !path.contains(node));
            reason.extend(outside.map(|node| !self.loops[node]).find(|&each| past.held(each)));
        }
    }
}

/// The other end of the path that a node begins or ends.
fn end(state: &State, node: usize, which: usize) -> usize {
    node.wrapping_add_signed(state.get(CELLS * node + which) as isize)
}

impl Propagator for Subtours {
    fn name(&self) -> &'static str {
        "subtours"
    }

    fn cells(&self) -> usize {
        self.on_tour() + 2
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        while let Some(node) = state.next_change() {
            state.spend(6);
            if state.holds(!self.loops[node]) {
                self.put_on_tour(state, node);
            }
            // A node that is entered twice is left to fail elsewhere.
            let is_new = |&to: &usize| {
                to != node
                    && state.get(CELLS * node + IS_LEFT) + state.get(CELLS * to + IS_ENTERED) == 0
                    && self.taken(node, to).all(|each| state.holds(each))
            };
            match state.value(self.next[node]).map(|to| to as usize).filter(is_new) {
                Some(to) => self.link(state, node, to)?,
                None => self.keep_open(state, node)?,
            }
        }
        self.keep_open(state, state.get(self.on_tour() + 1) as usize)
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        self.give_reason(past, inferred, *self.notes.get(hint), reason)
    }
}

/// A node on the tour must be able to reach every other, along the arcs or, if they are reversed, against them.
pub(crate) struct Reachability {
    arcs: Arcs,
    loops: Rc<[Predicate]>,
    /// Any root would do, and each sees other cuts, so they take turns.
    root: usize,
}

impl Reachability {
    pub(crate) fn new(arcs: Arcs, loops: Rc<[Predicate]>) -> Reachability {
        Reachability { arcs, loops, root: 0 }
    }
}

impl Propagator for Reachability {
    fn name(&self) -> &'static str {
        "reachability"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let (arcs, loops, count) = (&self.arcs, &self.loops, self.arcs.len());
        state.spend(count);
        let mut turns = (1..=count).map(|step| (self.root + step) % count);
        let Some(root) = turns.find(|&node| state.holds(!loops[node])) else {
            return Ok(());
        };
        self.root = root;
        let (mut reached, mut is_reached, mut done) = (vec![root], vec![false; count], 0);
        is_reached[root] = true;
        while let Some(&node) = reached.get(done).filter(|_| reached.len() < count) {
            state.spend(4 + arcs[node].len());
            for &(to, arc) in &arcs[node] {
                if !is_reached[to] && !state.holds(!arc) {
                    is_reached[to] = true;
                    reached.push(to);
                }
            }
            done += 1;
        }
        let cut = reached.iter().flat_map(|&from| &arcs[from]).filter(|arc| !is_reached[arc.0]);
        let others = (0..count).filter(|&node| !is_reached[node]).map(|node| loops[node]);
        state.infer_all(others, cut.map(|arc| !arc.1).chain([!loops[root]]))
    }
}
