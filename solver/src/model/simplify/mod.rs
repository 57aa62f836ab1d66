//! [Operators](super::Operator) that make a model cheaper to solve, and keep its solutions.
//!
//! Each flattens the model first. They matter most for a model that a program wrote, in which every
//! subexpression has a variable: [hide](Model::hide) those, so that they need no value.
//!
//! ```
//! use microcp::model::flat::FlatModel;
//! use microcp::model::{Model, simplify};
//!
//! let mut model = Model::new();
//! let (x, y, b) = (model.int_var(0..=9), model.int_var(0..=99), model.bool_var());
//! model.add(y.eq(2 * x + 1));
//! model.add(b.eq(x.le(3)));
//! // Both y and b become views of x, and no constraint is left.
//! assert_eq!(FlatModel::new(model.apply(simplify::all)?)?.constraints().count(), 0);
//! # Ok::<(), microcp::model::ModelError>(())
//! ```
//!
//! A simplified constraint may rely on others, so look for conflicts in the model as it was written.

mod aliases;
mod divisibility;
mod polarity;
mod subexpressions;

pub use self::aliases::aliases;
pub use self::divisibility::divisibility;
pub use self::polarity::half_reification;
pub use self::subexpressions::common_subexpressions;
use super::{Flatten, Model, ModelError};

/// Applies all the others, in the order that lets each gain from those before it.
///
/// A second call on a model that has not changed does nothing, and costs nothing.
pub fn all(model: Model) -> Result<Model, ModelError> {
    let model = flat(model)?;
    if model.is_simplified {
        return Ok(model);
    }
    let model = aliases(divisibility(model)?)?;
    Ok(Model { is_simplified: true, ..half_reification(common_subexpressions(model)?)? })
}

/// A flat model in which no reification has yet lost a half.
fn flat(model: Model) -> Result<Model, ModelError> {
    Flatten::default().fully_reified(model)
}
