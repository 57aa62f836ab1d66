//! Depth-first search on the propagation engine. Each turn starts from the root, with more failures than the last.

use microcp::search::Status;

use super::Worker;
use crate::context::Context;
use crate::incumbent::INFINITE;
use crate::problem::costs_at_most;

pub(super) struct Tree {
    /// Which of the engine's searches it runs.
    number: usize,
    /// The turns that ran out of failures.
    restarts: i32,
}

impl Tree {
    pub(super) fn new(number: usize) -> Tree {
        Tree { number, restarts: 0 }
    }
}

impl Worker for Tree {
    fn appetite(&self, context: &Context) -> f64 {
        match context.best {
            // Until there is a solution, cheap nodes are the more likely to pay.
            None => context.parameters.tree_boost_when_unsolved,
            Some(_) => 1.0,
        }
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let (best, bound, parameters) = (context.best_cost(), context.bound, &context.parameters);
        let failures = parameters.tree_failures as f64 * parameters.tree_growth.powi(self.restarts);
        let step = context.propagation.as_ref().map(|propagation| &propagation.step);
        let target = step.zip(best).and_then(|(step, best)| step.target(bound, best, parameters));
        let objective = context.problem.model().objective();
        let low = objective.zip(target).map(|(objective, target)| costs_at_most(objective, target));

        let status = context.search_tree(self.number, low.as_slice(), failures as u64);
        let all = || context.problem.assumptions.to_vec();
        match (status, target) {
            (Status::Unsatisfiable, Some(target)) => context.report_bound(target + 1, all()),
            (Status::Unsatisfiable | Status::Optimal, _) => context.report_bound(INFINITE, all()),
            (Status::Unknown, None) => self.restarts += 1,
            _ => {}
        }
        let has_found = !matches!(status, Status::Unsatisfiable | Status::Unknown);
        context.propagation.iter_mut().for_each(|propagation| propagation.step.record(has_found));
        has_found
    }
}
