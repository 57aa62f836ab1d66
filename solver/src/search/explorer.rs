//! The path from the root of a binary tree to the current node. It knows only the kernel.

use crate::kernel::Engine;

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
}

impl<C> Explorer<C> {
    pub(super) fn new(max_discrepancies: usize) -> Self {
        Explorer { path: Vec::new(), discrepancies: 0, max_discrepancies, has_skipped: false }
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
    #[inline]
    pub(super) fn descend(&mut self, cp: &mut Engine, choice: C, is_free: bool) -> &mut C {
        cp.push();
        &mut self
            .path
            .push_mut(Step {
                choice,
                side: Side::Left,
                is_saved: true,
                is_open: true,
                cost: u8::from(!is_free),
            })
            .choice
    }

    /// Goes down one branch of a choice for good.
    pub(super) fn follow(&mut self, choice: C, side: Side) -> &mut C {
        &mut self
            .path
            .push_mut(Step { choice, side, is_saved: false, is_open: false, cost: 0 })
            .choice
    }

    /// Goes back to the last open choice and turns right. That needs no saved state of its own.
    #[inline]
    pub(super) fn backtrack(&mut self, cp: &mut Engine) -> Option<&mut C> {
        loop {
            let step = self.path.last_mut()?;
            if step.is_saved {
                cp.pop();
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
