//! The learning engine, with the methods of the other one.

use std::collections::BTreeMap;
use std::fmt;

use microcp::kernel::{Priority, Stop};
use microcp::model::flat::FlatModel;
use microcp::model::{Model, ModelError, Var};
use microcp::search::{Decision, Goal, Limits, Options, Solution, Summary};

use crate::context::Learner;
use crate::domains::IntVar;
use crate::engine::{Propagator, PropagatorStatistics};
use crate::incumbent::{Incumbent, Progress};
use crate::parameters::Parameters;
use crate::problem::{Engines, Prepared, Problem, Settings, expect_own};
use crate::scheduler;
use crate::search::Labelling;

/// A model in the learning engine. What it learns in one search speeds the next.
///
/// Its methods panic if given a variable of another model.
pub struct Solver {
    prepared: Prepared,
    settings: Settings,
    learner: Learner,
    /// The variables that tell one solution from another.
    distinct: Vec<Var>,
    core: Vec<Decision>,
}

impl Solver {
    /// Flattens a model, [decomposes](crate::Decompose) it and concretizes it.
    ///
    /// A model with a [`custom`](microcp::model::custom) constraint is refused, since that gives no reasons.
    pub fn new(model: Model) -> Result<Solver, ModelError> {
        Solver::with_parameters(model, &Parameters::default())
    }

    /// As [`new`](Self::new), with other settings than the defaults.
    pub fn with_parameters(model: Model, parameters: &Parameters) -> Result<Solver, ModelError> {
        let solver = Solver::of(FlatModel::new(model)?, parameters, &Stop::new())?;
        Ok(solver.expect("nothing has stopped it"))
    }

    /// There is none if `stop` cuts the loading short.
    pub(crate) fn of(
        model: FlatModel,
        parameters: &Parameters,
        stop: &Stop,
    ) -> Result<Option<Solver>, ModelError> {
        let (parameters, engines) = (parameters.clone(), Engines::Learning);
        Ok(Learner::new(&model, &parameters, stop)?.map(|learner| Solver {
            prepared: Prepared::new(model, true),
            settings: Settings { parameters, engines, ..Settings::default() },
            distinct: learner.declared.clone(),
            learner,
            core: Vec::new(),
        }))
    }

    /// Searches, and calls `on_solution` with each solution, or with each better one.
    ///
    /// The goal is only advice. Its [`branch`](microcp::search::branch)es and [`label`](microcp::search::label)s,
    /// alone or in a [`sequence`](microcp::search::sequence), take turns with the engine's own ways to
    /// branch. Any other goal is passed over, so one that rules out solutions has no such effect here.
    /// Of the options, the [`Limits`] count.
    pub fn solve(
        &mut self,
        goal: &Goal,
        options: &Options,
        on_solution: impl FnMut(&Solution),
    ) -> Summary {
        self.solve_assuming(&[], goal, options, on_solution)
    }

    /// As [`solve`](Self::solve), among the solutions that agree with `assumptions`. They bind this search only.
    pub fn solve_assuming(
        &mut self,
        assumptions: &[Decision],
        goal: &Goal,
        options: &Options,
        mut on_solution: impl FnMut(&Solution),
    ) -> Summary {
        let (limits, model) = (Limits::start(options), &self.prepared.model);
        self.settings.labellings = Labelling::all_of(goal);
        expect_own(model, self.settings.advised().chain(assumptions.iter().map(|each| each.var())));
        let problem = Problem {
            assumptions,
            distinct: model.objective().is_none().then_some(&self.distinct),
            ..Problem::unchecked(&self.prepared, &self.settings)
        };
        let listener =
            |new: Option<&Solution>, _: &Progress| new.into_iter().for_each(&mut on_solution);
        let mut answer =
            scheduler::run_with(&mut self.learner, Incumbent::new(&problem, limits, listener));
        self.core = std::mem::take(&mut answer.core);
        answer.into_summary()
    }

    /// After a search that ended [`Unsatisfiable`](microcp::search::Status::Unsatisfiable): some of its assumptions that cannot all hold.
    ///
    /// It is empty if the model was found to have no solution at all.
    pub fn core(&self) -> &[Decision] {
        &self.core
    }

    /// Counts two solutions as one if they agree on `vars`. At first those are all the declared variables.
    pub fn distinguish_by(&mut self, vars: &[Var]) {
        vars.iter().for_each(|&var| _ = self.var(var));
        self.distinct = vars.to_vec();
    }

    /// Seeds the random choices of later searches.
    pub fn seed(&mut self, seed: u64) {
        self.settings.seed = seed;
    }

    /// The concrete variable of a model variable.
    pub fn var(&self, var: Var) -> IntVar {
        assert!(
            self.prepared.model.has(var),
            "the variable belongs to another model than the solver"
        );
        self.learner.vars[var.index()]
    }

    /// The kernel that runs the propagators.
    pub fn engine(&self) -> &microcp::kernel::Engine {
        &self.learner.search.encoder.engine.kernel
    }

    /// Adds a propagator of your own. It runs at the start, and whenever a bound of `watched` moves.
    pub fn post(&mut self, watched: impl IntoIterator<Item = IntVar>, propagator: impl Propagator) {
        let places = watched.into_iter().map(|x| [x.side, -x.side]);
        self.learner.search.encoder.engine.post_with_changes(Priority::MEDIUM, places, propagator);
    }

    /// What the propagators have done in all searches so far, by [name](Propagator::name).
    pub fn propagator_statistics(&self) -> BTreeMap<&'static str, PropagatorStatistics> {
        self.learner.search.encoder.engine.propagator_statistics()
    }

    /// The checking mode: later searches hold every reason and every nogood against these solutions.
    ///
    /// That is slow. Given all the solutions of a small model, it proves each reason right.
    ///
    /// # Panics
    /// Here, if it comes too late, after a search, or if the built-in constraints reject one of the solutions. In a search, as soon as a reason
    /// names a predicate that did not hold, or anything that is inferred cuts off one of them.
    pub fn check_against(&mut self, solutions: &[Solution]) {
        self.learner.check_against(&self.prepared.model, solutions);
    }

    /// How many times the [checking mode](Self::check_against) has held something against a solution.
    pub fn checks(&self) -> u64 {
        self.learner.search.witnesses.checks
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solver")
            .field("objective", &self.prepared.model.objective())
            .finish_non_exhaustive()
    }
}
