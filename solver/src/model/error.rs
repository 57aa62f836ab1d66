//! Why a model is refused.

use std::fmt;

/// A model that cannot be solved as it stands. Its message names the constraint or variable, which
/// are numbered from 0 in the order that they were added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    pub(super) place: Place,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Model,
    Variable(usize),
    Constraint(usize, &'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    ForeignVariable,
    OutOfRange,
    Overflow,
    Invalid(String),
}

impl ModelError {
    /// The error of an [`Operator`](super::Operator) of your own that cannot take a model.
    pub fn new(reason: impl Into<String>) -> ModelError {
        ModelError { place: Place::Model, cause: Cause::Invalid(reason.into()) }
    }

    /// The number of the constraint at fault, if a constraint is.
    pub fn constraint(&self) -> Option<usize> {
        match self.place {
            Place::Constraint(number, _) => Some(number),
            _ => None,
        }
    }

    /// The number of the variable at fault, if a variable or its definition is.
    pub fn variable(&self) -> Option<usize> {
        match self.place {
            Place::Variable(number) => Some(number),
            _ => None,
        }
    }

    /// What is wrong, without where.
    pub fn reason(&self) -> &str {
        match &self.cause {
            Cause::ForeignVariable => "it uses a variable of another model",
            Cause::OutOfRange => "a value in it can go beyond the range -2^60..=2^60",
            Cause::Overflow => "its coefficients or its sum are too large to compute exactly",
            Cause::Invalid(reason) => reason,
        }
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            Place::Model => f.write_str(self.reason()),
            Place::Variable(number) => write!(f, "variable {number}: {}", self.reason()),
            Place::Constraint(number, name) => {
                write!(f, "constraint {number} ({name}): {}", self.reason())
            }
        }
    }
}

impl std::error::Error for ModelError {}
