//! Moving a bound of a domain, which is the commonest change of all.
//!
//! Every move ends in `write_bound`. Before that, a domain with holes must find its next value, and one
//! with listeners by value must report those that go: `move_bound_over_values` does both. The rest is
//! two short cuts past it, for an interval and for a move within one word of a bitset. They make tail
//! calls only, so that they save few registers.

use super::domain::{BY_VALUE, CELLS, Domain, HOLES, List, MAX, MIN};
use super::holes::Holes;
use super::watch::ByValue;
use crate::kernel::{Engine, Fail, Outcome};

// A bound's list is found from the bound's own place.
const _: () = assert!(MIN == 0 && List::Min as usize + MAX == List::Max as usize);

impl Domain {
    #[inline(always)]
    pub(crate) fn set_min(self, cp: &mut Engine, to: i64) -> Outcome {
        if narrows::<MIN>(self.bounds(cp), to)? {
            self.raise_min(cp, to);
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn set_max(self, cp: &mut Engine, to: i64) -> Outcome {
        if narrows::<MAX>(self.bounds(cp), to)? {
            self.lower_max(cp, to);
        }
        Ok(())
    }

    /// Removes the values below `to`, which must be above the minimum and at most the maximum.
    #[inline(never)]
    pub(crate) fn raise_min(self, cp: &mut Engine, to: i64) {
        self.move_bound::<MIN>(cp, to);
    }

    /// Removes the values above `to`, which must be below the maximum and at least the minimum.
    #[inline(never)]
    pub(crate) fn lower_max(self, cp: &mut Engine, to: i64) {
        self.move_bound::<MAX>(cp, to);
    }

    /// Sets the bound [`MIN`] or [`MAX`] with no call, for a closure that does nothing else.
    #[inline(always)]
    pub(crate) fn set_bound<const BOUND: usize>(self, cp: &mut Engine, to: i64) -> Outcome {
        let [min, max, ..] = cp.record::<CELLS>(self.0);
        if narrows::<BOUND>((min, max), to)? {
            self.move_bound::<BOUND>(cp, to);
        }
        Ok(())
    }

    #[inline(always)]
    fn move_bound<const BOUND: usize>(self, cp: &mut Engine, to: i64) {
        let state: [i64; CELLS] = cp.record(self.0);
        if state[BY_VALUE] != 0 || !cp.can_save(1) {
            self.move_bound_over_values::<BOUND>(cp, to)
        } else if state[HOLES] != 0 {
            self.move_bound_in_word::<BOUND>(cp, to)
        } else {
            self.write_bound::<BOUND>(cp, to, state)
        }
    }

    #[inline(never)]
    fn move_bound_in_word<const BOUND: usize>(self, cp: &mut Engine, to: i64) {
        let state: [i64; CELLS] = cp.record(self.0);
        let (holes, index) = (Holes(state[HOLES]), state[BOUND] >> 6);
        if !holes.is_bitset() || to >> 6 != index || !cp.can_save(2) {
            return self.move_bound_over_values::<BOUND>(cp, to);
        }
        let side = if BOUND == MIN { !0 << (to & 63) } else { !0 >> (!to & 63) };
        let kept = holes.word(cp, index) & side;
        if kept == 0 {
            return self.move_bound_over_values::<BOUND>(cp, to);
        }
        cp.set_field(holes.word_cell(index), 0, kept as i64);
        let bit = if BOUND == MIN { kept.trailing_zeros() } else { kept.ilog2() };
        self.write_bound::<BOUND>(cp, to & !63 | i64::from(bit), state);
    }

    #[inline(never)]
    fn move_bound_over_values<const BOUND: usize>(self, cp: &mut Engine, to: i64) {
        let state @ [min, max, holes, by_value, ..] = cp.record::<CELLS>(self.0);
        let holes = Holes(holes);
        let to = if BOUND == MIN { holes.next(cp, to) } else { holes.previous(cp, to) };
        match BOUND {
            _ if by_value == 0 => {}
            MIN => ByValue::at(by_value).report_rise(cp, holes, min, to, max),
            _ => ByValue::at(by_value).report_fall(cp, holes, min, to, max),
        }
        match BOUND {
            _ if holes.is_none() => {}
            MIN if !holes.is_bitset() => self.forget_holes_outside(cp, holes, to, max),
            _ if !holes.is_bitset() => self.forget_holes_outside(cp, holes, min, to),
            MIN => holes.clear_below(cp, min, to),
            _ => holes.clear_above(cp, max, to),
        }
        cp.prepare_to_save(1);
        self.write_bound::<BOUND>(cp, to, state);
    }

    /// Once the bounds have passed all its intervals, a domain is a range again, and as fast.
    #[inline(never)]
    fn forget_holes_outside(self, cp: &mut Engine, holes: Holes, min: i64, max: i64) {
        if holes.run_end(cp, min, max) == max {
            cp.set(self.0.plus(HOLES), 0);
        }
    }

    #[inline(always)]
    fn write_bound<const BOUND: usize>(self, cp: &mut Engine, to: i64, state: [i64; CELLS]) {
        let listeners = state[List::Min as usize + BOUND];
        cp.set_field(self.0, BOUND, to);
        if to == state[MIN + MAX - BOUND] && state[List::Bind as usize] != 0 {
            return self.notify_bind(cp, listeners);
        }
        cp.notify_content(listeners);
    }

    #[inline(never)]
    fn notify_bind(self, cp: &mut Engine, bound_listeners: i64) {
        cp.notify_content(bound_listeners);
        cp.notify(self.list(List::Bind));
    }
}

/// Whether a new bound removes a value. It fails if it would leave none.
#[inline(always)]
fn narrows<const BOUND: usize>((min, max): (i64, i64), to: i64) -> Result<bool, Fail> {
    match BOUND {
        MIN if to <= min => Ok(false),
        MAX if to >= max => Ok(false),
        MIN if to > max => Err(Fail),
        MAX if to < min => Err(Fail),
        _ => Ok(true),
    }
}
