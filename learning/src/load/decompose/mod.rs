//! The global constraints that learn best as smaller ones.
//!
//! A decomposition's own variables give nogoods more to speak of, so it often beats a propagator
//! that prunes more (Feydy and Stuckey, *Lazy clause generation reengineered*, 2009).

mod globals;

use microcp::kernel::Stop;
use microcp::model::flat::{Basic, FlatModel, Operand};
use microcp::model::{Global, Model, ModelError, Operator};

use super::budget::{self, Cost};
use super::members;
use crate::parameters::Parameters;

/// The operator that rewrites a model in the constraints that the learning engine explains.
///
/// [`Solver::new`](crate::Solver::new) applies it, but for the constraints that are too large, which it
/// propagates on bounds. It refuses a [`custom`](microcp::model::custom) constraint.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Decompose;

impl Operator for Decompose {
    fn apply(&self, model: Model) -> Result<Model, ModelError> {
        let model = FlatModel::new(model)?;
        let bounds = bounds_in(&model);
        replace(model, bounds, u64::MAX, &Parameters::default()).map(Model::from)
    }
}

fn is_needed(constraint: &Basic) -> bool {
    use Global::*;
    match constraint {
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
    members(model).find_map(|member| match member {
        Basic::Custom { name, .. } => Some(cannot_explain(name)),
        _ => None,
    })
}

fn cannot_explain(name: &str) -> ModelError {
    ModelError::new(format!(
        "the learning engine cannot explain the constraint `{name}`: state it with built-in \
         constraints, or post it as a `microcp_learn::Propagator`"
    ))
}

/// Decomposes what the budget allows. `None` if that is nothing.
pub(super) fn within_budget(
    model: &FlatModel,
    parameters: &Parameters,
    stop: &Stop,
) -> Result<Option<FlatModel>, ModelError> {
    let mut count = 0;
    let needed = Vec::from_iter(members(model).inspect(|_| count += 1).filter(is_needed));
    if needed.is_empty() {
        return Ok(None);
    }
    let bounds = bounds_in(model);
    let cost = |constraint| match constraint {
        Basic::Global(global) => globals::cost(&global, &bounds, parameters),
        _ => None,
    };
    let costs = Vec::from_iter(needed.into_iter().map(|each| cost(each).unwrap_or(0)));
    let limit = budget::limit(costs.iter().copied().map(Cost::new).collect(), count, parameters);
    if costs.iter().all(|&cost| cost > limit) {
        return Ok(None);
    }
    // This copy hides no variable, so flattening it again drops no half of a reification.
    let mut copy = model.rewrite([], |_| None, []);
    copy.stop_on(stop.clone());
    replace(copy, bounds, limit, parameters).map(Some)
}

fn bounds_in(model: &FlatModel) -> impl Fn(Operand) -> (i64, i64) + use<> {
    let mut ranges = vec![(0, 0); model.variables().len()];
    model
        .variables()
        .for_each(|variable| ranges[variable.var.index()] = (variable.min, variable.max));
    move |operand| match operand {
        Operand::Constant(value) => (value, value),
        Operand::Var(var, offset) => {
            (ranges[var.index()].0 + offset, ranges[var.index()].1 + offset)
        }
        Operand::Literal(_) => (0, 1),
    }
}

/// Leaves the constraints whose decompositions would take more than `limit`.
fn replace(
    model: FlatModel,
    bounds: impl Fn(Operand) -> (i64, i64),
    limit: u64,
    parameters: &Parameters,
) -> Result<FlatModel, ModelError> {
    let mut refused = None;
    let model = model.decompose(|constraint, model| {
        let outcome = match constraint {
            _ if !is_needed(&constraint) => return false,
            Basic::Global(global) if globals::cost(&global, &bounds, parameters) > Some(limit) => {
                return false;
            }
            Basic::Global(global) => globals::replace(global, &bounds, parameters, model),
            Basic::Custom { name, .. } => Err(name),
            _ => return false,
        };
        outcome.map_err(|name| refused.get_or_insert(name)).is_ok()
    })?;
    refused.map_or(Ok(model), |name| Err(cannot_explain(name)))
}
