//! Checks a propagator against a plain predicate.
//!
//! A test draws the constants of a constraint and states a [`Claim`]. The driver then draws domains,
//! views and a search tree, and compares every node of that tree with brute force.

mod claim;
mod dive;
mod draw;
mod explore;
mod heap;
mod variables;

pub use claim::{Claim, Strength, boolean, truth, truths};
pub use draw::{Draw, for_all_draws};
pub use heap::heap_usage;
pub use variables::product;

/// Checks the claims that `state` makes, on many random cases, and reports the simplest that fails.
pub fn check(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(1500, &|draw| explore::examine(&state(draw), draw));
}

/// The same on fewer cases, for claims with hundreds of positions.
pub fn check_large(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(40, &|draw| explore::examine(&state(draw), draw));
}

/// Checks all but the `Strength`, on the whole pools and along one path, with no brute force.
pub fn check_by_diving(state: impl Fn(&mut Draw) -> Claim) {
    for_all_draws(1000, &|draw| dive::examine(&state(draw), draw));
}
