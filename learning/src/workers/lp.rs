//! Branch and bound: each node solves the LP, and branches on its point.

use super::Worker;
use crate::context::{Context, Learner};
use crate::lp::Lp;
use crate::search::{Dive, Ending, Search};

#[derive(Default)]
pub(super) struct BranchAndBound {
    restarts: u64,
}

impl Worker for BranchAndBound {
    fn appetite(&self, context: &Context) -> f64 {
        match context.learner() {
            Some(learner) if learner.may_have_lp && is_outdone(learner) => {
                context.parameters.lp_share_when_outdone
            }
            Some(learner) => f64::from(learner.may_have_lp),
            None => 0.0,
        }
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let turn = context.dive(&mut self.restarts, branch_and_bound);
        turn.has_found || turn.has_raised
    }
}

/// Whether other means have proved a higher bound than the LP can.
fn is_outdone(learner: &Learner) -> bool {
    let (Some(lp), Some(objective)) = (&learner.search.lp, &learner.objective) else {
        return false;
    };
    lp.root_bound + 1.0 < learner.search.encoder.bounds(objective.cost.side.into()).0 as f64
}

fn branch_and_bound(learner: &mut Learner, dive: Dive) -> Ending {
    let work = learner.search.work() / 16 + learner.parameters().lp_turn_work;
    let root_work = work + learner.parameters().lp_root_work;
    let Search { encoder, lp, .. } = &mut learner.search;
    encoder.engine.allow_work(root_work);
    if lp.is_none() && encoder.engine.propagate().is_ok() {
        *lp = learner.objective.as_ref().and_then(|it| Lp::new(encoder, it.cost.side));
        (learner.may_have_lp, encoder.sums) = (lp.is_some(), Vec::new());
    }
    let is_strong = lp.as_mut().is_some_and(|it| it.strengthen(&mut encoder.engine));
    if !is_strong && !encoder.engine.kernel.has_failed() {
        return Ending::Paused;
    }
    learner.search.dive(Dive { relaxes: true, work, ..dive })
}
