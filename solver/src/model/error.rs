//! Why a model is refused.

use std::fmt;

use super::Names;
use super::variables::{Definition, Variable};
use crate::kernel::Stop;

/// A model that cannot be solved as it stands. Its message names the constraint or variable, which
/// are numbered from 0 in the order that they were added, and gives any [names](Names) in it.
#[derive(Clone, PartialEq, Eq)]
pub struct ModelError {
    place: Place,
    cause: Cause,
    /// What the user calls the place.
    name: Option<Box<str>>,
    /// The named variables in it, with their domains.
    domains: Box<str>,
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
    Stopped,
}

impl ModelError {
    /// The error of an [`Operator`](super::Operator) of your own that cannot take a model.
    pub fn new(reason: impl Into<String>) -> ModelError {
        ModelError::at(Place::Model, Cause::Invalid(reason.into()))
    }

    pub(super) fn at(place: Place, cause: Cause) -> ModelError {
        ModelError { place, cause, name: None, domains: Box::default() }
    }

    /// Adds the name of its place, and the first few of the variables `involved` that have names.
    pub(super) fn named(self, names: &Names, variables: &[Variable], involved: &[u32]) -> Self {
        const SHOWN: usize = 6;
        let name = match self.place {
            Place::Model => None,
            Place::Variable(index) => names.of_index(index),
            Place::Constraint(number, _) => names.constraint(number),
        };
        let mut involved = involved.to_vec();
        involved.sort_unstable();
        involved.dedup();
        let domain = |index: u32| {
            let Variable { min, max, definition } = variables.get(index as usize)?;
            let name = names.of_index(index as usize)?;
            (!matches!(definition, Definition::Expr(_))).then(|| format!("{name} in {min}..{max}"))
        };
        let mut domains = Vec::from_iter(involved.into_iter().filter_map(domain).take(SHOWN + 1));
        if let Some(beyond) = domains.get_mut(SHOWN) {
            *beyond = "…".into();
        }
        ModelError { name: name.map(Box::from), domains: domains.join(", ").into(), ..self }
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

    /// Whether the work was given up at the model's [stop](super::Model::stop_on), with no fault found.
    pub fn is_stopped(&self) -> bool {
        self.cause == Cause::Stopped
    }

    /// The error to give up with, if `stop` is requested.
    #[inline(always)]
    pub(super) fn heed(stop: &Stop) -> Result<(), ModelError> {
        if stop.is_requested() { Err(ModelError::at(Place::Model, Cause::Stopped)) } else { Ok(()) }
    }

    /// What is wrong, without where.
    pub fn reason(&self) -> &str {
        match &self.cause {
            Cause::ForeignVariable => "it uses a variable of another model",
            Cause::OutOfRange => "a value in it can go beyond the range -2^60..=2^60",
            Cause::Overflow => "its coefficients or its sum are too large to compute exactly",
            Cause::Invalid(reason) => reason,
            Cause::Stopped => "a stop was requested before the model was loaded",
        }
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = self.name.as_ref().map_or(String::new(), |name| format!(" `{name}`"));
        match self.place {
            Place::Model => {}
            Place::Variable(number) => write!(f, "variable {number}{name}: ")?,
            Place::Constraint(number, kind) => write!(f, "constraint {number}{name} ({kind}): ")?,
        }
        f.write_str(self.reason())?;
        if self.domains.is_empty() { Ok(()) } else { write!(f, ", with {}", self.domains) }
    }
}

/// This is what `unwrap`, or a `main` that returns the error, prints.
impl fmt::Debug for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ModelError({self})")
    }
}

impl std::error::Error for ModelError {}
