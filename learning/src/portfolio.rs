//! One search by the optimiser's workers, set up in one expression.

use std::fmt;

use microcp::model::flat::FlatModel;
use microcp::model::{Model, ModelError, Var};
use microcp::search::{self, Goal, Limits, Options, Solution, Summary};

use crate::incumbent::{Incumbent, Progress};
use crate::parameters::Parameters;
use crate::presolve::simplified;
use crate::problem::{Engines, MakeGoal, Prepared, Problem, Settings};
use crate::scheduler;
use crate::search::Labelling;

/// One search for a solution, or for the best, by the workers of an [`Optimizer`](crate::Optimizer).
///
/// An optimiser does all that this does. It also gives the bound, takes assumptions, and solves again.
///
/// ```
/// use microcp::model::Model;
/// use microcp::search::{Options, Status};
/// use microcp_learn::Portfolio;
///
/// let mut model = Model::new();
/// let x = model.int_vars(2, 0..=10_000_000);
/// model.add((x[0] + x[1]).le(10_000_000));
/// let profit = model.maximize(x[0] * 2 + x[1]);
///
/// let summary = Portfolio::new(model)?.threads(2).solve(&Options::new(), |_| {})?;
/// assert_eq!((summary.status, summary.solution.unwrap()[profit]), (Status::Optimal, 20_000_000));
/// # Ok::<(), microcp::model::ModelError>(())
/// ```
#[must_use = "a portfolio does nothing until it solves"]
pub struct Portfolio<'a> {
    model: FlatModel,
    settings: Settings,
    searches: Vec<Box<MakeGoal<'a>>>,
    on_loaded: Box<dyn Fn(usize) + Sync + 'a>,
}

impl<'a> Portfolio<'a> {
    /// Flattens a model. Each thread concretizes it when the search starts.
    pub fn new(model: Model) -> Result<Portfolio<'a>, ModelError> {
        let (settings, searches) = Default::default();
        Ok(Portfolio {
            model: simplified(model, &Parameters::default())?,
            settings,
            searches,
            on_loaded: Box::new(|_| {}),
        })
    }

    /// Picks the engines.
    pub fn engines(mut self, engines: Engines) -> Self {
        self.settings.engines = engines;
        self
    }

    /// The calling thread is one of the `threads`, so 0 counts as 1.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.more_threads = threads.saturating_sub(1);
        self
    }

    /// Seeds the random choices.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// As [`Optimizer::advice`](crate::Optimizer::advice).
    pub fn advice(mut self, goal: &Goal) -> Self {
        self.settings.labellings = Labelling::all_of(goal);
        self
    }

    /// As [`Optimizer::search`](crate::Optimizer::search).
    pub fn search(mut self, goal: impl Fn(&mut search::Solver, u64) -> Goal + Sync + 'a) -> Self {
        self.searches.push(Box::new(goal));
        self
    }

    /// Makes a neighbourhood keep each of `vars`, at its best value, with a chance of `percent` in a hundred.
    pub fn relax(mut self, vars: &[Var], percent: u8) -> Self {
        self.settings.neighbourhood = Some((vars.to_vec(), percent));
        self
    }

    /// Adds values to try first. Of two for one variable, the later counts.
    pub fn hint(mut self, hints: impl IntoIterator<Item = (Var, i64)>) -> Self {
        self.settings.hints.extend(hints);
        self
    }

    /// Turns on the [checking mode](crate::Solver::check_against). A solution is held on to until one as good is found.
    pub fn check_against(mut self, solutions: &[Solution]) -> Self {
        self.settings.witnesses = solutions.to_vec();
        self
    }

    /// Each thread calls `on_loaded` with its number of propagators, when it is about to search.
    pub fn on_loaded(self, on_loaded: impl Fn(usize) + Sync + 'a) -> Self {
        Portfolio { on_loaded: Box::new(on_loaded), ..self }
    }

    /// Searches, and calls `on_solution` with each better solution, or with the first if there is no objective.
    ///
    /// Of the options, the [`Limits`] count. It refuses a model that the learning engine cannot take, if that is the only one.
    ///
    /// # Panics
    /// If it was given a variable of another model.
    pub fn solve(
        self,
        options: &Options,
        mut on_solution: impl FnMut(&Solution) + Send,
    ) -> Result<Summary, ModelError> {
        let limits = Limits::start(options);
        let prepared = Prepared::new(self.model, !self.settings.witnesses.is_empty());
        let problem = Problem {
            searches: self.searches.iter().map(|search| &**search as _).collect(),
            on_loaded: &*self.on_loaded,
            ..Problem::new(&prepared, &self.settings)?
        };
        let listener =
            |new: Option<&Solution>, _: &Progress| new.into_iter().for_each(&mut on_solution);
        Ok(scheduler::run(Incumbent::new(&problem, limits, listener)).into_summary())
    }
}

impl fmt::Debug for Portfolio<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Portfolio")
            .field("engines", &self.settings.engines)
            .field("threads", &(self.settings.more_threads + 1))
            .finish_non_exhaustive()
    }
}
