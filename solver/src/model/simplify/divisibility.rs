//! Dividing a linear constraint by the common factor of its coefficients.

use crate::model::constraint::{Body, Statement};
use crate::model::kind::Kind;
use crate::model::{Model, ModelError};
use crate::propagators::{Relation, gcd};

/// Divides each sum by the greatest common divisor of its coefficients.
///
/// So `2x + 4y ≤ 7` becomes `x + 2y ≤ 3`, `2x + 4y = 7` is false, and `2x + 4y ≠ 7` is true.
pub fn divisibility(model: Model) -> Result<Model, ModelError> {
    let mut model = super::flat(model)?;
    Body::each_basic(&mut model.constraints, &mut divide);
    Ok(model)
}

fn divide(body: &mut Body) {
    let is_reified = matches!(body.statement(), Some(Statement::Reified(..)));
    let Some((Kind::Linear { coefficients, relation, constant, .. }, atoms)) = body.parts_mut()
    else {
        return;
    };
    let divisor = coefficients.iter().fold(0, |divisor, &a| gcd(divisor, a.into()));
    let Ok(divisor @ 2..) = i64::try_from(divisor) else {
        return;
    };
    let (condition, is_divisible) = (atoms[atoms.len() - 1], *constant % divisor == 0);
    match relation {
        Relation::Equal if !is_divisible => *body = Body::flat(Kind::Clause, vec![!condition]),
        Relation::NotEqual if !is_divisible && is_reified => {
            *body = Body::flat(Kind::Clause, vec![condition])
        }
        Relation::NotEqual if !is_divisible => body.settle(),
        _ => {
            let rounds_up = *relation == Relation::GreaterEqual && !is_divisible;
            *constant = constant.div_euclid(divisor) + i64::from(rounds_up);
            coefficients.iter_mut().for_each(|a| *a /= divisor);
        }
    }
}
