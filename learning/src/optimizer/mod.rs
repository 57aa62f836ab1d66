//! The optimiser, as a user sees it.

mod listing;
mod solving;

use std::fmt;
use std::ops::RangeInclusive;

use microcp::model::{Constraint, Direction, Expr, Model, ModelError, Var};
use microcp::search::{self, Decision, Goal, Limits, Options, Solution};
use rustc_hash::FxHashSet;

use crate::conflict::{Conflict, conflict};
use crate::incumbent::Progress;
use crate::parameters::Parameters;
use crate::problem::{Engines, Prepared, Settings};
use crate::search::Labelling;

type MakeGoal<'a> = dyn Fn(&mut search::Solver, u64) -> Goal + Send + Sync + 'a;

/// Finds a solution, or the best, and says how good it is.
///
/// It owns a model, which can grow between two searches. Each search starts from the last one's
/// solution, and keeps the bound and the nogoods as far as they still hold.
///
/// ```
/// use microcp::model::Model;
/// use microcp::search::{Options, Status};
/// use microcp_learn::Optimizer;
///
/// let mut model = Model::new();
/// let x = model.int_vars(2, 0..=100);
/// model.add((x[0] + x[1]).le(100));
/// model.maximize(2 * x[0] + x[1]);
///
/// let mut optimizer = Optimizer::new(model);
/// let answer = optimizer.threads(2).solve(&Options::new(), |_, _| {})?;
/// assert_eq!((answer.status, answer.objective(), answer.bound), (Status::Optimal, Some(200), Some(200)));
///
/// optimizer.add(x[0].le(x[1]));
/// assert_eq!(optimizer.solve(&Options::new(), |_, _| {})?.objective(), Some(150));
/// # Ok::<(), microcp::model::ModelError>(())
/// ```
pub struct Optimizer<'a> {
    model: Model,
    /// The objectives after the model's own, in order of importance.
    later_objectives: Vec<(Direction, Var)>,
    assumptions: Vec<Decision>,
    settings: Settings,
    searches: Vec<Box<MakeGoal<'a>>>,
    on_bound: Box<dyn Fn(&Progress) + Send + Sync + 'a>,
    on_loaded: Box<dyn Fn(usize) + Send + Sync + 'a>,
    memory: Memory,
}

/// What earlier searches have left.
#[derive(Default)]
struct Memory {
    /// The model as they saw it, until it changes.
    prepared: Option<Prepared>,
    /// The last solution, until the model changes. Its values live on as hints.
    solution: Option<Solution>,
    /// No solution costs less by the first objective, whatever is added to the model.
    bound: Option<i64>,
}

/// The model.
impl<'a> Optimizer<'a> {
    /// Takes a model. A mistake in it comes out of the first search.
    pub fn new(model: Model) -> Optimizer<'a> {
        Optimizer {
            model,
            later_objectives: Vec::new(),
            assumptions: Vec::new(),
            settings: Settings::default(),
            searches: Vec::new(),
            on_bound: Box::new(|_| {}),
            on_loaded: Box::new(|_| {}),
            memory: Memory::default(),
        }
    }

    /// The model, with all that has been added to it.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model, to change in any way, as by adding variables and constraints.
    ///
    /// A constraint might be taken out this way, so the bound is forgotten. The methods below keep it.
    pub fn model_mut(&mut self) -> &mut Model {
        self.memory.bound = None;
        self.growing_model()
    }

    fn growing_model(&mut self) -> &mut Model {
        (self.memory.prepared, self.memory.solution) = (None, None);
        &mut self.model
    }

    /// Adds a variable, as [`Model::int_var`] does.
    pub fn int_var(&mut self, range: RangeInclusive<i64>) -> Var {
        self.growing_model().int_var(range)
    }

    /// Adds a variable that equals an expression or the truth of a condition, as [`Model::define`] does.
    pub fn define(&mut self, expr: impl Into<Expr>) -> Var {
        self.growing_model().define(expr)
    }

    /// Adds a constraint.
    pub fn add(&mut self, constraint: impl Into<Constraint>) {
        self.growing_model().add(constraint);
    }

    /// Adds a constraint with a name, as [`Model::add_named`] does.
    pub fn add_named(&mut self, name: impl Into<String>, constraint: impl Into<Constraint>) {
        self.growing_model().add_named(name, constraint);
    }

    /// Makes the least value of `expr` the only objective, and returns the variable that equals it.
    pub fn minimize(&mut self, expr: impl Into<Expr>) -> Var {
        self.later_objectives.clear();
        self.model_mut().minimize(expr)
    }

    /// Makes the greatest value of `expr` the only objective, and returns the variable that equals it.
    pub fn maximize(&mut self, expr: impl Into<Expr>) -> Var {
        self.later_objectives.clear();
        self.model_mut().maximize(expr)
    }

    /// Adds an objective that only breaks the ties of those before it.
    ///
    /// Its search starts once they are optimal, or within the [gap](Self::gap).
    pub fn then_minimize(&mut self, expr: impl Into<Expr>) -> Var {
        self.then(Direction::Minimize, expr.into())
    }

    /// As [`then_minimize`](Self::then_minimize), for the greatest value.
    pub fn then_maximize(&mut self, expr: impl Into<Expr>) -> Var {
        self.then(Direction::Maximize, expr.into())
    }

    fn then(&mut self, direction: Direction, expr: Expr) -> Var {
        let var = self.define(expr);
        match self.model.objective() {
            Some(_) => self.later_objectives.push((direction, var)),
            None => set_objective(self.model_mut(), (direction, var)),
        }
        var
    }

    /// Finds constraints that cannot all hold, as [`minimal_conflict`](crate::minimal_conflict) does. It makes no assumptions.
    pub fn conflict(&self, options: &Options) -> Result<Conflict, ModelError> {
        conflict(self.model.clone(), &self.settings.parameters, &Limits::start(options))
    }
}

/// How to search. Each setting holds until it is set again.
impl<'a> Optimizer<'a> {
    /// Searches only among the solutions that agree with these. An empty list lifts the assumptions.
    ///
    /// If they cannot all hold, the answer has a [`core`](crate::Answer::core). To assume any condition, [`define`](Self::define) a variable as its truth.
    pub fn assume(&mut self, assumptions: impl IntoIterator<Item = Decision>) -> &mut Self {
        self.assumptions = assumptions.into_iter().collect();
        self
    }

    /// Adds values to try first. They need not be a whole solution, nor part of one.
    ///
    /// Of two for one variable, the later counts, and those of a later call are tried first.
    /// A search that finds a solution replaces the hints by that.
    pub fn hint(&mut self, hints: impl IntoIterator<Item = (Var, i64)>) -> &mut Self {
        self.memory.solution = None;
        // Presolve may have ruled these values out.
        self.memory.prepared.take_if(|prepared| !prepared.keeps_all_solutions);
        let hints = Vec::from_iter(hints);
        let hinted = FxHashSet::from_iter(hints.iter().map(|hint| hint.0));
        self.settings.hints.retain(|older| !hinted.contains(&older.0));
        self.settings.hints.splice(..0, hints);
        self
    }

    /// Stops at a solution whose [gap](crate::Answer::gap) is at most this, such as 0.01. The status is then `Satisfied`.
    ///
    /// # Panics
    /// If it is negative, or not a number.
    pub fn gap(&mut self, gap: f64) -> &mut Self {
        assert!(gap >= 0.0, "a gap is a number from 0 up, not {gap}");
        self.settings.gap = gap;
        self
    }

    /// The calling thread is one of the `threads`, so 0 counts as 1.
    pub fn threads(&mut self, threads: usize) -> &mut Self {
        self.settings.more_threads = threads.saturating_sub(1);
        self
    }

    /// Makes several threads repeat exactly, as one always does, unless a time limit or a stop cuts in. They then wait for each other at times.
    pub fn deterministic(&mut self, is_deterministic: bool) -> &mut Self {
        self.settings.is_deterministic = is_deterministic;
        self
    }

    /// Seeds the random choices.
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        self.settings.seed = seed;
        self
    }

    /// Picks the engines.
    pub fn engines(&mut self, engines: Engines) -> &mut Self {
        self.settings.engines = engines;
        self
    }

    /// Sets every tuned number.
    pub fn parameters(&mut self, parameters: Parameters) -> &mut Self {
        self.memory.prepared = None;
        self.settings.parameters = parameters;
        self
    }

    /// Advice for the learning engine, as [`Solver::solve`](crate::Solver::solve) takes it. Neighbourhoods are of its variables.
    pub fn advice(&mut self, goal: &Goal) -> &mut Self {
        self.settings.labellings = Labelling::all_of(goal);
        self
    }

    /// Adds a search for the propagation engine, made from its solver and a seed. It must be able to reach every solution.
    ///
    /// The first is also the one that neighbourhoods use. If none is added, there is dom/wdeg.
    pub fn search(
        &mut self,
        goal: impl Fn(&mut search::Solver, u64) -> Goal + Send + Sync + 'a,
    ) -> &mut Self {
        self.searches.push(Box::new(goal));
        self
    }

    /// Makes a neighbourhood keep each of `vars`, at its best value, with a chance of `percent` in a hundred.
    pub fn neighbourhood(&mut self, vars: &[Var], percent: u8) -> &mut Self {
        self.settings.neighbourhood = Some((vars.to_vec(), percent));
        self
    }

    /// Turns on the [checking mode](crate::Solver::check_against). A solution is held on to until one as good is found.
    pub fn check_against(&mut self, solutions: &[Solution]) -> &mut Self {
        self.settings.witnesses = solutions.to_vec();
        self
    }

    /// Calls `on_bound` whenever the bound improves. It and the callback for solutions never run at once.
    pub fn on_bound(&mut self, on_bound: impl Fn(&Progress) + Send + Sync + 'a) -> &mut Self {
        self.on_bound = Box::new(on_bound);
        self
    }

    /// Each thread calls `on_loaded` with its number of propagators, when it is about to search.
    pub fn on_loaded(&mut self, on_loaded: impl Fn(usize) + Send + Sync + 'a) -> &mut Self {
        self.on_loaded = Box::new(on_loaded);
        self
    }
}

fn set_objective(model: &mut Model, (direction, var): (Direction, Var)) {
    match direction {
        Direction::Minimize => model.minimize(var),
        Direction::Maximize => model.maximize(var),
    };
}

impl fmt::Debug for Optimizer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Optimizer")
            .field("objective", &self.model.objective())
            .field("assumptions", &self.assumptions)
            .finish_non_exhaustive()
    }
}
