//! What several propagators share.

mod blocks;
mod effort;
mod holders;
mod index;
mod set;
mod unshared;

pub(crate) use blocks::Blocks;
pub(super) use blocks::{BLOCK, LONG};
pub(super) use effort::{Effort, sorting};
pub(super) use holders::Holders;
pub(super) use index::Index;
pub(super) use set::{Components, Set};
pub(super) use unshared::Unshared;

use crate::fd::{Event, IntVar, MIN_VALUE};
use crate::kernel::{Closure, Engine, Outcome, Priority};

/// Subscribes a closure to `event` on each variable, and schedules its first run.
pub(super) fn start(cp: &mut Engine, closure: Closure, event: Event, vars: &[IntVar]) -> Outcome {
    vars.iter().for_each(|x| x.watch(cp, event, closure));
    cp.schedule(closure);
    Ok(())
}

/// Runs `body` now and after each `event` on `vars`, its own events included.
pub(super) fn post(
    cp: &mut Engine,
    priority: Priority,
    event: Event,
    vars: &[IntVar],
    body: impl FnMut(&mut Engine) -> Outcome + 'static,
) -> Outcome {
    let closure = cp.closure(priority, body);
    start(cp, closure, event, vars)
}

/// Calls `react` with the position of each variable once it is fixed, which may be now.
pub(super) fn when_fixed(
    cp: &mut Engine,
    vars: &[IntVar],
    mut react: impl FnMut(&mut Engine, usize) -> Outcome + 'static,
) -> Outcome {
    let closure = cp.value_closure(move |cp, position| react(cp, position as usize));
    let fixed = cp.event_list();
    for (position, x) in (0..).zip(vars) {
        match x.is_fixed(cp) {
            true => cp.subscribe(fixed, closure.with(position)),
            false => x.watch(cp, Event::Bind, closure.with(position)),
        }
    }
    cp.notify(fixed);
    Ok(())
}

/// Ends a run that had done all its work for these bounds: it is a fixpoint if they still stand.
#[inline(always)]
pub(super) fn rest_if_unmoved<const N: usize>(
    cp: &mut Engine,
    seen: [(IntVar, (i64, i64)); N],
) -> Outcome {
    let is_unmoved = seen.iter().all(|(x, bounds)| x.bounds(cp) == *bounds);
    if is_unmoved { cp.reached_fixpoint() } else { Ok(()) }
}

/// A closure on two variables. For plain domains it is compiled a second time: smaller, and with no test for views.
pub(super) fn binary_closure(
    cp: &mut Engine,
    x: IntVar,
    y: IntVar,
    body: impl Fn(&mut Engine, IntVar, IntVar) -> Outcome + 'static,
) -> Closure {
    match (x.as_domain(), y.as_domain()) {
        (Some(a), Some(b)) => cp.closure(Priority::HIGH, move |cp| body(cp, a.var(), b.var())),
        _ => cp.closure(Priority::HIGH, move |cp| body(cp, x, y)),
    }
}

/// As [`IntVar::restrict`], for a closure that must give way to a stop however many the runs are.
pub(super) fn restrict(cp: &mut Engine, x: IntVar, runs: &[(i64, i64)]) -> Outcome {
    let mut covered = MIN_VALUE - 1;
    for &(start, end) in runs.iter().filter(|(start, end)| start <= end) {
        cp.yield_if_stopped()?;
        x.remove_range(cp, covered.saturating_add(1), start.saturating_sub(1))?;
        covered = covered.max(end);
    }
    x.set_max(cp, covered)
}

/// The least range that holds all the pairs of bounds: an empty one if there are none.
#[inline]
pub(super) fn hull(bounds: impl IntoIterator<Item = (i64, i64)>) -> (i64, i64) {
    bounds
        .into_iter()
        .fold((i64::MAX, i64::MIN), |(min, max), (low, high)| (min.min(low), max.max(high)))
}

/// The first word that any of the variables has a value in, and how many words cover them all.
pub(super) fn word_span(cp: &Engine, vars: &[IntVar]) -> (i64, i64) {
    let (min, max) = hull(vars.iter().map(|x| x.bounds(cp)));
    (min >> 6, (max >> 6) - (min >> 6) + 1)
}
