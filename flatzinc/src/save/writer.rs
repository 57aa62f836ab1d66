//! FlatZinc's arguments are plain variables, so each literal and each shifted variable gets one.

use std::fmt::{Display, Write as _};

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::Var;
use microcp::model::flat::{Literal, Operand, Variable};
use rustc_hash::FxHashMap;

/// The error is the reason that something cannot be written.
pub type Written<T = String> = Result<T, &'static str>;

pub struct Writer<'a> {
    variables: &'a [Variable],
    names: &'a [String],
    pub parameters: String,
    pub helpers: String,
    pub constraints: String,
    /// The annotation that names the constraint in hand.
    title: String,
    count: usize,
    booleans: FxHashMap<Literal, String>,
    integers: FxHashMap<Operand, String>,
    arrays: FxHashMap<Vec<i64>, String>,
}

pub fn number(value: i64) -> Written {
    match (MIN_VALUE..=MAX_VALUE).contains(&value) {
        true => Ok(value.to_string()),
        false => Err("a constant in it is beyond the range -2^60..=2^60"),
    }
}

pub fn list(items: impl IntoIterator<Item = Written>) -> Written {
    Ok(format!("[{}]", items.into_iter().collect::<Written<Vec<_>>>()?.join(",")))
}

impl<'a> Writer<'a> {
    pub fn new(variables: &'a [Variable], names: &'a [String]) -> Writer<'a> {
        let (parameters, helpers, constraints, title, count) = Default::default();
        let (booleans, integers, arrays) = Default::default();
        Writer {
            variables,
            names,
            parameters,
            helpers,
            constraints,
            title,
            count,
            booleans,
            integers,
            arrays,
        }
    }

    /// Gives a name to the constraints that `write` posts.
    pub fn titled<T>(&mut self, title: Option<&str>, write: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(title) = title {
            let title = title.replace('\\', r"\\").replace('"', r#"\""#).replace('\n', r"\n");
            self.title = format!(" :: mzn_constraint_name(\"{title}\")");
        }
        let written = write(self);
        self.title.clear();
        written
    }

    pub fn post(&mut self, name: impl Display, args: &[String]) {
        self.post_annotated(name, args, "");
    }

    pub fn post_annotated(&mut self, name: impl Display, args: &[String], annotation: &str) {
        let (args, title) = (args.join(","), &self.title);
        let _ = writeln!(self.constraints, "constraint {name}({args}){annotation}{title};");
    }

    fn new_name(&mut self) -> String {
        self.count += 1;
        format!("X_INTRODUCED_{}_", self.count)
    }

    /// A new variable, as the last argument of a constraint that defines it. Others may share that, so it has no name.
    pub fn helper(&mut self, ty: impl Display, definition: &str, args: &[String]) -> String {
        let (name, args) = (self.new_name(), args.join(","));
        let _ = writeln!(self.helpers, "var {ty}: {name} :: var_is_introduced;");
        let _ = writeln!(self.constraints, "constraint {definition}({args},{name});");
        name
    }

    pub fn bounds(&self, x: Operand) -> (i64, i64) {
        match x {
            Operand::Constant(value) => (value, value),
            Operand::Literal(_) => (0, 1),
            Operand::Var(var, offset) => {
                let Variable { min, max, .. } = self.variables[var.index()];
                (min.saturating_add(offset), max.saturating_add(offset))
            }
        }
    }

    pub fn name(&self, var: Var) -> String {
        self.names[var.index()].clone()
    }

    pub fn boolean(&mut self, literal: Literal) -> String {
        let (relation, var, value) = match literal {
            Literal::Constant(truth) => return truth.to_string(),
            _ if self.booleans.contains_key(&literal) => return self.booleans[&literal].clone(),
            Literal::Equal(var, value) => ("eq", var, value),
            Literal::NotEqual(var, value) => ("ne", var, value),
            Literal::AtMost(var, value) => ("le", var, value),
            Literal::Above(var, value) => ("gt", var, value),
        };
        let Ok(key) = number(value) else {
            // Every value of the variable is on one side of it.
            let truth = matches!((relation, value > 0), ("ne", _) | ("le", true) | ("gt", false));
            return truth.to_string();
        };
        let name = match relation {
            "gt" => self.helper("bool", "int_lt_reif", &[key, self.name(var)]),
            _ => self.helper("bool", &format!("int_{relation}_reif"), &[self.name(var), key]),
        };
        self.booleans.entry(literal).or_insert(name).clone()
    }

    pub fn integer(&mut self, x: Operand) -> Written {
        let name = match x {
            Operand::Constant(value) => return number(value),
            Operand::Var(var, 0) => return Ok(self.name(var)),
            _ if self.integers.contains_key(&x) => return Ok(self.integers[&x].clone()),
            Operand::Var(var, offset) => {
                let (min, max) = self.bounds(x);
                let ty = format!("{}..{}", number(min)?, number(max)?);
                self.helper(ty, "int_plus", &[self.name(var), number(offset)?])
            }
            Operand::Literal(literal) => {
                let truth = self.boolean(literal);
                self.helper("0..1", "bool2int", &[truth])
            }
        };
        Ok(self.integers.entry(x).or_insert(name).clone())
    }

    pub fn booleans(&mut self, literals: impl IntoIterator<Item = Literal>) -> Written {
        list(literals.into_iter().map(|literal| Ok(self.boolean(literal))))
    }

    pub fn integers(&mut self, operands: &[Operand]) -> Written {
        let constant =
            |x: &Operand| if let Operand::Constant(value) = *x { Some(value) } else { None };
        match operands.iter().map(constant).collect() {
            Some(values) => self.constants(values),
            None => list(operands.iter().map(|&x| self.integer(x))),
        }
    }

    /// A long array gets a name, since many constraints may share it.
    pub fn constants(&mut self, values: Vec<i64>) -> Written {
        if let Some(name) = self.arrays.get(&values) {
            return Ok(name.clone());
        }
        let text = list(values.iter().copied().map(number))?;
        if values.len() < 16 {
            return Ok(text);
        }
        let name = self.new_name();
        let _ = writeln!(self.parameters, "array [1..{}] of int: {name} = {text};", values.len());
        Ok(self.arrays.entry(values).or_insert(name).clone())
    }
}
