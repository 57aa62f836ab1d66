//! The searches that take the annotations as advice.

use anyhow::Result;
use microcp::model::{Direction, Model, Var};
use microcp::search::{Status, Summary};
use microcp_learn::{Answer, Engines, Optimizer};

use super::Run;
use super::report::Standing;
use crate::command::cli::Engine;
use crate::search::{Annotations, Search};

impl Run<'_> {
    /// An optimiser with what the flags and the file ask for.
    pub(super) fn optimizer(&self, model: Model) -> Result<Optimizer<'_>> {
        let Search { program, mapping, annotations, seed, .. } = self.search;
        let engines = match self.options.engine {
            Engine::Learning => Engines::Learning,
            Engine::Auto if self.is_free => Engines::Both,
            _ => Engines::Propagation,
        };
        let known = self.known_solutions(&model)?;
        let mut optimizer = Optimizer::new(model);
        optimizer
            .engines(engines)
            .parameters(self.parameters.clone())
            .threads(self.options.threads().get())
            .deterministic(self.options.deterministic)
            .seed(seed)
            .gap(self.options.gap)
            .advice(&self.search.advice())
            .hint(annotations.hints.iter().map(|&(var, value)| (mapping.vars[var], value)))
            .assume(self.search.assumptions())
            .check_against(&known)
            .on_loaded(|propagators| self.has_loaded(propagators))
            .on_bound(|progress| self.bound(progress.into()))
            .search(|solver, seed| Search { seed, ..self.search }.goal(solver, 0));
        if self.is_free && !annotations.phases.is_empty() {
            optimizer.search(|solver, seed| {
                Search { annotations: &Annotations::free(), seed, ..self.search }.goal(solver, 0)
            });
        }
        if let Some((vars, percent)) = &annotations.relaxation {
            optimizer.neighbourhood(&self.vars(vars.iter().copied()), *percent);
        }
        for &(direction, var) in program.solve.objectives.iter().skip(1) {
            match direction {
                Direction::Minimize => optimizer.then_minimize(mapping.vars[var]),
                Direction::Maximize => optimizer.then_maximize(mapping.vars[var]),
            };
        }
        Ok(optimizer)
    }

    /// One solution, or the best.
    pub(super) fn optimize(&self, model: Model) -> Result<Summary> {
        // The process ends soon, and need not free it.
        let optimizer = Box::leak(Box::new(self.optimizer(model)?));
        let answer = optimizer
            .solve(&self.limits(), |solution, progress| self.print(solution, progress.into()))?;
        let (level, objective, bound) = (answer.level, answer.objective(), answer.bound);
        self.record(Standing { level, objective, bound, worker: "", thread: None });
        self.log.shares(&answer.workers);
        let summary = self.summary_of(answer);
        if summary.status == Status::Unsatisfiable && !self.is_free {
            self.explain(optimizer, &summary)?;
        }
        Ok(summary)
    }

    pub(super) fn summary_of(&self, answer: Answer) -> Summary {
        if answer.status == Status::Unsatisfiable {
            self.core(&answer.core);
        }
        Summary::new(answer.status, answer.solution, answer.statistics)
    }

    /// After the propagation engine has found no solution, which gives no core: lets learning look for one.
    pub(super) fn explain(&self, optimizer: &mut Optimizer, proof: &Summary) -> Result<()> {
        /// Learning may be far worse at the proof than the search that has just made it.
        const LEAST_FAILURES: u64 = 20_000;
        let all = Vec::from_iter(self.search.assumptions());
        self.core(&all);
        if !all.is_empty() && self.options.engine != Engine::Propagation {
            let limits = self.limits().failure_limit(proof.statistics.failures.max(LEAST_FAILURES));
            self.summary_of(optimizer.engines(Engines::Both).solve(&limits, |_, _| {})?);
        }
        Ok(())
    }

    pub(super) fn vars(&self, vars: impl Iterator<Item = usize>) -> Vec<Var> {
        vars.map(|var| self.search.mapping.vars[var]).collect()
    }
}
