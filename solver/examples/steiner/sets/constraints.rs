//! Constraints on sets, two of which reach across to integers.

use microcp::fd::{Event, IntVar};
use microcp::kernel::{Engine, Outcome, Priority};

use super::SetVar;

/// Posts `x ∈ set`.
pub fn member(cp: &mut Engine, x: IntVar, set: SetVar) -> Outcome {
    let require = move |cp: &mut Engine| x.value(cp).map_or(Ok(()), |e| set.set(cp, e, true));
    x.when(cp, Event::Bind, require);
    x.set_bounds(cp, 0, set.universe().end - 1)?;
    set.for_each_excluded(cp, move |cp, e| x.remove(cp, e))?;
    require(cp)
}

/// Posts `a ⊆ b`.
pub fn subset(cp: &mut Engine, a: SetVar, b: SetVar) -> Outcome {
    (b.universe().end..a.universe().end).try_for_each(|e| a.set(cp, e, false))?;
    a.for_each_required(cp, move |cp, e| b.set(cp, e, true))?;
    b.for_each_excluded(cp, move |cp, e| a.set(cp, e, false))
}

/// Posts `a ∩ b = ∅`.
pub fn disjoint(cp: &mut Engine, a: SetVar, b: SetVar) -> Outcome {
    a.for_each_required(cp, move |cp, e| b.set(cp, e, false))?;
    b.for_each_required(cp, move |cp, e| a.set(cp, e, false))
}

/// Posts `both = a ∩ b`.
pub fn intersection(cp: &mut Engine, a: SetVar, b: SetVar, both: SetVar) -> Outcome {
    subset(cp, both, a)?;
    subset(cp, both, b)?;
    let revise = move |cp: &mut Engine, e| match (a.requires(cp, e), b.requires(cp, e)) {
        (true, true) => both.set(cp, e, true),
        (true, false) if !both.allows(cp, e) => b.set(cp, e, false),
        (false, true) if !both.allows(cp, e) => a.set(cp, e, false),
        _ => Ok(()),
    };
    a.for_each_required(cp, revise)?;
    b.for_each_required(cp, revise)?;
    both.for_each_excluded(cp, revise)
}

/// Posts `|set| = size`.
pub fn cardinality(cp: &mut Engine, set: SetVar, size: IntVar) -> Outcome {
    let closure = cp.closure(Priority::HIGH, move |cp| {
        let least = set.required(cp).count() as i64;
        let most = least + set.open(cp).count() as i64;
        size.set_bounds(cp, least, most)?;
        let takes_all = size.min(cp) == most;
        if takes_all || size.max(cp) == least {
            for element in set.universe() {
                if set.allows(cp, element) && !set.requires(cp, element) {
                    set.set(cp, element, takes_all)?;
                }
            }
        }
        Ok(())
    });
    set.watch(cp, closure);
    size.watch(cp, Event::Bounds, closure);
    cp.schedule(closure);
    Ok(())
}
