//! Layers that share the automaton's moves, so that each takes memory only for its state variable.
//! A run goes through the moves of the states that its layer can still start in.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Automaton, distinct, position};
use crate::fd::IntVar;
use crate::kernel::{Engine, Fail, Outcome, Priority};
use crate::propagators::support::{Unshared, restrict};

/// The automaton with its states and symbols numbered from 0, and marks for one run at a time.
struct Moves {
    symbols: Vec<i64>,
    /// The symbol and the target of each move, by source.
    edges: Vec<(u32, u32)>,
    /// Where the moves of each state start, and where the last end.
    starts: Vec<usize>,
    /// A mark that equals this is of a value that is present, and the next of one that a move supports.
    present: u64,
    symbol_marks: Vec<u64>,
    target_marks: Vec<u64>,
}

pub(super) fn post(cp: &mut Engine, x: &[IntVar], automaton: &Automaton) -> Outcome {
    let steps = || automaton.moves.iter();
    let states = distinct(steps().flat_map(|step| [step.0, step.2]).chain([automaton.start]));
    let symbols = distinct(steps().map(|step| step.1));
    let runs = Vec::from_iter(symbols.iter().map(|&value| (value, value)));
    let start_of = |&state: &usize| automaton.moves.partition_point(|step| step.0 < state);
    let moves = Rc::new(RefCell::new(Moves {
        edges: steps()
            .map(|step| (position(&symbols, step.1), position(&states, step.2)))
            .collect(),
        starts: states.iter().map(start_of).chain([automaton.moves.len()]).collect(),
        present: 0,
        symbol_marks: vec![0; symbols.len()],
        target_marks: vec![0; states.len()],
        symbols,
    }));
    let mut from = IntVar::constant(position(&states, automaton.start).into());
    for &symbol in x {
        restrict(cp, symbol, &runs)?;
        let targets = moves.borrow_mut().targets(cp, from, symbol);
        let to = IntVar::new(cp, *targets.first().ok_or(Fail)?..=targets[targets.len() - 1])?;
        to.restrict(cp, targets.iter().map(|&state| (state, state)))?;
        let sides = Unshared::new(cp, &[from, symbol, to])?;
        sides.iter().for_each(|side| side.expect_holes(cp));
        let (moves, layer) = (moves.clone(), [sides[0], sides[1], sides[2]]);
        sides.post(cp, Priority::MEDIUM, move |cp| moves.borrow_mut().propagate(cp, layer))?;
        from = to;
    }
    from.retain(cp, |_, index| automaton.accepting.binary_search(&states[index as usize]).is_ok())
}

impl Moves {
    /// Starts a run, in which the values of `symbol` are present.
    fn mark_symbols(&mut self, cp: &Engine, symbol: IntVar) {
        self.present += 2;
        for value in symbol.values(cp) {
            self.symbol_marks[position(&self.symbols, value) as usize] = self.present;
        }
    }

    /// The states that one move can lead to, rising.
    fn targets(&mut self, cp: &Engine, from: IntVar, symbol: IntVar) -> Vec<i64> {
        self.mark_symbols(cp, symbol);
        let mut targets = Vec::new();
        for state in from.values(cp).map(|state| state as usize) {
            for &(symbol, to) in &self.edges[self.starts[state]..self.starts[state + 1]] {
                let mark = &mut self.target_marks[to as usize];
                if *mark != self.present && self.symbol_marks[symbol as usize] == self.present {
                    *mark = self.present;
                    targets.push(to.into());
                }
            }
        }
        targets.sort_unstable();
        targets
    }

    fn propagate(&mut self, cp: &mut Engine, [from, symbol, to]: [IntVar; 3]) -> Outcome {
        self.mark_symbols(cp, symbol);
        let (present, supported) = (self.present, self.present + 1);
        let (symbol_marks, target_marks) = (&mut self.symbol_marks[..], &mut self.target_marks[..]);
        to.values(cp).for_each(|state| target_marks[state as usize] = present);
        from.retain(cp, |_, state| {
            let (state, mut has_move) = (state as usize, false);
            for &(symbol, to) in &self.edges[self.starts[state]..self.starts[state + 1]] {
                let marks = (&mut symbol_marks[symbol as usize], &mut target_marks[to as usize]);
                if *marks.0 >= present && *marks.1 >= present {
                    (*marks.0, *marks.1, has_move) = (supported, supported, true);
                }
            }
            has_move
        })?;
        let number = |value: i64| position(&self.symbols, value) as usize;
        symbol.retain(cp, |_, value| symbol_marks[number(value)] == supported)?;
        to.retain(cp, |_, state| target_marks[state as usize] == supported)
    }
}
