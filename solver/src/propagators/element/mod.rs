//! Arrays with a variable index, counted from 0.
//!
//! The index keeps the positions whose entry can equal the result, and the result keeps the values that
//! those entries offer. Once the index is fixed, its entry and the result are simply equal.
//!
//! Van Hentenryck and Carillon, *Generality versus Specificity: An Experience with AI and OR Techniques*,
//! AAAI 1988.

mod constants;
mod offers;

pub use self::constants::element_of_constants;
use self::offers::Offers;
use super::comparison::confine;
use super::cycles;
use super::support::{Index, Unshared, hull, start};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts `result = array[index]` for an array of variables, domain consistent.
pub fn element(cp: &mut Engine, array: &[IntVar], index: IntVar, result: IntVar) -> Outcome {
    if let Some(constants) = array.iter().map(|x| x.value(cp)).collect::<Option<Vec<_>>>() {
        return element_of_constants(cp, &constants, index, result);
    }
    index.set_bounds(cp, 0, array.len() as i64 - 1)?;
    let (min, max) = hull(index.values(cp).map(|position| array[position as usize].bounds(cp)));
    result.set_bounds(cp, min, max)?;
    let ends = Unshared::beside(cp, &[index, result], array)?;
    let (index, result, entries) = (ends[0], ends[1], Box::<[_]>::from(array));
    cycles::note_element(cp, array, index, result);
    let candidates: Vec<_> =
        index.values(cp).map(|position| array[position as usize]).chain([index, result]).collect();
    let index = Index::new(cp, index);
    let closure = if max - min < 64 {
        ends.closure(cp, Priority::MEDIUM, move |cp| narrow(cp, &entries, index, result))
    } else {
        let mut offers = Offers::default();
        ends.closure(cp, Priority::MEDIUM, move |cp| wide(cp, &entries, index, result, &mut offers))
    };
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
    if wanted & !offered != 0 {
        result.keep_residues(cp, wanted & offered)?;
    }
    let Some(position) = index.value(cp) else {
        return Ok(());
    };
    if offered & !wanted != 0 {
        entries[position].keep_residues(cp, wanted & offered)?;
    }
    if (wanted & offered).is_power_of_two() { cp.retire() } else { Ok(()) }
}

#[inline(always)]
fn wide(
    cp: &mut Engine,
    entries: &[IntVar],
    index: Index,
    result: IntVar,
    offers: &mut Offers,
) -> Outcome {
    if index.value(cp).is_none() {
        if let Some(value) = result.value(cp) {
            index.retain(cp, |cp, position| entries[position].contains(cp, value))?;
        } else {
            offers.start(cp, result);
            index.retain(cp, |cp, position| offers.add(cp, entries[position], result))?;
            if index.value(cp).is_none() {
                offers.confine(cp, result)?;
            }
        }
    }
    let Some(position) = index.value(cp) else {
        return Ok(());
    };
    let chosen = entries[position];
    confine(cp, result, chosen, 0)?;
    confine(cp, chosen, result, 0)?;
    // The gaps of a scaled view may have kept the two apart.
    let is_done = result.is_fixed(cp) && chosen.bounds(cp) == result.bounds(cp);
    if is_done { cp.retire() } else { Ok(()) }
}
