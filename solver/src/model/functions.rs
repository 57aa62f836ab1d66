//! Expressions and conditions over any number of operands.

use super::expr::{Condition, Expr, Function, Node};

/// The sum of the terms: 0 if there are none.
#[inline]
pub fn sum(terms: impl IntoIterator<Item: Into<Expr>>) -> Expr {
    terms.into_iter().sum()
}

/// How many of the variables equal `value`.
pub fn count(vars: impl IntoIterator<Item: Into<Expr>>, value: impl Into<Expr>) -> Expr {
    let value = value.into();
    sum(vars.into_iter().map(|x| x.into().eq(value.clone())))
}

/// How many of the variables have one of the values.
pub fn among(
    vars: impl IntoIterator<Item: Into<Expr>>,
    values: impl IntoIterator<Item = i64>,
) -> Expr {
    let ranges = Vec::from_iter(values.into_iter().map(|value| value..=value));
    sum(vars.into_iter().map(|x| x.into().within(ranges.iter().cloned())))
}

/// The least of the values. If there are none, the model has no solution.
pub fn min(values: impl IntoIterator<Item: Into<Expr>>) -> Expr {
    Expr::apply(
        |count| Node::Function(Function::Minimum, count),
        values.into_iter().map(Into::into),
    )
}

/// The greatest of the values. If there are none, the model has no solution.
pub fn max(values: impl IntoIterator<Item: Into<Expr>>) -> Expr {
    Expr::apply(
        |count| Node::Function(Function::Maximum, count),
        values.into_iter().map(Into::into),
    )
}

/// `array[index]`, counted from 0, domain consistent.
pub fn element(array: impl IntoIterator<Item: Into<Expr>>, index: impl Into<Expr>) -> Expr {
    let operands = array.into_iter().map(Into::into).chain([index.into()]);
    Expr::apply(|count| Node::Function(Function::Element, count), operands)
}

/// All the conditions hold: true if there are none.
pub fn all(conditions: impl IntoIterator<Item = Condition>) -> Condition {
    Condition(Expr::apply(Node::All, conditions.into_iter().map(Expr::from)))
}

/// One of the conditions holds, at least: false if there are none.
pub fn any(conditions: impl IntoIterator<Item = Condition>) -> Condition {
    Condition(Expr::apply(Node::Any, conditions.into_iter().map(Expr::from)))
}
