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

use super::support::{hull, post, restrict};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts that `vars` take exactly `count` distinct values. It is less than bounds consistent, and its
/// cost does not depend on the width of the domains.
pub fn nvalue(cp: &mut Engine, vars: &[IntVar], count: IntVar) -> Outcome {
    count.set_bounds(cp, vars.len().min(1) as i64, vars.len() as i64)?;
    let (watched, vars) = ([vars, &[count]].concat(), vars.to_vec());
    // The used values as runs; the variables that may add a value; and the ranges of those that must.
    let (mut used, mut may_add, mut must_add) = (Vec::new(), Vec::new(), Vec::new());
    post(cp, Priority::LOW, Event::Domain, &watched, move |cp| {
        used.clear();
        used.extend(vars.iter().filter_map(|x| x.value(cp)).map(|value| (value, value)));
        used.sort_unstable();
        used.dedup();
        may_add.clear();
        must_add.clear();
        for &x in vars.iter().filter(|x| !x.is_fixed(cp)) {
            let old = used.iter().filter(|&&(value, _)| x.contains(cp, value)).count() as u64;
            may_add.extend((old < x.size(cp)).then_some(x));
            must_add.extend((old == 0).then(|| x.bounds(cp)));
        }
        let (min, max) = hull(may_add.iter().map(|x| x.bounds(cp)).chain(used.iter().copied()));
        let (so_far, at_best) = (used.len() as i64, (used.len() + may_add.len()) as i64);
        let span = if min <= max { max - min + 1 } else { 0 };
        count.set_bounds(cp, so_far + most_disjoint(&mut must_add), at_best.min(span))?;

        if count.max(cp) == so_far {
            may_add.iter().try_for_each(|&x| restrict(cp, x, &used))?;
        } else if count.min(cp) == at_best {
            for x in &may_add {
                used.iter().try_for_each(|&(value, _)| x.remove(cp, value))?;
            }
        }
        Ok(())
    })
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
