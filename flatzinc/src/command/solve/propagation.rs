//! One search on the paper's engine, whose tree is the one that the annotations describe.

use std::sync::OnceLock;

use anyhow::Result;
use microcp::model::{Direction, Model};
use microcp::search::{
    Options, Solution, Solver, Status, Summary, post, sequence, solve_in_parallel,
};

use super::Run;
use super::listing::Printed;
use super::report::Standing;
use crate::command::profiler;
use crate::search::Search;

fn standing(objective: Option<i64>, bound: Option<i64>) -> Standing<'static> {
    Standing { level: 0, objective, bound, worker: "tree", thread: None }
}

impl Run<'_> {
    pub(super) fn follow_annotations(&self, model: Model) -> Result<Summary> {
        let spare = self.search.assumptions().next().map(|_| model.clone());
        let mut summary;
        if self.search.may_repeat() {
            let mut printed = Printed::new(self);
            summary = self.tree(model, printed.limits(), |solution| printed.is_new(solution))?;
            printed.correct(&mut summary);
        } else {
            summary = self.tree(model, self.limits(), |_| true)?;
        }
        if let Some(model) = spare.filter(|_| summary.status == Status::Unsatisfiable) {
            self.explain(&mut self.optimizer(model)?, &summary)?;
        }
        Ok(summary)
    }

    /// Prints the solutions that are `wanted`.
    pub(super) fn tree(
        &self,
        model: Model,
        mut limits: Options,
        mut is_wanted: impl FnMut(&Solution) -> bool + Send,
    ) -> Result<Summary> {
        let Search { program, mapping, annotations, .. } = self.search;
        if let Some(restarts) = annotations.restarts {
            limits = limits.restarts(restarts);
        }
        // The only bound that this search proves before its end is the root's.
        let (objective, root) = (model.objective(), OnceLock::new());
        let goal = |solver: &mut Solver, thread: usize| {
            self.has_loaded(solver.engine().closure_count());
            // The goal depends on the domains at the root. The search will see a failure or a stop itself.
            solver.engine_mut().stop_on(self.stop.clone());
            if let (Ok(()), Some((direction, var))) = (solver.engine_mut().propagate(), objective) {
                root.get_or_init(|| {
                    let is_least = direction == Direction::Minimize;
                    let bound = if is_least { solver.min(var) } else { solver.max(var) };
                    self.bound(standing(None, Some(bound)));
                    bound
                });
            }
            let assumptions = Vec::from_iter(self.search.assumptions());
            if assumptions.is_empty() {
                return self.search.goal(solver, thread);
            }
            let assume = post(move |solver| {
                let mut all = assumptions.iter();
                all.try_for_each(|each| each.literal(solver).set(solver.engine_mut(), true))
            });
            sequence([assume, self.search.goal(solver, thread)])
        };
        let value = |solution: &Solution| solution.objective().map(|objective| objective.value());
        let on_solution = |solution: &Solution| {
            if is_wanted(solution) {
                self.print(solution, standing(value(solution), root.get().copied()));
            }
        };
        // Threads that share out a tree find its solutions in any order.
        let threads = if self.options.deterministic { 1 } else { self.options.threads().get() };
        let summary = match threads {
            1 => {
                let mut solver = Solver::new(model)?;
                let goal = goal(&mut solver, 0);
                let watch = |_| profiler::watch(&solver, program, &mapping.vars);
                let _watch = self.options.cp_profiler.map(watch);
                let summary = solver.solve(&goal, &limits, on_solution);
                if !self.is_free {
                    // The process ends soon, and need not free it.
                    std::mem::forget(solver);
                }
                summary
            }
            threads => solve_in_parallel(model, threads, goal, &limits, on_solution)?,
        };
        if summary.status == Status::Optimal {
            let best = summary.solution.as_ref().and_then(value);
            self.bound(standing(best, best));
        }
        Ok(summary)
    }
}
