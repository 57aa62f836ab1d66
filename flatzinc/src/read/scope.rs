//! The names of a program under construction, and the rules that both syntaxes share.

use super::declared::{Declared, number};
use crate::error::{Error, Result};
use crate::program::{Label, Output, Program, Span, Value, Variable};

/// The type of a declaration, or of each element of an array.
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Bool,
    Int(Option<Span>),
    Float(Option<Span>),
    Set,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub program: Program,
    declared: Declared<'a>,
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

    /// Makes a variable, or refuses its type. Its name must be the next to be declared.
    pub fn new_var(&mut self, name: &[u8], ty: Type, auxiliary: bool, line: u32) -> Result<Value> {
        let label = match number(name) {
            Some(number) => Label::Introduced(number as u32),
            None => Label::Declared(self.program.declarations.len() as u32),
        };
        let var = Value::Var(self.program.vars.len());
        let domain = match ty {
            Type::Int(domain) => domain,
            Type::Bool | Type::Float(_) => None,
            Type::Set => {
                // A name that the compiler made up would tell the user nothing.
                let fault = match label {
                    Label::Declared(_) => format!("{} is a set variable", quote(name)),
                    _ => "the model has set variables".into(),
                };
                let advice = "compile the model with `--solver microcp`, whose library turns sets into Booleans";
                return Err(Error::new(line, format!("{fault}; {advice}")));
            }
        };
        let (boolean, float) = (ty == Type::Bool, matches!(ty, Type::Float(_)));
        self.program.vars.push(Variable { domain, boolean, float, auxiliary, label, line });
        if float {
            self.restrict(var, ty, line);
        }
        Ok(var)
    }

    /// Checks the value that a declaration assigns, and holds it to the declared domain.
    pub fn assign(&mut self, name: &[u8], ty: Type, value: Value, line: u32) -> Result<()> {
        let fits = match ty {
            Type::Bool => self.program.is_bool(value),
            Type::Int(_) => self.program.is_int(value),
            Type::Float(_) => self.program.is_float(value),
            Type::Set => matches!(value, Value::Set(_) | Value::Floats(_)),
        };
        if !fits {
            let message = format!("the value of {} does not have its type", quote(name));
            return Err(Error::new(line, message));
        }
        self.restrict(value, ty, line);
        Ok(())
    }

    /// Holds a value to the domain of a type, if that has one.
    pub fn restrict(&mut self, value: Value, ty: Type, line: u32) {
        let (name, domain) = match ty {
            Type::Int(Some(domain)) => ("set_in", Value::Set(domain)),
            Type::Float(Some(domain)) => ("float_dom", Value::Floats(domain)),
            _ => return,
        };
        self.program.add_constraint(name, &[value, domain], line);
    }

    pub fn output(&mut self, output: Output, line: u32) -> Result<()> {
        let printable =
            |value: &Value| !matches!(value, Value::Array(_) | Value::Floats(_) | Value::Opaque);
        if !self.program.elements(&output.value).iter().all(printable) {
            let message = format!("{} cannot be printed", quote(output.name.as_bytes()));
            return Err(Error::new(line, message));
        }
        self.program.outputs.push(output);
        Ok(())
    }
}
