//! Groups (§3.5): constraints that propagate together, in a kernel of their own.
//!
//! To its parent a group is one closure, which runs the members to their common fixpoint. Groups nest.
//! They change the order of events, and so their number, but never the fixpoint.
//!
//! ```
//! use microcp::fd::IntVar;
//! use microcp::groups::{BergeTree, berge_group};
//! use microcp::kernel::{Engine, Priority};
//! use microcp::propagators::less_equal;
//!
//! let mut cp = Engine::new();
//! let x: Vec<_> = (0..=100).map(|_| IntVar::new(&mut cp, 0..=100).unwrap()).collect();
//! let chain = BergeTree::of_variables(&cp, x.windows(2))?;
//! let outcome = cp.enforce(|cp| {
//!     berge_group(cp, Priority::MEDIUM, &chain, |cp, k| less_equal(cp, x[k], x[k + 1], -1))
//! });
//! assert!(outcome.is_ok() && x[7].value(&cp) == Some(7));
//! assert!(cp.event_counts().propagations() <= 400);
//! # Ok::<(), microcp::groups::Cycle>(())
//! ```
//!
//! In a model, use [`model::group`](crate::model::group) and [`model::berge_group`](crate::model::berge_group).

mod sweep;
mod tree;

use std::cell::OnceCell;
use std::rc::Rc;

use self::sweep::Sweep;
pub use self::tree::{BergeTree, Cycle};
use crate::kernel::{Closure, Engine, Outcome, Priority};

/// Posts the constraints that `post` does as one group, which waits at `priority` in its parent.
pub fn group(
    cp: &mut Engine,
    priority: Priority,
    post: impl FnOnce(&mut Engine) -> Outcome,
) -> Outcome {
    let kernel = cp.kernel(priority, |cp, kernel| {
        while let Some(closure) = cp.next_scheduled(kernel) {
            cp.run(closure)?;
        }
        Ok(())
    });
    cp.within(kernel, post)
}

/// Posts a Berge-acyclic group: `post` is called with the number of each member of `tree`, in order.
///
/// The members that have an event run from the leaves of the tree to its root, then back. If they are
/// domain consistent, those two passes reach the fixpoint. If not, passes go on until it is reached.
pub fn berge_group(
    cp: &mut Engine,
    priority: Priority,
    tree: &BergeTree,
    mut post: impl FnMut(&mut Engine, usize) -> Outcome,
) -> Outcome {
    // The loop is made before the members' closures, whose ranks are therefore filled in later.
    let first = cp.closure_count();
    let ranks = Rc::new(OnceCell::<Vec<u32>>::new());
    let kernel = cp.kernel(priority, {
        let (ranks, mut sweep) = (ranks.clone(), Sweep::new(first));
        let rank = move |closure: Closure| ranks.get().map_or(0, |r| r[closure.index() - first]);
        move |cp, kernel| sweep.run(cp, kernel, &rank)
    });
    let mut table = Vec::new();
    let outcome = cp.within(kernel, |cp| {
        tree.ranks.iter().enumerate().try_for_each(|(member, &rank)| {
            let outcome = post(cp, member);
            table.resize(cp.closure_count() - first, rank);
            outcome
        })
    });
    ranks.get_or_init(|| table);
    outcome
}
