//! A FlatZinc program as plain data, whichever syntax it came in.
//!
//! Names are resolved while reading, and all arrays and sets lie in two pools, so a constraint
//! costs no allocation and the source text can be dropped before the solver loads.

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
    Array(Span),
    /// An annotation with its arguments, if any.
    Call(Name, Span),
    /// A string or a set of floats, which nothing here reads.
    Opaque,
}

#[derive(Debug)]
pub struct Variable {
    /// `None` for a Boolean and for an unbounded integer.
    pub domain: Option<Span>,
    pub boolean: bool,
    /// Made by the compiler or defined by a constraint, so a poor choice to branch on.
    pub auxiliary: bool,
    pub line: u32,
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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    #[default]
    Satisfy,
    Minimize(Value),
    Maximize(Value),
}

#[derive(Debug, Default)]
pub struct Solve {
    pub method: Method,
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
    values: Vec<Value>,
    ranges: Vec<Range>,
}

impl Program {
    pub fn name(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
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

    pub fn objective_var(&self) -> Option<usize> {
        match self.solve.method {
            Method::Minimize(Value::Var(var)) | Method::Maximize(Value::Var(var)) => Some(var),
            _ => None,
        }
    }

    pub fn is_bool(&self, value: Value) -> bool {
        match value {
            Value::Var(var) => self.vars[var].boolean,
            _ => matches!(value, Value::Bool(_)),
        }
    }

    pub fn is_int(&self, value: Value) -> bool {
        match value {
            Value::Var(var) => !self.vars[var].boolean,
            _ => matches!(value, Value::Int(_)),
        }
    }
}
