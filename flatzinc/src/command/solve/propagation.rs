//! One search on the paper's engine, whose tree is the one that the annotations describe.

use anyhow::Result;
use microcp::model::Model;
use microcp::search::{Solution, Solver, Summary, solve_in_parallel};

use super::Run;
use super::distinct::Distinct;
use crate::command::profiler;
use crate::search::Search;

impl Run<'_> {
    pub(super) fn propagate(&self, model: Model) -> Result<Summary> {
        let Search { program, mapping, annotations, .. } = self.search;
        let mut limits = self.limits();
        let mut distinct = self.search.may_repeat().then(|| Distinct::new(self.limit, &self.stop));
        if distinct.is_some() {
            limits = limits.solution_limit(u64::MAX);
        }
        if let Some(restarts) = annotations.restarts {
            limits = limits.restarts(restarts);
        }
        let goal = |solver: &mut Solver, thread: usize| {
            self.has_loaded(solver.engine().closure_count());
            // The goal depends on the domains at the root. The search will see a failure or a stop itself.
            solver.engine_mut().stop_on(self.stop.clone());
            let _ = solver.engine_mut().propagate();
            self.search.goal(solver, thread)
        };
        let on_solution = |solution: &Solution| {
            let printed = program.printed().map(|var| solution[mapping.vars[var]]);
            if distinct.as_mut().is_none_or(|distinct| distinct.admits(printed)) {
                self.print(solution);
            }
        };
        let mut summary = match self.options.threads().get() {
            1 => {
                let solver = Box::leak(Box::new(Solver::new(model)?));
                let goal = goal(solver, 0);
                let watch = |_| profiler::watch(solver, program, &mapping.vars);
                let _watch = self.options.cp_profiler.map(watch);
                solver.solve(&goal, &limits, on_solution)
            }
            threads => solve_in_parallel(model, threads, goal, &limits, on_solution)?,
        };
        if let Some(distinct) = distinct {
            distinct.correct(&mut summary);
        }
        Ok(summary)
    }
}
