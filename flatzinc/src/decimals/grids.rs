//! Finds the denominator of each float variable, from any constraint that determines it.

use std::collections::VecDeque;

use microcp::fd::MAX_VALUE;
use microcp::kernel::Stop;
use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::forms::{Form, Function, Linear, Statement, exact};
use super::too_fine;
use crate::error::{Error, Result, unless_stopped};
use crate::fraction::{self, Fraction};
use crate::program::{Label, Program, Range, Span, Value};

/// The finest grid of an unbounded variable. It then still reaches ±10⁹.
const FINEST_UNBOUNDED: i128 = 1_000_000_000;

const EVERYTHING: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// The values that something can take: multiples of `1 / denominator`, no larger than `magnitude`.
#[derive(Clone, Copy)]
pub struct Grid {
    pub denominator: i128,
    pub magnitude: f64,
}

pub struct Grids<'a> {
    pub program: &'a mut Program,
    /// The declared bounds of float variables.
    declared: FxHashMap<usize, (f64, f64)>,
    /// The common grid of each array, since many constraints may share one.
    common: FxHashMap<Span, Grid>,
    /// The same arrays, as integers on that grid.
    pub scaled: FxHashMap<Span, Span>,
}

/// Gives each float variable its denominator and its domain, or says why one has none.
pub fn find<'a>(program: &'a mut Program, all: &[Statement], stop: &Stop) -> Result<Grids<'a>> {
    let (declared, common, scaled) = Default::default();
    let mut grids = Grids { program, declared, common, scaled };
    // A statement is tried once a single variable in it lacks a grid.
    let mut waiting = vec![Vec::new(); grids.program.vars.len()];
    let mut unknown = vec![0_u32; all.len()];
    for (index, statement) in all.iter().enumerate() {
        unless_stopped(stop)?;
        if let Form::Domain(Value::Var(var), ranges) = &statement.form {
            let least = ranges.iter().map(|range| range.0).fold(f64::INFINITY, f64::min);
            let most = ranges.iter().map(|range| range.1).fold(f64::NEG_INFINITY, f64::max);
            let (min, max) = grids.declared.entry(*var).or_insert(EVERYTHING);
            (*min, *max) = (min.max(least), max.min(most));
        }
        for var in grids.unknowns(&statement.form) {
            if waiting[var].last() != Some(&index) {
                waiting[var].push(index);
                unknown[index] += 1;
            }
        }
    }
    let mut ready = VecDeque::from_iter((0..all.len()).filter(|&index| unknown[index] == 1));
    let mut overflows = Vec::new();
    while let Some(index) = ready.pop_front() {
        unless_stopped(stop)?;
        let form = &all[index].form;
        let Some(&var) = grids.unknowns(form).first() else { continue };
        if !determines(form, var, grids.program) {
            continue;
        } else if grids.define(var, form).is_none() {
            overflows.push((var, all[index].line));
            continue;
        }
        for &other in &waiting[var] {
            unknown[other] -= 1;
            ready.extend((unknown[other] == 1).then_some(other));
        }
    }
    grids.refusal(all, &overflows).map_or(Ok(grids), Err)
}

/// Whether the other variables of a statement leave `var` a finite choice.
fn determines(form: &Form, var: usize, program: &Program) -> bool {
    match form {
        Form::Linear(linear) => weight_of(linear, var).is_none_or(|weight| !weight.is_zero()),
        Form::Domain(_, ranges) => ranges.iter().all(|(min, max)| min >= max),
        Form::Function(_, operands, result) => {
            *result == Value::Var(var) && !program.array(*operands).contains(result)
        }
        Form::Inexact(_) => false,
    }
}

fn weight_of(linear: &Linear, var: usize) -> Option<Fraction> {
    let mut own = linear.terms.iter().filter(|term| term.1 == var);
    own.try_fold(Fraction::zero(), |sum, term| sum.checked_add(&term.0))
}

pub fn lcm(a: i128, b: i128) -> Option<i128> {
    (a / a.gcd(&b)).checked_mul(b)
}

fn size(fraction: Fraction) -> f64 {
    (*fraction.numer() as f64 / *fraction.denom() as f64).abs()
}

/// Zero times infinity is zero here.
fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Grids<'_> {
    fn is_unknown(&self, var: usize) -> bool {
        self.program.vars[var].float && !self.program.denominators.contains_key(&var)
    }

    /// The variables that lack a grid, in a statement that might give one of them a grid.
    fn unknowns(&self, form: &Form) -> Vec<usize> {
        let mut vars: Vec<_> = match form {
            Form::Linear(Linear {
                terms,
                relation: "eq",
                condition: None | Some((_, Value::Bool(true))),
                ..
            }) => terms.iter().map(|term| term.1).collect(),
            Form::Domain(x, _) => self.program.vars_in(x).collect(),
            Form::Function(_, operands, result) => {
                let operands = Value::Array(*operands);
                self.program.vars_in(&operands).chain(self.program.vars_in(result)).collect()
            }
            Form::Linear(_) | Form::Inexact(_) => Vec::new(),
        };
        vars.retain(|&var| self.is_unknown(var));
        vars
    }

    /// The least and the greatest integer that stands for a variable. The ends of `i64` are infinite.
    fn bounds(&self, var: usize) -> Range {
        match self.program.vars[var].domain.map(|span| self.program.set(span)) {
            None => (i64::MIN, i64::MAX),
            Some([]) => (0, 0),
            Some(set) => (set[0].0, set[set.len() - 1].1),
        }
    }

    /// The grid of a constant, an integer variable, or a float variable that has one.
    pub fn of(&self, value: Value) -> Option<Grid> {
        let Value::Var(var) = value else {
            return exact(value).map(|x| Grid { denominator: *x.denom(), magnitude: size(x) });
        };
        let denominator = self.program.denominator(var);
        let magnitude = match self.bounds(var) {
            (i64::MIN, _) | (_, i64::MAX) => f64::INFINITY,
            (min, max) => min.abs().max(max.abs()) as f64 / denominator as f64,
        };
        Some(Grid { denominator: denominator.into(), magnitude })
    }

    /// A grid that holds all of these.
    fn joint(&self, mut values: impl Iterator<Item = Value>) -> Option<Grid> {
        values.try_fold(Grid { denominator: 1, magnitude: 0.0 }, |all, value| {
            let Grid { denominator, magnitude } = self.of(value)?;
            let denominator = lcm(all.denominator, denominator)?;
            Some(Grid { denominator, magnitude: all.magnitude.max(magnitude) })
        })
    }

    pub fn of_function(&mut self, function: Function, operands: Span) -> Option<Grid> {
        let (denominator, magnitude) = match (function, self.program.array(operands)) {
            (Function::Product, &[x, y]) => {
                let (x, y) = (self.of(x)?, self.of(y)?);
                (x.denominator.checked_mul(y.denominator)?, product(x.magnitude, y.magnitude))
            }
            (Function::Quotient, &[x, y]) => {
                let (min, max) = match y {
                    Value::Var(var) => self.bounds(var),
                    _ => exact(y)?.numer().to_i64().map(|divisor| (divisor, divisor))?,
                };
                let mut divisors = (min..=max).filter(|&divisor| divisor != 0).map(i128::from);
                let (x, y) = (self.of(x)?, self.of(y)?);
                let multiple = divisors.try_fold(1, |all, divisor| lcm(all, divisor.abs()))?;
                let least = if min > 0 { min } else { max.saturating_neg().max(1) };
                let magnitude = x.magnitude * y.denominator as f64 / least as f64;
                (x.denominator.checked_mul(multiple / multiple.gcd(&y.denominator))?, magnitude)
            }
            (Function::Power(power), &[x]) => {
                let x = self.of(x)?;
                (x.denominator.checked_pow(power)?, x.magnitude.powi(power as i32))
            }
            _ if self.common.contains_key(&operands) => return Some(self.common[&operands]),
            (_, all) => {
                let grid = self.joint(all.iter().copied())?;
                return Some(*self.common.entry(operands).or_insert(grid));
            }
        };
        Some(Grid { denominator, magnitude })
    }

    fn of_solved(&self, linear: &Linear, var: usize) -> Option<Grid> {
        let weight = weight_of(linear, var)?;
        let constant = linear.constant.checked_div(&weight)?;
        let mut grid = Grid { denominator: *constant.denom(), magnitude: size(constant) };
        for &(factor, other) in linear.terms.iter().filter(|term| term.1 != var) {
            let (factor, other) = (factor.checked_div(&weight)?, self.of(Value::Var(other))?);
            let step = factor.checked_div(&other.denominator.into())?;
            grid.denominator = lcm(grid.denominator, *step.denom())?;
            grid.magnitude += product(size(factor), other.magnitude);
        }
        Some(grid)
    }

    /// Gives `None` if the numbers are too long.
    fn define(&mut self, var: usize, form: &Form) -> Option<()> {
        let grid = match form {
            Form::Linear(linear) => self.of_solved(linear, var)?,
            Form::Function(function, operands, _) => self.of_function(*function, *operands)?,
            Form::Domain(_, points) => self.joint(points.iter().map(|at| Value::Float(at.0)))?,
            Form::Inexact(_) => return None,
        };
        let range = grid.integers(self.declared.get(&var).copied().unwrap_or(EVERYTHING))?;
        self.program.denominators.insert(var, grid.denominator as i64);
        let domain = (range != (i64::MIN, i64::MAX)).then(|| self.program.add_set(&mut [range]));
        self.program.vars[var].domain = domain;
        self.program.vars[var].auxiliary |= !matches!(form, Form::Domain(..));
        Some(())
    }

    /// Names the first cause of a variable's having no grid, and not its consequences.
    fn refusal(&self, all: &[Statement], overflows: &[(usize, u32)]) -> Option<Error> {
        let program = &*self.program;
        let subject = |var: usize| match program.vars[var].label {
            Label::Declared(_) => format!("`{}`", program.label(var).escape_debug()),
            _ => "a float expression".to_owned(),
        };
        if let Some(&(var, line)) = overflows.iter().find(|fault| self.is_unknown(fault.0)) {
            return Some(too_fine(subject(var), line));
        }
        let inexact = |is_cause: &dyn Fn(Option<Value>) -> bool| {
            let found = all.iter().find(|it| matches!(it.form, Form::Inexact(x) if is_cause(x)))?;
            let name = program.name(found.name).escape_debug();
            let fault = format!("`{name}` is a float constraint that microcp cannot solve exactly");
            Some(Error::new(found.line, fault))
        };
        let continuous = || {
            let unknown = (0..program.vars.len()).filter(|&var| self.is_unknown(var));
            let var = unknown.min_by_key(|&var| {
                let var = &program.vars[var];
                (!matches!(var.label, Label::Declared(_)), var.auxiliary)
            })?;
            let fault = match program.vars[var].label {
                Label::Declared(_) => format!("{} is a float variable", subject(var)),
                _ => "the model has a float variable".to_owned(),
            };
            let advice =
                "microcp has no continuous variables, so count it in whole units, such as cents";
            let message = format!("{fault} that no equation ties to integers; {advice}");
            Some(Error::new(program.vars[var].line, message))
        };
        inexact(&|x| !matches!(x, Some(Value::Var(var)) if self.is_unknown(var)))
            .or_else(continuous)
            .or_else(|| inexact(&|_| true))
    }
}

impl Grid {
    /// The integers that stand for its values within a range, or `None` if they are too large.
    pub fn integers(self, (min, max): (f64, f64)) -> Option<Range> {
        self.denominator.to_i64().filter(|&denominator| denominator <= MAX_VALUE)?;
        let span = [min, max].into_iter().map(f64::abs).filter(|end| end.is_finite());
        let span = span.fold(0.0, f64::max).min(self.magnitude);
        // The lower end is the upper end of the mirror image.
        let (below, above) = (self.greatest(-min, span)?, self.greatest(max, span)?);
        Some((if below == i64::MAX { i64::MIN } else { -below }, above))
    }

    fn greatest(self, bound: f64, span: f64) -> Option<i64> {
        let scale = self.denominator as f64;
        // The margin is for the rounding of the magnitude itself.
        let reach = (self.magnitude * (1.0 + 1e-9) * scale).floor();
        let is_finer_than_floats = scale > 1e12;
        let stated = if (bound * scale).abs() > MAX_VALUE as f64 {
            bound.signum() as i128 * i128::from(i64::MAX)
        } else if fraction::is_long(bound) || is_finer_than_floats && !bound.is_subnormal() {
            // The compiler has summed this bound up, and its error must cut off no value.
            let drift = match is_finer_than_floats {
                true => 1e-13 * span,
                false => (1e-13 * self.magnitude).min(0.49 / scale),
            };
            ((bound + drift.max(fraction::tolerance(bound))) * scale).floor() as i128
        } else {
            let exact = fraction::of(bound).and_then(|x| x.checked_mul(&self.denominator.into()));
            exact.map_or((bound * scale).floor() as i128, |x| {
                Integer::div_floor(x.numer(), x.denom())
            })
        };
        match stated.min(reach as i128).to_i64() {
            Some(end) if end.abs() <= MAX_VALUE => Some(end),
            Some(..0) if reach < MAX_VALUE as f64 => Some(-(reach as i64) - 1),
            Some(0..) if reach.is_infinite() && self.denominator <= FINEST_UNBOUNDED => {
                Some(i64::MAX)
            }
            _ => None,
        }
    }
}
