//! Models (§2.1): plain data that says what to solve, and nothing of how.
//!
//! ```
//! use microcp::model::{Model, sum};
//!
//! // A magic series: x[i] counts the i's among the x's.
//! let mut model = Model::new();
//! let x = model.int_vars(7, 0..=6);
//! for (i, &count) in (0..).zip(&x) {
//!     model.add(sum(x.iter().map(|v| v.eq(i))).eq(count));
//! }
//! ```
//!
//! An [`Operator`] maps a model to a model; [`Flatten`] is the one that replaces expressions by basic
//! constraints. [`Solver::new`](crate::search::Solver::new) flattens what is not yet flat, then
//! concretizes: it loads the variables and propagators into an engine. Any other engine reads the
//! model through [`flat`].
//!
//! Building a model never fails. A mistake, such as a variable from another model, is kept and
//! returned as a [`ModelError`] by flattening.

mod atom;
mod concretize;
mod constraint;
mod error;
mod expr;
pub mod flat;
mod flatten;
mod functions;
mod globals;
mod groups;
mod kind;
mod names;
mod objective;
mod operands;
mod origins;
mod show;
pub mod simplify;
mod sums;
mod syntax;
mod variables;

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, Ordering};

pub(crate) use concretize::Concrete;
use constraint::Body;
pub use constraint::{Constraint, custom};
pub use error::ModelError;
use error::{Cause, Place};
pub use expr::{Condition, Expr};
pub use flatten::Flatten;
pub use functions::{all, among, any, count, element, max, min, sum};
pub use globals::Global;
pub use globals::constructors::*;
pub use groups::{berge_group, group};
pub use names::Names;
pub use objective::{Direction, ObjectiveValue};
use origins::Origins;
use variables::{Definition, Variable};

use crate::fd::{MAX_VALUE, MIN_VALUE};
use crate::kernel::Stop;
pub use crate::propagators::{Automaton, RaggedRow, Tuples};

/// A variable of a [`Model`], and of the clones that are made after it.
///
/// Clones number their new variables alike, so one of those must not be used in another clone.
///
/// Variables have no order, lest `x.max(y)` pick one of the two: [`max`] makes the expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Var {
    pub(crate) model: ModelId,
    pub(crate) index: u32,
}

impl Var {
    /// Its number: those of a model count from 0, in the order that they were added.
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// The model that a variable or an expression belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModelId(u32);

impl ModelId {
    /// A constant belongs to any model.
    const ANY: ModelId = ModelId(0);
    const MIXED: ModelId = ModelId(u32::MAX);

    #[inline(always)]
    fn join(self, other: ModelId) -> ModelId {
        match (self, other) {
            (ModelId::ANY, id) | (id, ModelId::ANY) => id,
            _ if self == other => self,
            _ => ModelId::MIXED,
        }
    }
}

/// Variables, constraints and at most one objective. It can be cloned, and sent to other threads.
#[derive(Clone)]
pub struct Model {
    pub(crate) id: ModelId,
    variables: Vec<Variable>,
    /// Whether nobody reads a variable. Those beyond its end are read.
    hidden: Vec<bool>,
    constraints: Vec<Body>,
    /// How many variables and constraints it had when it was last flat.
    flat_size: (usize, usize),
    /// Whether it has been half-reified since then.
    is_halved: bool,
    /// Whether [`simplify::all`] has run since then, and since a variable was last hidden.
    is_simplified: bool,
    origins: Origins,
    names: Names,
    objective: Option<(Direction, Var)>,
    error: Option<ModelError>,
    stop: Stop,
}

/// A transformation from model to model. Any function of the right type is one.
///
/// ```
/// use microcp::model::{Model, ModelError, all_different, all_different_values};
///
/// fn weaken(mut model: Model) -> Result<Model, ModelError> {
///     for constraint in model.take_constraints() {
///         match constraint.name() {
///             "all_different" => model.add(all_different_values(constraint.arguments())),
///             _ => model.add(constraint),
///         }
///     }
///     Ok(model)
/// }
///
/// let mut model = Model::new();
/// let x = model.int_vars(2, 0..=1);
/// model.add(all_different([x[0] + 1, x[1] * 2]));
/// let mut weaker = model.apply(weaken)?;
/// assert_eq!(weaker.take_constraints().next().unwrap().name(), "all_different_values");
/// # Ok::<(), ModelError>(())
/// ```
pub trait Operator {
    /// Transforms a model. The result keeps its variables.
    fn apply(&self, model: Model) -> Result<Model, ModelError>;
}

impl<F: Fn(Model) -> Result<Model, ModelError>> Operator for F {
    fn apply(&self, model: Model) -> Result<Model, ModelError> {
        self(model)
    }
}

impl Default for Model {
    fn default() -> Self {
        static LAST_ID: AtomicU32 = AtomicU32::new(0);
        let id = ModelId(LAST_ID.fetch_add(1, Ordering::Relaxed) % (u32::MAX - 1) + 1);
        Model {
            id,
            variables: Vec::new(),
            hidden: Vec::new(),
            constraints: Vec::new(),
            flat_size: (0, 0),
            is_halved: false,
            is_simplified: false,
            origins: Origins::default(),
            names: Names::default(),
            objective: None,
            error: None,
            stop: Stop::new(),
        }
    }
}

impl Model {
    /// Makes an empty model.
    pub fn new() -> Model {
        Model::default()
    }

    /// Adds a variable. The range must lie within ±2⁶⁰; if it is empty, the model has no solution.
    pub fn int_var(&mut self, range: RangeInclusive<i64>) -> Var {
        let (mut min, mut max) = if range.is_empty() { (1, 0) } else { range.into_inner() };
        if min < MIN_VALUE || max > MAX_VALUE {
            self.refuse(Place::Variable(self.variables.len()), Cause::OutOfRange);
            (min, max) = (0, 0);
        }
        self.declare(min, max, Definition::Declared)
    }

    /// Adds `count` variables with the same range.
    pub fn int_vars(&mut self, count: usize, range: RangeInclusive<i64>) -> Vec<Var> {
        (0..count).map(|_| self.int_var(range.clone())).collect()
    }

    /// Adds `rows` rows of `columns` variables with the same range.
    pub fn int_matrix(
        &mut self,
        rows: usize,
        columns: usize,
        range: RangeInclusive<i64>,
    ) -> Vec<Vec<Var>> {
        (0..rows).map(|_| self.int_vars(columns, range.clone())).collect()
    }

    /// Adds a 0/1 variable. As a condition it is `b.eq(1)`, or with `& | ^ !` just `b`.
    pub fn bool_var(&mut self) -> Var {
        self.int_var(0..=1)
    }

    /// Adds `count` 0/1 variables.
    pub fn bool_vars(&mut self, count: usize) -> Vec<Var> {
        self.int_vars(count, 0..=1)
    }

    /// Adds a variable that equals an expression, or the truth of a condition.
    ///
    /// It becomes a view, at no cost, if it is `a·x + b` or compares a variable with a constant.
    pub fn define(&mut self, expr: impl Into<Expr>) -> Var {
        let expr = expr.into();
        if !self.owns(expr.model) {
            self.refuse(Place::Variable(self.variables.len()), Cause::ForeignVariable);
        }
        self.declare(MIN_VALUE, MAX_VALUE, Definition::Expr(Box::new(expr)))
    }

    /// Promises that nothing will read a variable, branch on it, or constrain it after flattening.
    ///
    /// [Half-reification](simplify::half_reification) may then leave it with no meaningful value.
    pub fn hide(&mut self, var: Var) {
        if !self.has(var) {
            return self.refuse(Place::Model, Cause::ForeignVariable);
        }
        self.hidden.resize(self.hidden.len().max(var.index() + 1), false);
        (self.hidden[var.index()], self.is_simplified) = (true, false);
    }

    /// Adds a condition or a global constraint.
    #[inline(always)]
    pub fn add(&mut self, constraint: impl Into<Constraint>) {
        let Constraint { model, body, name } = constraint.into();
        if let Some(name) = name {
            self.names.name_constraint(self.constraints.len(), name);
        }
        if !self.owns(model) {
            self.refuse(
                Place::Constraint(self.constraints.len(), body.name()),
                Cause::ForeignVariable,
            );
        }
        self.constraints.push(body);
    }

    /// Makes the objective the least value of `expr`, and returns the variable that equals it.
    pub fn minimize(&mut self, expr: impl Into<Expr>) -> Var {
        self.optimize(Direction::Minimize, expr.into())
    }

    /// Makes the objective the greatest value of `expr`, and returns the variable that equals it.
    pub fn maximize(&mut self, expr: impl Into<Expr>) -> Var {
        self.optimize(Direction::Maximize, expr.into())
    }

    /// The objective, if there is one: the last that was set.
    pub fn objective(&self) -> Option<(Direction, Var)> {
        self.objective
    }

    /// Makes flattening, simplifying and loading give up once `stop` is requested, with an error that
    /// [is stopped](ModelError::is_stopped). Clones keep it, and it replaces any earlier one.
    ///
    /// A search heeds only its own options. So this is how one time limit covers both:
    ///
    /// ```
    /// use std::time::Duration;
    /// use microcp::model::Model;
    /// use microcp::search::{Limits, Options, Solver, label};
    ///
    /// let mut model = Model::new();
    /// let x = model.int_vars(3, 0..=9);
    /// let clock = Limits::start(&Options::new().time_limit(Duration::from_secs(60)));
    /// model.stop_on(clock.stop().clone());
    /// let mut solver = Solver::new(model.clone())?;
    /// solver.solve(&label(&x), &Options::new().stop_on(clock.stop().clone()), |_| {});
    ///
    /// clock.stop().request();
    /// assert!(Solver::new(model).unwrap_err().is_stopped());
    /// # Ok::<(), microcp::model::ModelError>(())
    /// ```
    pub fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// Whether a variable is one of its own.
    pub fn has(&self, var: Var) -> bool {
        var.model == self.id && var.index() < self.variables.len()
    }

    /// Applies an operator.
    pub fn apply(self, operator: impl Operator) -> Result<Model, ModelError> {
        operator.apply(self)
    }

    /// Removes the constraints and returns them in order, for an operator to add again or replace.
    /// Each keeps its [name](Self::add_named).
    #[must_use = "the constraints are gone unless they are added again"]
    pub fn take_constraints(&mut self) -> impl Iterator<Item = Constraint> + use<> {
        let (model, names) = (self.id, self.names.take_constraints());
        let origins = std::mem::take(&mut self.origins);
        self.flat_size = (0, 0);
        std::mem::take(&mut self.constraints).into_iter().enumerate().map(move |(place, body)| {
            let name = origins.of(place).and_then(|origin| names.constraint(origin));
            Constraint { model, body, name: name.map(Box::from) }
        })
    }

    fn optimize(&mut self, direction: Direction, expr: Expr) -> Var {
        let known = expr.as_var().filter(|&var| self.has(var));
        let var = known.unwrap_or_else(|| self.define(expr));
        self.objective = Some((direction, var));
        var
    }

    fn declare(&mut self, min: i64, max: i64, definition: Definition) -> Var {
        self.variables.push(Variable { min, max, definition });
        Var { model: self.id, index: self.variables.len() as u32 - 1 }
    }

    #[inline(always)]
    fn owns(&self, model: ModelId) -> bool {
        model == self.id || model == ModelId::ANY
    }

    #[cold]
    fn refuse(&mut self, place: Place, cause: Cause) {
        self.error.get_or_insert(ModelError::at(place, cause));
    }
}
