//! Arrays with a variable index, counted from 0.

use super::comparison::{confine, intersect};
use super::support::{hull, restrict, start, unshared};
use crate::fd::{Event, IntVar, MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Engine, Outcome, Priority};

/// Collects the values that support a variable, then removes the others.
///
/// It uses a bitset over the variable's bounds when they are close, and sorts runs otherwise.
#[derive(Default)]
struct Supported {
    bounds: (i64, i64),
    words: Vec<u64>,
    runs: Vec<(i64, i64)>,
}

impl Supported {
    const MAX_WORDS: i64 = 16;

    fn reset(&mut self, (min, max): (i64, i64)) {
        let words = (max >> 6) - (min >> 6) + 1;
        self.bounds = (min, max);
        self.runs.clear();
        self.words.clear();
        self.words.resize(
            if words <= Self::MAX_WORDS {
                words as usize
            } else {
                0
            },
            0,
        );
    }

    /// Adds a value that is within the bounds.
    #[inline]
    fn add_value(&mut self, value: i64) {
        match self
            .words
            .get_mut(((value >> 6) - (self.bounds.0 >> 6)) as usize)
        {
            Some(word) => *word |= 1 << (value & 63),
            None => self.runs.push((value, value)),
        }
    }

    #[inline]
    fn add_values_of(&mut self, cp: &Engine, x: IntVar) {
        let (min, max) = self.bounds;
        if self.words.is_empty() {
            let runs =
                std::iter::successors(x.next_span(cp, min), |run| x.next_span(cp, run.1 + 1));
            self.runs.extend(runs.take_while(|run| run.0 <= max));
        }
        (min >> 6..)
            .zip(&mut self.words)
            .for_each(|(index, word)| *word |= x.word(cp, index));
    }

    fn apply(&mut self, cp: &mut Engine, x: IntVar) -> Outcome {
        if self.words.is_empty() {
            self.runs.sort_unstable();
            return restrict(cp, x, &self.runs);
        }
        let mut words = (self.bounds.0 >> 6..).zip(&self.words);
        words.try_for_each(|(index, word)| x.remove_present(cp, index, x.word(cp, index) & !word))
    }
}

/// Removes the positions that `keep` rejects, a word at a time.
#[inline]
fn retain_positions(
    cp: &mut Engine,
    index: IntVar,
    mut keep: impl FnMut(&Engine, usize) -> bool,
) -> Outcome {
    let (min, max) = index.bounds(cp);
    (min >> 6..=max >> 6).try_for_each(|word| {
        cp.yield_if_stopped()?;
        let rejected = ones(index.word(cp, word)).filter(|bit| !keep(cp, 64 * word as usize + bit));
        index.remove_present(cp, word, rejected.map(|bit| 1 << bit).sum())
    })
}

/// Posts `result = array[index]` for an array of constants, domain consistent.
pub fn element_of_constants(
    cp: &mut Engine,
    array: &[i64],
    index: IntVar,
    result: IntVar,
) -> Outcome {
    index.set_bounds(cp, 0, array.len() as i64 - 1)?;
    let (min, max) = hull(array.iter().map(|&value| (value, value)));
    result.set_bounds(cp, min.max(MIN_VALUE), max.min(MAX_VALUE))?;
    let vars = unshared(cp, &[index, result])?;
    let (index, result, array) = (vars[0], vars[1], array.to_vec());
    let mut supported = Supported::default();
    let closure = cp.idempotent_closure(Priority::MEDIUM, move |cp| {
        supported.reset(result.bounds(cp));
        retain_positions(cp, index, |cp, position| {
            let value = array[position];
            result
                .contains(cp, value)
                .then(|| supported.add_value(value))
                .is_some()
        })?;
        supported.apply(cp, result)?;
        if result.is_fixed(cp) {
            cp.retire()
        } else {
            Ok(())
        }
    });
    start(cp, closure, Event::Domain, &vars)
}

/// Posts `result = array[index]` for an array of variables, domain consistent.
pub fn element(cp: &mut Engine, array: &[IntVar], index: IntVar, result: IntVar) -> Outcome {
    if let Some(constants) = array
        .iter()
        .map(|x| x.value(cp))
        .collect::<Option<Vec<_>>>()
    {
        return element_of_constants(cp, &constants, index, result);
    }
    index.set_bounds(cp, 0, array.len() as i64 - 1)?;
    let ends = unshared(cp, &[index, result])?;
    let (index, result, entries) = (ends[0], ends[1], array.to_vec());
    let mut supported = Supported::default();
    let body = move |cp: &mut Engine| {
        if !index.is_fixed(cp) {
            retain_positions(cp, index, |cp, position| {
                intersect(cp, entries[position], result, 0)
            })?;
        }
        if let Some(position) = index.value(cp) {
            let chosen = entries[position as usize];
            confine(cp, result, chosen, 0)?;
            confine(cp, chosen, result, 0)?;
        } else if !result.is_fixed(cp) {
            supported.reset(result.bounds(cp));
            index
                .values(cp)
                .for_each(|position| supported.add_values_of(cp, entries[position as usize]));
            supported.apply(cp, result)?;
        }
        if index.is_fixed(cp) && result.is_fixed(cp) {
            cp.retire()
        } else {
            Ok(())
        }
    };
    let needs_second_pass =
        |x: &IntVar| x.shares_domain(index) || x.shares_domain(result) || x.has_many_gaps(cp);
    let closure = match array.iter().any(needs_second_pass) || result.has_many_gaps(cp) {
        true => cp.closure(Priority::MEDIUM, body),
        false => cp.idempotent_closure(Priority::MEDIUM, body),
    };
    let candidates: Vec<_> = index
        .values(cp)
        .map(|position| array[position as usize])
        .chain(ends)
        .collect();
    start(cp, closure, Event::Domain, &candidates)
}
