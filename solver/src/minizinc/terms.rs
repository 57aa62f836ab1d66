//! Variables, literals and sums as MiniZinc expressions.

use std::fmt::Display;

use crate::model::Var;
use crate::model::flat::{FlatModel, Literal, Operand, Role, Variable};

/// A longer chain of operators is written as an array, since MiniZinc recurses down a chain.
pub(super) const LONGEST_CHAIN: usize = 8;

/// Each variable of a model, by its index, with its identifier.
#[derive(Clone, Debug)]
pub(super) struct Terms(Vec<(Variable, String)>);

pub(super) fn join(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

pub(super) fn list(items: impl IntoIterator<Item: Display>) -> String {
    format!("[{}]", join(items, ", "))
}

/// `term + offset`
pub(super) fn plus(term: &str, offset: i64) -> String {
    match offset {
        0 => term.into(),
        1.. => format!("{term} + {offset}"),
        _ => format!("{term} - {}", offset.unsigned_abs()),
    }
}

impl Terms {
    pub(super) fn new(model: &FlatModel) -> Terms {
        // The index keeps a name from clashing with another, or with a word of MiniZinc's.
        let identifier = |var: Var| {
            let name = model.names().variable(var).unwrap_or_default();
            let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
            words.fold(format!("v{}", var.index()), |start, word| start + "_" + word)
        };
        let mut terms = Vec::from_iter(model.variables().map(|x| (x, identifier(x.var))));
        terms.sort_by_key(|(variable, _)| variable.var.index());
        Terms(terms)
    }

    pub(super) fn name(&self, var: Var) -> &str {
        &self.0[var.index()].1
    }

    pub(super) fn domain(&self, var: Var) -> String {
        let (min, max) = self.bounds(Operand::Var(var, 0));
        if self.is_bool(var) { "bool".into() } else { format!("{min}..{max}") }
    }

    /// A user's own variable stays a number, as it is in a solution of ours.
    fn is_bool(&self, var: Var) -> bool {
        matches!(self.0[var.index()].0, Variable { min: 0, max: 1, role: Role::Auxiliary, .. })
    }

    pub(super) fn bounds(&self, operand: Operand) -> (i64, i64) {
        match operand {
            Operand::Constant(value) => (value, value),
            Operand::Var(var, offset) => {
                let variable = &self.0[var.index()].0;
                (variable.min + offset, variable.max + offset)
            }
            Operand::Literal(_) => (0, 1),
        }
    }

    /// `operand + shift`
    pub(super) fn shifted(&self, operand: Operand, shift: i64) -> String {
        match operand {
            Operand::Constant(value) => (i128::from(value) + i128::from(shift)).to_string(),
            Operand::Var(var, offset) if self.is_bool(var) => {
                plus(&format!("bool2int({})", self.name(var)), offset + shift)
            }
            Operand::Var(var, offset) => plus(self.name(var), offset + shift),
            Operand::Literal(literal) => {
                plus(&format!("bool2int({})", self.literal(literal)), shift)
            }
        }
    }

    pub(super) fn operand(&self, operand: Operand) -> String {
        self.shifted(operand, 0)
    }

    /// An operand, in brackets if a product would bind more tightly than it does.
    pub(super) fn factor(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(_, offset) if offset != 0 => format!("({})", self.operand(operand)),
            _ => self.operand(operand),
        }
    }

    pub(super) fn array(&self, operands: &[Operand], shift: i64) -> String {
        list(operands.iter().map(|&operand| self.shifted(operand, shift)))
    }

    /// One that the bounds decide is a constant, so its number need not be one that a solver can hold.
    pub(super) fn literal(&self, literal: Literal) -> String {
        let (var, symbol, key, holds): (_, _, _, fn(&i64, &i64) -> bool) = match literal {
            Literal::Constant(truth) => return truth.to_string(),
            Literal::Equal(var, key) => (var, "=", key, i64::eq),
            Literal::NotEqual(var, key) => (var, "!=", key, i64::ne),
            Literal::AtMost(var, key) => (var, "<=", key, i64::le),
            Literal::Above(var, key) => (var, ">", key, i64::gt),
        };
        let (name, (min, max)) = (self.name(var), self.bounds(Operand::Var(var, 0)));
        match [min, key.max(min).min(max), max].map(|value| holds(&value, &key)) {
            [true, true, true] => "true".into(),
            [false, false, false] => "false".into(),
            [false, _, true] if self.is_bool(var) => name.into(),
            _ if self.is_bool(var) => format!("not {name}"),
            _ => format!("{name} {symbol} {key}"),
        }
    }

    /// `Σ terms + constant`
    pub(super) fn sum(&self, terms: &[(i64, Operand)], constant: i64) -> String {
        let terms = terms.iter().map(|&(coefficient, operand)| match coefficient {
            1 => self.operand(operand),
            -1 => format!("-{}", self.factor(operand)),
            _ => format!("{coefficient} * {}", self.factor(operand)),
        });
        match terms.len() {
            0 => constant.to_string(),
            1..=LONGEST_CHAIN => plus(&join(terms, " + ").replace("+ -", "- "), constant),
            _ => plus(&format!("sum({})", list(terms)), constant),
        }
    }
}
