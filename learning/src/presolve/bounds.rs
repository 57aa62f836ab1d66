//! Bound tightening: every row is propagated, and those that the domains then entail are dropped.
//!
//! An engine would find the same bounds, but only after it has chosen its encodings by the sizes of
//! the domains. The budget ends a cycle such as `x < y < x`, whose bounds would creep for ever.

use microcp::kernel::Outcome;

use super::budget::Budget;
use super::draft::Draft;

pub(super) fn apply(draft: &mut Draft, budget: &mut Budget) -> Outcome {
    (0..draft.rows.len() as u32).for_each(|row| draft.schedule(row));
    draft.propagate(budget)
}
