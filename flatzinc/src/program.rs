//! A FlatZinc program as plain data, whichever syntax it came in.
//!
//! Names are resolved while reading, and all arrays and sets lie in two pools, so a constraint
//! costs no allocation and the source text can be dropped before the solver loads.

use std::borrow::Cow;

use microcp::model::Direction;
use rustc_hash::FxHashMap;

use crate::fraction;

/// A closed interval of integers.
pub type Range = (i64, i64);

/// A stretch of one of the program's pools.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    len: u32,
}

impl Span {
    /// Sources are limited in size so that every pool index fits.
    fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, len: (end - start) as u32 }
    }

    fn of<T>(self, pool: &[T]) -> &[T] {
        &pool[self.start as usize..][..self.len as usize]
    }
}

/// The name of a predicate or an annotation, as an index into [`Program::names`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name(pub u32);

/// An argument of a constraint or of an annotation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// An index into [`Program::vars`].
    Var(usize),
    Set(Span),
    /// A set of floats: the least and the greatest of each of its ranges.
    Floats(Span),
    Array(Span),
    /// An annotation with its arguments, if any.
    Call(Name, Span),
    /// A string, which nothing here reads.
    Opaque,
}

#[derive(Debug)]
pub struct Variable {
    /// `None` for a free Boolean and for an unbounded integer.
    pub domain: Option<Span>,
    pub boolean: bool,
    /// If so, its domain and its values count the steps of its [denominator](Program::denominator).
    pub float: bool,
    /// Made by the compiler or defined by a constraint, so a poor choice to branch on.
    pub auxiliary: bool,
    pub label: Label,
    pub line: u32,
}

/// What the file calls a variable. [`Program::label`] spells it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Label {
    /// The compiler's `X_INTRODUCED_n_`.
    Introduced(u32),
    /// An index into [`Program::declarations`].
    Declared(u32),
    /// A constant where a variable is needed.
    None,
}

/// A variable or an array of them, under a name that the compiler did not make up.
#[derive(Debug)]
pub struct Declaration {
    name: Span,
    pub value: Value,
}

/// The propagation strength that a constraint's annotation asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Strength {
    #[default]
    Unstated,
    Value,
    Bounds,
    Domain,
}

impl Strength {
    pub fn from_annotation(name: &[u8]) -> Option<Self> {
        match name {
            b"value_propagation" => Some(Self::Value),
            b"bounds" | b"bounds_propagation" => Some(Self::Bounds),
            b"domain" | b"domain_propagation" => Some(Self::Domain),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Constraint {
    pub name: Name,
    pub args: Span,
    pub strength: Strength,
    /// What its author calls it, by `mzn_constraint_name`.
    pub title: Option<Name>,
    pub line: u32,
}

/// A variable or an array to print with each solution.
#[derive(Debug)]
pub struct Output {
    pub name: String,
    pub value: Value,
    /// The index sets of an array.
    pub dimensions: Vec<Range>,
}

#[derive(Debug, Default)]
pub struct Solve {
    /// The first matters most. The item's own comes before those of a `goal_hierarchy`.
    pub objectives: Vec<(Direction, usize)>,
    /// The Booleans of `fzn_assume`. No constraint makes them true.
    pub assumptions: Vec<usize>,
    pub annotations: Vec<Value>,
    pub line: u32,
}

#[derive(Debug, Default)]
pub struct Program {
    pub vars: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub outputs: Vec<Output>,
    pub solve: Solve,
    pub names: Vec<String>,
    pub declarations: Vec<Declaration>,
    pub denominators: FxHashMap<usize, i64>,
    interned: FxHashMap<Vec<u8>, Name>,
    text: String,
    values: Vec<Value>,
    ranges: Vec<Range>,
}

impl Program {
    pub fn name(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    pub fn declare(&mut self, name: &str, value: Value) {
        let start = self.text.len();
        self.text += name;
        self.declarations.push(Declaration { name: Span::new(start, self.text.len()), value });
    }

    pub fn name_of(&self, declaration: &Declaration) -> &str {
        &self.text[declaration.name.start as usize..][..declaration.name.len as usize]
    }

    pub fn label(&self, var: usize) -> Cow<'_, str> {
        let var = &self.vars[var];
        match var.label {
            Label::Introduced(number) => format!("X_INTRODUCED_{number}_").into(),
            Label::Declared(index) => self.name_of(&self.declarations[index as usize]).into(),
            Label::None => match (var.domain.map(|span| self.set(span)), var.boolean) {
                (Some(&[(value, _)]), true) => (value == 1).to_string().into(),
                (Some(&[(value, _)]), false) => value.to_string().into(),
                _ => "_".into(),
            },
        }
    }

    /// A variable with the value of a number or a Boolean, which may be a constant.
    pub fn as_var(&mut self, value: Value, line: u32) -> Option<usize> {
        let var = self.vars.len();
        let number = match value {
            Value::Var(var) => return Some(var),
            Value::Bool(truth) => truth.into(),
            Value::Int(number) => number,
            Value::Float(number) => {
                let (numerator, denominator) = fraction::of(number)?.into_raw();
                let numerator = numerator.try_into().ok()?;
                self.denominators.insert(var, denominator.try_into().ok()?);
                numerator
            }
            _ => return None,
        };
        let domain = Some(self.add_set(&mut [(number, number)]));
        let (boolean, float) = (self.is_bool(value), matches!(value, Value::Float(_)));
        let (auxiliary, label) = (true, Label::None);
        self.vars.push(Variable { domain, boolean, float, auxiliary, label, line });
        Some(var)
    }

    /// What the integer that stands for a variable must be divided by.
    pub fn denominator(&self, var: usize) -> i64 {
        self.denominators.get(&var).copied().unwrap_or(1)
    }

    /// The integer that stands for the value of a variable that is nearest to `value`.
    pub fn numerator(&self, var: usize, value: f64) -> i64 {
        (value * self.denominator(var) as f64).round() as i64
    }

    pub fn intern(&mut self, name: &[u8]) -> Name {
        if let Some(&known) = self.interned.get(name) {
            return known;
        }
        let new = Name(self.names.len() as u32);
        self.names.push(String::from_utf8_lossy(name).into_owned());
        self.interned.insert(name.to_vec(), new);
        new
    }

    /// Adds a constraint that the file does not spell out.
    pub fn add_constraint(&mut self, name: &str, args: &[Value], line: u32) {
        let (name, args) = (self.intern(name.as_bytes()), self.add_array(args));
        self.constraints.push(Constraint {
            name,
            args,
            strength: Strength::Unstated,
            title: None,
            line,
        });
    }

    /// The elements of an array, or the arguments of a call.
    pub fn array(&self, span: Span) -> &[Value] {
        span.of(&self.values)
    }

    /// The elements of an array, or else the value itself.
    pub fn elements<'a>(&'a self, value: &'a Value) -> &'a [Value] {
        match *value {
            Value::Array(span) => self.array(span),
            _ => std::slice::from_ref(value),
        }
    }

    /// A set, as rising ranges that are not empty and do not touch.
    pub fn set(&self, span: Span) -> &[Range] {
        span.of(&self.ranges)
    }

    pub fn add_array(&mut self, elements: &[Value]) -> Span {
        let start = self.values.len();
        self.values.extend_from_slice(elements);
        Span::new(start, self.values.len())
    }

    /// Stores the union of `ranges`, which may come in any order.
    pub fn add_set(&mut self, ranges: &mut [Range]) -> Span {
        let start = self.ranges.len();
        ranges.sort_unstable();
        for &(min, max) in ranges.iter().filter(|(min, max)| min <= max) {
            match self.ranges[start..].last_mut() {
                Some(last) if min <= last.1.saturating_add(1) => last.1 = last.1.max(max),
                _ => self.ranges.push((min, max)),
            }
        }
        Span::new(start, self.ranges.len())
    }

    /// The variables among the elements of a value.
    pub fn vars_in<'a>(&'a self, value: &'a Value) -> impl Iterator<Item = usize> {
        self.elements(value).iter().filter_map(|value| match *value {
            Value::Var(var) => Some(var),
            _ => None,
        })
    }

    /// The variables that a solution shows.
    pub fn printed(&self) -> impl Iterator<Item = usize> {
        self.outputs.iter().flat_map(|output| self.vars_in(&output.value))
    }

    /// Frees all but what printing a solution needs. The annotations must have been read.
    pub fn forget_constraints(&mut self) {
        (self.constraints, self.solve.annotations) = Default::default();
        let values = std::mem::take(&mut self.values);
        for index in 0..self.outputs.len() {
            if let Value::Array(span) = self.outputs[index].value {
                self.outputs[index].value = Value::Array(self.add_array(span.of(&values)));
            }
        }
        // Only their names are still of use.
        self.declarations.iter_mut().for_each(|declaration| declaration.value = Value::Opaque);
    }

    pub fn objective_var(&self) -> Option<usize> {
        self.solve.objectives.first().map(|objective| objective.1)
    }

    pub fn is_bool(&self, value: Value) -> bool {
        match value {
            Value::Var(var) => self.vars[var].boolean,
            _ => matches!(value, Value::Bool(_)),
        }
    }

    pub fn is_int(&self, value: Value) -> bool {
        match value {
            Value::Var(var) => !self.vars[var].boolean && !self.vars[var].float,
            _ => matches!(value, Value::Int(_)),
        }
    }

    pub fn is_float(&self, value: Value) -> bool {
        match value {
            Value::Var(var) => self.vars[var].float,
            _ => matches!(value, Value::Float(_) | Value::Int(_)),
        }
    }
}
