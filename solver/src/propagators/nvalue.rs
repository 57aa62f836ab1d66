//! The number of distinct values.
//!
//! Domain consistency is NP-hard, so this counts. The fixed variables use some values. Each open one
//! that has another value may add one, and open ones that have none of the used values, and whose ranges
//! are disjoint, must each add one: taking them by their maximum finds the most such. When the count has
//! no room above the used values, the open variables keep to them. When it needs every variable that
//! could add a value, those avoid them.
//!
//! Bessiere, Hebrard, Hnich, Kiziltan and Walsh, *Filtering Algorithms for the NValue Constraint*,
//! Constraints 11, 2006.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::support::{Effort, Holders, LONG, hull, post, restrict, sorting, start, when_fixed};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts that `vars` take exactly `count` distinct values. It is less than bounds consistent, and its
/// cost does not depend on the width of the domains. What the open variables say of the count
/// is [rationed](super#long-constraints).
pub fn nvalue(cp: &mut Engine, vars: &[IntVar], count: IntVar) -> Outcome {
    count.set_bounds(cp, vars.len().min(1) as i64, vars.len() as i64)?;
    if vars.len() > LONG {
        count_as_they_are_fixed(cp, vars, count)?;
    }
    let (watched, vars) = ([vars, &[count]].concat(), vars.to_vec());
    // The used values as runs; the variables that may add a value; and the ranges of those that must.
    let (mut used, mut may_add, mut must_add) = (Vec::new(), Vec::new(), Vec::new());
    let body = Effort::new(cp, vars.len()).ration(move |cp| {
        let mut steps = 2 * sorting(vars.len());
        used.clear();
        used.extend(vars.iter().filter_map(|x| x.value(cp)).map(|value| (value, value)));
        used.sort_unstable();
        used.dedup();
        may_add.clear();
        must_add.clear();
        for &x in &vars {
            if x.is_fixed(cp) {
                continue;
            }
            cp.yield_if_stopped()?;
            let near = within_bounds(cp, x, &used);
            steps += near.len();
            let old = near.iter().filter(|&&(value, _)| x.contains(cp, value)).count() as u64;
            may_add.extend((old < x.size(cp)).then_some(x));
            must_add.extend((old == 0).then(|| x.bounds(cp)));
        }
        let (min, max) = hull(may_add.iter().map(|x| x.bounds(cp)).chain(used.iter().copied()));
        let (so_far, at_best) = (used.len() as i64, (used.len() + may_add.len()) as i64);
        let span = if min <= max { max - min + 1 } else { 0 };
        count.set_bounds(cp, so_far + most_disjoint(&mut must_add), at_best.min(span))?;

        if count.max(cp) == so_far {
            may_add.iter().try_for_each(|&x| restrict(cp, x, within_bounds(cp, x, &used)))?;
        } else if count.min(cp) == at_best {
            for &x in &may_add {
                cp.yield_if_stopped()?;
                within_bounds(cp, x, &used).iter().try_for_each(|run| x.remove(cp, run.0))?;
            }
        }
        Ok(steps)
    });
    post(cp, Priority::LOW, Event::Domain, &watched, body)
}

/// Those of some rising values, each a run by itself, that lie within the bounds of `x`.
fn within_bounds<'a>(cp: &Engine, x: IntVar, values: &'a [(i64, i64)]) -> &'a [(i64, i64)] {
    let (min, max) = x.bounds(cp);
    &values[values.partition_point(|run| run.0 < min)..values.partition_point(|run| run.0 <= max)]
}

/// Keeps the count between the values that are used, and those plus one for each open variable.
fn count_as_they_are_fixed(cp: &mut Engine, vars: &[IntVar], count: IntVar) -> Outcome {
    // The values in the order that they came. Any beyond `used` are from a branch that is gone.
    let (values, used) = (Rc::new(RefCell::new(Vec::new())), cp.cell(0));
    let (open, is_restricted, barred) = (cp.cell(vars.len() as i64), cp.cell(0), cp.cell(0));
    let (holders, owned, shared) = (Holders::new(cp, vars), vars.to_vec(), values.clone());
    let closure = cp.closure(Priority::MEDIUM, move |cp| {
        let (values, open) = (&shared.borrow()[..cp.get(used) as usize], cp.get(open));
        count.set_bounds(cp, values.len() as i64, values.len() as i64 + open)?;
        if count.max(cp) == values.len() as i64 && cp.get(is_restricted) == 0 {
            let mut runs = Vec::from_iter(values.iter().map(|&value| (value, value)));
            runs.sort_unstable();
            owned.iter().try_for_each(|&x| restrict(cp, x, within_bounds(cp, x, &runs)))?;
            cp.set(is_restricted, 1);
        } else if count.min(cp) == values.len() as i64 + open {
            for &value in &values[cp.get(barred) as usize..] {
                cp.yield_if_stopped()?;
                holders.remove_from_open(cp, value)?;
                cp.add(barred, 1);
            }
        }
        Ok(())
    });
    let (owned, mut known) = (vars.to_vec(), HashSet::new());
    when_fixed(cp, vars, move |cp, position| {
        let (mut values, value) = (values.borrow_mut(), owned[position].min(cp));
        values.drain(cp.get(used) as usize..).for_each(|gone| _ = known.remove(&gone));
        if known.insert(value) {
            values.push(value);
            cp.add(used, 1);
        }
        cp.add(open, -1);
        cp.schedule(closure);
        Ok(())
    })?;
    start(cp, closure, Event::Bounds, &[count])
}

/// The most ranges of which no two meet.
fn most_disjoint(ranges: &mut [(i64, i64)]) -> i64 {
    ranges.sort_unstable_by_key(|range| range.1);
    let (mut count, mut end) = (0, i64::MIN);
    for &(min, max) in &*ranges {
        if min > end {
            (count, end) = (count + 1, max);
        }
    }
    count
}
