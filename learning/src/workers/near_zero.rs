//! Looks for a first solution with the variables that are as good as unbounded in a box round zero.
//!
//! One wrong decision on such a variable can send the bounds of others through all of their range.

use super::Worker;
use crate::context::{Context, Learner};
use crate::domains::{IntVar, Predicate, Side};
use crate::search::{Dive, Ending};

#[derive(Default)]
pub(super) struct NearZero {
    restarts: u64,
    /// The sizes of box, from the smallest, that have been refuted.
    refuted: usize,
    /// How many sizes beyond those the next box is. A small box can be as hard as any, so each gets its turn.
    beyond: usize,
    /// For each size that it has tried, the literal that puts the variables in that box.
    boxes: [Option<Predicate>; POWERS.len()],
}

/// The radii of the boxes are 2 to these powers.
const POWERS: [u32; 6] = [4, 8, 12, 16, 24, 32];

impl Worker for NearZero {
    fn appetite(&self, context: &Context) -> f64 {
        let is_wanted = context.best.is_none() || context.problem.distinct.is_some();
        // The hints have the first dive.
        let is_early = context.learner().map_or_else(
            || !context.problem.settings.hints.is_empty(),
            |learner| !learner.hints.is_empty(),
        );
        f64::from(is_wanted && !is_early && self.refuted < POWERS.len())
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let turn = context.dive(&mut self.restarts, |learner, dive| {
            let size = self.refuted + self.beyond;
            self.boxes[size] = self.boxes[size].or_else(|| new_box(learner, 1 << POWERS[size]));
            let Some(is_boxed) = self.boxes[size] else {
                self.refuted = POWERS.len();
                return Ending::Paused;
            };
            let later = [dive.premise.as_slice(), dive.assumptions].concat();
            let first = Dive { premise: None, assumptions: &[is_boxed], hurries: true, ..dive };
            let (ending, is_refuted) = learner.try_with(&later, first);
            (self.refuted, self.beyond) = match ending {
                _ if is_refuted => (size + 1, 0),
                Ending::Paused => (self.refuted, (self.beyond + 1) % (POWERS.len() - self.refuted)),
                _ => (self.refuted, self.beyond),
            };
            ending
        });
        turn.has_found
    }
}

/// A literal that keeps each wide variable within `radius` of its value that is nearest to zero, if any is wide.
fn new_box(learner: &mut Learner, radius: i64) -> Option<Predicate> {
    let mut walls = Vec::new();
    let variables = learner.search.encoder.engine.domains().variables();
    for x in (0..variables).map(|variable| IntVar::from(Side::of(variable))) {
        let (min, max) = learner.search.encoder.bounds(x);
        if max.abs_diff(min) > learner.parameters().wide_domain {
            let centre = 0.clamp(min, max);
            walls.extend([x.at_least(centre - radius), x.at_most(centre + radius)]);
        }
    }
    if walls.is_empty() {
        return None;
    }
    learner.search.witnesses.extend(|_| 0);
    let is_boxed = learner.search.encoder.boolean();
    walls.into_iter().for_each(|wall| learner.require([!is_boxed, wall]));
    Some(is_boxed)
}
