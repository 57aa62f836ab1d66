//! Tighter coefficients: no weight of an inequality need exceed its *excess*, the most that it can be broken by.
//!
//! One step down in a heavier term satisfies the row whatever the others are, and still does with the
//! excess as its weight. So `x ≤ 1000·b` with `x ≤ 7` becomes `x ≤ 7·b`, which has the same integer
//! solutions and a tighter LP. Crowder, Johnson and Padberg, *Solving large-scale zero-one linear
//! programming problems*, 1983.

use microcp::kernel::Outcome;

use super::budget::Budget;
use super::draft::{Draft, Row, Sum, Test};

pub(super) fn apply(draft: &mut Draft, budget: &mut Budget) -> Outcome {
    for number in 0..draft.rows.len() {
        let Row::Sum(Sum { terms, test: Test::AtMost, limit, .. }) = &mut draft.rows[number] else {
            continue;
        };
        if !budget.affords(terms.len()) {
            break;
        }
        let excess = draft.domains.activity(terms).1 - *limit;
        let mut has_changed = false;
        for term in terms.iter_mut().filter(|term| i128::from(term.weight.abs()) > excess) {
            *limit -= draft.domains.range(*term).1;
            term.weight = term.weight.signum() * excess as i64;
            *limit += draft.domains.range(*term).1;
            has_changed = true;
        }
        if has_changed {
            draft.mark_rewritten(number);
        }
    }
    Ok(())
}
