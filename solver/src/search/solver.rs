//! A model in an engine, seen through the model's variables (§2.4).

use std::fmt;

use super::incumbent::Incumbent;
use super::run::Run;
use super::watchdog::Watchdog;
use super::{Decision, Goal, Node, Options, Solution, Summary};
use crate::fd::IntVar;
use crate::kernel::{Closure, Engine, Informer};
use crate::model::{Concrete, Flatten, Model, ModelError, Names, ObjectiveValue, Var};

/// A concretized model. Goals read the current domains through it.
///
/// Its methods panic if given a variable of another model.
pub struct Solver {
    pub(super) concrete: Concrete,
    pub(super) informers: Informers,
    /// Whether the current pass has rebuilt a state from its decisions.
    pub(super) has_recomputed: bool,
}

/// What a search publishes (§4.3). A message costs nothing while nobody listens.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Informers {
    /// A decision is about to be posted.
    pub deciding: Informer<Decision>,
    /// A decision was posted, and propagation reached a fixpoint.
    pub decided: Informer<Decision>,
    /// A decision was posted, and propagation failed.
    pub failed: Informer<Decision>,
    /// A decision took this many propagations, whether or not it failed.
    pub propagated: Informer<u64>,
    /// This closure failed, after a decision or a bound on the objective.
    pub conflict: Informer<Closure>,
    /// This solver found a solution.
    pub solved: Informer<Solution>,
    /// The search has been to this node, and knows what it does there.
    pub visited: Informer<Node>,
}

impl Solver {
    /// Flattens a model and concretizes it. To concretize a model many times, clone it.
    ///
    /// A model that is found here to have no solution is no error: the search will say so.
    /// [`Model::stop_on`] puts a limit on this call.
    pub fn new(model: Model) -> Result<Solver, ModelError> {
        Solver::of_flat(model.apply(Flatten::default())?)
    }

    pub(super) fn of_flat(model: Model) -> Result<Solver, ModelError> {
        let concrete = Concrete::new(model)?;
        Ok(Solver { concrete, informers: Informers::default(), has_recomputed: false })
    }

    /// Searches, and calls `on_solution` with each solution as it is found.
    ///
    /// It leaves the solver at its root again, ready for another search.
    pub fn solve(
        &mut self,
        goal: &Goal,
        options: &Options,
        on_solution: impl FnMut(&Solution),
    ) -> Summary {
        let incumbent = Incumbent::new(options, on_solution);
        let _watchdog = Watchdog::start(options, &incumbent.stop);
        let mut run = Run::new(self, goal, options, &incumbent, 0);
        let is_complete = run.search();
        let statistics = run.finish();
        incumbent.into_summary(is_complete, statistics)
    }

    /// The informers of this solver's searches.
    pub fn informers(&self) -> &Informers {
        &self.informers
    }

    /// The names of the model's variables and constraints.
    pub fn names(&self) -> &Names {
        &self.concrete.names
    }

    /// The [name](crate::model::Constraint::name) of the global or [`custom`](crate::model::custom)
    /// constraint that posted a closure, such as the one in a [conflict](Informers::conflict).
    pub fn propagator_name(&self, closure: Closure) -> Option<&'static str> {
        let globals = &self.concrete.globals;
        let next = globals.partition_point(|(closures, _)| closures.end <= closure.index());
        let (closures, name) = globals.get(next)?;
        closures.contains(&closure.index()).then_some(name)
    }

    /// The engine.
    #[inline]
    pub fn engine(&self) -> &Engine {
        &self.concrete.engine
    }

    /// The engine, to post daemons, propagators or another domain's variables in.
    #[inline]
    pub fn engine_mut(&mut self) -> &mut Engine {
        &mut self.concrete.engine
    }

    /// The concrete variable of a model variable.
    #[inline]
    pub fn var(&self, var: Var) -> IntVar {
        let concrete =
            self.concrete.vars.get(var.index as usize).filter(|_| var.model == self.concrete.model);
        *concrete.expect("the variable belongs to another model than the solver")
    }

    /// The least value of a variable.
    #[inline]
    pub fn min(&self, var: Var) -> i64 {
        self.var(var).min(self.engine())
    }

    /// The greatest value of a variable.
    #[inline]
    pub fn max(&self, var: Var) -> i64 {
        self.var(var).max(self.engine())
    }

    /// The number of values of a variable.
    #[inline]
    pub fn size(&self, var: Var) -> u64 {
        self.var(var).size(self.engine())
    }

    /// The value of a variable, once it is the only one.
    #[inline]
    pub fn value(&self, var: Var) -> Option<i64> {
        self.var(var).value(self.engine())
    }

    /// Whether a variable has one value left.
    #[inline]
    pub fn is_fixed(&self, var: Var) -> bool {
        self.value(var).is_some()
    }

    /// Whether a variable has a value left.
    #[inline]
    pub fn contains(&self, var: Var, value: i64) -> bool {
        self.var(var).contains(self.engine(), value)
    }

    pub(super) fn solution(&self) -> Solution {
        let Concrete { engine, model, vars, objective, .. } = &self.concrete;
        Solution {
            model: *model,
            names: self.names().clone(),
            values: vars.iter().map(|x| x.min(engine)).collect(),
            objective: objective
                .map(|(direction, var)| ObjectiveValue::new(direction, self.min(var))),
        }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let domains = self.concrete.vars.iter().map(|x| x.display(self.engine()));
        f.debug_struct("Solver")
            .field("domains", &self.names().each(domains))
            .field("engine", self.engine())
            .field("objective", &self.concrete.objective)
            .finish_non_exhaustive()
    }
}
