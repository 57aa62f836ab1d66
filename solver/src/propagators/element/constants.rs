//! An array of constants. It works on the ranks of the distinct values, which cost the same however
//! far apart they lie. Trailed bits say which ranks were left after the last run.

use std::rc::Rc;

use crate::fd::{Event, IntVar, MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Engine, Fail, Outcome, Priority};
use crate::propagators::support::{Index, LONG, Unshared, hull, restrict, start};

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
    let mut values = Vec::from_iter(vars[0].values(cp).map(|position| array[position as usize]));
    values.sort_unstable();
    values.dedup();
    restrict(cp, vars[1], &Vec::from_iter(values.iter().map(|&value| (value, value))))?;
    match array.len() {
        ..=64 => few(cp, array, values, &vars),
        65..=LONG => many(cp, array, values, &vars),
        _ => long(cp, array, values, &vars),
    }
}

/// With the positions in one word, a run takes a step for each value that is left.
fn few(cp: &mut Engine, array: &[i64], values: Vec<i64>, vars: &Unshared) -> Outcome {
    let (index, result) = (Index::new(cp, vars[0]), vars[1]);
    let positions_of = |&value: &i64| {
        (0..).zip(array).fold(0, |bits, (bit, &entry)| bits | u64::from(entry == value) << bit)
    };
    let positions: Box<[u64]> = values.iter().map(positions_of).collect();
    let left = cp.cell(all_of(values.len()));
    vars.post(cp, Priority::MEDIUM, move |cp| {
        let (open, before) = (index.bits(cp), cp.get(left) as u64);
        let (mut kept, mut ranks) = (0, 0u64);
        for rank in ones(before) {
            if open & positions[rank] != 0 && result.contains(cp, values[rank]) {
                (kept, ranks) = (kept | positions[rank], ranks | 1 << rank);
            }
        }
        if open & !kept != 0 {
            index.keep_bits(cp, open & kept)?;
        }
        if ranks != before {
            cp.set(left, ranks as i64);
            let (least, greatest) = (ranks.trailing_zeros() as usize, ranks.ilog2() as usize);
            result.set_bounds(cp, values[least], values[greatest])?;
            let inside = u64::MAX << least & u64::MAX >> (63 - greatest);
            ones(before & !ranks & inside).try_for_each(|rank| result.remove(cp, values[rank]))?;
        }
        if ranks.is_power_of_two() { cp.retire() } else { Ok(()) }
    })
}

/// A run takes a step for each position that is left.
fn many(cp: &mut Engine, array: &[i64], values: Vec<i64>, vars: &Unshared) -> Outcome {
    let (index, result) = (Index::new(cp, vars[0]), vars[1]);
    let rank = |value: &i64| values.partition_point(|other| other < value) as u32;
    let ranks: Box<[u32]> = array.iter().map(rank).collect();
    let mut offered = vec![0u64; values.len().div_ceil(64)];
    let left = cp.cells(offered.len(), 0);
    for (word, values) in values.chunks(64).enumerate() {
        cp.set(left.at(word), all_of(values.len()));
    }
    vars.post(cp, Priority::MEDIUM, move |cp| {
        // The result has no value but those left, so its size tells whether it has them all.
        let count: u32 = cp.slice(left).iter().map(|word| word.count_ones()).sum();
        if result.size(cp) < count.into() {
            for (word, values) in values.chunks(64).enumerate() {
                let gone = ones(cp.get(left.at(word)) as u64).fold(0, |gone, bit| {
                    gone | i64::from(!result.contains(cp, values[bit])) << bit
                });
                cp.update(left.at(word), |bits| bits & !gone);
            }
        }
        offered.fill(0);
        index.retain(cp, |cp, position| {
            let (word, bit) = (ranks[position] as usize / 64, ranks[position] % 64);
            let found = cp.slice(left)[word] as u64 & 1 << bit;
            offered[word] |= found;
            found != 0
        })?;
        let first = offered.iter().position(|&bits| bits != 0).ok_or(Fail)?;
        let last = offered.iter().rposition(|&bits| bits != 0).ok_or(Fail)?;
        let least = values[64 * first + offered[first].trailing_zeros() as usize];
        let greatest = values[64 * last + offered[last].ilog2() as usize];
        result.set_bounds(cp, least, greatest)?;
        if least == greatest {
            return cp.retire();
        }
        for (word, &bits) in offered.iter().enumerate() {
            let lost = cp.get(left.at(word)) as u64 ^ bits;
            if lost != 0 {
                cp.yield_if_stopped()?;
                cp.set(left.at(word), bits as i64);
                ones(lost).try_for_each(|bit| result.remove(cp, values[64 * word + bit]))?;
            }
        }
        Ok(())
    })
}

/// A long array, with the positions of each value side by side.
struct Sorted {
    values: Vec<i64>,
    ranks: Box<[u32]>,
    positions: Box<[u32]>,
    /// Where the positions of each rank start, and where the last end.
    starts: Box<[u32]>,
}

impl Sorted {
    fn new(cp: &Engine, array: &[i64], values: Vec<i64>, index: Index) -> Sorted {
        let rank = |value: &i64| values.partition_point(|other| other < value) as u32;
        let ranks: Box<[u32]> = array.iter().map(rank).collect();
        let left = || (0..array.len()).filter(|&position| index.has(cp, position));
        let mut starts = vec![0; values.len() + 1];
        left().for_each(|position| starts[ranks[position] as usize] += 1);
        (1..starts.len()).for_each(|rank| starts[rank] += starts[rank - 1]);
        let mut positions = vec![0; starts[values.len()] as usize];
        for position in left() {
            let start = &mut starts[ranks[position] as usize];
            *start -= 1;
            positions[*start as usize] = position as u32;
        }
        Sorted { values, ranks, positions: positions.into(), starts: starts.into() }
    }

    fn positions(&self, rank: usize) -> &[u32] {
        &self.positions[self.starts[rank] as usize..self.starts[rank + 1] as usize]
    }
}

/// Each value that either side loses is an event, which takes about constant time. Once a side is
/// fixed, one closure does the rest.
fn long(cp: &mut Engine, array: &[i64], values: Vec<i64>, vars: &Unshared) -> Outcome {
    let (index, result) = (Index::new(cp, vars[0]), vars[1]);
    let sorted = Rc::new(Sorted::new(cp, array, values, index));
    let is_over = move |cp: &Engine| index.value(cp).is_some() || result.is_fixed(cp);

    // Each value watches one of its positions, and looks on from there when that goes.
    let (table, mut watched) = (sorted.clone(), vec![0u32; sorted.values.len()]);
    vars[0].when_lose_value(cp, move |cp, position| {
        if is_over(cp) {
            return Ok(());
        }
        let rank = table.ranks[position as usize] as usize;
        let (positions, from) = (table.positions(rank), watched[rank] as usize);
        if !result.contains(cp, table.values[rank]) {
            return Ok(());
        }
        let mut round = (from..positions.len()).chain(0..from);
        match round.find(|&at| index.has(cp, positions[at] as usize)) {
            Some(at) => watched[rank] = at as u32,
            None => result.remove(cp, table.values[rank])?,
        }
        Ok(())
    });
    let table = sorted.clone();
    result.when_lose_value(cp, move |cp, value| {
        if is_over(cp) {
            return Ok(());
        }
        let rank = table.values.partition_point(|&other| other < value);
        table.positions(rank).iter().try_for_each(|&position| index.remove(cp, position as usize))
    });

    let has_run = cp.cell(0);
    let closure = cp.closure(Priority::HIGH, move |cp| {
        let entry = |position: usize| sorted.values[sorted.ranks[position] as usize];
        if let Some(position) = index.value(cp) {
            return result.fix(cp, entry(position)).and_then(|()| cp.retire());
        } else if cp.get(has_run) == 0 || result.is_fixed(cp) {
            let was_fixed = result.is_fixed(cp);
            index.retain(cp, |cp, position| result.contains(cp, entry(position)))?;
            cp.set(has_run, 1);
            return if was_fixed { cp.retire() } else { Ok(()) };
        }
        Ok(())
    });
    start(cp, closure, Event::Bind, vars)
}

/// A word with the first `count` bits, which are at least one.
fn all_of(count: usize) -> i64 {
    (u64::MAX >> (64 - count)) as i64
}
