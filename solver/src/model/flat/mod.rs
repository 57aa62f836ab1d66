//! A flat model, as any engine reads it.
//!
//! ```
//! use microcp::model::flat::{Basic, FlatModel};
//! use microcp::model::{Global, Model, all_different};
//!
//! let mut model = Model::new();
//! let x = model.int_vars(3, 0..=5);
//! model.add(all_different(&x));
//! model.add((x[0] * x[1]).le(x[2]));
//!
//! let flat = FlatModel::new(model)?;
//! assert_eq!(flat.variables().len(), 4); // one more, for the product
//! let (origin, first) = flat.constraints().next().unwrap();
//! assert!(matches!(first, Basic::Global(Global::AllDifferent { .. })) && origin == Some(0));
//! # Ok::<(), microcp::model::ModelError>(())
//! ```

mod basic;
mod operand;
mod rewrite;

pub use self::basic::Basic;
pub use self::operand::{Literal, Operand};
use super::constraint::{Body, Statement};
pub use super::expr::Function;
use super::kind::Kind;
use super::variables::{Definition, sources_first};
use super::{Direction, Flatten, Model, ModelError, Names, Var};
use crate::kernel::Stop;

/// A model whose constraints are all [`Basic`], and whose variables all have bounds.
///
/// It has the variables of the model that it was made from, and after them those that flattening made.
#[derive(Clone, Debug)]
pub struct FlatModel(pub(crate) Model);

/// A variable of a flat model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// The variable itself.
    pub var: Var,
    /// No value is less. If it is above `max`, the model has no solution.
    pub min: i64,
    /// No value is greater. The bounds of a view follow from its definition, and need no enforcing.
    pub max: i64,
    /// Where its value comes from.
    pub role: Role,
}

/// Where the value of a variable comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A solution must give it one.
    Declared,
    /// It stands for part of an expression. Solutions that differ only here are the same.
    ///
    /// A half-reified condition may stay open once all that is declared is fixed.
    Auxiliary,
    /// It is `scale · of + offset`.
    View {
        /// An operand on a variable that [`FlatModel::variables`] gives before this one.
        of: Operand,
        /// The factor.
        scale: i64,
        /// What is added.
        offset: i64,
    },
}

impl FlatModel {
    /// Flattens whatever in a model is not yet flat, by [`Flatten::default`].
    pub fn new(model: Model) -> Result<FlatModel, ModelError> {
        model.apply(Flatten::default()).map(FlatModel)
    }

    /// The variables, each view after the variable that it is of, and otherwise by [`Var::index`].
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> {
        let model = self.0.id;
        let variables = sources_first(&self.0.variables)
            .into_iter()
            .map(|index| (index, &self.0.variables[index as usize]));
        variables.map(move |(index, variable)| Variable {
            var: Var { model, index },
            min: variable.min,
            max: variable.max,
            role: match variable.definition {
                Definition::Declared => Role::Declared,
                Definition::Auxiliary => Role::Auxiliary,
                Definition::View { of, scale, offset } => {
                    Role::View { of: Operand::of(model, of), scale, offset }
                }
                Definition::Expr(_) => unreachable!("the model is flat"),
            },
        })
    }

    /// The constraints, each with the number of the one that it came from, counted from 0 in the
    /// order that they were added. What [defines](Model::define) a variable came from none.
    pub fn constraints(&self) -> impl Iterator<Item = (Option<usize>, Basic)> {
        self.0.constraints.iter().enumerate().flat_map(move |(place, body)| {
            Basic::of(self.0.id, body).map(move |basic| (self.0.origins.of(place), basic))
        })
    }

    /// As [`Model::stop_on`].
    pub fn stop_on(&mut self, stop: Stop) {
        self.0.stop_on(stop);
    }

    /// Whether a variable is one of its own.
    pub fn has(&self, var: Var) -> bool {
        self.0.has(var)
    }

    /// The names of the variables, and of the constraints that its own came from.
    pub fn names(&self) -> &Names {
        &self.0.names
    }

    /// The objective, if there is one.
    pub fn objective(&self) -> Option<(Direction, Var)> {
        self.0.objective
    }

    /// Offers each constraint, and each member of a group, to `replace`. To replace one, that adds
    /// variables and constraints to the model and returns `true`. What it adds has the origin of what
    /// it replaces, and is flattened and offered in turn.
    ///
    /// ```
    /// use microcp::model::flat::{Basic, FlatModel};
    /// use microcp::model::{Expr, Global, Model, all_different};
    ///
    /// let mut model = Model::new();
    /// let x = model.int_vars(3, 0..=5);
    /// model.add(all_different(&x));
    ///
    /// let pairs = FlatModel::new(model)?.decompose(|constraint, model| {
    ///     let Basic::Global(Global::AllDifferent { vars }) = constraint else { return false };
    ///     for (j, &y) in vars.iter().enumerate() {
    ///         vars[..j].iter().for_each(|&x| model.add(Expr::from(x).ne(y)));
    ///     }
    ///     true
    /// })?;
    /// assert_eq!(Vec::from_iter(pairs.constraints().map(|(origin, _)| origin)), [Some(0); 3]);
    /// # Ok::<(), microcp::model::ModelError>(())
    /// ```
    pub fn decompose(
        mut self,
        mut replace: impl FnMut(Basic, &mut Model) -> bool,
    ) -> Result<FlatModel, ModelError> {
        let mut offered = 0;
        while offered < self.0.constraints.len() {
            let end = self.0.constraints.len();
            let mut model = self.0;
            for place in offered..end {
                ModelError::heed(&model.stop)?;
                let mut body = std::mem::replace(&mut model.constraints[place], Body::settled());
                let first_new = model.constraints.len();
                Body::each_basic(std::slice::from_mut(&mut body), &mut |body| {
                    offer(body, &mut model, &mut replace)
                });
                model.constraints[place] = body;
                model.origins.note(first_new..model.constraints.len(), model.origins.of(place));
            }
            // Replacing a member may have changed a group's tree, which flattening finds anew.
            model.flat_size = (0, 0);
            (self, offered) = (FlatModel::new(model)?, end);
        }
        Ok(self)
    }
}

fn offer(body: &mut Body, model: &mut Model, replace: &mut impl FnMut(Basic, &mut Model) -> bool) {
    // Each half of a reification is offered by itself.
    if let Some(Statement::Reified(kind, atoms)) = body.statement()
        && !matches!(kind, Kind::All)
    {
        let (kind, atoms) = kind.converse(atoms);
        model.constraints.push(Body::flat(kind, atoms));
        body.halve(true);
    }
    if Basic::of(model.id, body).any(|basic| replace(basic, model)) {
        body.settle();
    }
}

impl From<FlatModel> for Model {
    fn from(flat: FlatModel) -> Model {
        flat.0
    }
}
