//! `condition ⇒ Σ a·x ≠ c`. It sleeps until at most one term is open.

use super::sum::Sum;
use crate::fd::{BoolVar, Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

pub(super) fn post(cp: &mut Engine, condition: BoolVar, sum: Sum) -> Outcome {
    post_terms(cp, condition, sum.terms(), sum.constant)
}

pub(super) fn post_terms(
    cp: &mut Engine,
    condition: BoolVar,
    terms: Vec<(i64, IntVar)>,
    constant: i64,
) -> Outcome {
    let open: Vec<_> = terms.iter().map(|term| term.1).filter(|x| !x.is_fixed(cp)).collect();
    let (countdown, closure) = cp.countdown(Priority::HIGH, |_| {
        move |cp: &mut Engine| {
            let (mut rest, mut last) = (i128::from(constant), None);
            for &(a, x) in terms.iter().filter(|term| term.0 != 0) {
                match x.value(cp) {
                    Some(value) => rest -= i128::from(a) * i128::from(value),
                    None if last.is_some() => return Ok(()),
                    None => last = Some((i128::from(a), x)),
                }
            }
            match last {
                None if rest == 0 => condition.set(cp, false),
                Some((a, x)) if condition.is_true(cp) && rest % a == 0 => {
                    i64::try_from(rest / a).map_or(Ok(()), |value| x.remove(cp, value))
                }
                _ => Ok(()),
            }
        }
    });
    cp.set(countdown.cell(), open.len() as i64 - 2);
    open.iter().for_each(|x| x.watch(cp, Event::Bind, countdown.by(1)));
    condition.watch_true(cp, closure);
    cp.schedule(closure);
    Ok(())
}
