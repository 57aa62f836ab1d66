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

pub use self::basic::Basic;
pub use self::operand::{Literal, Operand};
use super::constraint::{Body, Statement};
pub use super::expr::Function;
use super::{Definition, Direction, Flatten, Model, ModelError, Var};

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
        /// An operand on an earlier variable.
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

    /// The variables, in the order of [`Var::index`].
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> {
        let model = self.0.id;
        self.0.variables.iter().enumerate().map(move |(index, variable)| Variable {
            var: Var { model, index: index as u32 },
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
        let bodies = self.0.constraints.iter().enumerate().filter(|(_, body)| !body.is_settled());
        bodies.map(|(place, body)| (self.0.origins.of(place), Basic::of(self.0.id, body)))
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
                let mut body = std::mem::replace(&mut model.constraints[place], Body::settled());
                let first_new = model.constraints.len();
                offer(&mut body, &mut model, &mut replace);
                model.constraints[place] = body;
                model.origins.note(first_new..model.constraints.len(), model.origins.of(place));
            }
            (self, offered) = (FlatModel::new(model)?, end);
        }
        Ok(self)
    }
}

fn offer(body: &mut Body, model: &mut Model, replace: &mut impl FnMut(Basic, &mut Model) -> bool) {
    if let Body::Other(statement) = body
        && let Statement::Group(group) = &mut **statement
    {
        group.members.iter_mut().flatten().for_each(|member| offer(member, model, replace));
    } else if !body.is_settled() && replace(Basic::of(model.id, body), model) {
        *body = Body::settled();
    }
}

impl From<FlatModel> for Model {
    fn from(flat: FlatModel) -> Model {
        flat.0
    }
}
