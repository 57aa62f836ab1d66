//! FlatZinc-JSON. `serde_json` splits the file into items, and then parses one item at a time,
//! which bounds the memory and gives each item its line.

mod sections;

use microcp::kernel::Stop;
use microcp::model::Direction;
use serde::Deserialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::MAX_DEPTH;
use super::goals::add_objective;
use super::scope::{Scope, Type, quote};
use crate::error::{Error, Result, unless_stopped};
use crate::program::{Constraint, Output, Program, Span, Strength, Value};

// A misspelt key must not drop a domain.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct VariableItem {
    #[serde(rename = "type")]
    ty: String,
    domain: Option<Json>,
    rhs: Option<Json>,
    #[serde(default)]
    introduced: bool,
    #[serde(default)]
    defined: bool,
    #[serde(default)]
    ann: Vec<Json>,
}

#[derive(Deserialize)]
struct ArrayItem {
    a: Vec<Json>,
}

#[derive(Deserialize)]
struct ConstraintItem {
    id: String,
    args: Vec<Json>,
    #[serde(default)]
    ann: Vec<Json>,
}

#[derive(Deserialize)]
struct SolveItem {
    method: String,
    objective: Option<Json>,
    #[serde(default)]
    ann: Vec<Json>,
}

pub fn read(source: &[u8], stop: &Stop) -> Result<Program> {
    let file = sections::split(source, stop);
    unless_stopped(stop)?;
    let file = file.map_err(|error| syntax(&error, 1))?;
    let mut reader = Reader { source, offset: 0, line: 1, scope: Scope::default(), stop };
    for (name, item) in file.variables {
        reader.variable(name.as_bytes(), item)?;
    }
    for (name, item) in file.arrays {
        let item: ArrayItem = reader.parse(item)?;
        let array = Value::Array(reader.list(&item.a, false, 0)?);
        reader.scope.declare(name.as_bytes(), array, reader.line)?;
    }
    for item in file.constraints {
        reader.constraint(item)?;
    }
    for item in file.output {
        reader.output(item)?;
    }
    reader.solve(file.solve)?;
    Ok(reader.scope.program)
}

/// An error of `serde_json` in a piece of the source that starts on `first_line`.
fn syntax(error: &serde_json::Error, first_line: u32) -> Error {
    let text = error.to_string();
    let message = text.rsplit_once(" at line ").map_or(&*text, |part| part.0);
    Error::new(first_line + error.line().saturating_sub(1) as u32, message)
}

struct Reader<'a> {
    source: &'a [u8],
    /// Where the current item starts.
    offset: usize,
    line: u32,
    scope: Scope<'a>,
    stop: &'a Stop,
}

impl<'a> Reader<'a> {
    /// Makes `item` the current one, and parses it.
    fn parse<T: Deserialize<'a>>(&mut self, item: &'a RawValue) -> Result<T> {
        unless_stopped(self.stop)?;
        let offset = item.get().as_ptr().addr() - self.source.as_ptr().addr();
        if offset < self.offset {
            (self.offset, self.line) = (0, 1);
        }
        let passed = &self.source[self.offset..offset];
        self.line += passed.iter().filter(|&&b| b == b'\n').count() as u32;
        self.offset = offset;
        serde_json::from_str(item.get()).map_err(|error| syntax(&error, self.line))
    }

    fn expected(&self, wanted: &str, found: &impl ToString) -> Error {
        let found = quote(found.to_string().as_bytes());
        Error::new(self.line, format!("expected {wanted}, found {found}"))
    }

    fn variable(&mut self, name: &'a [u8], item: &'a RawValue) -> Result<()> {
        let item: VariableItem = self.parse(item)?;
        let domain = item.domain.as_ref();
        let ty = match &*item.ty {
            "bool" => Type::Bool,
            "int" => Type::Int(domain.map(|ranges| self.set(ranges)).transpose()?),
            "float" => Type::Float(domain.map(|ranges| self.floats(ranges)).transpose()?),
            "set of int" => Type::Set,
            other => return Err(self.expected("a type", &other)),
        };
        let value = if let Some(rhs) = &item.rhs {
            let value = self.value(rhs, false, 0)?;
            self.scope.assign(name, ty, value, self.line)?;
            value
        } else {
            let marked = |note: &Json| note == "var_is_introduced" || note == "is_defined_var";
            let auxiliary = item.introduced || item.defined || item.ann.iter().any(marked);
            self.scope.new_var(name, ty, auxiliary, self.line)?
        };
        if let (Type::Bool, Some(ranges)) = (ty, domain) {
            let domain = self.set(ranges)?;
            self.scope.restrict(value, Type::Int(Some(domain)), self.line);
        }
        self.scope.declare(name, value, self.line)
    }

    fn constraint(&mut self, item: &'a RawValue) -> Result<()> {
        let item: ConstraintItem = self.parse(item)?;
        let strength = |note: &Json| Strength::from_annotation(note.as_str()?.as_bytes());
        let title = item.ann.iter().find(|note| note["id"] == "mzn_constraint_name");
        let title = title.and_then(|note| note["args"][0]["string"].as_str());
        let constraint = Constraint {
            title: title.map(|title| self.scope.program.intern(title.as_bytes())),
            name: self.scope.program.intern(item.id.as_bytes()),
            args: self.list(&item.args, false, 0)?,
            strength: item.ann.iter().find_map(strength).unwrap_or_default(),
            line: self.line,
        };
        self.scope.program.constraints.push(constraint);
        Ok(())
    }

    fn output(&mut self, item: &'a RawValue) -> Result<()> {
        let name: String = self.parse(item)?;
        let value = self.scope.resolve(name.as_bytes(), self.line)?;
        let dimensions = match value {
            Value::Array(span) => vec![(1, self.scope.program.array(span).len() as i64)],
            _ => Vec::new(),
        };
        let output = Output { name, value, dimensions };
        self.scope.output(output, self.line)
    }

    fn solve(&mut self, item: &'a RawValue) -> Result<()> {
        let item: SolveItem = self.parse(item)?;
        let annotations = self.list(&item.ann, true, 0)?;
        self.scope.program.solve.annotations = self.scope.program.array(annotations).to_vec();
        self.scope.program.solve.line = self.line;
        let (direction, objective) = match (&*item.method, &item.objective) {
            ("satisfy", _) => return Ok(()),
            ("minimize", Some(objective)) => (Direction::Minimize, objective),
            ("maximize", Some(objective)) => (Direction::Maximize, objective),
            (other, _) => {
                let wanted = "`satisfy`, or `minimize` or `maximize` with an objective";
                return Err(self.expected(wanted, &other));
            }
        };
        let objective = self.value(objective, false, 0)?;
        add_objective(&mut self.scope.program, direction, objective)
    }

    fn list(&mut self, items: &[Json], annotation: bool, depth: usize) -> Result<Span> {
        if depth >= MAX_DEPTH {
            let message = format!("brackets nest more than {MAX_DEPTH} deep");
            return Err(Error::new(self.line, message));
        }
        let values = (items.iter()).map(|item| self.value(item, annotation, depth + 1));
        let values = values.collect::<Result<Vec<_>>>()?;
        Ok(self.scope.program.add_array(&values))
    }

    /// Converts a literal. In an `annotation`, calls and undeclared names are annotations.
    fn value(&mut self, json: &Json, annotation: bool, depth: usize) -> Result<Value> {
        unless_stopped(self.stop)?;
        Ok(match json {
            &Json::Bool(value) => Value::Bool(value),
            Json::Number(number) => match number.as_f64() {
                Some(value) if number.is_f64() => Value::Float(value),
                _ => Value::Int(self.integer(json)?),
            },
            Json::String(name) if annotation && self.scope.find(name.as_bytes()).is_none() => {
                Value::Call(self.scope.program.intern(name.as_bytes()), Span::default())
            }
            Json::String(name) => self.scope.resolve(name.as_bytes(), self.line)?,
            Json::Array(items) => Value::Array(self.list(items, annotation, depth)?),
            _ => match (&json["set"], &json["string"], &json["id"], &json["args"]) {
                (ranges @ Json::Array(_), ..) if ranges[0][0].is_f64() => {
                    Value::Floats(self.floats(ranges)?)
                }
                (ranges @ Json::Array(_), ..) => Value::Set(self.set(ranges)?),
                (_, Json::String(_), ..) => Value::Opaque,
                (.., Json::String(name), Json::Array(args)) if annotation => {
                    let args = self.list(args, true, depth)?;
                    Value::Call(self.scope.program.intern(name.as_bytes()), args)
                }
                _ => return Err(self.expected("a literal", json)),
            },
        })
    }

    fn integer(&self, json: &Json) -> Result<i64> {
        (json.as_i64().or(json.as_bool().map(i64::from)))
            .ok_or_else(|| self.expected("a 64-bit integer", json))
    }

    fn floats(&mut self, json: &Json) -> Result<Span> {
        let ranges: Vec<[f64; 2]> = Deserialize::deserialize(json)
            .map_err(|_| self.expected("a list of [min, max] pairs", json))?;
        let ends = ranges.into_iter().flatten().map(Value::Float);
        Ok(self.scope.program.add_array(&Vec::from_iter(ends)))
    }

    fn set(&mut self, json: &Json) -> Result<Span> {
        let malformed = || self.expected("a list of [min, max] pairs", json);
        let range = |pair: &Json| match pair.as_array().map(Vec::as_slice) {
            Some([min, max]) => Ok((self.integer(min)?, self.integer(max)?)),
            _ => Err(malformed()),
        };
        let pairs = json.as_array().ok_or_else(malformed)?;
        let mut ranges = pairs.iter().map(range).collect::<Result<Vec<_>>>()?;
        Ok(self.scope.program.add_set(&mut ranges))
    }
}
