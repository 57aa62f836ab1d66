//! Both engines on one model: in turns on one thread, or side by side on several.

mod board;
mod propagation;
mod team;

use std::fmt;

use microcp::model::flat::FlatModel;
use microcp::model::{Model, ModelError, Var};
use microcp::search::{self, Goal, Limits, Options, Solution, Summary};

use self::board::{AnyBoard, Board};
use crate::search::Labelling;
use crate::tactics::{Freed, Learner, Temper};

/// The engines that a [`Portfolio`] runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engines {
    /// Both, if the learning engine can take the model, and else the other alone.
    #[default]
    Both,
    /// This crate's engine.
    Learning,
    /// The engine of [`microcp::search::Solver`].
    Propagation,
}

type Search<'a> = Box<dyn Fn(&mut search::Solver, u64) -> Goal + Sync + 'a>;

/// The strongest search that there is for one solution, or for the best.
///
/// Its players are the learning engine, some searches on the propagation engine, and neighbourhood
/// search. Each solution and each bound reaches them all, and threads also share their best nogoods.
/// One thread with one seed repeats exactly.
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
    engines: Engines,
    threads: usize,
    seed: u64,
    labellings: Vec<Labelling>,
    searches: Vec<Search<'a>>,
    relaxation: Option<Freed>,
    hints: Vec<(Var, i64)>,
    witnesses: Vec<Solution>,
    on_loaded: Box<dyn Fn(usize) + Sync + 'a>,
}

impl<'a> Portfolio<'a> {
    /// Flattens a model. Each thread concretizes it when the search starts.
    pub fn new(model: Model) -> Result<Portfolio<'a>, ModelError> {
        let (engines, seed, labellings, searches, relaxation, hints, witnesses) =
            Default::default();
        Ok(Portfolio {
            model: FlatModel::new(model)?,
            engines,
            threads: 1,
            seed,
            labellings,
            searches,
            relaxation,
            hints,
            witnesses,
            on_loaded: Box::new(|_| {}),
        })
    }

    /// Picks the engines.
    pub fn engines(self, engines: Engines) -> Self {
        Portfolio { engines, ..self }
    }

    /// The calling thread is one of the `threads`, so 0 counts as 1.
    pub fn threads(self, threads: usize) -> Self {
        Portfolio { threads: threads.max(1), ..self }
    }

    /// Seeds the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Portfolio { seed, ..self }
    }

    /// Advice for the learning engine, as [`Solver::solve`](crate::Solver::solve) takes it. Neighbourhoods are of its variables.
    pub fn advice(self, goal: &Goal) -> Self {
        Portfolio { labellings: Labelling::all_of(goal), ..self }
    }

    /// Adds a search for the propagation engine, made from its solver and a seed. It must be able to reach every solution.
    ///
    /// The first is also the one that neighbourhoods use. If none is added, there is dom/wdeg.
    pub fn search(mut self, goal: impl Fn(&mut search::Solver, u64) -> Goal + Sync + 'a) -> Self {
        self.searches.push(Box::new(goal));
        self
    }

    /// Makes a neighbourhood keep each of `vars`, at its best value, with a chance of `percent` in a hundred.
    pub fn relax(self, vars: &[Var], percent: u8) -> Self {
        Portfolio { relaxation: Some((vars.to_vec(), percent)), ..self }
    }

    /// Values for the learning engine to try first.
    pub fn hint(self, hints: impl IntoIterator<Item = (Var, i64)>) -> Self {
        Portfolio { hints: hints.into_iter().collect(), ..self }
    }

    /// Turns on the [checking mode](crate::Solver::check_against). A solution is held on to until one as good is found.
    pub fn check_against(self, solutions: &[Solution]) -> Self {
        Portfolio { witnesses: solutions.to_vec(), ..self }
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
        mut self,
        options: &Options,
        on_solution: impl FnMut(&Solution) + Send,
    ) -> Result<Summary, ModelError> {
        let board = Board::new(Limits::start(options), on_solution);
        let told = self
            .labellings
            .iter()
            .flat_map(|labelling| &labelling.vars)
            .chain(self.hints.iter().map(|hint| &hint.0));
        assert!(
            told.chain(self.relaxation.iter().flat_map(|it| &it.0)).all(|&var| self.model.has(var)),
            "a variable belongs to another model than the portfolio"
        );
        match (self.engines, crate::load::refusal(&self.model)) {
            (Engines::Learning, Some(refusal)) => return Err(refusal),
            (Engines::Both, Some(_)) => self.engines = Engines::Propagation,
            _ => {}
        }
        let play = |thread| {
            let _on_panic = StopAll(board.limits.stop());
            team::play(&self, &board, thread)
        };
        let statistics = std::thread::scope(|scope| {
            let others: Vec<_> =
                (1..self.threads).map(|thread| scope.spawn(move || play(thread))).collect();
            let mut all = play(0);
            for other in others {
                all = all + other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
            all
        });
        Ok(board.into_summary(statistics))
    }

    fn learner(&self, board: &AnyBoard, temper: Temper, seed: u64) -> Learner {
        let mut learner = Learner::new(&self.model).expect("the model has been checked");
        learner.is_committed = true;
        if self.threads > 1 {
            learner.start_teaching();
        }
        learner.begin(&self.labellings, self.relaxation.as_ref(), temper, seed);
        learner.check_against(&self.model, &self.witnesses);
        learner.hints = learner
            .fixing(self.hints.iter().map(|&(var, value)| (learner.vars[var.index()], value)));
        learner.search.encoder.engine.store().alarm.stop = board.limits.stop().clone();
        learner
    }
}

/// When one thread ends, even by a panic, so do the others.
struct StopAll<'a>(&'a microcp::kernel::Stop);

impl Drop for StopAll<'_> {
    fn drop(&mut self) {
        self.0.request();
    }
}

impl fmt::Debug for Portfolio<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Portfolio")
            .field("engines", &self.engines)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
