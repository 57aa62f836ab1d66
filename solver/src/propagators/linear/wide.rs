//! Linear constraints in `i128`, from scratch at each run, for sums too large for the others.
//!
//! Most are large only because a variable starts with no bounds, so one that propagation at the root
//! has made small gives way to the usual propagators.

use super::sum::Sum;
use super::{Relation, linear_if, not_equal};
use crate::fd::{BoolVar, Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};
use crate::propagators::cycles;
use crate::propagators::support::start;

pub(super) fn post(
    cp: &mut Engine,
    condition: BoolVar,
    terms: &[(i64, IntVar)],
    relation: Relation,
    constant: i64,
) -> Outcome {
    let terms: Vec<_> = terms.iter().copied().filter(|term| term.0 != 0).collect();
    let magnitudes =
        terms.iter().map(|&(a, x)| i128::from(a).abs() * i128::from(x.max(cp).max(-x.min(cp))));
    assert!(
        magnitudes.fold(0, i128::saturating_add) <= 1 << 126,
        "a linear sum must stay within 2^126"
    );
    let signs: &[i128] = match relation {
        Relation::NotEqual => return not_equal::post_terms(cp, condition, terms, constant),
        Relation::LessEqual => &[1],
        Relation::GreaterEqual => &[-1],
        Relation::Equal => &[1, -1],
    };
    cycles::note_linear(cp, condition, &terms, relation, constant);
    let half = |sign: &i128| {
        let positive = |&(a, x): &(i64, IntVar)| {
            (i128::from(a).abs(), if sign * i128::from(a) > 0 { x } else { -x })
        };
        (Vec::from_iter(terms.iter().map(positive)), sign * i128::from(constant))
    };
    let halves = Vec::from_iter(signs.iter().map(half));
    let vars = Vec::from_iter(terms.iter().map(|term| term.1));
    let closure = cp.closure(Priority::MEDIUM, move |cp| {
        if cp.depth() == 0 && Sum::new(cp, &terms, constant).is_some_and(|sum| sum.is_small(cp)) {
            cp.retire()?;
            return linear_if(cp, condition, &terms, relation, constant);
        }
        halves.iter().try_for_each(|(terms, constant)| at_most(cp, condition, terms, *constant))
    });
    condition.watch_true(cp, closure);
    start(cp, closure, Event::Bounds, &vars)
}

/// Propagates `condition ⇒ Σ a·x ≤ constant`, where every `a` is positive.
fn at_most(
    cp: &mut Engine,
    condition: BoolVar,
    terms: &[(i128, IntVar)],
    constant: i128,
) -> Outcome {
    let least: i128 = terms.iter().map(|&(a, x)| a * i128::from(x.min(cp))).sum();
    let slack = constant - least;
    if slack < 0 {
        return condition.set(cp, false);
    }
    if condition.is_true(cp) {
        for &(a, x) in terms {
            let (min, max) = x.bounds(cp);
            if a * i128::from(max - min) > slack {
                x.set_max(cp, min + (slack / a) as i64)?;
            }
        }
    }
    Ok(())
}
