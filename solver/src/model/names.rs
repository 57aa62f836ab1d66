//! What a user calls the variables and the constraints of a model.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::error::{Cause, Place};
use super::{Constraint, Model, ModelId, Var};

/// The names in a model. They change no solution, and clones share their memory.
///
/// ```
/// use microcp::model::Model;
///
/// let mut model = Model::new();
/// let (start, end) = (model.int_vars(2, 0..=9), model.int_var(0..=9));
/// model.name_all(&start, "start");
/// model.add_named("deadline", end.le(7));
///
/// let names = model.names();
/// assert_eq!(format!("{} {}", names.label(start[1]), names.label(end)), "start[1] v2");
/// assert_eq!(names.constraint(0), Some("deadline"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Names(Option<Arc<Tables>>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Tables {
    variables: BTreeMap<usize, Box<str>>,
    constraints: BTreeMap<usize, Box<str>>,
}

impl Names {
    /// The name of a variable of this model, if it has one.
    pub fn variable(&self, var: Var) -> Option<&str> {
        self.of_index(var.index())
    }

    /// The name of a constraint, by its number from 0 in the order that they were added.
    pub fn constraint(&self, number: usize) -> Option<&str> {
        self.0.as_ref()?.constraints.get(&number).map(|name| &**name)
    }

    /// The name of a variable, or else `v` and its [index](Var::index).
    pub fn label(&self, var: Var) -> impl fmt::Display + fmt::Debug {
        fmt::from_fn(move |f| match self.variable(var) {
            Some(name) => f.write_str(name),
            None => write!(f, "v{}", var.index),
        })
    }

    /// Shows something of each variable in turn, under its label.
    pub(crate) fn each(&self, items: impl Iterator<Item: fmt::Debug> + Clone) -> impl fmt::Debug {
        let labels = (0..).map(|index| self.label(Var { model: ModelId::ANY, index }));
        fmt::from_fn(move |f| f.debug_map().entries(labels.clone().zip(items.clone())).finish())
    }

    pub(super) fn of_index(&self, index: usize) -> Option<&str> {
        self.0.as_ref()?.variables.get(&index).map(|name| &**name)
    }

    pub(super) fn name_constraint(&mut self, number: usize, name: Box<str>) {
        self.tables().constraints.insert(number, name);
    }

    pub(super) fn take_constraints(&mut self) -> Names {
        let before = self.clone();
        if self.0.is_some() {
            self.tables().constraints.clear();
        }
        before
    }

    fn tables(&mut self) -> &mut Tables {
        Arc::make_mut(self.0.get_or_insert_default())
    }
}

impl Model {
    /// Names a variable, for errors, `Debug`, search trees and MiniZinc.
    pub fn name(&mut self, var: Var, name: impl Into<String>) {
        if !self.has(var) {
            return self.refuse(Place::Model, Cause::ForeignVariable);
        }
        self.names.tables().variables.insert(var.index(), name.into().into());
    }

    /// Names some variables `name[0]`, `name[1]` and so on.
    pub fn name_all(&mut self, vars: &[Var], name: impl fmt::Display) {
        for (index, &var) in vars.iter().enumerate() {
            self.name(var, format!("{name}[{index}]"));
        }
    }

    /// As [`add`](Self::add), with a name. Several constraints may have the same.
    pub fn add_named(&mut self, name: impl Into<String>, constraint: impl Into<Constraint>) {
        self.names.name_constraint(self.constraints.len(), name.into().into());
        self.add(constraint);
    }

    /// The names of its variables and constraints.
    pub fn names(&self) -> &Names {
        &self.names
    }
}
