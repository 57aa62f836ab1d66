//! The global constraints that learn best as smaller ones.
//!
//! A decomposition's own variables give nogoods more to speak of, so it often beats a propagator
//! that prunes more (Feydy and Stuckey, *Lazy clause generation reengineered*, 2009).

use microcp::model::flat::{Basic, FlatModel, Operand};
use microcp::model::{Expr, Global, Model, ModelError, Operator, sum};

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
    let mut refused = None;
    let model = model.decompose(|constraint, model| {
        let outcome = match constraint {
            _ if !is_needed(&constraint) => return false,
            Basic::Global(global) => replace(global, model),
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

/// Adds constraints that mean the same, or else returns the name of the one that it does not know.
fn replace(global: Global<Operand>, model: &mut Model) -> Result<(), &'static str> {
    let weighed = |weights: &[i64], terms: &mut dyn Iterator<Item = Expr>| {
        sum(terms.zip(weights).map(|(term, &weight)| term * weight))
    };
    match global {
        Global::Cardinality { vars, values, counts } => {
            for (&value, count) in values.iter().zip(counts) {
                model.add(sum(vars.iter().map(|&x| Expr::from(x).eq(value))).eq(count));
            }
        }
        Global::Knapsack { taken, weights, total } => {
            taken.iter().for_each(|&x| model.add(Expr::from(x).ge(0) & Expr::from(x).le(1)));
            model.add(weighed(&weights, &mut taken.iter().map(Expr::from)).eq(total));
        }
        Global::Packing { bins, weights, loads } => {
            bins.iter().for_each(|&x| {
                model.add(Expr::from(x).ge(0) & Expr::from(x).lt(loads.len() as i64))
            });
            for (bin, &load) in (0i64..).zip(&loads) {
                model.add(
                    weighed(&weights, &mut bins.iter().map(|&x| Expr::from(x).eq(bin).into()))
                        .eq(load),
                );
            }
            model.add(sum(&loads).eq(weights.iter().sum::<i64>()));
        }
        other => return Err(other.name()),
    }
    Ok(())
}
