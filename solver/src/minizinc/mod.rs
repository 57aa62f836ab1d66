//! Writing a model as MiniZinc, so that any other technology can solve it (§2.1).
//!
//! ```
//! use microcp::minizinc::MiniZinc;
//! use microcp::model::{Model, all_different};
//!
//! let mut model = Model::new();
//! let x = model.int_vars(2, 0..=5);
//! model.add(all_different([x[0] + 1, x[1] + 0]));
//! model.maximize(x[0]);
//!
//! let text = MiniZinc::new(model)?.to_string();
//! assert!(text.contains("constraint all_different([v0 + 1, v1]) :: domain;"));
//! assert!(text.ends_with("solve maximize v0;\n"));
//! # Ok::<(), microcp::model::ModelError>(())
//! ```
//!
//! It reads the model through [`flat`](crate::model::flat) alone, as a crate of your own could.

mod constraints;
mod globals;
mod terms;

use std::borrow::Borrow;
use std::fmt;

use self::constraints::Writer;
use self::terms::{Terms, list};
use crate::model::flat::{Basic, FlatModel, Operand, Role};
use crate::model::{Direction, Model, ModelError, Var};
use crate::search::{Goal, Outline, ValueOrder, VariableOrder};

/// A model that displays as MiniZinc, for version 2.6 or later, with the same solutions.
///
/// A variable is called `v` and its [index](Var::index), then any [name](Model::name), as in `v3_start_0`.
/// Those that flattening made are not printed with a solution.
#[derive(Clone, Debug)]
#[must_use = "nothing is written until it is displayed"]
pub struct MiniZinc {
    model: FlatModel,
    terms: Terms,
    search: Option<String>,
    output: Option<String>,
}

impl MiniZinc {
    /// Flattens a model. It is refused if a solver would refuse it, or if it has a
    /// [`custom`](crate::model::custom) constraint, whose meaning only its code knows.
    pub fn new(model: impl Into<Model>) -> Result<MiniZinc, ModelError> {
        let model = FlatModel::new(model.into())?;
        let custom = model.constraints().find_map(|(at, basic)| Some((at?, custom_in(&basic)?)));
        if let Some((number, kind)) = custom {
            let name = model.names().constraint(number).map(|name| format!(" `{name}`"));
            return Err(ModelError::new(format!(
                "constraint {number}{} ({kind}): a custom constraint cannot be written as MiniZinc",
                name.unwrap_or_default()
            )));
        }
        Ok(MiniZinc { terms: Terms::new(&model), model, search: None, output: None })
    }

    /// Annotates the model with as much of a search as its [outline](Goal::outline) tells.
    ///
    /// # Panics
    /// If it branches on a variable of another model.
    pub fn search(self, goal: &Goal) -> MiniZinc {
        let (mut phases, mut goals) = (Vec::new(), vec![goal]);
        while let Some(goal) = goals.pop() {
            match goal.outline() {
                Outline::Sequence(parts) => goals.extend(parts.iter().rev()),
                Outline::Branch(vars @ [_, ..], variable, value) => {
                    let (variable, value) = (variable_choice(variable), value_choice(value));
                    phases.push(format!("int_search({}, {variable}, {value})", self.array(vars)));
                }
                _ => {}
            }
        }
        let search = (!phases.is_empty()).then(|| format!("seq_search({})", list(phases)));
        MiniZinc { search, ..self }
    }

    /// Prints each solution as one array, with the values of these variables alone.
    ///
    /// # Panics
    /// If a variable is of another model.
    pub fn output(self, vars: impl IntoIterator<Item: Borrow<Var>>) -> MiniZinc {
        let vars = Vec::from_iter(vars.into_iter().map(|var| *var.borrow()));
        MiniZinc { output: Some(self.array(&vars)), ..self }
    }

    fn array(&self, vars: &[Var]) -> String {
        list(vars.iter().map(|&var| {
            assert!(self.model.has(var), "{var:?} is a variable of another model");
            self.terms.operand(Operand::Var(var, 0))
        }))
    }

    fn write_variables(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A view that comes after an auxiliary variable is one that flattening made.
        let auxiliary = self.model.variables().find(|variable| variable.role == Role::Auxiliary);
        let own = auxiliary.map_or(usize::MAX, |first| first.var.index());
        for variable in self.model.variables() {
            let (domain, name) = (self.terms.domain(variable.var), self.terms.name(variable.var));
            let is_printed = variable.role == Role::Declared || variable.var.index() < own;
            let mark = if is_printed && self.output.is_none() { " :: add_to_output" } else { "" };
            match variable.role {
                Role::View { of, scale, offset } => {
                    let value = self.terms.sum(&[(scale, of)], offset);
                    writeln!(f, "var int: {name}{mark} = {value};")?
                }
                _ => writeln!(f, "var {domain}: {name}{mark};")?,
            }
        }
        Ok(())
    }
}

impl fmt::Display for MiniZinc {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_variables(f)?;
        let mut writer = Writer::new(&self.terms);
        for (origin, basic) in self.model.constraints() {
            let name = origin.and_then(|number| self.model.names().constraint(number));
            let comment = name.map_or(String::new(), |name| format!(" % {}", name.escape_debug()));
            for constraint in writer.constraints(basic) {
                writeln!(f, "constraint {constraint};{comment}")?;
            }
        }
        writer.write_preliminaries(f)?;
        if let Some(array) = &self.output {
            writeln!(f, "array[int] of var int: solution :: add_to_output = {array};")?;
        }
        f.write_str("solve ")?;
        self.search.iter().try_for_each(|search| write!(f, ":: {search} "))?;
        match self.model.objective() {
            None => writeln!(f, "satisfy;"),
            Some((Direction::Minimize, var)) => writeln!(f, "minimize {};", self.terms.name(var)),
            Some((Direction::Maximize, var)) => writeln!(f, "maximize {};", self.terms.name(var)),
        }
    }
}

fn custom_in(basic: &Basic) -> Option<&'static str> {
    match basic {
        Basic::Custom { name, .. } => Some(name),
        Basic::Group(members) => members.iter().find_map(custom_in),
        _ => None,
    }
}

fn variable_choice(order: VariableOrder) -> &'static str {
    match order {
        VariableOrder::FirstFail => "first_fail",
        VariableOrder::AntiFirstFail => "anti_first_fail",
        VariableOrder::Smallest => "smallest",
        VariableOrder::Largest => "largest",
        VariableOrder::MaxRegret => "max_regret",
        _ => "input_order",
    }
}

fn value_choice(order: ValueOrder) -> &'static str {
    match order {
        ValueOrder::Max => "indomain_max",
        ValueOrder::Median => "indomain_median",
        ValueOrder::Split => "indomain_split",
        ValueOrder::ReverseSplit => "indomain_reverse_split",
        _ => "indomain_min",
    }
}
