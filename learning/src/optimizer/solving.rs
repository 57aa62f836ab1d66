//! One call of `solve`: a search for each objective in turn, and what they leave for the next call.

use std::sync::{Arc, PoisonError};
use std::time::Instant;

use microcp::model::flat::{FlatModel, Role};
use microcp::model::{Direction, Model, ModelError, Var};
use microcp::search::{Decision, Limits, Options, Solution, Status};

use super::{Optimizer, set_objective};
use crate::conflict::shrink_core;
use crate::incumbent::{Answer, Finding, INFINITE, Incumbent, Progress};
use crate::presolve::simplified;
use crate::problem::{
    Engines, Prepared, Problem, cost, costs_at_most, expect_own, signed, unless_stopped,
};
use crate::scheduler;
use crate::verify::truth;

/// What the searches of one call share.
pub(super) struct Call<'a> {
    pub(super) start: Instant,
    pub(super) limits: Limits,
    pub(super) on_solution: &'a mut (dyn FnMut(&Solution, &Progress) + Send),
}

impl Call<'_> {
    /// The limits of a search, after earlier ones that gave this answer. Its end stops only itself.
    pub(super) fn options(&self, so_far: Option<&Answer>) -> Options {
        let used = so_far.map(|answer| answer.statistics).unwrap_or_default();
        Options::new()
            .stop_on(self.limits.stop().clone())
            .solution_limit(self.limits.solutions().saturating_sub(used.solutions))
            .failure_limit(self.limits.failures().saturating_sub(used.failures))
    }

    pub(super) fn may_go_on(&self, so_far: &Answer) -> bool {
        !self.limits.stop().is_requested()
            && so_far.statistics.solutions < self.limits.solutions()
            && so_far.statistics.failures < self.limits.failures()
    }
}

/// The searches.
impl Optimizer<'_> {
    /// Searches, and calls `on_solution` with each better solution, or with the first if there is no objective.
    ///
    /// Of the options, the [`Limits`] count, and the time counts from this call. A model with a mistake
    /// in it is refused, and so is one that the learning engine cannot take, if that is the only one.
    ///
    /// # Panics
    /// If a hint, an assumption or a search has a variable of another model.
    pub fn solve(
        &mut self,
        options: &Options,
        mut on_solution: impl FnMut(&Solution, &Progress) + Send,
    ) -> Result<Answer, ModelError> {
        let (start, limits) = (Instant::now(), Limits::start(options));
        let call = &mut Call { start, limits, on_solution: &mut on_solution };
        let Some(prepared) = self.prepare(!self.assumptions.is_empty(), call)? else {
            return Ok(Answer::unknown());
        };
        let problem = self.problem(&prepared, &self.assumptions)?;
        let mut answer = self.run(&problem, call, None);
        self.shrink_core(&problem, call, &mut answer)?;

        if self.assumptions.is_empty() {
            let bound = prepared.model.objective().zip(answer.bound);
            self.memory.bound = match answer.status {
                Status::Unsatisfiable => Some(INFINITE),
                _ => bound.map(|((direction, _), bound)| signed(direction, bound)),
            };
        }
        answer = self.break_ties(&prepared.model, answer, call)?;
        if let Some(solution) = &answer.solution {
            // Flattening numbers its own variables anew once the model has grown.
            let variables = prepared.model.variables().filter(|it| it.role != Role::Auxiliary);
            let own = variables.map(|it| it.var).filter(|&var| self.model.has(var));
            self.settings.hints = own.map(|var| (var, solution[var])).collect();
            self.memory.solution = Some(solution.clone());
        }
        prepared.nogoods.lock().unwrap_or_else(PoisonError::into_inner).keep_general();
        self.memory.prepared = Some(prepared);
        Ok(answer)
    }

    /// The model as the last search left it, if that will do. There is none if a limit comes first.
    pub(super) fn prepare(
        &mut self,
        needs_all_solutions: bool,
        call: &Call,
    ) -> Result<Option<Prepared>, ModelError> {
        let needs_all = needs_all_solutions || !self.settings.witnesses.is_empty();
        let will_do = |prepared: &Prepared| {
            (prepared.keeps_all_solutions || !needs_all)
                && prepared.presolved.get().is_none_or(|presolved| !presolved.was_stopped)
        };
        Ok(match self.memory.prepared.take() {
            Some(prepared) if will_do(&prepared) => Some(prepared),
            Some(prepared) => Some(Prepared::new(prepared.model, needs_all)),
            None => {
                let mut model = self.model.clone();
                model.stop_on(call.limits.stop().clone());
                let flat = unless_stopped(simplified(model, &self.settings.parameters))?;
                flat.map(|flat| Prepared::new(flat, needs_all))
            }
        })
    }

    pub(super) fn problem<'b>(
        &'b self,
        prepared: &'b Prepared,
        assumptions: &'b [Decision],
    ) -> Result<Problem<'b>, ModelError> {
        expect_own(&prepared.model, assumptions.iter().map(|each| each.var()));
        Ok(Problem {
            assumptions,
            searches: self.searches.iter().map(|search| &**search as _).collect(),
            on_loaded: &*self.on_loaded,
            ..Problem::new(prepared, &self.settings)?
        })
    }

    /// One search: for the first objective, or for the one after that of an `earlier` answer.
    fn run(&self, problem: &Problem, call: &mut Call, earlier: Option<(usize, &Answer)>) -> Answer {
        let limits = Limits::start(&call.options(earlier.map(|it| it.1)));
        let listener = |new: Option<&Solution>, progress: &Progress| match new {
            Some(solution) => (call.on_solution)(solution, progress),
            None => (self.on_bound)(progress),
        };
        let mut incumbent = Incumbent::new(problem, limits, listener);
        incumbent.origin = (call.start, earlier.map_or(0, |it| it.0));
        let restated = |solution: &Solution| Solution::new(problem.model(), |var| solution[var]);
        if let Some(solution) = earlier.and_then(|it| it.1.solution.as_ref()) {
            incumbent.resume_from(restated(solution));
            return scheduler::run(incumbent);
        }
        let bound = self.memory.bound.map(|bound| Finding::Bound(bound, Vec::new()));
        let is_allowed =
            |it: &&Solution| problem.assumptions.iter().all(|&each| truth(each.into(), it));
        let solution = self.memory.solution.as_ref().filter(is_allowed).map(restated);
        for finding in bound.into_iter().chain(solution.map(|it| Finding::Solution(Arc::new(it)))) {
            incumbent.report((finding, "last_search".into(), 0));
        }
        scheduler::run(incumbent)
    }

    /// Optimises each later objective, with those before it held to their values.
    fn break_ties(
        &self,
        model: &FlatModel,
        mut answer: Answer,
        call: &mut Call,
    ) -> Result<Answer, ModelError> {
        let (mut assumptions, mut objective) = (self.assumptions.clone(), model.objective());
        // The first objective that was not proved optimal, with its level and its bound.
        let mut open = None;
        for (level, &next) in (1..).zip(&self.later_objectives) {
            let Some(held) = objective.zip(answer.solution.as_ref().and_then(cost)) else { break };
            let may_go_on = call.may_go_on(&answer);
            if answer.status != Status::Optimal || !may_go_on {
                open.get_or_insert((answer.level, held.0, answer.bound));
            }
            if !may_go_on {
                break;
            }
            assumptions.push(costs_at_most(held.0, held.1));
            objective = Some(next);
            let prepared = Prepared::new(with_objective(model, next)?, true);
            let later =
                self.run(&self.problem(&prepared, &assumptions)?, call, Some((level, &answer)));
            answer = answer.followed_by(later);
        }
        if let Some(((level, objective, bound), last)) = open.zip(answer.solution.as_ref()) {
            let solution = Solution::new(&with_objective(model, objective)?, |var| last[var]);
            (answer.solution, answer.status) = (Some(solution), Status::Satisfied);
            (answer.level, answer.bound) = (level, bound);
        }
        Ok(answer)
    }

    pub(super) fn shrink_core(
        &self,
        problem: &Problem,
        call: &Call,
        answer: &mut Answer,
    ) -> Result<(), ModelError> {
        let parameters = &self.settings.parameters;
        let can_shrink =
            problem.engines != Engines::Propagation && parameters.core_shrinking_searches > 0;
        if answer.core.len() > 1 && can_shrink {
            answer.core = shrink_core(problem.model(), &answer.core, parameters, &call.limits)?;
        }
        Ok(())
    }
}

fn with_objective(model: &FlatModel, objective: (Direction, Var)) -> Result<FlatModel, ModelError> {
    let mut model = Model::from(model.clone());
    set_objective(&mut model, objective);
    FlatModel::new(model)
}
