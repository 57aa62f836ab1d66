//! Lexicographic order.
//!
//! Only the first position that is not yet a tie can be pruned. There `left ≤ right`, and `left < right`
//! if a tie would leave the rest unable to keep the order. The rest's best hope is each of `left` at its
//! minimum and each of `right` at its maximum, so one scan decides that.
//!
//! Frisch, Hnich, Kiziltan, Miguel and Walsh, *Global Constraints for Lexicographic Orderings*, CP 2002.

use std::cmp::Ordering;

use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts that `left` comes before `right` in a dictionary, domain consistent. A prefix comes first.
pub fn lex_less(cp: &mut Engine, left: &[IntVar], right: &[IntVar]) -> Outcome {
    lex(cp, left, right, left.len() < right.len())
}

/// Posts that `left` comes before `right` in a dictionary or equals it, domain consistent.
pub fn lex_less_equal(cp: &mut Engine, left: &[IntVar], right: &[IntVar]) -> Outcome {
    lex(cp, left, right, left.len() <= right.len())
}

/// `may_tie` tells whether the order holds when the positions that both have are all equal.
fn lex(cp: &mut Engine, left: &[IntVar], right: &[IntVar], may_tie: bool) -> Outcome {
    let pairs = left.iter().copied().zip(right.iter().copied());
    let pairs = Vec::from_iter(pairs.filter(|(x, y)| x != y));
    let (watched, ties) = (pairs.clone(), cp.cell(0));
    let closure = cp.closure(Priority::MEDIUM, move |cp| {
        while let Some((&(x, y), rest)) = pairs[cp.get(ties) as usize..].split_first() {
            let mut hopes = rest.iter().map(|(x, y)| x.min(cp).cmp(&y.max(cp)));
            let rest_can_hold = hopes.find(|hope| hope.is_ne()).map_or(may_tie, Ordering::is_lt);
            let gap = i64::from(!rest_can_hold);
            x.set_max(cp, y.max(cp) - gap)?;
            y.set_min(cp, x.min(cp) + gap)?;
            if x.max(cp) < y.min(cp) {
                return cp.retire();
            } else if x.value(cp).is_none() || x.value(cp) != y.value(cp) {
                return Ok(());
            }
            cp.add(ties, 1);
        }
        if may_tie { cp.retire() } else { Err(Fail) }
    });
    for (x, y) in watched {
        x.watch(cp, Event::Min, closure);
        y.watch(cp, Event::Max, closure);
    }
    cp.schedule(closure);
    Ok(())
}
