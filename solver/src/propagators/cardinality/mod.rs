//! Global cardinality.
//!
//! A sum for each value keeps its count between the variables that must take it and those that can. What
//! no single value shows, such as three variables that share two places, is found by the flow in `flow`.
//!
//! Régin, *Generalized Arc Consistency for Global Cardinality Constraint*, AAAI 1996.

mod flow;

use self::flow::Flow;
use super::comparison::equal;
use super::linear::{Relation, linear};
use super::support::{Set, Unshared, word_span};
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};

/// Posts that for each `(value, count)`, exactly `count` of the variables equal `value`. Other
/// values are free.
///
/// It is domain consistent on the variables, given the bounds of the counts. A count is kept between
/// how many variables must and can take its value. Beyond 4,095 counts, only that is propagated.
pub fn cardinality(cp: &mut Engine, vars: &[IntVar], counts: &[(i64, IntVar)]) -> Outcome {
    let mut counts = counts.to_vec();
    counts.sort_by_key(|entry| entry.0);
    for pair in counts.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        equal(cp, pair[0].1, pair[1].1, 0)?;
    }
    counts.dedup_by_key(|entry| entry.0);
    let (counts, absent): (Vec<_>, Vec<_>) =
        counts.into_iter().partition(|&(value, _)| vars.iter().any(|x| x.contains(cp, value)));
    absent.iter().try_for_each(|entry| entry.1.fix(cp, 0))?;
    let is_large = counts.len() >= Set::<64>::CAPACITY;
    for &(value, count) in &counts {
        count.set_bounds(cp, 0, vars.len() as i64)?;
        if is_large || !count.is_fixed(cp) {
            let terms: Vec<_> =
                vars.iter().map(|x| (1, x.equals(value).into())).chain([(-1, count)]).collect();
            linear(cp, &terms, Relation::Equal, 0)?;
        }
    }
    if is_large || counts.is_empty() {
        return Ok(());
    }
    let total: Vec<_> = counts.iter().map(|entry| (1, entry.1)).collect();
    let is_counted = |value| counts.binary_search_by_key(&value, |entry| entry.0).is_ok();
    let is_closed = vars.iter().all(|x| x.values(cp).all(is_counted));
    linear(
        cp,
        &total,
        if is_closed { Relation::Equal } else { Relation::LessEqual },
        vars.len() as i64,
    )?;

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
