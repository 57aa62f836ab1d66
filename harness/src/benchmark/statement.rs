//! One problem as a client states it and checks it.

use anyhow::Result;
use microcp::model::{Model, Var};
use microcp::search::Goal;

/// A problem, ready for the solver.
pub struct Statement {
    pub(crate) model: Model,
    pub(crate) decisions: Vec<Var>,
    pub(crate) search: Box<dyn Fn() -> Goal + Sync>,
    pub(crate) first_only: bool,
}

impl Statement {
    /// Asks for the optimum or, with no objective, for all solutions. The checker reads the values of
    /// `decisions`, and a black-box search branches on them. `search` is called once for each thread.
    pub fn new(
        model: Model,
        decisions: Vec<Var>,
        search: impl Fn() -> Goal + Sync + 'static,
    ) -> Self {
        Self { model, decisions, search: Box::new(search), first_only: false }
    }

    /// Asks for the first solution alone.
    pub fn first_only(self) -> Self {
        Self { first_only: true, ..self }
    }
}

/// A checker's verdict: the objective of a right solution, if there is one, or what is wrong.
pub type Verdict = Result<Option<i64>>;

type State = dyn Fn(&str) -> Statement;
pub(super) type Check = dyn Fn(&[i64]) -> Verdict + Send + Sync;

/// A benchmark with its size and data.
pub struct Instance {
    pub(super) size: u64,
    pub(super) number: Option<u64>,
    pub(super) objective_scale: i64,
    pub(super) state: Box<State>,
    pub(super) check: Box<Check>,
}

impl Instance {
    /// `state` is given the variant, and `check` the values of the decision variables.
    pub fn new(
        size: u64,
        state: impl Fn(&str) -> Statement + 'static,
        check: impl Fn(&[i64]) -> Verdict + Send + Sync + 'static,
    ) -> Self {
        let (state, check) = (Box::new(state), Box::new(check));
        Self { size, number: None, objective_scale: 1, state, check }
    }

    /// Its number within its file, where the size does not imply it.
    pub fn number(self, number: Option<u64>) -> Self {
        Self { number, ..self }
    }

    /// What the model's objective must be divided by, to be in the units of the data.
    pub fn objective_scale(self, objective_scale: i64) -> Self {
        Self { objective_scale, ..self }
    }
}
