//! All different, in three strengths.
//!
//! The weakest removes each fixed variable's value from the others. The stronger two find *Hall sets*:
//! `k` variables with only `k` values between them, which no other variable can then have. `bounds` finds
//! those whose values are an interval. `matching` finds them all: it matches variables to values, and
//! keeps an edge only if it lies on an alternating cycle or on an alternating path to a free value.
//! `dense` and `sparse` turn domains into the rows of bits that it works on.
//!
//! Régin, *A Filtering Algorithm for Constraints of Difference in CSPs*, AAAI 1994.

mod bounds;
mod dense;
mod matching;
mod sparse;

use self::bounds::HallIntervals;
use super::support::{Effort, Holders, LONG, Unshared, post, when_fixed, word_span};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// Posts that no two variables are equal, domain consistent.
///
/// Where the values span more than 1,024, the matching waits until the variables that could form a
/// Hall set have at most 4,096 values between them. Until then it is bounds consistent. Where they span
/// more than 256, what goes beyond [`all_different_values`] is [rationed](super#long-constraints).
pub fn all_different(cp: &mut Engine, vars: &[IntVar]) -> Outcome {
    if vars.len() <= 2 {
        return all_different_values(cp, vars);
    }
    let vars = Unshared::new(cp, vars)?;
    match word_span(cp, &vars) {
        (first_word, 1) => dense::post::<1>(cp, &vars, first_word),
        (first_word, 2) => dense::post::<2>(cp, &vars, first_word),
        (first_word, 3) => dense::post::<3>(cp, &vars, first_word),
        (first_word, ..=4) => dense::post::<4>(cp, &vars, first_word),
        (first_word, ..=16) if vars.len() > LONG => {
            all_different_values(cp, &vars)?;
            dense::post_rationed::<16>(cp, &vars, first_word)
        }
        (first_word, ..=16) => dense::post::<16>(cp, &vars, first_word),
        _ => all_different_values(cp, &vars).and_then(|()| sparse::post(cp, vars.to_vec())),
    }
}

/// Posts that no two variables are equal: bounds consistent, and as strong as [`all_different_values`].
/// Its cost does not depend on the width of the domains. The bounds are [rationed](super#long-constraints).
pub fn all_different_bounds(cp: &mut Engine, vars: &[IntVar]) -> Outcome {
    all_different_values(cp, vars)?;
    let (owned, mut intervals) = (vars.to_vec(), HallIntervals::default());
    let body = Effort::new(cp, vars.len()).ration(move |cp| intervals.filter(cp, &owned));
    post(cp, Priority::LOW, Event::Bounds, vars, body)
}

/// Posts that no two variables are equal, as strong as a `≠` for each pair, and cheaper than
/// [`all_different`] where Hall sets are rare.
pub fn all_different_values(cp: &mut Engine, vars: &[IntVar]) -> Outcome {
    eliminate_values(cp, vars, |_| false)
}

/// Posts that no two variables are equal, unless to a value in `except`. It is as strong as that
/// constraint on each pair.
pub fn all_different_except(cp: &mut Engine, vars: &[IntVar], except: &[i64]) -> Outcome {
    let mut except = except.to_vec();
    except.sort_unstable();
    eliminate_values(cp, vars, move |value| except.binary_search(&value).is_ok())
}

fn eliminate_values(
    cp: &mut Engine,
    vars: &[IntVar],
    may_repeat: impl Fn(i64) -> bool + 'static,
) -> Outcome {
    if vars.len() > LONG {
        return eliminate_among_many(cp, vars, may_repeat);
    }
    // Those from `open` on have given up their value. Backtracking restores the count, and any order will do.
    let open = cp.cell(vars.len() as i64);
    let mut order: Vec<_> = vars.iter().copied().zip(0..).collect();
    let mut eliminate = move |cp: &mut Engine, tag: i64| {
        let last = cp.add(open, -1) as usize;
        let position = order[..=last]
            .iter()
            .position(|entry| entry.1 == tag)
            .expect("a variable is bound once");
        order.swap(position, last);
        let value = order[last].0.min(cp);
        if may_repeat(value) {
            return Ok(());
        }
        order[..last].iter().try_for_each(|entry| entry.0.remove(cp, value))
    };
    vars.iter().for_each(|x| x.expect_holes(cp));
    let mut waiting: Vec<_> = vars.iter().copied().zip(0..).collect();
    while let Some(position) = waiting.iter().rposition(|entry| entry.0.is_fixed(cp)) {
        eliminate(cp, waiting.swap_remove(position).1.into())?;
    }
    let closure = cp.value_closure(eliminate);
    waiting.into_iter().for_each(|(x, tag)| x.watch(cp, Event::Bind, closure.with(tag)));
    Ok(())
}

fn eliminate_among_many(
    cp: &mut Engine,
    vars: &[IntVar],
    may_repeat: impl Fn(i64) -> bool + 'static,
) -> Outcome {
    let (holders, owned) = (Holders::new(cp, vars), vars.to_vec());
    let eliminate = move |cp: &mut Engine, bound: usize| match owned[bound].min(cp) {
        value if may_repeat(value) => Ok(()),
        value => holders.for_each(cp, value, |cp, x, position| {
            if position == bound { Ok(()) } else { x.remove(cp, value) }
        }),
    };
    when_fixed(cp, vars, eliminate)
}
