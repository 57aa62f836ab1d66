//! Text FlatZinc, by recursive descent in one pass.

use microcp::kernel::Stop;
use microcp::model::Direction;

use super::MAX_DEPTH;
use super::goals::add_objective;
use super::scanner::{Scanner, unescape};
use super::scope::{Scope, Type, quote};
use crate::error::{Error, Result, unless_stopped};
use crate::program::{Constraint, Name, Output, Program, Range, Span, Strength, Value};

/// The most variables that declarations of arrays without elements may bring the total to.
const MAX_IMPLICIT_VARS: usize = 10_000_000;

pub fn read(source: &[u8], stop: &Stop) -> Result<Program> {
    let mut parser =
        Parser { input: Scanner::new(source), scope: Scope::default(), pending: Vec::new(), stop };
    parser.items()?;
    Ok(parser.scope.program)
}

struct Parser<'a> {
    input: Scanner<'a>,
    scope: Scope<'a>,
    /// The elements so far of every list that is still open, outermost first.
    pending: Vec<Value>,
    stop: &'a Stop,
}

/// What the annotations of a declaration or a constraint say. The rest are skipped.
#[derive(Default)]
struct Notes {
    output: Option<Vec<Range>>,
    auxiliary: bool,
    strength: Strength,
    title: Option<Name>,
}

/// Where an expression stands. In an annotation, a name that is not declared is an annotation.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Argument,
    Annotation,
}

impl Parser<'_> {
    fn items(&mut self) -> Result<()> {
        loop {
            unless_stopped(self.stop)?;
            let line = self.input.line;
            if self.input.eat_keyword("constraint") {
                self.constraint(line)?;
            } else if self.input.eat_keyword("predicate") {
                self.input.identifier()?;
                self.input.expect("(")?;
                self.input.skip_brackets()?;
                self.input.skip_definition()?;
            } else if self.input.eat_keyword("solve") {
                return self.solve(line);
            } else if self.input.peek().is_none() {
                return Err(self.input.expected("a solve item"));
            } else {
                self.declaration(line)?;
            }
            self.input.expect(";")?;
        }
    }

    fn constraint(&mut self, line: u32) -> Result<()> {
        let name = self.scope.program.intern(self.input.identifier()?);
        self.input.expect("(")?;
        let args = self.list(")", Context::Argument, 0)?;
        let Notes { strength, title, .. } = self.notes()?;
        self.scope.program.constraints.push(Constraint { name, args, strength, title, line });
        Ok(())
    }

    fn solve(&mut self, line: u32) -> Result<()> {
        while self.input.eat("::") {
            let annotation = self.expression(Context::Annotation, 0)?;
            self.scope.program.solve.annotations.push(annotation);
        }
        self.scope.program.solve.line = line;
        if !self.input.eat_keyword("satisfy") {
            let direction = if self.input.eat_keyword("minimize") {
                Direction::Minimize
            } else if self.input.eat_keyword("maximize") {
                Direction::Maximize
            } else {
                return Err(self.input.expected("`satisfy`, `minimize` or `maximize`"));
            };
            let objective = self.expression(Context::Argument, 0)?;
            add_objective(&mut self.scope.program, direction, objective)?;
        }
        self.input.expect(";")?;
        match self.input.peek() {
            None => Ok(()),
            Some(_) => Err(self.input.expected("nothing after the solve item")),
        }
    }

    fn declaration(&mut self, line: u32) -> Result<()> {
        let len = self.array_type()?;
        let is_var = self.input.eat_keyword("var");
        let ty = self.element_type()?;
        self.input.expect(":")?;
        let name = self.input.identifier()?;
        let notes = self.notes()?;
        let fault = |what: &str| Error::new(line, format!("{} {what}", quote(name)));

        let value = if self.input.eat("=") {
            let value = self.expression(Context::Argument, 0)?;
            match (len, value) {
                (None, _) => self.scope.assign(name, ty, value, line)?,
                (Some(len), Value::Array(span)) if self.scope.program.array(span).len() == len => {
                    for i in 0..len {
                        unless_stopped(self.stop)?;
                        let element = self.scope.program.array(span)[i];
                        self.scope.assign(name, ty, element, line)?;
                    }
                }
                (Some(len), _) => return Err(fault(&format!("needs {len} elements"))),
            }
            value
        } else if !is_var {
            return Err(fault("is a parameter without a value"));
        } else if let Some(len) = len {
            if len.saturating_add(self.scope.program.vars.len()) > MAX_IMPLICIT_VARS {
                let limit = format!("passes the limit of {MAX_IMPLICIT_VARS} unnamed variables");
                return Err(fault(&limit));
            }
            let vars = (0..len).map(|_| self.scope.new_var(name, ty, notes.auxiliary, line));
            let vars = vars.collect::<Result<Vec<_>>>()?;
            Value::Array(self.scope.program.add_array(&vars))
        } else {
            self.scope.new_var(name, ty, notes.auxiliary, line)?
        };

        if let Some(dimensions) = notes.output {
            if cells(&dimensions) != len {
                return Err(fault("does not have the shape of its output annotation"));
            }
            let output =
                Output { name: String::from_utf8_lossy(name).into_owned(), value, dimensions };
            self.scope.output(output, line)?;
        }
        self.scope.declare(name, value, line)
    }

    /// The length in `array [1..n] of`, if that comes next.
    fn array_type(&mut self) -> Result<Option<usize>> {
        if !self.input.eat_keyword("array") {
            return Ok(None);
        }
        self.input.expect("[")?;
        let (first, last) = self.range()?;
        if first != 1 {
            return Err(self.input.error("the indices of an array must start at 1"));
        }
        self.input.expect("]")?;
        self.input.expect_keyword("of")?;
        Ok(Some(usize::try_from(last).unwrap_or(0)))
    }

    fn element_type(&mut self) -> Result<Type> {
        let is_set = self.input.eat_keyword("set");
        if is_set {
            self.input.expect_keyword("of")?;
        }
        let ty = if self.input.eat_keyword("bool") {
            Type::Bool
        } else if self.input.eat_keyword("int") {
            Type::Int(None)
        } else if self.input.eat_keyword("float") {
            Type::Float(None)
        } else if self.input.at_number() || self.input.peek() == Some(b'{') {
            match self.expression(Context::Argument, 0)? {
                Value::Set(domain) => Type::Int(Some(domain)),
                Value::Floats(domain) => Type::Float(Some(domain)),
                _ => return Err(self.input.expected("`..`")),
            }
        } else {
            return Err(self.input.expected("a type or an item"));
        };
        Ok(if is_set { Type::Set } else { ty })
    }

    fn notes(&mut self) -> Result<Notes> {
        let mut notes = Notes::default();
        while self.input.eat("::") {
            if self.input.peek() == Some(b'"') {
                self.input.string()?;
                continue;
            }
            match self.input.identifier()? {
                b"var_is_introduced" | b"is_defined_var" => notes.auxiliary = true,
                b"output_var" => notes.output = Some(Vec::new()),
                b"output_array" => notes.output = Some(self.dimensions()?),
                b"mzn_constraint_name" if self.input.eat("(") => {
                    if self.input.peek() == Some(b'"') {
                        let title = unescape(self.input.string()?);
                        notes.title = Some(self.scope.program.intern(&title));
                    }
                    self.input.skip_brackets()?;
                }
                _ if self.input.eat("(") => self.input.skip_brackets()?,
                name => notes.strength = Strength::from_annotation(name).unwrap_or(notes.strength),
            }
        }
        Ok(notes)
    }

    /// The `([1..2, 0..3])` of an `output_array`.
    fn dimensions(&mut self) -> Result<Vec<Range>> {
        self.input.expect("(")?;
        self.input.expect("[")?;
        let mut dimensions = Vec::new();
        self.separated("]", |parser| {
            let empty = parser.input.eat("{") && parser.input.eat("}");
            dimensions.push(if empty { (1, 0) } else { parser.range()? });
            Ok(())
        })?;
        self.input.expect(")")?;
        Ok(dimensions)
    }

    fn range(&mut self) -> Result<Range> {
        let min = self.input.integer()?;
        self.input.expect("..")?;
        Ok((min, self.input.integer()?))
    }

    /// Calls `element` for each member of a list with commas, and takes the closing bracket.
    #[inline]
    fn separated(
        &mut self,
        close: &str,
        mut element: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while !self.input.eat(close) {
            unless_stopped(self.stop)?;
            element(self)?;
            if !self.input.eat(",") {
                return self.input.expect(close);
            }
        }
        Ok(())
    }

    #[inline]
    fn list(&mut self, close: &str, context: Context, depth: usize) -> Result<Span> {
        if depth >= MAX_DEPTH {
            let message = format!("brackets nest more than {MAX_DEPTH} deep");
            return Err(self.input.error(message));
        }
        let start = self.pending.len();
        self.separated(close, |parser| {
            let value = parser.expression(context, depth + 1)?;
            parser.pending.push(value);
            Ok(())
        })?;
        let span = self.scope.program.add_array(&self.pending[start..]);
        self.pending.truncate(start);
        Ok(span)
    }

    fn expression(&mut self, context: Context, depth: usize) -> Result<Value> {
        if self.input.at_number() {
            self.number_or_range()
        } else if self.input.eat("[") {
            Ok(Value::Array(self.list("]", context, depth)?))
        } else if self.input.eat("{") {
            self.set()
        } else if self.input.peek() == Some(b'"') {
            self.input.string().map(|_| Value::Opaque)
        } else {
            self.named(context, depth)
        }
    }

    fn number_or_range(&mut self) -> Result<Value> {
        let min = self.input.number()?;
        if !self.input.eat("..") {
            return Ok(min);
        }
        Ok(match (min, self.input.number()?) {
            (Value::Int(min), Value::Int(max)) => {
                Value::Set(self.scope.program.add_set(&mut [(min, max)]))
            }
            (min, max) => Value::Floats(self.scope.program.add_array(&[min, max])),
        })
    }

    fn set(&mut self) -> Result<Value> {
        let (mut members, mut floats) = (Vec::new(), Vec::new());
        self.separated("}", |parser| {
            match parser.input.number()? {
                Value::Int(value) => members.push((value, value)),
                float => floats.extend([float; 2]),
            }
            Ok(())
        })?;
        if floats.is_empty() {
            return Ok(Value::Set(self.scope.program.add_set(&mut members)));
        }
        floats.extend(members.iter().flat_map(|member| [Value::Int(member.0); 2]));
        Ok(Value::Floats(self.scope.program.add_array(&floats)))
    }

    fn named(&mut self, context: Context, depth: usize) -> Result<Value> {
        let line = self.input.line;
        let name = self.input.identifier()?;
        match name {
            b"true" => return Ok(Value::Bool(true)),
            b"false" => return Ok(Value::Bool(false)),
            b"infinity" => return Ok(Value::Int(i64::MAX)),
            _ => {}
        }
        if context == Context::Annotation {
            if self.input.eat("(") {
                let args = self.list(")", context, depth)?;
                return Ok(Value::Call(self.scope.program.intern(name), args));
            } else if self.scope.find(name).is_none() {
                return Ok(Value::Call(self.scope.program.intern(name), Span::default()));
            }
        }
        let value = self.scope.resolve(name, line)?;
        if !self.input.eat("[") {
            return Ok(value);
        }
        let index = self.input.integer()?;
        self.input.expect("]")?;
        let element = match (value, usize::try_from(index)) {
            (Value::Array(span), Ok(i @ 1..)) => self.scope.program.array(span).get(i - 1),
            _ => None,
        };
        let missing = || Error::new(line, format!("{} has no element {index}", quote(name)));
        element.copied().ok_or_else(missing)
    }
}

/// How many elements an array with these index sets has; `None` for a scalar.
fn cells(dimensions: &[Range]) -> Option<usize> {
    let len = |&(min, max): &Range| match min <= max {
        true => usize::try_from(max.abs_diff(min)).map_or(usize::MAX, |n| n.saturating_add(1)),
        false => 0,
    };
    dimensions.iter().map(len).reduce(usize::saturating_mul)
}
