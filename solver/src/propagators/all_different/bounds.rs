//! Hall intervals, at a cost that does not depend on the width of the domains.
//!
//! Take the variables by rising maximum, and give each the least free value from its minimum up. If that
//! is beyond its maximum, there is no solution. If the values up to its maximum are now taken, their
//! block is a Hall interval: the variables in it need all of it, so a later variable whose minimum lies
//! inside must start above. The same on the negated variables lowers the maxima.
//!
//! Which `n` values get taken does not depend on the order, so they are found first, and a union-find
//! over these *slots* gives the next free one. A run takes O(n log n).
//!
//! Puget, *A Fast Algorithm for the Bound Consistency of Alldiff Constraints*, AAAI 1998, and
//! López-Ortiz, Quimper, Tromp and van Beek, *A Fast and Simple Algorithm for Bounds Consistency of the
//! AllDifferent Constraint*, IJCAI 2003.

use crate::fd::IntVar;
use crate::kernel::{Engine, Fail, Outcome};
use crate::propagators::support::sorting;

#[derive(Default)]
pub(super) struct HallIntervals {
    /// Maximum, minimum and position.
    ranges: Vec<(i64, i64, usize)>,
    slots: Vec<i64>,
    /// Leads from a slot towards the first free one from it up.
    next_free: Vec<usize>,
    /// The first and the last slot of each interval so far, rising.
    intervals: Vec<(usize, usize)>,
}

impl HallIntervals {
    /// Returns its steps.
    pub(super) fn filter(&mut self, cp: &mut Engine, vars: &[IntVar]) -> Result<usize, Fail> {
        self.raise_minima(cp, vars, |x| x)?;
        self.raise_minima(cp, vars, |x| -x)?;
        Ok(4 * sorting(vars.len()))
    }

    fn raise_minima(
        &mut self,
        cp: &mut Engine,
        vars: &[IntVar],
        signed: impl Fn(IntVar) -> IntVar,
    ) -> Outcome {
        let HallIntervals { ranges, slots, next_free, intervals } = self;
        ranges.clear();
        let bounds = vars.iter().map(|&x| signed(x).bounds(cp));
        ranges.extend(bounds.enumerate().map(|(position, (min, max))| (max, min, position)));
        ranges.sort_unstable_by_key(|range| range.0);
        cp.yield_if_stopped()?;
        slots.clear();
        slots.extend(ranges.iter().map(|range| range.1));
        slots.sort_unstable();
        (1..slots.len()).for_each(|slot| slots[slot] = slots[slot].max(slots[slot - 1] + 1));
        next_free.clear();
        next_free.extend(0..=slots.len());
        intervals.clear();

        for &(max, min, position) in &*ranges {
            cp.yield_if_stopped()?;
            let first = slots.partition_point(|&value| value < min);
            let slot = find(next_free, first);
            if slots[slot] > max {
                return Err(Fail);
            }
            let above = intervals.partition_point(|interval| interval.1 < first);
            if let Some(&(_, end)) = intervals.get(above).filter(|interval| interval.0 <= first) {
                signed(vars[position]).set_min(cp, slots[end] + 1)?;
            }
            next_free[slot] = slot + 1;
            let end = find(next_free, slot) - 1;
            if slots[end] == max {
                // Down to the start of the block, jumping over the intervals that it swallows.
                let mut start = end;
                loop {
                    if let Some(inner) = intervals.pop_if(|inner| inner.1 >= start) {
                        start = inner.0;
                    }
                    let joins =
                        |below| next_free[below] != below && slots[below] + 1 == slots[start];
                    if !start.checked_sub(1).is_some_and(joins) {
                        break;
                    }
                    start -= 1;
                }
                intervals.push((start, end));
            }
        }
        Ok(())
    }
}

/// The root of a slot. It halves the path on the way.
fn find(next: &mut [usize], mut slot: usize) -> usize {
    while next[slot] != slot {
        next[slot] = next[next[slot]];
        slot = next[slot];
    }
    slot
}
