//! Global cardinality.
//!
//! A sum for each value keeps its count between the variables that must take it and those that can. What
//! no single value shows, such as three variables that share two places, is found by the flow in `flow`.
//!
//! Régin, *Generalized Arc Consistency for Global Cardinality Constraint*, AAAI 1996.

mod flow;
mod tally;

use self::flow::Flow;
use super::comparison::equal;
use super::linear::{Relation, linear};
use super::support::{LONG, Set, Unshared, word_span};
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};

/// The flow has a node for each count, and one for all other values.
const MAX_COUNTS: usize = Set::<64>::CAPACITY - 1;

/// Posts that for each `(value, count)`, exactly `count` of the variables equal `value`. Other
/// values are free.
///
/// It is domain consistent on the variables, given the bounds of the counts. A count is kept between
/// how many variables must and can take its value. Beyond 4,095 counts, only that is propagated. What goes
/// beyond it is [rationed](super#long-constraints). Past 2¹⁸ pairs of a count and a variable whose
/// values are mostly not counted, such a variable lowers a count only once it is fixed.
pub fn cardinality(cp: &mut Engine, vars: &[IntVar], counts: &[(i64, IntVar)]) -> Outcome {
    let mut counts = counts.to_vec();
    counts.sort_by_key(|entry| entry.0);
    for pair in counts.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        equal(cp, pair[0].1, pair[1].1, 0)?;
    }
    counts.dedup_by_key(|entry| entry.0);
    if vars.len() > LONG {
        tally::post(cp, vars, &counts)?;
        counts.retain(|entry| entry.1.max(cp) > 0);
    } else {
        post_sums(cp, vars, &mut counts)?;
    }
    if counts.is_empty() {
        return Ok(());
    }
    let total: Vec<_> = counts.iter().map(|entry| (1, entry.1)).collect();
    let is_counted = |value| counts.binary_search_by_key(&value, |entry| entry.0).is_ok();
    let is_closed = vars.iter().all(|x| !cp.is_stopping() && x.values(cp).all(is_counted));
    linear(
        cp,
        &total,
        if is_closed { Relation::Equal } else { Relation::LessEqual },
        vars.len() as i64,
    )?;
    if counts.len() > MAX_COUNTS {
        return Ok(());
    }

    let vars = Unshared::beside(cp, vars, &Vec::from_iter(counts.iter().map(|entry| entry.1)))?;
    // The sums may have taken a counted value from every variable, and it still needs its node.
    let counted = counts.iter().map(|entry| IntVar::constant(entry.0));
    match word_span(cp, &counted.chain(vars.iter().copied()).collect::<Vec<_>>()) {
        (first_word, 1) => Flow::<1>::post(cp, vars, counts, Some(first_word)),
        (first_word, ..=4) => Flow::<4>::post(cp, vars, counts, Some(first_word)),
        _ if counts.len() < Set::<4>::CAPACITY => Flow::<4>::post(cp, vars, counts, None),
        _ => Flow::<64>::post(cp, vars, counts, None),
    }
}

/// Drops the values that no variable has, and posts a sum for each count that the flow cannot keep.
fn post_sums(cp: &mut Engine, vars: &[IntVar], counts: &mut Vec<(i64, IntVar)>) -> Outcome {
    let is_absent = |entry: &mut (i64, IntVar)| !vars.iter().any(|x| x.contains(cp, entry.0));
    let absent = Vec::from_iter(counts.extract_if(.., is_absent));
    absent.iter().try_for_each(|entry| entry.1.fix(cp, 0))?;
    for &(value, count) in &*counts {
        cp.yield_if_stopped()?;
        count.set_bounds(cp, 0, vars.len() as i64)?;
        if counts.len() > MAX_COUNTS || !count.is_fixed(cp) {
            let terms: Vec<_> =
                vars.iter().map(|x| (1, x.equals(value).into())).chain([(-1, count)]).collect();
            linear(cp, &terms, Relation::Equal, 0)?;
        }
    }
    Ok(())
}
