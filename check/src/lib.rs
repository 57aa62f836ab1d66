//! Checks a [`microcp`] propagator against a plain predicate.
//!
//! ```
//! use microcp::fd::{Event, IntVar};
//! use microcp::kernel::{Engine, Outcome};
//! use microcp_check::{Claim, Strength, check};
//!
//! fn less(cp: &mut Engine, x: IntVar, y: IntVar) -> Outcome {
//!     let raise = move |cp: &mut Engine| y.set_min(cp, x.min(cp) + 1);
//!     let lower = move |cp: &mut Engine| x.set_max(cp, y.max(cp) - 1);
//!     x.when(cp, Event::Min, raise);
//!     y.when(cp, Event::Max, lower);
//!     raise(cp).and_then(|()| lower(cp))
//! }
//!
//! check(|_| {
//!     let pools = vec![Vec::from_iter(-3..=3); 2];
//!     Claim::new(pools, Strength::Domain, |v| v[0] < v[1], |cp, x| less(cp, x[0], x[1]))
//! });
//! ```
//!
//! A test draws the constants of a constraint from a [`Draw`], and states a [`Claim`]. For each case the
//! driver draws domains, a view for each position, and a whole search tree. It checks that:
//!
//! - no node loses a solution, and the leaves are exactly the predicate's solutions;
//! - the [`Strength`] holds at every node;
//! - posting the constraint again removes nothing, which catches a missed wake-up;
//! - backtracking restores the domains and leaves no event or failure behind;
//! - a constraint posted during search works, and is gone after backtracking;
//! - a path that has been taken before allocates nothing, if [`CountingAllocator`] is installed.
//!
//! In some cases one domain stands in several positions. Solutions must still be exact there, but the
//! strength and the fixpoint are not checked.
//!
//! Cases are seeded, so a run repeats exactly. One that fails is shrunk, then replayed with its domains,
//! views and decisions printed, and the check panics.

#![warn(missing_docs, missing_debug_implementations)]

mod claim;
mod dive;
mod draw;
mod explore;
mod heap;
mod variables;
mod walk;

pub use claim::{Claim, Strength, boolean, truth, truths};
pub use draw::{Draw, for_all_draws};
pub use heap::{CountingAllocator, HeapUsage, heap_usage};
pub use variables::product;

/// Checks the claims that `state` makes, on 1,500 random cases, and reports the simplest that fails.
pub fn check(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(1500, &|draw| explore::examine(&state(draw), draw));
}

/// The same on 40 cases, for claims with hundreds of positions.
pub fn check_large(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(40, &|draw| explore::examine(&state(draw), draw));
}

/// Checks all but the `Strength`, on the whole pools and along one path, with no brute force.
pub fn check_by_diving(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(1000, &|draw| dive::examine(&state(draw), draw));
}

/// As [`check_by_diving`] on 12 cases, for claims with thousands of positions. Between two checks it
/// makes many decisions, some of which may lose the pools' first values, and it backtracks.
pub fn check_by_walking(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(12, &|draw| walk::examine(&state(draw), draw));
}
