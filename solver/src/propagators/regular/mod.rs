//! A sequence that a finite automaton accepts.
//!
//! The automaton is unrolled into a layer of moves for each symbol, with a variable for the state between
//! each two. A layer drops the moves that have lost their source, symbol or target, and removes the values
//! that no move has. The layers form a chain, so keeping each consistent on its own is enough.
//!
//! Pesant, *A Regular Language Membership Constraint for Finite Sequences of Variables*, CP 2004.

mod shared;

use super::support::Unshared;
use crate::fd::IntVar;
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};

/// The most moves that the layers may keep between them. Beyond that they share one list.
const MAX_UNROLLED: usize = 1 << 16;

/// A finite automaton over integers. It need not be deterministic, and rejects where it has no move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    start: usize,
    /// Sorted, so the moves from one state lie together.
    moves: Vec<(usize, i64, usize)>,
    accepting: Vec<usize>,
}

impl Automaton {
    /// Makes an automaton from moves of the form `(from, symbol, to)`. States are any numbers.
    pub fn new(
        start: usize,
        moves: impl IntoIterator<Item = (usize, i64, usize)>,
        accepting: impl IntoIterator<Item = usize>,
    ) -> Self {
        Automaton { start, moves: distinct(moves), accepting: distinct(accepting) }
    }

    /// The state that it starts in.
    pub fn start(&self) -> usize {
        self.start
    }

    /// Its moves `(from, symbol, to)`, sorted and distinct.
    pub fn moves(&self) -> &[(usize, i64, usize)] {
        &self.moves
    }

    /// The states that accept, sorted and distinct.
    pub fn accepting(&self) -> &[usize] {
        &self.accepting
    }

    fn moves_from(&self, state: usize) -> impl Iterator<Item = (usize, i64, usize)> {
        let first = self.moves.partition_point(|step| step.0 < state);
        self.moves[first..].iter().copied().take_while(move |step| step.0 == state)
    }
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Posts that `automaton` accepts the word `x`, domain consistent if no variable is repeated.
pub fn regular(cp: &mut Engine, x: &[IntVar], automaton: &Automaton) -> Outcome {
    if x.len() * automaton.moves.len() > MAX_UNROLLED {
        return shared::post(cp, x, automaton);
    }
    // A state variable ranges over positions in the list of states that can be reached there.
    let (mut states, mut from) = (vec![automaton.start], IntVar::constant(0));
    for &symbol in x {
        let moves = states.iter().flat_map(|&state| automaton.moves_from(state));
        let moves: Vec<_> = moves.filter(|step| symbol.contains(cp, step.1)).collect();
        let symbols = distinct(moves.iter().map(|step| step.1));
        let targets = distinct(moves.iter().map(|step| step.2));
        let to = IntVar::new(cp, 0..=targets.len() as i64 - 1)?;
        symbol.restrict(cp, symbols.iter().map(|&value| (value, value)))?;

        let edges = moves.iter().map(|step| Edge {
            from: position(&states, step.0),
            symbol: position(&symbols, step.1),
            to: position(&targets, step.2),
        });
        let sides = Unshared::new(cp, &[from, symbol, to])?;
        let mut layer = Layer {
            edges: edges.collect(),
            live: cp.cell(moves.len() as i64),
            from: Side::new(cp, sides[0], (0..states.len() as i64).collect()),
            symbol: Side::new(cp, sides[1], symbols),
            to: Side::new(cp, sides[2], (0..targets.len() as i64).collect()),
        };
        sides.post(cp, Priority::MEDIUM, move |cp| layer.propagate(cp))?;
        (states, from) = (targets, to);
    }
    from.retain(cp, |_, index| automaton.accepting.binary_search(&states[index as usize]).is_ok())
}

fn position<T: Ord>(sorted: &[T], item: T) -> u32 {
    sorted.partition_point(|other| *other < item) as u32
}

/// A move, as positions among the values of each side.
struct Edge {
    from: u32,
    symbol: u32,
    to: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Absent,
    Present,
    Supported,
}

/// One of a layer's three variables, with a mark for each value that it began with.
struct Side {
    var: IntVar,
    values: Vec<i64>,
    marks: Vec<Mark>,
}

impl Side {
    fn new(cp: &mut Engine, var: IntVar, values: Vec<i64>) -> Self {
        var.expect_holes(cp);
        Side { var, marks: vec![Mark::Absent; values.len()], values }
    }

    fn read(&mut self, cp: &Engine) {
        for (mark, &value) in self.marks.iter_mut().zip(&self.values) {
            *mark = if self.var.contains(cp, value) { Mark::Present } else { Mark::Absent };
        }
    }

    fn prune(&self, cp: &mut Engine) -> Outcome {
        let mut unsupported =
            self.marks.iter().zip(&self.values).filter(|(mark, _)| **mark == Mark::Present);
        unsupported.try_for_each(|(_, &value)| self.var.remove(cp, value))
    }
}

struct Layer {
    /// The first `live` are still possible. Dead ones are swapped behind, so only the count is trailed.
    edges: Vec<Edge>,
    live: Cell,
    from: Side,
    symbol: Side,
    to: Side,
}

impl Layer {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        [&mut self.from, &mut self.symbol, &mut self.to].into_iter().for_each(|side| side.read(cp));
        let mut live = cp.get(self.live) as usize;
        for index in (0..live).rev() {
            let edge = &self.edges[index];
            let marks = [
                &mut self.from.marks[edge.from as usize],
                &mut self.symbol.marks[edge.symbol as usize],
                &mut self.to.marks[edge.to as usize],
            ];
            if marks.iter().any(|mark| **mark == Mark::Absent) {
                live -= 1;
                self.edges.swap(index, live);
            } else {
                marks.into_iter().for_each(|mark| *mark = Mark::Supported);
            }
        }
        if live == 0 {
            return Err(Fail);
        }
        cp.set(self.live, live as i64);
        [&self.from, &self.symbol, &self.to].into_iter().try_for_each(|side| side.prune(cp))
    }
}
