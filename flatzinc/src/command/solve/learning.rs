//! The searches that take the annotations as advice.

use anyhow::Result;
use microcp::model::{Model, Var};
use microcp::search::Summary;
use microcp_learn::{Engines, Portfolio, Solver};

use super::Run;
use crate::command::cli::Engine;
use crate::search::{Annotations, Search};

impl Run<'_> {
    /// One solution, or the best. Unless the search is free, only `relax_and_reconstruct` leads here.
    pub(super) fn portfolio(&self, model: Model) -> Result<Summary> {
        let Search { mapping, annotations, seed, .. } = self.search;
        let engines = match self.options.engine {
            Engine::Learning => Engines::Learning,
            Engine::Auto if self.is_free => Engines::Both,
            _ => Engines::Propagation,
        };
        let (known, free) = (self.known_solutions(&model)?, Annotations::free());
        let mut portfolio = Portfolio::new(model)?
            .engines(engines)
            .threads(self.options.threads().get())
            .seed(seed)
            .advice(&self.search.advice())
            .hint(annotations.hints.iter().map(|&(var, value)| (mapping.vars[var], value)))
            .check_against(&known)
            .on_loaded(|propagators| self.has_loaded(propagators));
        let also_free = self.is_free && !annotations.phases.is_empty();
        for annotations in [annotations].into_iter().chain(also_free.then_some(&free)) {
            portfolio = portfolio.search(move |solver, seed| {
                Search { annotations, seed, ..self.search }.goal(solver, 0)
            });
        }
        if let Some((vars, percent)) = &annotations.relaxation {
            portfolio = portfolio.relax(&self.vars(vars.iter().copied()), *percent);
        }
        Ok(portfolio.solve(&self.limits(), |solution| self.print(solution))?)
    }

    pub(super) fn enumerate_by_learning(&self, model: Model) -> Result<Summary> {
        let known = self.known_solutions(&model)?;
        let solver = Box::leak(Box::new(Solver::new(model)?));
        solver.seed(self.search.seed);
        solver.distinguish_by(&self.vars(self.search.program.printed()));
        solver.check_against(&known);
        self.has_loaded(solver.engine().closure_count());
        Ok(solver.solve(&self.search.advice(), &self.limits(), |solution| self.print(solution)))
    }

    fn vars(&self, vars: impl Iterator<Item = usize>) -> Vec<Var> {
        vars.map(|var| self.search.mapping.vars[var]).collect()
    }
}
