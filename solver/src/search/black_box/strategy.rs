//! What a black-box search must supply.

use super::Random;
use crate::fd::IntVar;
use crate::kernel::{Closure, Engine};

/// Bounds the work before the first decision, in fixpoints.
pub(super) const MAX_PROBES: usize = 10_000;

/// What differs between the searches. A `usize` is a position among the variables.
pub(super) trait Strategy {
    /// Learns what it can before the first decision, and leaves the state as it was.
    fn probe(&mut self, _: &mut Engine, _vars: &[IntVar], _: &mut Random) {}

    /// The open variable with the least cost is the next.
    fn cost(&self, cp: &Engine, _position: usize, x: IntVar) -> f64 {
        x.size(cp) as f64
    }

    /// Lets a node pass for each of the `open` variables.
    fn age(&mut self, _open: &mut dyn Iterator<Item = usize>) {}

    /// The same for all variables in constant time, and tells whether that has changed their costs.
    fn age_all(&mut self) -> bool {
        false
    }

    fn value(&self, cp: &Engine, _position: usize, x: IntVar) -> i64 {
        x.min(cp)
    }

    fn deciding(&mut self) {}

    /// A variable was given a value, and propagation succeeded or failed.
    fn assigned(&mut self, _position: usize, _value: i64, _succeeded: bool) {}

    /// A closure has failed. `touch`, if given, must hear of each variable whose cost that changes.
    fn conflict(&mut self, _culprit: Closure, _touch: Option<&mut dyn FnMut(usize)>) {}
}

pub(super) struct FirstFail;

impl Strategy for FirstFail {}
