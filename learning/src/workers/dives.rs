//! Conflict-driven search of the whole problem, with Luby restarts.

use super::Worker;
use crate::context::{Context, Learner};
use crate::search::{Dive, Ending};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Branching {
    /// The model's own order.
    Advice,
    /// The most active literal, towards the best solution.
    Best,
    /// The most active literal, as it last was.
    Saved,
}

pub(super) struct Dives {
    branching: Branching,
    restarts: u64,
}

impl Dives {
    pub(super) fn new(branching: Branching) -> Dives {
        Dives { branching, restarts: 0 }
    }
}

impl Worker for Dives {
    fn appetite(&self, context: &Context) -> f64 {
        let lacks_advice = context.problem.settings.labellings.is_empty();
        f64::from(self.branching != Branching::Advice || !lacks_advice)
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let follows_advice = self.branching == Branching::Advice;
        let follows_best = self.branching != Branching::Saved;
        let way = |learner: &mut Learner, dive: Dive| {
            take_a_step(
                learner,
                Dive { follows_advice, follows_best, is_narrow_first: !follows_best, ..dive },
            )
        };
        context.dive(&mut self.restarts, way).has_found
    }
}

fn take_a_step(learner: &mut Learner, dive: Dive) -> Ending {
    let range = learner.lower_bound().zip(learner.best());
    let target =
        range.and_then(|(bound, best)| learner.step.target(bound, best, learner.parameters()));
    let ending = match target.zip(learner.objective.as_ref()) {
        Some((target, objective)) => learner.try_with(&[objective.cost.at_most(target)], dive).0,
        None => learner.search.dive(dive),
    };
    learner.step.record(matches!(ending, Ending::Solution(_)));
    ending
}
