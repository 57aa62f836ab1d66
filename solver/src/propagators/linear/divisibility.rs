//! What bounds cannot see of an equation on wide domains: `2x + 4y + 6z + w = 7` fails once `w` is 0.
//!
//! Some of the terms add up to a multiple of the greatest common divisor of their coefficients, so
//! the others must leave room for one. This is tried for the wide terms, and for all the open ones.

use super::gcd;
use super::sum::Sum;
use crate::fd::{BoolVar, Event, IntVar};
use crate::kernel::{Engine, Priority};
use crate::propagators::cycles::is_wide;

/// Adds to the propagators of `condition ⇒ sum = constant`, if two wide terms could share a factor.
pub(super) fn post(cp: &mut Engine, condition: BoolVar, sum: &Sum) {
    let is_coarse = |cp: &Engine, a: i64, x: IntVar| a.unsigned_abs() > 1 && is_wide(cp, x);
    if sum.integers.iter().filter(|&&(x, a)| is_coarse(cp, a, x.var())).count() < 2 {
        return;
    }
    let (mut terms, constant) = (sum.terms(), sum.constant);
    // A wide term with a coefficient of 1 ends a run, and is often there.
    terms.sort_by_key(|&(a, x)| (!is_wide(cp, x), a.unsigned_abs()));
    let vars = Vec::from_iter(terms.iter().map(|term| term.1));
    let closure = cp.closure(Priority::HIGH, move |cp| {
        let mut divisor = 0;
        for &(a, _) in terms.iter().filter(|term| is_wide(cp, term.1)) {
            divisor = gcd(divisor, a.into());
            if divisor == 1 {
                return Ok(());
            }
        }
        let can_hold = has_multiple(cp, &terms, constant, |x| is_wide(cp, x))
            && has_multiple(cp, &terms, constant, |x| !x.is_fixed(cp));
        if !can_hold {
            condition.set(cp, false)?;
        }
        if can_hold && divisor != 0 { Ok(()) } else { cp.retire() }
    });
    vars.iter().for_each(|x| x.watch(cp, Event::Domain, closure));
    cp.schedule(closure);
}

/// Whether the terms that are not chosen can leave a multiple of the divisor of those that are.
fn has_multiple(
    cp: &Engine,
    terms: &[(i64, IntVar)],
    constant: i64,
    is_chosen: impl Fn(IntVar) -> bool,
) -> bool {
    let (mut divisor, mut low, mut high) = (0, i128::from(constant), i128::from(constant));
    for &(a, x) in terms {
        if is_chosen(x) {
            divisor = gcd(divisor, a.into());
        } else {
            let [p, q] = [x.min(cp), x.max(cp)].map(|bound| i128::from(a) * i128::from(bound));
            (low, high) = (low - p.max(q), high - p.min(q));
        }
    }
    // Where one term alone is open, its holes count too, as in `2x + 4y = z` with `z` in {1, 3}.
    let mut open = terms.iter().filter(|term| !is_chosen(term.1) && !term.1.is_fixed(cp));
    if let (1.., Some(&(a, x)), None) = (divisor, open.next(), open.next()) {
        let term = |value: i64| i128::from(a) * i128::from(value);
        let rest = high + term(x.min(cp)).min(term(x.max(cp)));
        return x.values(cp).any(|value| (rest - term(value)) % divisor == 0);
    }
    divisor == 0 || high - high.rem_euclid(divisor) >= low
}
