//! An automaton accepts the sequence of the variables.
//!
//! Between each two variables lies a layer of states, with two bits for each: whether it is
//! *unreached* from the start, and whether it is *stuck*, with no way to the end. A state with
//! neither is alive, and only a state that is alive gets one. So every move into an unreached state
//! is out of bounds or from another such, and likewise out of a stuck one: a reason follows those moves.

use std::collections::VecDeque;
use std::sync::Arc;

use microcp::kernel::{Fail, Outcome, Priority};
use microcp::model::Automaton;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, Propagator, State};
use crate::propagators::support::{Facing, Notes, Pace, members, reached, sides};

/// An automaton whose states are numbered from 0.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Moves {
    start: usize,
    accepting: Vec<u64>,
    /// For each bit of a set of states, the symbols that leave that state, rising, and where they lead.
    from: Vec<Vec<(i64, usize)>>,
}

impl Moves {
    pub(crate) fn new(automaton: &Automaton) -> Moves {
        let ends = automaton.moves().iter().flat_map(|&(from, _, to)| [from, to]);
        let mut states = Vec::from_iter(ends.chain([automaton.start()]));
        states.sort_unstable();
        states.dedup();
        let (words, number) =
            (states.len().div_ceil(64), |state| states.partition_point(|&each| each < state));
        let (mut accepting, mut from) = (vec![0; words], vec![Vec::new(); 64 * words]);
        for &(source, symbol, target) in automaton.moves() {
            from[number(source)].push((symbol, number(target)));
        }
        let known =
            automaton.accepting().iter().filter_map(|state| states.binary_search(state).ok());
        known.for_each(|state| insert(&mut accepting, state));
        Moves { start: number(automaton.start()), accepting, from }
    }

    fn within(&self, state: usize, (min, max): (i64, i64)) -> &[(i64, usize)] {
        let moves = &self.from[state];
        let moves = &moves[moves.partition_point(|each| each.0 < min)..];
        &moves[..moves.partition_point(|each| each.0 <= max)]
    }
}

fn has(set: &[u64], state: usize) -> bool {
    set[state / 64] >> (state % 64) & 1 == 1
}

fn insert(set: &mut [u64], state: usize) {
    set[state / 64] |= 1 << (state % 64);
}

const UNREACHED: usize = 0;
const STUCK: usize = 1;

pub(crate) struct Regular {
    vars: Vec<IntVar>,
    moves: Arc<Moves>,
    /// The length of a set of states.
    words: usize,
    /// For each layer, the states that were dead at the root, and so need no reason.
    dead_at_root: Vec<u64>,
    /// The variables to revise.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The work that a run may spend beyond what it must do, and a reason on being short.
    allowance: u64,
    /// A variable, and the unreached states before it.
    notes: Notes<(Facing, usize, Box<[u64]>)>,
}

impl Regular {
    /// There is one variable at least.
    pub(crate) fn post(engine: &mut Engine, vars: &[IntVar], moves: Arc<Moves>) {
        let words = moves.accepting.len();
        let regular = Regular {
            vars: vars.into(),
            moves,
            words,
            dead_at_root: vec![0; (vars.len() + 1) * words],
            queue: VecDeque::new(),
            is_queued: vec![false; vars.len()],
            allowance: engine.parameters.cheap_pass,
            notes: Notes::new(),
        };
        engine.post_with_changes(Priority::MEDIUM, vars.iter().copied().map(sides), regular);
    }

    fn word(&self, state: &State, layer: usize, kind: usize, word: usize) -> u64 {
        state.get(2 * (layer * self.words + word) + kind) as u64
    }

    fn alive(&self, state: &State, layer: usize) -> Vec<u64> {
        let dead =
            |word| self.word(state, layer, UNREACHED, word) | self.word(state, layer, STUCK, word);
        (0..self.words).map(|word| !dead(word)).collect()
    }

    /// Kills the states of a layer that are alive and not `kept`, and tells whether there were any.
    fn keep(&mut self, state: &mut State, layer: usize, kind: usize, kept: &[u64]) -> bool {
        let mut has_killed = false;
        for (word, alive) in self.alive(state, layer).into_iter().enumerate() {
            let killed = alive & !kept[word];
            if killed != 0 {
                let bits = self.word(state, layer, kind, word) | killed;
                state.set(2 * (layer * self.words + word) + kind, bits as i64);
                self.dead_at_root[layer * self.words + word] |=
                    if state.domains.level() == 0 { killed } else { 0 };
                has_killed = true;
            }
        }
        has_killed
    }

    fn enqueue(&mut self, place: usize) {
        if self
            .is_queued
            .get_mut(place)
            .is_some_and(|is_queued| !std::mem::replace(is_queued, true))
        {
            self.queue.push_back(place);
        }
    }

    /// Keeps only the symbols and the states on a move that is left, and tells which of the two layers have lost any.
    fn revise(&mut self, state: &mut State, place: usize) -> Result<[bool; 2], Fail> {
        let (range, x) = (state.range(self.vars[place]), self.vars[place]);
        let (before, after) = (self.alive(state, place), self.alive(state, place + 1));
        let (mut sources, mut targets) = (vec![0; self.words], vec![0; self.words]);
        let mut least = [i64::MAX; 2];
        state.spend(40 + 16 * self.words);
        for source in members(&before) {
            let moves = self.moves.within(source, range);
            state.spend(4 + moves.len());
            for &(symbol, target) in moves.iter().filter(|each| has(&after, each.1)) {
                insert(&mut sources, source);
                insert(&mut targets, target);
                least = [least[0].min(symbol), least[1].min(-symbol)];
            }
        }
        for (facing, least) in Facing::BOTH.into_iter().zip(least) {
            if least > state.min(facing.see(x)) {
                let unreached =
                    (0..self.words).map(|word| self.word(state, place, UNREACHED, word)).collect();
                self.notes.infer(
                    state,
                    facing.see(x).at_least(least),
                    (facing, place, unreached),
                )?;
            }
        }
        Ok([
            self.keep(state, place, STUCK, &sources),
            self.keep(state, place + 1, UNREACHED, &targets),
        ])
    }

    /// The moves of a variable that the root has left: a source, a symbol and a target.
    fn root_moves(&self, place: usize) -> impl Iterator<Item = (usize, i64, usize)> {
        let (before, after) = self.dead_at_root[place * self.words..].split_at(self.words);
        let sources = (0..64 * self.words).filter(|&source| !has(before, source));
        let moves = sources.flat_map(|source| {
            self.moves.from[source].iter().map(move |each| (source, each.0, each.1))
        });
        moves.filter(|each| !has(after, each.2))
    }

    /// Says why the `needed` states are dead, by the variables at `places`, which lead away from their layer.
    fn trace(
        &self,
        past: &Past,
        kind: usize,
        mut needed: Vec<u64>,
        places: impl Iterator<Item = usize>,
        reason: &mut Vec<Predicate>,
    ) {
        let mut work = 0;
        for place in places {
            let x = self.vars[place];
            let (min, max) = (past.min(x), past.max(x));
            if needed.iter().all(|&word| word == 0) {
                return;
            } else if work > 10 * self.allowance {
                reason.extend([x.at_least(min), x.at_most(max)]);
                continue;
            }
            let away = |(from, symbol, to)| {
                if kind == STUCK { (from, symbol, to) } else { (to, symbol, from) }
            };
            let moves = self.root_moves(place).inspect(|_| work += 1).map(away);
            let moves = Vec::from_iter(moves.filter(|each| has(&needed, each.0)));
            needed.fill(0);
            moves
                .iter()
                .filter(|each| (min..=max).contains(&each.1))
                .for_each(|each| insert(&mut needed, each.2));
            // A bound is named only for the moves to states that are not shown dead anyway.
            let symbols = moves.iter().filter(|each| !has(&needed, each.2)).map(|each| each.1);
            reason.extend(
                symbols.clone().filter(|&symbol| symbol < min).max().map(|it| x.at_least(it + 1)),
            );
            reason.extend(symbols.filter(|&symbol| symbol > max).min().map(|it| x.at_most(it - 1)));
        }
    }
}

impl Propagator for Regular {
    fn name(&self) -> &'static str {
        "regular"
    }

    fn cells(&self) -> usize {
        2 * self.dead_at_root.len()
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let (moves, mut start) = (self.moves.clone(), vec![0; self.words]);
        insert(&mut start, moves.start);
        self.keep(state, 0, UNREACHED, &start);
        self.keep(state, self.vars.len(), STUCK, &moves.accepting);
        while let Some(place) = state.next_change() {
            self.enqueue(place);
        }
        let enough = state.domains.work + self.allowance;
        while !self.queue.is_empty() {
            state.yield_if_stopped()?;
            let Some(place) = self.queue.pop_front() else { break };
            self.is_queued[place] = false;
            let has_lost = self.revise(state, place)?;
            // A loss must travel through the variables that are fixed. An open one will be revised before it is.
            for (has_lost, next) in has_lost.into_iter().zip([place.wrapping_sub(1), place + 1]) {
                let Some(&x) = self.vars.get(next).filter(|_| has_lost) else { continue };
                if state.value(x).is_some()
                    || state.domains.work < enough
                    || Pace::is_shallow(state)
                {
                    self.enqueue(next);
                } else {
                    state.defer();
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let &(facing, place, ref unreached) = self.notes.get(hint);
        let x = facing.see(self.vars[place]);
        let passed = past.min(x)..reached(x, inferred);
        let (mut sources, mut targets) = (vec![0; self.words], vec![0; self.words]);
        for (from, _, to) in
            self.root_moves(place).filter(|each| passed.contains(&facing.see(each.1)))
        {
            if has(unreached, from) { insert(&mut sources, from) } else { insert(&mut targets, to) }
        }
        reason.push(x.at_least(passed.start));
        self.trace(past, UNREACHED, sources, (0..place).rev(), reason);
        self.trace(past, STUCK, targets, place + 1..self.vars.len(), reason);
    }
}
