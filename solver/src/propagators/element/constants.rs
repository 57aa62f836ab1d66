//! An array of constants. It works on the ranks of the distinct values, which cost the same however
//! far apart they lie. Trailed bits say which ranks were left after the last run.

use crate::fd::{IntVar, MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Engine, Fail, Outcome, Priority};
use crate::propagators::support::{Index, Unshared, hull, restrict};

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
    if array.len() <= 64 { few(cp, array, values, &vars) } else { many(cp, array, values, &vars) }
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

/// A word with the first `count` bits, which are at least one.
fn all_of(count: usize) -> i64 {
    (u64::MAX >> (64 - count)) as i64
}
