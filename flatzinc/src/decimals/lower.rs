//! Writes each float constraint as integer ones.

use microcp::fd::MAX_VALUE;
use num_integer::Integer;
use num_traits::{CheckedDiv, CheckedMul, One, ToPrimitive, Zero};

use super::forms::{Form, Function, Linear, Statement, exact};
use super::grids::{Grid, Grids, lcm};
use super::too_fine;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::program::{Label, Span, Value, Variable};

pub fn add(grids: &mut Grids, statement: &Statement) -> Result<()> {
    let first = grids.program.constraints.len();
    let mut writer = Writer { grids, line: statement.line };
    let written = match &statement.form {
        Form::Linear(linear) => writer.linear(linear),
        Form::Domain(x, ranges) => writer.domain(*x, ranges),
        Form::Function(function, operands, result) => {
            writer.function(*function, *operands, *result)
        }
        Form::Inexact(_) => unreachable!("it has been refused"),
    };
    grids.program.constraints[first..].iter_mut().for_each(|new| new.title = statement.title);
    let name = grids.program.name(statement.name);
    written.ok_or_else(|| too_fine(format_args!("`{name}`"), statement.line))
}

/// Its methods give `None` if a number is too large.
struct Writer<'a, 'p> {
    grids: &'a mut Grids<'p>,
    line: u32,
}

fn constant(number: i128) -> Option<Value> {
    number.to_i64().filter(|number| (-MAX_VALUE..=MAX_VALUE).contains(number)).map(Value::Int)
}

impl Writer<'_, '_> {
    fn post(&mut self, name: &str, args: &[Value]) {
        self.grids.program.add_constraint(name, args, self.line);
    }

    fn array(&mut self, elements: &[Value]) -> Value {
        Value::Array(self.grids.program.add_array(elements))
    }

    /// Multiplies out, to the least whole coefficients.
    fn linear(&mut self, linear: &Linear) -> Option<()> {
        let step = |&(weight, var): &(Fraction, usize)| {
            weight.checked_div(&i128::from(self.grids.program.denominator(var)).into())
        };
        let steps = linear.terms.iter().map(step).collect::<Option<Vec<_>>>()?;
        let multiple = steps.iter().try_fold(1, |all, step| lcm(all, *step.denom()))?;
        let divisor = steps.iter().fold(0, |all: i128, step| all.gcd(step.numer())).max(1);
        let factor = Fraction::new(multiple, divisor);
        let weights = steps.iter().map(|step| constant(step.checked_mul(&factor)?.to_integer()));
        let mut weights = weights.collect::<Option<Vec<_>>>()?;

        let bound = linear.constant.checked_mul(&factor)?;
        let (below, above) = (
            Integer::div_floor(bound.numer(), bound.denom()),
            Integer::div_ceil(bound.numer(), bound.denom()),
        );
        let (relation, bound) = match linear.relation {
            "lt" => ("le", above - 1),
            "eq" | "ne" if below != above => {
                // No sum of integers equals a fraction, as no empty sum equals 1.
                weights.clear();
                (linear.relation, 1)
            }
            relation => (relation, below),
        };
        let vars = linear.terms[..weights.len()].iter().map(|term| Value::Var(term.1));
        let mut args =
            vec![self.array(&weights), self.array(&Vec::from_iter(vars)), constant(bound)?];
        let (suffix, truth) = linear.condition.unzip();
        args.extend(truth);
        self.post(&format!("int_lin_{relation}{}", suffix.unwrap_or_default()), &args);
        Some(())
    }

    fn domain(&mut self, x: Value, ranges: &[(f64, f64)]) -> Option<()> {
        // A variable has its bounds already.
        if !matches!((x, ranges), (Value::Var(_), [_])) {
            let grid = self.grids.of(x)?;
            let ranges = ranges.iter().map(|&range| grid.integers(range));
            let set = self.grids.program.add_set(&mut ranges.collect::<Option<Vec<_>>>()?);
            let x = self.own(x)?;
            self.post("set_in", &[x, Value::Set(set)]);
        }
        Some(())
    }

    fn function(&mut self, function: Function, operands: Span, result: Value) -> Option<()> {
        if function == Function::Quotient {
            let &[x, y] = self.grids.program.array(operands) else { return None };
            let divisor = self.own(y)?;
            self.post("int_ne", &[divisor, Value::Int(0)]);
            let factors = self.grids.program.add_array(&[result, y]);
            return self.function(Function::Product, factors, x);
        }
        let denominator = self.grids.of_function(function, operands)?.denominator;
        let z = self.scaled(result, denominator)?;
        match (function, self.grids.program.array(operands)) {
            (Function::Product, &[x, y]) => {
                let args = [self.own(x)?, self.own(y)?, z];
                self.post("int_times", &args);
            }
            (Function::Power(power), &[x]) => {
                let args = [self.own(x)?, Value::Int(power.into()), z];
                self.post("int_pow", &args);
            }
            (Function::Absolute, &[x]) => {
                let args = [self.own(x)?, z];
                self.post("int_abs", &args);
            }
            _ => {
                let all = Value::Array(self.all_scaled(operands, denominator)?);
                match function {
                    Function::Element(index) => {
                        self.post("array_var_int_element", &[index, all, z])
                    }
                    Function::Minimum => self.post("array_int_minimum", &[z, all]),
                    _ => self.post("array_int_maximum", &[z, all]),
                }
            }
        }
        Some(())
    }

    /// The integer that stands for `x` on its own grid.
    fn own(&mut self, x: Value) -> Option<Value> {
        self.scaled(x, self.grids.of(x)?.denominator)
    }

    /// An integer that equals `x · denominator`. If that can be no integer, the model has no solution.
    fn scaled(&mut self, x: Value, denominator: i128) -> Option<Value> {
        let own = self.grids.of(x)?;
        let (mut terms, mut value) = (Vec::new(), Fraction::zero());
        match x {
            Value::Var(_) if own.denominator == denominator => return Some(x),
            Value::Var(var) => terms.push((-Fraction::from(denominator), var)),
            _ => value = exact(x)?.checked_mul(&denominator.into())?,
        }
        if terms.is_empty() && value.is_integer() {
            return constant(value.to_integer());
        }
        let range = Grid { denominator, ..own }.integers((f64::NEG_INFINITY, f64::INFINITY))?;
        let program = &mut *self.grids.program;
        let domain = Some(program.add_set(&mut [range]));
        let (label, line) = (Label::None, self.line);
        let helper = program.vars.len();
        let (boolean, float, auxiliary) = (false, false, true);
        program.vars.push(Variable { domain, boolean, float, auxiliary, label, line });
        terms.push((Fraction::one(), helper));
        self.linear(&Linear { terms, relation: "eq", constant: value, condition: None })?;
        Some(Value::Var(helper))
    }

    fn all_scaled(&mut self, array: Span, denominator: i128) -> Option<Span> {
        if let Some(&known) = self.grids.scaled.get(&array) {
            return Some(known);
        }
        let elements = self.grids.program.array(array).to_vec();
        let scaled = elements.into_iter().map(|x| self.scaled(x, denominator));
        let scaled = scaled.collect::<Option<Vec<_>>>()?;
        let scaled = self.grids.program.add_array(&scaled);
        self.grids.scaled.insert(array, scaled);
        Some(scaled)
    }
}
