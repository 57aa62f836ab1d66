//! Raises the bound where cores cannot, as on a makespan: it refutes costs from below, in steps
//! that double while that is easy (Klein and Scholl's *destructive* bounds, 1999).

use super::{Worker, cores};
use crate::context::{Context, Learner};
use crate::search::{Dive, Ending};

#[derive(Default)]
pub(super) struct LowerBound {
    restarts: u64,
    /// How far above the bound the next cost to refute is.
    reach: i64,
}

impl Worker for LowerBound {
    fn appetite(&self, context: &Context) -> f64 {
        let is_able = |learner: &Learner| {
            learner.best().is_some() && learner.assumptions.is_empty() && !cores::has_terms(learner)
        };
        f64::from(context.learner().is_some_and(is_able))
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let turn = context.dive(&mut self.restarts, |learner, dive| {
            let (Some(bound), Some(best), Some(objective)) =
                (learner.lower_bound(), learner.best(), &learner.objective)
            else {
                return Ending::Paused;
            };
            self.reach = self.reach.min((best - bound) / 2).max(0);
            let low = [objective.cost.at_most(bound + self.reach)];
            let dive = Dive { premise: None, follows_best: false, ..dive };
            let (ending, is_refuted) = learner.try_with(&low, dive);
            self.reach = if is_refuted { 2 * self.reach + 1 } else { self.reach / 2 };
            ending
        });
        turn.has_found || turn.has_raised
    }
}
