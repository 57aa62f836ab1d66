//! The names of a program under construction, and the rules that both syntaxes share.

use rustc_hash::FxHashMap;

use super::declared::{Declared, number};
use crate::error::{Error, Result};
use crate::program::{Constraint, Label, Name, Output, Program, Span, Strength, Value, Variable};

/// The type of a declaration, or of each element of an array.
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Bool,
    Int(Option<Span>),
    Float,
    Set,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub program: Program,
    declared: Declared<'a>,
    interned: FxHashMap<Vec<u8>, Name>,
}

/// Shows a piece of the source in a message, cut to a readable length.
pub fn quote(text: &[u8]) -> String {
    let shown = String::from_utf8_lossy(&text[..text.len().min(80)]);
    format!("`{}`", shown.escape_debug())
}

impl<'a> Scope<'a> {
    pub fn declare(&mut self, name: &'a [u8], value: Value, line: u32) -> Result<()> {
        if self.find(name).is_some() {
            return Err(Error::new(line, format!("{} is declared twice", quote(name))));
        }
        self.declared.insert(name, value);
        if number(name).is_none() {
            self.program.declare(&String::from_utf8_lossy(name), value);
        }
        Ok(())
    }

    pub fn find(&self, name: &[u8]) -> Option<Value> {
        self.declared.get(name)
    }

    pub fn resolve(&self, name: &[u8], line: u32) -> Result<Value> {
        self.find(name).ok_or_else(|| Error::new(line, format!("{} is not declared", quote(name))))
    }

    pub fn intern(&mut self, name: &[u8]) -> Name {
        if let Some(&known) = self.interned.get(name) {
            return known;
        }
        let new = Name(self.program.names.len() as u32);
        let text = String::from_utf8_lossy(name).into_owned();
        self.program.names.push(text);
        self.interned.insert(name.to_vec(), new);
        new
    }

    /// Makes a variable, or refuses its type. Its name must be the next to be declared.
    pub fn new_var(&mut self, name: &[u8], ty: Type, auxiliary: bool, line: u32) -> Result<Value> {
        // A name that the compiler made up would tell the user nothing.
        let refuse = |kind, unnamed, advice| {
            let fault = match name.starts_with(b"X_INTRODUCED_") {
                true => format!("the model has {unnamed}"),
                false => format!("{} is a {kind} variable", quote(name)),
            };
            Err(Error::new(line, format!("{fault}; {advice}")))
        };
        let domain = match ty {
            Type::Bool => None,
            Type::Int(domain) => domain,
            Type::Float => {
                return refuse(
                    "float",
                    "float variables, or an expression that makes one, such as `x / 2` for `x div 2`",
                    "microcp solves only integer and Boolean models",
                );
            }
            Type::Set => {
                return refuse(
                    "set",
                    "set variables",
                    "compile the model with `--solver microcp`, whose library turns sets into Booleans",
                );
            }
        };
        let label = match number(name) {
            Some(number) => Label::Introduced(number as u32),
            None => Label::Declared(self.program.declarations.len() as u32),
        };
        let boolean = ty == Type::Bool;
        self.program.vars.push(Variable { domain, boolean, auxiliary, label, line });
        Ok(Value::Var(self.program.vars.len() - 1))
    }

    /// Checks the value that a declaration assigns, and holds it to the declared domain.
    pub fn assign(&mut self, name: &[u8], ty: Type, value: Value, line: u32) -> Result<()> {
        let fits = match ty {
            Type::Bool => self.program.is_bool(value),
            Type::Int(_) => self.program.is_int(value),
            Type::Float => matches!(value, Value::Float(_) | Value::Int(_)),
            Type::Set => matches!(value, Value::Set(_) | Value::Opaque),
        };
        if !fits {
            let message = format!("the value of {} does not have its type", quote(name));
            return Err(Error::new(line, message));
        }
        if let Type::Int(Some(domain)) = ty {
            self.restrict(value, domain, line);
        }
        Ok(())
    }

    /// Holds an integer or a Boolean to `domain`.
    pub fn restrict(&mut self, value: Value, domain: Span, line: u32) {
        let constraint = Constraint {
            name: self.intern(b"set_in"),
            args: self.program.add_array(&[value, Value::Set(domain)]),
            strength: Strength::Unstated,
            line,
        };
        self.program.constraints.push(constraint);
    }

    pub fn output(&mut self, output: Output, line: u32) -> Result<()> {
        let printable = |value: &Value| !matches!(value, Value::Array(_) | Value::Opaque);
        if !self.program.elements(&output.value).iter().all(printable) {
            let message = format!("{} cannot be printed", quote(output.name.as_bytes()));
            return Err(Error::new(line, message));
        }
        self.program.outputs.push(output);
        Ok(())
    }
}
