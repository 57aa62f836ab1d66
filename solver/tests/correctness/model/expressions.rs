//! Random expressions, each built together with its value under every assignment.

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::{self, Condition, Expr, Model, Var};

use crate::driver::{Draw, product};

#[derive(Clone)]
pub struct Known<T> {
    pub built: T,
    pub text: String,
    /// The value under each assignment.
    pub values: Vec<i128>,
    /// A generous bound on every number that flattening meets in it.
    magnitude: f64,
}

pub struct Generator {
    pub model: Model,
    /// The free variables, then those that are defined.
    pub vars: Vec<Known<Var>>,
    /// Whether each assignment is still a solution.
    pub is_solution: Vec<bool>,
    /// Whether the numbers are large enough for a refusal to be fair.
    pub is_extreme: bool,
    has_large_constants: bool,
}

type Comparison = (&'static str, fn(Expr, Expr) -> Condition, fn(&i128, &i128) -> bool);

const COMPARISONS: [Comparison; 6] = [
    ("eq", Expr::eq, i128::eq),
    ("le", Expr::le, i128::le),
    ("ne", Expr::ne, i128::ne),
    ("lt", Expr::lt, i128::lt),
    ("ge", Expr::ge, i128::ge),
    ("gt", Expr::gt, i128::gt),
];

impl Generator {
    pub fn new(draw: &mut Draw) -> Generator {
        let (mut model, is_large) = (Model::new(), draw.one_in(4));
        let ranges = draw.list(1..=4, |draw| {
            let start = match is_large && draw.one_in(2) {
                false => draw.pick(&[0, 0, -1, -3, 1]),
                true => draw.pick(&[1 << 30, i32::MIN.into(), 1 << 59, MIN_VALUE, MAX_VALUE - 3]),
            };
            start..=start + draw.pick(&[1, 1, 2, 3, 3, 0])
        });
        let domains: Vec<_> = ranges.iter().map(|range| range.clone().collect()).collect();
        let assignments = product(&domains);
        let variable = |(index, range): (usize, std::ops::RangeInclusive<i64>)| Known {
            text: format!("x{index}"),
            values: assignments.iter().map(|values| values[index].into()).collect(),
            magnitude: range.start().abs() as f64 + 3.0,
            built: model.int_var(range),
        };
        let vars = draw.show("ranges", ranges).into_iter().enumerate().map(variable).collect();
        Generator {
            model,
            vars,
            is_solution: vec![true; assignments.len()],
            is_extreme: false,
            has_large_constants: is_large,
        }
    }

    pub fn define(&mut self, draw: &mut Draw, expr: Known<Expr>) {
        let text = format!("x{}", self.vars.len());
        draw.show(&text, &expr.text);
        self.vars.push(Known { text, ..expr.map(|expr| self.model.define(expr)) });
    }

    pub fn integers(&mut self, draw: &mut Draw, count: usize, depth: u32) -> Vec<Known<Expr>> {
        (0..count).map(|_| self.integer(draw, depth)).collect()
    }

    pub fn integer(&mut self, draw: &mut Draw, depth: u32) -> Known<Expr> {
        let kind = draw.below(if depth == 0 { 4 } else { 25 });
        let count = match kind {
            0..=2 => return draw.pick(&self.vars).map(Expr::from),
            3 => return self.constant(draw).map(Expr::from),
            4..=7 => return self.condition(draw, depth - 1).map(Expr::from),
            24 => return self.count(draw),
            8..=9 | 14..=15 => 1,
            10..=19 => 2,
            _ => draw.pick(&[2, 3, 1, 4, 2, 3, 1, 4, 0]) + usize::from(kind == 23),
        };
        let mut operands = self.integers(draw, count, depth - 1);
        if matches!(kind, 14..=15) {
            operands.insert(kind % 2, self.constant(draw).map(Expr::from));
        }
        let magnitudes = operands.iter().map(|operand| operand.magnitude);
        let magnitude = match kind {
            14..=16 => magnitudes.product(),
            19 => operands[0].magnitude.powf(operands[1].magnitude),
            _ => magnitudes.sum(),
        };
        type Rule = (&'static str, fn(Vec<Expr>) -> Expr, fn(&[i128]) -> Option<i128>);
        let (name, build, value): Rule = match kind {
            8 => ("neg", |e| -e[0].clone(), |v| Some(v[0].saturating_neg())),
            9 => ("abs", |e| e[0].clone().abs(), |v| Some(v[0].saturating_abs())),
            10..=11 => {
                ("add", |e| e[0].clone() + e[1].clone(), |v| Some(v[0].saturating_add(v[1])))
            }
            12..=13 => {
                ("sub", |e| e[0].clone() - e[1].clone(), |v| Some(v[0].saturating_sub(v[1])))
            }
            14..=16 => {
                ("mul", |e| e[0].clone() * e[1].clone(), |v| Some(v[0].saturating_mul(v[1])))
            }
            17 => ("div", |e| e[0].clone() / e[1].clone(), |v| v[0].checked_div(v[1])),
            18 => ("mod", |e| e[0].clone() % e[1].clone(), |v| v[0].checked_rem(v[1])),
            19 => ("pow", |e| e[0].clone().pow(e[1].clone()), |v| power(v[0], v[1])),
            20 => ("sum", model::sum, |v| Some(v.iter().copied().fold(0, i128::saturating_add))),
            21 => ("min", model::min, |v| v.iter().copied().min()),
            22 => ("max", model::max, |v| v.iter().copied().max()),
            _ => (
                "element",
                |e| model::element(e[1..].to_vec(), e[0].clone()),
                |v| v[1..].get(usize::try_from(v[0]).ok()?).copied(),
            ),
        };
        self.combine(name, operands, magnitude, build, value)
    }

    /// A sum of like tests on variables that mostly follow each other, which a model stores as one.
    fn count(&mut self, draw: &mut Draw) -> Known<Expr> {
        let ((name, build, holds), mut key) = (draw.pick(&COMPARISONS), self.constant(draw));
        let mut tests = Vec::new();
        for var in self.vars.clone() {
            if draw.one_in(8) {
                key = self.constant(draw);
            }
            let operands = vec![var.map(Expr::from), key.clone().map(Expr::from)];
            let test = |e: Vec<Expr>| build(e[0].clone(), e[1].clone());
            tests.push(
                self.combine(name, operands, 1.0, test, |v| Some(holds(&v[0], &v[1]).into())),
            );
        }
        self.combine("sum", tests, self.vars.len() as f64, model::sum, |v| Some(v.iter().sum()))
    }

    pub fn condition(&mut self, draw: &mut Draw, depth: u32) -> Known<Condition> {
        let kind = draw.below(if depth == 0 { 9 } else { 18 });
        if kind < 8 {
            let ((name, build, holds), other) = (COMPARISONS[kind % 6], draw.pick(&[0, depth]));
            let mut operands = vec![self.integer(draw, depth), self.integer(draw, other)];
            operands.rotate_left(draw.below(2));
            return self.combine(
                name,
                operands,
                1.0,
                |e| build(e[0].clone(), e[1].clone()),
                |v| Some(holds(&v[0], &v[1]).into()),
            );
        }
        if kind == 8 {
            let ranges =
                draw.list(0..=3, |draw| self.constant(draw).built..=self.constant(draw).built);
            let (operands, name) = (self.integers(draw, 1, depth), format!("within{ranges:?}"));
            let holds = |v: i128| {
                ranges.iter().any(|range| v.try_into().is_ok_and(|v: i64| range.contains(&v)))
            };
            return self.combine(
                &name,
                operands,
                1.0,
                |e| e[0].clone().within(ranges.clone()),
                |v| Some(holds(v[0]).into()),
            );
        }
        type Rule = (&'static str, usize, fn(Vec<Condition>) -> Condition, fn(&[i128]) -> bool);
        let (name, count, build, holds): Rule = match kind {
            9 => ("not", 1, |c| !c[0].clone(), |v| v[0] == 0),
            10 => ("and", 2, |c| c[0].clone() & c[1].clone(), |v| v == [1, 1]),
            11 => ("or", 2, |c| c[0].clone() | c[1].clone(), |v| v != [0, 0]),
            12 => ("implies", 2, |c| c[0].clone().implies(c[1].clone()), |v| v[0] <= v[1]),
            13 => ("iff", 2, |c| c[0].clone().iff(c[1].clone()), |v| v[0] == v[1]),
            14 => ("xor", 2, |c| c[0].clone() ^ c[1].clone(), |v| v[0] != v[1]),
            15 => ("all", draw.below(4), model::all, |v| !v.contains(&0)),
            16 => ("any", draw.below(4), model::any, |v| v.contains(&1)),
            _ if draw.one_in(2) => ("true", 0, |_| true.into(), |_| true),
            _ => ("false", 0, |_| false.into(), |_| false),
        };
        let operands = (0..count).map(|_| self.condition(draw, depth - 1)).collect();
        self.combine(name, operands, 1.0, build, |v| Some(holds(v).into()))
    }

    fn constant(&mut self, draw: &mut Draw) -> Known<i64> {
        let built = if self.has_large_constants {
            draw.constant()
        } else {
            draw.pick(&[0, 1, 2, -1, -2, 3])
        };
        let magnitude = built.unsigned_abs().max(1) as f64;
        self.is_extreme |= magnitude > 1e16;
        Known {
            built,
            text: built.to_string(),
            values: vec![built.into(); self.is_solution.len()],
            magnitude,
        }
    }

    /// An assignment for which `value` gives `None` is no solution, wherever the result stands.
    pub fn combine<T, U>(
        &mut self,
        name: &str,
        operands: Vec<Known<T>>,
        magnitude: f64,
        build: impl FnOnce(Vec<T>) -> U,
        value: impl Fn(&[i128]) -> Option<i128>,
    ) -> Known<U> {
        self.is_extreme |=
            magnitude > 1e16 || operands.iter().any(|operand| operand.magnitude > 1e16);
        let values = self.is_solution.iter_mut().enumerate().map(|(index, is_solution)| {
            let value =
                value(&operands.iter().map(|operand| operand.values[index]).collect::<Vec<_>>());
            *is_solution &= value.is_some();
            value.unwrap_or(0)
        });
        let texts: Vec<_> = operands.iter().map(|operand| &*operand.text).collect();
        Known {
            values: values.collect(),
            text: format!("{name}({})", texts.join(", ")),
            built: build(operands.into_iter().map(|operand| operand.built).collect()),
            magnitude: magnitude.max(1.0),
        }
    }
}

impl<T> Known<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Known<U> {
        Known {
            built: convert(self.built),
            text: self.text,
            values: self.values,
            magnitude: self.magnitude,
        }
    }
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    let steps = exponent.unsigned_abs().min(128 + exponent.unsigned_abs() % 2);
    let power = base.saturating_pow(steps as u32);
    if exponent < 0 { 1i128.checked_div(power) } else { Some(power) }
}
