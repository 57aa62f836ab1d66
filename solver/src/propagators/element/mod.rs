//! Arrays with a variable index, counted from 0.
//!
//! The index keeps the positions whose entry can equal the result, and the result keeps the values that
//! those entries offer. Once the index is fixed, its entry and the result are simply equal.
//!
//! Van Hentenryck and Carillon, *Generality versus Specificity: An Experience with AI and OR Techniques*,
//! AAAI 1988.

mod constants;
mod long;
mod offers;

use std::rc::Rc;

pub use self::constants::element_of_constants;
use self::long::{Extremes, follow_changes};
use self::offers::Offers;
use super::comparison::confine;
use super::cycles;
use super::support::{Effort, Index, LONG, Unshared, hull, start};
use crate::fd::{Event, IntVar};
use crate::kernel::{Closure, Engine, Outcome, Priority};

/// With no more positions than this, reading them all is faster than hearing which have changed.
const MAX_READ: usize = 4 * LONG;

/// Posts `result = array[index]` for an array of variables, domain consistent.
///
/// If the index has over 512 values, the holes of the result are [rationed](super#long-constraints).
pub fn element(cp: &mut Engine, array: &[IntVar], index: IntVar, result: IntVar) -> Outcome {
    if let Some(constants) = array.iter().map(|x| x.value(cp)).collect::<Option<Vec<_>>>() {
        return element_of_constants(cp, &constants, index, result);
    }
    index.set_bounds(cp, 0, array.len() as i64 - 1)?;
    let (min, max) = hull(index.values(cp).map(|position| array[position as usize].bounds(cp)));
    result.set_bounds(cp, min, max)?;
    let ends = Unshared::beside(cp, &[index, result], array)?;
    let (index, result, entries) = (ends[0], ends[1], Rc::<[_]>::from(array));
    cycles::note_element(cp, array, index, result);
    let candidates: Vec<_> =
        index.values(cp).map(|position| array[position as usize]).chain([index, result]).collect();
    let index = Index::new(cp, index);
    let (is_narrow, shared) = (max - min < 64, entries.clone());
    let equate = ends.closure(cp, Priority::HIGH, move |cp| {
        let chosen = shared[index.value(cp).expect("the index is fixed")];
        confine(cp, result, chosen, 0).and_then(|()| confine(cp, chosen, result, 0))
    });
    let mut offers = Offers::default();
    if index.size(cp) > MAX_READ {
        let (blocks, mut effort) = (Extremes::new(cp, array.len()), Effort::new(cp, array.len()));
        let has_seen_result = cp.cell(0);
        let closure = cp.closure(Priority::MEDIUM, move |cp| {
            let is_news = result.is_fixed(cp) && cp.get(has_seen_result) == 0;
            if let Some(chosen) = index.value(cp) {
                return hand_over(cp, equate, entries[chosen], result);
            } else if !is_news && !effort.is_due(cp) {
                return follow_changes(cp, &entries, index, result, blocks);
            }
            let outcome = wide(cp, &entries, index, result, &mut offers);
            effort.pay(cp, outcome.map(|()| 2 * index.size(cp)))?;
            cp.add(has_seen_result, is_news.into());
            Ok(())
        });
        blocks.watch(cp, closure, |cp, at, mark| {
            if index.has(cp, at) {
                array[at].watch(cp, Event::Domain, mark);
            }
        });
        return start(cp, closure, Event::Domain, &ends);
    }
    let closure = ends.closure(cp, Priority::MEDIUM, move |cp| {
        match index.value(cp) {
            Some(_) => {}
            None if is_narrow => narrow(cp, &entries, index, result)?,
            None => wide(cp, &entries, index, result, &mut offers)?,
        }
        index.value(cp).map_or(Ok(()), |chosen| hand_over(cp, equate, entries[chosen], result))
    });
    start(cp, closure, Event::Domain, &candidates)
}

/// For values that one word tells apart.
#[inline(always)]
fn narrow(cp: &mut Engine, entries: &[IntVar], index: Index, result: IntVar) -> Outcome {
    let (wanted, mut offered) = (result.residues(cp), 0);
    index.retain(cp, |cp, position| {
        let values = entries[position].residues(cp);
        offered |= if values & wanted != 0 { values } else { 0 };
        values & wanted != 0
    })?;
    if wanted & !offered != 0 { result.keep_residues(cp, wanted & offered) } else { Ok(()) }
}

#[inline(always)]
fn wide(
    cp: &mut Engine,
    entries: &[IntVar],
    index: Index,
    result: IntVar,
    offers: &mut Offers,
) -> Outcome {
    if let Some(value) = result.value(cp) {
        return index.retain(cp, |cp, position| entries[position].contains(cp, value));
    }
    offers.start(cp, result);
    index.retain(cp, |cp, position| offers.add(cp, entries[position], result))?;
    if index.value(cp).is_none() { offers.confine(cp, result) } else { Ok(()) }
}

/// Leaves the work to `equate`, which the entries that were not chosen never wake.
fn hand_over(cp: &mut Engine, equate: Closure, chosen: IntVar, result: IntVar) -> Outcome {
    if let Some(value) = result.value(cp).or(chosen.value(cp)) {
        result.fix(cp, value)?;
        chosen.fix(cp, value)?;
    } else {
        start(cp, equate, Event::Domain, &[chosen, result])?;
    }
    cp.retire()
}
