//! Comparisons of two variables: `x ≤ y + c`, `x = y + c` and `x ≠ y + c`.

use super::boolean::clause;
use super::cycles;
use super::linear::{Relation, linear_if};
use super::support::{Unshared, binary_closure, post, start};
use crate::fd::{BoolVar, Event, IntVar, MAX_VALUE, Part};
use crate::kernel::{Engine, Outcome, Priority};

/// No two values are further apart, so a larger offset compares the same, and this one cannot overflow.
fn bounded(offset: i64) -> i64 {
    offset.clamp(-2 * MAX_VALUE - 1, 2 * MAX_VALUE + 1)
}

/// Posts `x ≤ y + c`, domain consistent.
pub fn less_equal(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    let c = bounded(c);
    if x.shares_domain(y) {
        return less_equal_if(cp, BoolVar::TRUE, x, y, c);
    }
    cycles::note_linear(cp, BoolVar::TRUE, &[(1, x), (-1, y)], Relation::LessEqual, c);
    let raise_y = move |cp: &mut Engine| y.set_min(cp, x.min(cp) - c);
    let lower_x = move |cp: &mut Engine| x.set_max(cp, y.max(cp) + c);
    if x.max(cp) > y.min(cp) + c {
        x.when(cp, Event::Min, raise_y);
        y.when(cp, Event::Max, lower_x);
    }
    raise_y(cp)?;
    lower_x(cp)
}

/// Posts `condition ⇒ x ≤ y + c`, domain consistent.
pub fn less_equal_if(cp: &mut Engine, condition: BoolVar, x: IntVar, y: IntVar, c: i64) -> Outcome {
    let c = bounded(c);
    if x.shares_domain(y) {
        // As one term, or else `x + 1 ≤ x` would take a step for each value.
        return linear_if(cp, condition, &[(1, x), (-1, y)], Relation::LessEqual, c);
    }
    if let Some(required) = condition.value(cp) {
        return if required { less_equal(cp, x, y, c) } else { Ok(()) };
    }
    cycles::note_linear(cp, condition, &[(1, x), (-1, y)], Relation::LessEqual, c);
    let closure = binary_closure(
        cp,
        x,
        y,
        #[inline(always)]
        move |cp, x, y| {
            let ((x_min, x_max), (y_min, y_max)) = (x.bounds(cp), y.bounds(cp));
            if x_min > y_max + c {
                condition.set(cp, false)?;
                return cp.retire();
            }
            match condition.value(cp) {
                _ if x_max <= y_min + c => cp.retire(),
                None => Ok(()),
                Some(false) => cp.retire(),
                Some(true) => x.set_max(cp, y_max + c).and_then(|()| y.set_min(cp, x_min - c)),
            }
        },
    );
    condition.watch_true(cp, closure);
    x.watch(cp, Event::Min, closure);
    start(cp, closure, Event::Max, &[y])
}

/// Posts `x = y + c`, domain consistent, in time that goes with the holes and not with the values.
pub fn equal(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    equal_if(cp, BoolVar::TRUE, x, y, c)
}

/// Posts `condition ⇒ x = y + c`, domain consistent.
pub fn equal_if(cp: &mut Engine, condition: BoolVar, x: IntVar, y: IntVar, c: i64) -> Outcome {
    let c = bounded(c);
    if let ((Part::Domain(z), a, i), (Part::Domain(same), b, j)) = (x.parts(), y.parts())
        && z == same
    {
        // Solved for `z`, or else `z + 1 = z` would take a step for each value.
        let (slope, rest) =
            (i128::from(a) - i128::from(b), i128::from(j) + i128::from(c) - i128::from(i));
        let holds = match rest.checked_div(slope).map(i64::try_from) {
            None => (rest == 0).into(),
            Some(Ok(root)) if rest % slope == 0 => z.var().equals(root),
            Some(_) => BoolVar::FALSE,
        };
        return clause(cp, &[!condition, holds]);
    }
    cycles::note_linear(cp, condition, &[(1, x), (-1, y)], Relation::Equal, c);
    let vars = Unshared::new(cp, &[x, y])?;
    let (x, y) = (vars[0], vars[1]);
    let body = move |cp: &mut Engine| match condition.value(cp) {
        None if intersect(cp, x, y, c) => Ok(()),
        None => condition.set(cp, false).and_then(|()| cp.retire()),
        Some(false) => cp.retire(),
        Some(true) => confine(cp, x, y, c).and_then(|()| confine(cp, y, x, -c)),
    };
    let closure = vars.closure(cp, Priority::HIGH, body);
    condition.watch_true(cp, closure);
    start(cp, closure, Event::Domain, &[x, y])
}

/// Posts `x ≠ y + c`, domain consistent.
pub fn not_equal(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    let c = bounded(c);
    post(cp, Priority::HIGH, Event::Bind, &[x, y], move |cp| separate(cp, x, y, c))
}

/// Posts `condition ⇒ x ≠ y + c`, domain consistent.
pub fn not_equal_if(cp: &mut Engine, condition: BoolVar, x: IntVar, y: IntVar, c: i64) -> Outcome {
    let c = bounded(c);
    let closure = binary_closure(
        cp,
        x,
        y,
        #[inline(always)]
        move |cp, x, y| {
            let (other, value) = match (x.value(cp), y.value(cp)) {
                (Some(x), Some(y)) => {
                    return if x == y + c { condition.set(cp, false) } else { Ok(()) };
                }
                (Some(x), _) => (y, x - c),
                (_, Some(y)) => (x, y + c),
                _ => return Ok(()),
            };
            if other.contains(cp, value) {
                if !condition.is_true(cp) {
                    return Ok(());
                }
                other.remove(cp, value)?;
            }
            cp.retire()
        },
    );
    condition.watch_true(cp, closure);
    start(cp, closure, Event::Bind, &[x, y])
}

#[inline]
fn separate(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    match (x.value(cp), y.value(cp)) {
        (Some(x), _) => y.remove(cp, x - c),
        (_, Some(y)) => x.remove(cp, y + c),
        _ => Ok(()),
    }
}

/// Whether `x` and `y + c` have a value in common, or both have too many gaps to tell.
#[inline]
pub(super) fn intersect(cp: &Engine, x: IntVar, y: IntVar, c: i64) -> bool {
    let ((x_min, x_max), (y_min, y_max)) = (x.bounds(cp), y.bounds(cp));
    let (low, high) = (x_min.max(y_min + c), x_max.min(y_max + c));
    if low > high {
        false
    } else if x.contains(cp, low) && y.contains(cp, low - c) {
        true
    } else if high - low < 64 {
        low < high && x.window(cp, low) & y.window(cp, low - c) != 0
    } else {
        intersect_from(cp, x, y, c, low)
    }
}

fn intersect_from(cp: &Engine, x: IntVar, y: IntVar, c: i64, mut from: i64) -> bool {
    while let Some(value) = y.next_value(cp, from - c) {
        match x.next_value(cp, value + c) {
            Some(next) if next == value + c => return true,
            Some(_) if x.has_many_gaps(cp) && y.has_many_gaps(cp) && is_long(cp, y, value) => {
                return true;
            }
            Some(next) => from = next,
            None => break,
        }
    }
    false
}

/// Whether a scaled view has a stretch of many values from `value` up.
fn is_long(cp: &Engine, x: IntVar, value: i64) -> bool {
    x.next_span(cp, value) != Some((value, value))
}

/// Removes from `x` what `y + c` lacks. If `y` has many gaps, that takes a second pass after `y` has followed `x`.
#[inline(always)]
pub(super) fn confine(cp: &mut Engine, x: IntVar, y: IntVar, c: i64) -> Outcome {
    let (min, max) = y.bounds(cp);
    x.set_bounds(cp, min + c, max + c)?;
    if max - min <= 1 || y.is_range(cp) { Ok(()) } else { copy_holes(cp, &x, &y, c) }
}

#[inline(never)]
fn copy_holes(cp: &mut Engine, x: &IntVar, y: &IntVar, c: i64) -> Outcome {
    let (mut from, to) = x.bounds(cp);
    if to - from < 256 {
        return (from >> 6..(to >> 6) + 1).try_for_each(|index| {
            x.remove_present(cp, index, x.word(cp, index) & !y.window(cp, (index << 6) - c))
        });
    }
    loop {
        cp.yield_if_stopped()?;
        let Some((start, end)) = y.next_span(cp, from - c) else {
            return x.set_max(cp, from - 1);
        };
        x.remove_range(cp, from, start + c - 1)?;
        match x.next_value(cp, end + c + 1) {
            Some(next) => from = next,
            None => return Ok(()),
        }
    }
}
