//! What each basic constraint means. Every variable is within its bounds, so `i128` holds every sum.

use microcp::model::flat::{Basic, Function, Literal, Operand};
use microcp::propagators::Relation;
use microcp::search::Solution;

use super::globals;

pub(super) fn value(operand: Operand, solution: &Solution) -> i128 {
    match operand {
        Operand::Constant(value) => value.into(),
        Operand::Var(x, offset) => i128::from(solution[x]) + i128::from(offset),
        Operand::Literal(literal) => truth(literal, solution).into(),
    }
}

pub(crate) fn truth(literal: Literal, solution: &Solution) -> bool {
    match literal {
        Literal::Constant(truth) => truth,
        Literal::Equal(x, value) => solution[x] == value,
        Literal::NotEqual(x, value) => solution[x] != value,
        Literal::AtMost(x, value) => solution[x] <= value,
        Literal::Above(x, value) => solution[x] > value,
    }
}

pub(super) fn holds(constraint: &Basic, solution: &Solution) -> bool {
    let value = |operand: &Operand| value(*operand, solution);
    let truth = |literal: &Literal| truth(*literal, solution);
    match constraint {
        Basic::Linear { condition, .. }
        | Basic::Equal { condition, .. }
        | Basic::NotEqual { condition, .. }
        | Basic::Member { condition, .. }
        | Basic::All { condition, .. }
            if !truth(condition) =>
        {
            true
        }
        Basic::Linear { terms, relation, constant, .. } => {
            // Wrapping is exact here, and harmless while a flag still has a wild value.
            let term = |(a, x): &(i64, Operand)| i128::from(*a).wrapping_mul(value(x));
            let order = terms.iter().map(term).fold(0, i128::wrapping_add).cmp(&(*constant).into());
            match relation {
                Relation::LessEqual => order.is_le(),
                Relation::GreaterEqual => order.is_ge(),
                Relation::Equal => order.is_eq(),
                Relation::NotEqual => order.is_ne(),
                _ => unreachable!("a flat model has no relation {relation:?}"),
            }
        }
        Basic::Equal { x, y, offset, .. } => value(x) - value(y) == (*offset).into(),
        Basic::NotEqual { x, y, offset, .. } => value(x) - value(y) != (*offset).into(),
        Basic::Member { x, ranges, .. } => {
            ranges.iter().any(|&(min, max)| (min.into()..=max.into()).contains(&value(x)))
        }
        Basic::Clause(literals) => literals.iter().any(truth),
        Basic::Equivalent(a, b) => truth(a) == truth(b),
        Basic::And { literals, result } => literals.iter().all(truth) == truth(result),
        Basic::All { literals, .. } => literals.iter().all(truth),
        Basic::Odd(literals) => literals.iter().filter(|&each| truth(each)).count() % 2 == 1,
        Basic::Function { function, operands, result } => {
            apply(*function, operands, value) == Some(value(result))
        }
        Basic::Global(global) => globals::holds(global.clone().map(|operand| value(&operand))),
        Basic::Group(members) => members.iter().all(|member| holds(member, solution)),
        Basic::Custom { .. } => true,
        _ => unreachable!("there is no check of {constraint:?}"),
    }
}

/// The value of a function, unless it has none or no variable could hold it.
fn apply(
    function: Function,
    operands: &[Operand],
    value: impl Fn(&Operand) -> i128,
) -> Option<i128> {
    match (function, operands) {
        (Function::Times, [x, y]) => value(x).checked_mul(value(y)),
        (Function::Divide, [x, y]) => value(x).checked_div(value(y)),
        (Function::Modulo, [x, y]) => value(x).checked_rem(value(y)),
        (Function::Power, [x, y]) => power(value(x), value(y)),
        (Function::Absolute, [x]) => Some(value(x).abs()),
        (Function::Minimum, _) => operands.iter().map(value).min(),
        (Function::Maximum, _) => operands.iter().map(value).max(),
        (Function::Element, [array @ .., index]) => {
            array.get(usize::try_from(value(index)).ok()?).map(value)
        }
        _ => unreachable!("there is no check of {function:?} with {} operands", operands.len()),
    }
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) => (exponent > 0).then_some(0),
        (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}
