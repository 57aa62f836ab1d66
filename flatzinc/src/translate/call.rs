//! The arguments of one constraint, checked as they are taken.

use std::ops::RangeInclusive;

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::{Condition, Expr, Var};

use super::bounds;
use crate::error::{Error, Result};
use crate::program::{Constraint, Program, Range, Strength, Value};

/// An integer or a Boolean, which is 0 or 1, with its declared bounds.
#[derive(Clone, Copy, Debug)]
pub struct Int {
    /// `None` for a constant.
    var: Option<Var>,
    pub min: i64,
    pub max: i64,
}

impl Int {
    fn constant(value: i64) -> Int {
        Int { var: None, min: value, max: value }
    }

    /// Its value, if it is a constant.
    pub fn value(self) -> Option<i64> {
        self.var.is_none().then_some(self.min)
    }

    /// A Boolean as a condition.
    pub fn holds(self) -> Condition {
        Expr::from(self).gt(0)
    }
}

impl From<Int> for Expr {
    #[inline]
    fn from(x: Int) -> Expr {
        x.var.map_or(x.min.into(), Expr::from)
    }
}

pub struct Call<'a> {
    pub program: &'a Program,
    pub args: &'a [Value],
    pub strength: Strength,
    /// Whether a Boolean follows the arguments that the predicate itself takes.
    pub is_reified: bool,
    vars: &'a [Var],
    constraint: &'a Constraint,
}

/// Says why the solver cannot take `value`, if it cannot.
#[inline]
pub fn beyond_range(value: i64) -> Option<String> {
    let is_within = (MIN_VALUE..=MAX_VALUE).contains(&value);
    (!is_within).then(|| format!("has the value {value}, beyond the range -2^60..2^60"))
}

impl<'a> Call<'a> {
    pub fn new(program: &'a Program, vars: &'a [Var], constraint: &'a Constraint) -> Self {
        let args = program.array(constraint.args);
        Call { program, args, strength: constraint.strength, is_reified: false, vars, constraint }
    }

    pub fn name(&self) -> &'a str {
        self.program.name(self.constraint.name)
    }

    pub fn error(&self, what: impl std::fmt::Display) -> Error {
        Error::new(self.constraint.line, format!("`{}` {what}", self.name().escape_debug()))
    }

    pub fn takes(&self, count: usize) -> Result<()> {
        let (expected, found) = (count + usize::from(self.is_reified), self.args.len());
        if expected == found {
            return Ok(());
        }
        Err(self.error(format!("takes {expected} arguments, not {found}")))
    }

    pub fn same_length(&self, lengths: &[usize]) -> Result<()> {
        if lengths.iter().all(|&len| len == lengths[0]) {
            return Ok(());
        }
        Err(self.error(format!("has arrays of different lengths: {lengths:?}")))
    }

    #[cold]
    fn mismatch(&self, index: usize, wanted: &str) -> Error {
        let message = format!("argument {} of `{}` must be {wanted}", index + 1, self.name());
        Error::new(self.constraint.line, message)
    }

    #[inline]
    fn operand(&self, value: Value, boolean: bool, mismatch: impl Fn() -> Error) -> Result<Int> {
        match value {
            Value::Var(var) if self.program.vars[var].boolean == boolean => {
                let (min, max) = bounds(self.program, var);
                Ok(Int { var: Some(self.vars[var]), min, max })
            }
            Value::Bool(truth) if boolean => Ok(Int::constant(truth.into())),
            Value::Int(value) if !boolean => self.in_range(value).map(Int::constant),
            _ => Err(mismatch()),
        }
    }

    #[inline]
    fn in_range(&self, value: i64) -> Result<i64> {
        beyond_range(value).map_or(Ok(value), |why| Err(self.error(why)))
    }

    /// A Boolean, or else an integer.
    pub fn scalar(&self, index: usize, boolean: bool) -> Result<Int> {
        let wanted = if boolean { "a Boolean" } else { "an integer" };
        self.operand(self.args[index], boolean, || self.mismatch(index, wanted))
    }

    /// An array of Booleans, or else of integers.
    pub fn scalars(&self, index: usize, boolean: bool) -> Result<Vec<Int>> {
        self.stretch(index, boolean, 1..=i64::MAX)
    }

    /// As [`scalars`](Self::scalars), but only those at some positions, counted from 1.
    pub fn stretch(
        &self,
        index: usize,
        boolean: bool,
        at: RangeInclusive<i64>,
    ) -> Result<Vec<Int>> {
        let wanted = if boolean { "an array of Booleans" } else { "an array of integers" };
        let mismatch = || self.mismatch(index, wanted);
        let Value::Array(span) = self.args[index] else { return Err(mismatch()) };
        let values = self.program.array(span);
        let place = |position: i64| position.clamp(0, values.len() as i64) as usize;
        let values = values.get(place(at.start() - 1)..place(*at.end())).unwrap_or_default();
        let mut elements = Vec::with_capacity(values.len());
        for &value in values {
            elements.push(self.operand(value, boolean, mismatch)?);
        }
        Ok(elements)
    }

    pub fn int(&self, index: usize) -> Result<Int> {
        self.scalar(index, false)
    }

    pub fn ints(&self, index: usize) -> Result<Vec<Int>> {
        self.scalars(index, false)
    }

    pub fn constant(&self, index: usize) -> Result<i64> {
        match self.args[index] {
            Value::Int(value) => self.in_range(value),
            _ => Err(self.mismatch(index, "a fixed integer")),
        }
    }

    pub fn truth(&self, index: usize) -> Result<bool> {
        match self.args[index] {
            Value::Bool(truth) => Ok(truth),
            _ => Err(self.mismatch(index, "a fixed Boolean")),
        }
    }

    pub fn constants(&self, index: usize) -> Result<Vec<i64>> {
        let wanted = "an array of fixed integers";
        let Value::Array(span) = self.args[index] else { return Err(self.mismatch(index, wanted)) };
        let constant = |value: &Value| match *value {
            Value::Int(value) => self.in_range(value),
            _ => Err(self.mismatch(index, wanted)),
        };
        self.program.array(span).iter().map(constant).collect()
    }

    pub fn set(&self, index: usize) -> Result<&'a [Range]> {
        match self.args[index] {
            Value::Set(span) => Ok(self.program.set(span)),
            _ => Err(self.mismatch(index, "a fixed set of integers")),
        }
    }
}
