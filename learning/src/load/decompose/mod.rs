//! The global constraints that learn best as smaller ones.
//!
//! A decomposition's own variables give nogoods more to speak of, so it often beats a propagator
//! that prunes more (Feydy and Stuckey, *Lazy clause generation reengineered*, 2009).

mod globals;

use microcp::model::flat::{Basic, FlatModel, Operand};
use microcp::model::{Global, Model, ModelError, Operator};

/// The operator that rewrites a model in the constraints that the learning engine explains.
///
/// [`Solver::new`](crate::Solver::new) applies it. It refuses a [`custom`](microcp::model::custom) constraint.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Decompose;

impl Operator for Decompose {
    fn apply(&self, model: Model) -> Result<Model, ModelError> {
        all(FlatModel::new(model)?).map(Model::from)
    }
}

pub(super) fn is_needed(constraint: &Basic) -> bool {
    use Global::*;
    match constraint {
        Basic::Group(members) => members.iter().any(is_needed),
        Basic::Global(global) => !matches!(
            global,
            AllDifferent { .. }
                | AllDifferentValues { .. }
                | AllDifferentBounds { .. }
                | AllDifferentExcept { .. }
                | Subcircuit { .. }
                | Table { .. }
                | Regular { .. }
                | Circuit { .. }
                | Inverse { .. }
                | Disjunctive { .. }
                | Cumulative { .. }
        ),
        Basic::Custom { .. } => true,
        _ => false,
    }
}

/// Why the learning engine cannot take a model, if it cannot.
pub(crate) fn refusal(model: &FlatModel) -> Option<ModelError> {
    model
        .constraints()
        .any(|(_, constraint)| is_needed(&constraint))
        .then(|| all(model.clone()).err())?
}

pub(super) fn all(model: FlatModel) -> Result<FlatModel, ModelError> {
    let mut ranges = vec![(0, 0); model.variables().len()];
    model
        .variables()
        .for_each(|variable| ranges[variable.var.index()] = (variable.min, variable.max));
    let bounds = |operand| match operand {
        Operand::Constant(value) => (value, value),
        Operand::Var(var, offset) => {
            (ranges[var.index()].0 + offset, ranges[var.index()].1 + offset)
        }
        Operand::Literal(_) => (0, 1),
    };
    let mut refused = None;
    let model = model.decompose(|constraint, model| {
        let outcome = match constraint {
            _ if !is_needed(&constraint) => return false,
            Basic::Global(global) => globals::replace(global, bounds, model),
            Basic::Custom { name, .. } => Err(name),
            _ => return false,
        };
        outcome.map_err(|name| refused.get_or_insert(name)).is_ok()
    })?;
    refused.map_or(Ok(model), |name| {
        Err(ModelError::new(format!(
            "the learning engine cannot explain the constraint `{name}`: state it with built-in \
             constraints, or post it as a `microcp_learn::Propagator`"
        )))
    })
}
