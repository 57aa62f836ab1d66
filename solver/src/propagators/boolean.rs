//! Boolean constraints.

use super::linear::{Relation, linear};
use crate::fd::{BoolVar, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts `literals[0] ∨ literals[1] ∨ …`, domain consistent.
pub fn clause(cp: &mut Engine, literals: &[BoolVar]) -> Outcome {
    if literals.iter().any(|literal| literal.is_true(cp)) {
        return Ok(());
    }
    let open: Vec<_> = literals.iter().copied().filter(|literal| !literal.is_false(cp)).collect();
    match open[..] {
        [] => Err(Fail),
        [literal] => literal.set(cp, true),
        [a, b] => {
            implies(cp, !a, b);
            implies(cp, !b, a);
            Ok(())
        }
        _ => {
            // A false literal is one tick of a countdown, and nothing runs until one is left.
            let terms: Vec<_> =
                open.into_iter().map(|literal| (1, IntVar::from(literal))).collect();
            linear(cp, &terms, Relation::GreaterEqual, 1)
        }
    }
}

/// Makes an undecided `cause` bring about `effect`.
fn implies(cp: &mut Engine, cause: BoolVar, effect: BoolVar) {
    let closure = cp.value_closure(move |cp, _| effect.set(cp, true));
    cause.watch_true(cp, closure.with(0));
}

/// Posts `a ⇔ b`, domain consistent, by value events and triggers.
///
/// With a literal view on one side this is explicit reification, as in `b ⇔ x = c`.
pub fn equivalent(cp: &mut Engine, a: BoolVar, b: BoolVar) -> Outcome {
    match (a.value(cp), b.value(cp)) {
        (Some(truth), _) => return b.set(cp, truth),
        (_, Some(truth)) => return a.set(cp, truth),
        _ => {}
    }
    let closure =
        cp.value_closure(move |cp, tag| if tag < 2 { b } else { a }.set(cp, tag & 1 == 1));
    for (tag, literal) in (0..).zip([!a, a, !b, b]) {
        literal.watch_true(cp, closure.with(tag));
    }
    Ok(())
}

/// Posts `result ⇔ literals[0] ∧ literals[1] ∧ …`, domain consistent.
///
/// For a disjunction, negate the literals and the result.
pub fn and(cp: &mut Engine, literals: &[BoolVar], result: BoolVar) -> Outcome {
    if literals.iter().any(|literal| literal.is_false(cp)) {
        return result.set(cp, false);
    }
    let open: Vec<_> = literals.iter().copied().filter(|literal| !literal.is_true(cp)).collect();
    match open[..] {
        [] => result.set(cp, true),
        [literal] => equivalent(cp, literal, result),
        [a, b] => and_of_two(cp, a, b, result),
        _ => and_of_many(cp, open, result),
    }
}

fn and_of_two(cp: &mut Engine, a: BoolVar, b: BoolVar, result: BoolVar) -> Outcome {
    let closure = cp.closure(Priority::HIGH, move |cp| {
        let (first, second) = (a.value(cp), b.value(cp));
        let (decided, truth) = match (first, second, result.value(cp)) {
            (Some(false), ..) | (_, Some(false), _) => (result, false),
            (Some(true), Some(true), _) => (result, true),
            (.., Some(true)) => a.set(cp, true).map(|()| (b, true))?,
            (Some(true), _, Some(false)) => (b, false),
            (_, Some(true), Some(false)) => (a, false),
            _ => return Ok(()),
        };
        cp.retire()?;
        decided.set(cp, truth)
    });
    [a, b, result].iter().for_each(|literal| literal.watch(cp, closure));
    cp.schedule(closure);
    Ok(())
}

fn and_of_many(cp: &mut Engine, literals: Vec<BoolVar>, result: BoolVar) -> Outcome {
    let converse: Vec<_> = literals.iter().map(|&literal| !literal).chain([result]).collect();
    all_if(cp, result, literals)?;
    clause(cp, &converse)
}

/// Posts `condition ⇒ literals[0] ∧ literals[1] ∧ …`, domain consistent.
pub(crate) fn all_if(cp: &mut Engine, condition: BoolVar, literals: Vec<BoolVar>) -> Outcome {
    let closure = cp.closure(Priority::HIGH, {
        let literals = literals.clone();
        move |cp| {
            // Only a false literal or a true condition wakes this.
            cp.retire()?;
            if condition.is_true(cp) {
                literals.iter().try_for_each(|literal| literal.set(cp, true))
            } else {
                condition.set(cp, false)
            }
        }
    });
    literals.iter().for_each(|&literal| (!literal).watch_true(cp, closure));
    condition.watch_true(cp, closure);
    if condition.is_true(cp) || literals.iter().any(|literal| literal.is_false(cp)) {
        cp.schedule(closure);
    }
    Ok(())
}

/// Posts that the number of true literals is odd, or else even. Domain consistent.
pub fn parity(cp: &mut Engine, literals: &[BoolVar], odd: bool) -> Outcome {
    let owned = literals.to_vec();
    let body = move |cp: &mut Engine| {
        let (mut last, mut odd) = (None, odd);
        for &literal in &owned {
            match literal.value(cp) {
                Some(truth) => odd ^= truth,
                None if last.is_some() => return Ok(()),
                None => last = Some(literal),
            }
        }
        cp.retire()?;
        last.unwrap_or(BoolVar::FALSE).set(cp, odd)
    };
    // It sleeps until at most one is open.
    let (countdown, closure) = cp.countdown(Priority::HIGH, |_| body);
    let open = literals.iter().filter(|literal| literal.value(cp).is_none()).count();
    cp.set(countdown.cell(), open as i64 - 2);
    literals.iter().for_each(|literal| literal.watch(cp, countdown.by(1)));
    cp.schedule(closure);
    Ok(())
}
