//! The path from the root of a binary tree to the current node. It knows only the kernel.
//!
//! The engine saves its state at each choice. But where each decision narrows thousands of variables,
//! a dive would fill memory with the trail. So a long dive on a large trail saves ever more seldom, and
//! the trail drops its repeats in between. A state that was not saved is *recomputed* if the search
//! comes back to it, from the last one that was and the decisions since.

use std::ops::Range;

use crate::kernel::Engine;

/// Every choice is saved down to this depth, and while the trail has never had so many entries.
const SHALLOW: usize = 64;
const SMALL_TRAIL: usize = 1 << 20;
/// A dive saves again once it has grown by one part in this many.
const GROWTH: usize = 8;

/// Which branch of a choice a path takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

pub(super) struct Step<C> {
    pub(super) choice: C,
    pub(super) side: Side,
    /// Whether the engine saved its state here.
    is_saved: bool,
    /// Whether the right branch is still to be explored.
    is_open: bool,
    /// The discrepancies that the right branch counts for: 1 or 0.
    cost: u8,
}

pub(super) struct Explorer<C> {
    path: Vec<Step<C>>,
    /// The right branches on the path.
    discrepancies: usize,
    max_discrepancies: usize,
    /// Whether the limit on discrepancies has hidden a branch.
    has_skipped: bool,
    /// The depth of the last turn to the right, and the depth at which to save again.
    dive_start: usize,
    next_save: usize,
}

impl<C> Explorer<C> {
    pub(super) fn new(max_discrepancies: usize) -> Self {
        Explorer {
            path: Vec::new(),
            discrepancies: 0,
            max_discrepancies,
            has_skipped: false,
            dive_start: 0,
            next_save: 0,
        }
    }

    pub(super) fn path(&self) -> &[Step<C>] {
        &self.path
    }

    pub(super) fn discrepancies(&self) -> usize {
        self.discrepancies
    }

    pub(super) fn has_skipped(&self) -> bool {
        self.has_skipped
    }

    /// Goes down the left branch of a choice, to come back for the right, which may be free of any limit.
    /// `continues` tells whether nothing but the decision of the choice before has led to this one.
    #[inline]
    pub(super) fn descend(
        &mut self,
        cp: &mut Engine,
        choice: C,
        is_free: bool,
        continues: impl FnOnce(&C) -> bool,
    ) -> &mut C {
        let is_saved = self.path.len() < SHALLOW || self.should_save(cp, continues);
        if is_saved {
            cp.push();
        }
        &mut self
            .path
            .push_mut(Step {
                choice,
                side: Side::Left,
                is_saved,
                is_open: true,
                cost: u8::from(!is_free),
            })
            .choice
    }

    #[inline]
    fn should_save(&mut self, cp: &mut Engine, continues: impl FnOnce(&C) -> bool) -> bool {
        if cp.peak_trail() < SMALL_TRAIL {
            return true;
        }
        let (depth, last) = (self.path.len(), &self.path[self.path.len() - 1]);
        if last.side == Side::Right || depth == SHALLOW {
            self.dive_start = depth;
        } else if depth < self.next_save && continues(&last.choice) {
            return false;
        }
        self.next_save = depth + depth.saturating_sub(self.dive_start) / GROWTH;
        cp.make_room(0);
        true
    }

    /// After a [`backtrack`](Self::backtrack) that found nothing: if the last choice is only waiting for
    /// its state, goes back to the last that was saved, and returns the depths of the decisions to post again.
    pub(super) fn rewind(&mut self, cp: &mut Engine) -> Option<Range<usize>> {
        let saved = self.path.iter().rposition(|step| step.is_saved)?;
        cp.pop();
        cp.push();
        Some(saved..self.path.len() - 1)
    }

    /// Saves the state, which recomputation has brought back to the choice at `depth`.
    pub(super) fn save(&mut self, cp: &mut Engine, depth: usize) {
        cp.make_room(0);
        cp.push();
        self.path[depth].is_saved = true;
    }

    /// Gives up all that lies under the left branch at `depth`, which has failed in recomputation.
    pub(super) fn cut(&mut self, depth: usize) {
        self.path.truncate(depth + 1);
    }

    /// Goes down one branch of a choice for good.
    pub(super) fn follow(&mut self, choice: C, side: Side) -> &mut C {
        &mut self
            .path
            .push_mut(Step { choice, side, is_saved: false, is_open: false, cost: 0 })
            .choice
    }

    /// Goes back to the last open choice and turns right. That needs no saved state of its own.
    /// It finds nothing if the tree is exhausted, or if that choice's state must be recomputed.
    #[inline]
    pub(super) fn backtrack(&mut self, cp: &mut Engine) -> Option<&mut C> {
        loop {
            let step = self.path.last_mut()?;
            if step.is_saved {
                cp.pop();
            } else if step.is_open {
                return None;
            }
            let cost = usize::from(step.cost);
            if step.is_open && self.discrepancies + cost <= self.max_discrepancies {
                (step.side, step.is_saved, step.is_open) = (Side::Right, false, false);
                self.discrepancies += cost;
                return self.path.last_mut().map(|step| &mut step.choice);
            }
            self.has_skipped |= step.is_open;
            self.discrepancies -= cost * usize::from(step.side == Side::Right);
            self.path.pop();
        }
    }

    /// Gives up the right branches of the choices from `depth` down.
    pub(super) fn commit(&mut self, depth: usize) {
        self.path[depth..].iter_mut().for_each(|step| step.is_open = false);
    }

    /// Gives up the highest right branch that `can_leave` accepts, and returns the path down to its choice.
    pub(super) fn give_away(&mut self, can_leave: impl Fn(&C) -> bool) -> Option<&[Step<C>]> {
        let depth = self.path.iter().position(|step| step.is_open && can_leave(&step.choice))?;
        self.path[depth].is_open = false;
        Some(&self.path[..=depth])
    }
}
