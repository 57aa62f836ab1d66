//! Core-guided search, for an objective that is a sum. `search/cores.rs` has the method.

use super::Worker;
use crate::context::{Context, Learner};
use crate::search::{Dive, Ending};

#[derive(Default)]
pub(super) struct CoreGuided {
    restarts: u64,
}

/// Whether the objective has terms left to find cores among.
pub(super) fn has_terms(learner: &Learner) -> bool {
    learner.cores.as_ref().is_some_and(|cores| !cores.is_spent)
}

impl Worker for CoreGuided {
    fn appetite(&self, context: &Context) -> f64 {
        let is_able = |learner: &Learner| has_terms(learner) && learner.assumptions.is_empty();
        f64::from(context.learner().is_some_and(is_able))
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let turn = context.dive(&mut self.restarts, |learner, dive| {
            let dive = Dive { premise: None, follows_best: false, ..dive };
            let cores = learner.cores.as_mut();
            cores.map_or(Ending::Paused, |cores| cores.step(&mut learner.search, dive))
        });
        turn.has_found || turn.has_raised
    }
}
