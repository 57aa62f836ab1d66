//! `x = y + c`, three ways (Figures 11, 12 and 15).

use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts `x = y + c`, bounds consistent, with a closure on the bounds of each variable.
pub fn offset_by_closures(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    for (to, from, c) in [(x, y, c), (y, x, c.saturating_neg())] {
        from.when(cp, Event::Bounds, move |cp| copy_bounds(cp, to, from, c));
    }
    copy_bounds(cp, x, y, c)?;
    copy_bounds(cp, y, x, c.saturating_neg())
}

/// Posts `x = y + c`, domain consistent, in constant time for each value lost. For small domains.
pub fn offset_by_values(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    // Once the bounds agree, `c` is too small for `v + c` to overflow.
    copy_bounds(cp, x, y, c)?;
    copy_bounds(cp, y, x, -c)?;
    // Listening before filtering catches the losses that `x` and `y` cause each other as views of one domain.
    x.when_lose_value(cp, move |cp, v| y.remove(cp, v - c));
    y.when_lose_value(cp, move |cp, v| x.remove(cp, v + c));
    x.retain(cp, |cp, v| y.contains(cp, v - c))?;
    y.retain(cp, |cp, v| x.contains(cp, v + c))
}

/// Posts `x = y + c`, domain consistent, with a method that is queued at most once and rereads both domains.
pub fn offset_by_propagate(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    copy_bounds(cp, x, y, c)?;
    // A closure that its own changes do not wake must not have one domain on both sides.
    if x.shares_domain(y) && !y.is_fixed(cp) {
        let copy = IntVar::new(cp, y.min(cp)..=y.max(cp))?;
        offset_by_propagate(cp, copy, y, 0)?;
        return offset_by_propagate(cp, x, copy, c);
    }
    let mut offset = Offset { x, y, c, runs: Vec::new() };
    let closure = cp.idempotent_closure(Priority::HIGH, move |cp| offset.propagate(cp));
    x.watch(cp, Event::Domain, closure);
    y.watch(cp, Event::Domain, closure);
    cp.schedule(closure);
    Ok(())
}

fn copy_bounds(cp: &mut Engine, to: IntVar, from: IntVar, c: i64) -> Outcome {
    let (min, max) = from.bounds(cp);
    to.set_bounds(cp, min.saturating_add(c), max.saturating_add(c))
}

struct Offset {
    x: IntVar,
    y: IntVar,
    c: i64,
    /// Kept between calls so that they allocate nothing.
    runs: Vec<(i64, i64)>,
}

impl Offset {
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        for (to, from, c) in [(self.x, self.y, self.c), (self.y, self.x, -self.c)] {
            let first = from.next_run(cp, from.min(cp));
            let runs = std::iter::successors(first, |run| from.next_run(cp, run.1 + 1));
            self.runs.extend(runs.map(|(start, end)| (start + c, end + c)));
            to.restrict(cp, self.runs.drain(..))?;
        }
        Ok(())
    }
}
