//! All different.

mod dense;
mod matching;
mod sparse;

use super::support::{unshared, word_span};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome};

/// Posts that no two variables are equal, domain consistent (Régin, 1994).
///
/// Where the values span more than 1,024, the matching waits until the variables that could form a
/// Hall set have at most 4,096 values between them.
pub fn all_different(cp: &mut Engine, vars: &[IntVar]) -> Outcome {
    if vars.len() <= 2 {
        return all_different_values(cp, vars);
    }
    let vars = unshared(cp, vars)?;
    match word_span(cp, &vars) {
        (first_word, 1) => dense::post::<1>(cp, &vars, first_word),
        (first_word, 2) => dense::post::<2>(cp, &vars, first_word),
        (first_word, 3) => dense::post::<3>(cp, &vars, first_word),
        (first_word, ..=4) => dense::post::<4>(cp, &vars, first_word),
        (first_word, ..=16) => dense::post::<16>(cp, &vars, first_word),
        _ => all_different_values(cp, &vars).and_then(|()| sparse::post(cp, vars)),
    }
}

/// Posts that no two variables are equal, as strong as a `≠` for each pair, and cheaper than
/// [`all_different`] where Hall sets are rare.
pub fn all_different_values(cp: &mut Engine, vars: &[IntVar]) -> Outcome {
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
