//! Arrays with a variable index, counted from 0.
//!
//! The index keeps the positions whose entry can equal the result, and the result keeps the values that
//! those entries offer. Once the index is fixed, its entry and the result are simply equal.
//!
//! Van Hentenryck and Carillon, *Generality versus Specificity: An Experience with AI and OR Techniques*,
//! AAAI 1988.

use super::comparison::{confine, intersect};
use super::cycles;
use super::support::{Unshared, hull, restrict, start};
use crate::fd::{Event, IntVar, MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Engine, Outcome, Priority};

/// The values of the result that no entry has been seen to offer: as bits if they lie close together.
#[derive(Default)]
struct Unsupported {
    bounds: (i64, i64),
    words: Vec<u64>,
    /// Without words, what the entries do offer, unless one of them offers everything.
    offered: Vec<(i64, i64)>,
    is_empty: bool,
}

impl Unsupported {
    const MAX_WORDS: i64 = 16;

    fn reset(&mut self, cp: &Engine, result: IntVar) {
        let (min, max) = result.bounds(cp);
        (self.bounds, self.is_empty) = ((min, max), min == max);
        self.offered.clear();
        self.words.clear();
        if min < max && (max >> 6) - (min >> 6) < Self::MAX_WORDS {
            let indices = min >> 6..(max >> 6) + 1;
            self.words.extend(indices.map(|index| result.word(cp, index)));
        }
    }

    /// Takes in the entries that `index` allows, and removes those that cannot equal the result.
    fn sift(
        &mut self,
        cp: &mut Engine,
        entries: &[IntVar],
        index: IntVar,
        result: IntVar,
    ) -> Outcome {
        self.reset(cp, result);
        let min = self.bounds.0;
        match self.words[..] {
            [] if self.is_empty => {
                retain_positions(cp, index, |cp, at| entries[at].contains(cp, min))
            }
            [wanted] => {
                let mut offered = 0;
                retain_positions(cp, index, |cp, at| {
                    let word = entries[at].word(cp, min >> 6);
                    offered |= word;
                    word & wanted != 0
                })?;
                self.words[0] &= !offered;
                Ok(())
            }
            _ => retain_positions(cp, index, |cp, at| self.offer(cp, entries[at], result)),
        }
    }

    /// Takes in an entry, and tells whether it can equal the result.
    #[inline]
    fn offer(&mut self, cp: &Engine, entry: IntVar, result: IntVar) -> bool {
        let ((min, max), (low, high)) = (self.bounds, entry.bounds(cp));
        if high < min || max < low {
            return false;
        } else if self.words.is_empty() {
            let fits = intersect(cp, entry, result, 0);
            if fits {
                self.offer_runs(cp, entry);
            }
            return fits;
        }
        let mut common = 0;
        for index in low.max(min) >> 6..(high.min(max) >> 6) + 1 {
            let unsupported = &mut self.words[(index - (min >> 6)) as usize];
            if common == 0 || *unsupported != 0 {
                let word = entry.word(cp, index);
                common |= word & result.word(cp, index);
                *unsupported &= !word;
            }
        }
        common != 0
    }

    fn offer_runs(&mut self, cp: &Engine, entry: IntVar) {
        let ((min, max), mut from) = (self.bounds, self.bounds.0);
        while !self.is_empty
            && from <= max
            && let Some((start, end)) = entry.next_span(cp, from)
        {
            self.is_empty = start <= min && max <= end;
            self.offered.push((start, end));
            from = end + 1;
        }
    }

    fn remove(&mut self, cp: &mut Engine, result: IntVar) -> Outcome {
        if self.is_empty {
            return Ok(());
        } else if self.words.is_empty() {
            self.offered.sort_unstable();
            return restrict(cp, result, &self.offered);
        }
        let mut words = (self.bounds.0 >> 6..).zip(&self.words);
        words.try_for_each(|(index, word)| {
            result.remove_present(cp, index, result.word(cp, index) & word)
        })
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
    for word in min >> 6..(max >> 6) + 1 {
        cp.yield_if_stopped()?;
        let mut rejected = 0;
        for bit in ones(index.word(cp, word)) {
            rejected |= u64::from(!keep(cp, 64 * word as usize + bit)) << bit;
        }
        index.remove_present(cp, word, rejected)?;
    }
    Ok(())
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
    let vars = Unshared::new(cp, &[index, result])?;
    let (index, result) = (vars[0], vars[1]);
    index.expect_holes(cp);
    // Working on the ranks of the distinct values makes the cost the same however far apart they lie.
    let mut values = Vec::from_iter(index.values(cp).map(|position| array[position as usize]));
    values.sort_unstable();
    values.dedup();
    if array.len() <= 64 {
        return element_of_few_constants(cp, array, &values, &vars);
    }
    let rank = |value: &i64| values.partition_point(|other| other < value) as u32;
    let ranks = Vec::from_iter(array.iter().map(rank));
    let mut live = vec![0u64; values.len().div_ceil(64)];
    let mut supported = Vec::with_capacity(values.len());
    vars.post(cp, Priority::MEDIUM, move |cp| {
        live.fill(0);
        let (min, max) = index.bounds(cp);
        for word in min >> 6..(max >> 6) + 1 {
            for bit in ones(index.word(cp, word)) {
                let rank = ranks[64 * word as usize + bit] as usize;
                live[rank / 64] |= 1 << (rank % 64);
            }
        }
        supported.clear();
        let mut has_lost = false;
        for (bits, values) in live.iter_mut().zip(values.chunks(64)) {
            for bit in ones(*bits) {
                if result.contains(cp, values[bit]) {
                    supported.push((values[bit], values[bit]));
                } else {
                    (*bits, has_lost) = (*bits ^ 1 << bit, true);
                }
            }
        }
        if has_lost {
            retain_positions(cp, index, |_, position| {
                live[ranks[position] as usize / 64] >> (ranks[position] % 64) & 1 == 1
            })?;
        }
        if (supported.len() as u64) < result.size(cp) {
            restrict(cp, result, &supported)?;
        }
        if supported.len() == 1 { cp.retire() } else { Ok(()) }
    })
}

/// With the positions in one word, a run takes a step for each of the distinct `values`.
fn element_of_few_constants(
    cp: &mut Engine,
    array: &[i64],
    values: &[i64],
    vars: &Unshared,
) -> Outcome {
    let (index, result) = (vars[0], vars[1]);
    let positions_of = |value| {
        (0..).zip(array).fold(0, |bits, (bit, &entry)| bits | u64::from(entry == value) << bit)
    };
    let values: Vec<_> = values.iter().map(|&value| (value, positions_of(value))).collect();
    restrict(cp, result, &Vec::from_iter(values.iter().map(|&(value, _)| (value, value))))?;
    vars.post(cp, Priority::MEDIUM, move |cp| {
        let (open, mut kept) = (index.word(cp, 0), 0);
        for &(value, positions) in &values {
            if open & positions == 0 {
                result.remove(cp, value)?;
            } else if result.contains(cp, value) {
                kept |= positions;
            }
        }
        index.remove_present(cp, 0, open & !kept)?;
        if result.is_fixed(cp) { cp.retire() } else { Ok(()) }
    })
}

/// Posts `result = array[index]` for an array of variables, domain consistent.
pub fn element(cp: &mut Engine, array: &[IntVar], index: IntVar, result: IntVar) -> Outcome {
    if let Some(constants) = array.iter().map(|x| x.value(cp)).collect::<Option<Vec<_>>>() {
        return element_of_constants(cp, &constants, index, result);
    }
    index.set_bounds(cp, 0, array.len() as i64 - 1)?;
    let ends = Unshared::beside(cp, &[index, result], array)?;
    let (index, result, entries) = (ends[0], ends[1], array.to_vec());
    index.expect_holes(cp);
    cycles::note_element(cp, array, index, result);
    let mut unsupported = Unsupported::default();
    let body = move |cp: &mut Engine| {
        if !index.is_fixed(cp) {
            unsupported.sift(cp, &entries, index, result)?;
        }
        if let Some(position) = index.value(cp) {
            let chosen = entries[position as usize];
            confine(cp, result, chosen, 0)?;
            confine(cp, chosen, result, 0)?;
            // The gaps of a scaled view may have kept the two apart.
            let is_done = result.is_fixed(cp) && chosen.bounds(cp) == result.bounds(cp);
            if is_done { cp.retire() } else { Ok(()) }
        } else {
            unsupported.remove(cp, result)
        }
    };
    let closure = ends.closure(cp, Priority::MEDIUM, body);
    let candidates: Vec<_> =
        index.values(cp).map(|position| array[position as usize]).chain([index, result]).collect();
    start(cp, closure, Event::Domain, &candidates)
}
