//! Arithmetic on named values, such as `failures / (wall_ms / 1000)`.

use anyhow::{Context, Result, bail, ensure};

/// No formula of any use is longer, and it bounds the recursion.
const MOST_TOKENS: usize = 200;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const UNARY: [(&str, Unary); 5] = [
    ("abs", f64::abs),
    ("sqrt", f64::sqrt),
    ("log", f64::ln),
    ("log2", f64::log2),
    ("log10", f64::log10),
];
const BINARY: [(&str, Binary); 2] = [("min", f64::min), ("max", f64::max)];

/// Each operator, and how tightly it binds to its left and to its right.
const OPERATORS: [(char, u8, u8, Binary); 5] = [
    ('+', 1, 2, |a, b| a + b),
    ('-', 1, 2, |a, b| a - b),
    ('*', 3, 4, |a, b| a * b),
    ('/', 3, 4, |a, b| a / b),
    ('^', 6, 5, f64::powf),
];
const SIGN_BINDS: u8 = 5;

/// A formula as it was written.
#[derive(Clone, Debug, PartialEq)]
pub enum Syntax {
    Number(f64),
    /// A name, and whether it was in quotes.
    Name(String, bool),
    Operation(char, Box<[Syntax; 2]>),
    Call(String, Vec<Syntax>),
}

/// The same, with its names resolved to variables.
#[derive(Clone)]
pub enum Formula<V> {
    Number(f64),
    Variable(V),
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
}

impl Syntax {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { rest: text, tokens: 0 };
        let syntax = parser.expression(0)?;
        ensure!(parser.peek().is_none(), "expected an operator {}", parser.place());
        Ok(syntax)
    }

    pub fn resolve<V>(
        &self,
        variable: &mut impl FnMut(&str, bool) -> Result<V>,
    ) -> Result<Formula<V>> {
        let mut both = |function: Binary, a: &Self, b: &Self| -> Result<_> {
            Ok(Formula::Binary(function, [a.resolve(variable)?, b.resolve(variable)?].into()))
        };
        match self {
            Self::Number(value) => Ok(Formula::Number(*value)),
            Self::Name(name, is_quoted) => variable(name, *is_quoted).map(Formula::Variable),
            Self::Operation(sign, sides) => {
                let operator = OPERATORS.iter().find(|operator| operator.0 == *sign);
                both(operator.expect("the parser takes no other").3, &sides[0], &sides[1])
            }
            Self::Call(name, arguments) => {
                let unary = UNARY.iter().find(|function| function.0 == name);
                match (unary, BINARY.iter().find(|function| function.0 == name), &arguments[..]) {
                    (Some(unary), _, [only]) => {
                        Ok(Formula::Unary(unary.1, only.resolve(variable)?.into()))
                    }
                    (_, Some(binary), [a, b]) => both(binary.1, a, b),
                    (Some(_), ..) => bail!("`{name}` takes one argument"),
                    (_, Some(_), _) => bail!("inside a formula, `{name}` takes two arguments"),
                    _ => bail!(
                        "unknown function `{name}`; accepted: abs, sqrt, log, log2, log10, min and max, and around \
                         the whole formula sum, mean, geomean, sgm and median"
                    ),
                }
            }
        }
    }
}

impl<V> Formula<V> {
    /// There is no value if a variable has none, or after a division by zero or the like.
    pub fn evaluate(&self, variable: &impl Fn(&V) -> Option<f64>) -> Option<f64> {
        let value = match self {
            Self::Number(value) => *value,
            Self::Variable(name) => variable(name)?,
            Self::Unary(function, only) => function(only.evaluate(variable)?),
            Self::Binary(function, sides) => {
                function(sides[0].evaluate(variable)?, sides[1].evaluate(variable)?)
            }
        };
        value.is_finite().then_some(value)
    }
}

struct Parser<'a> {
    rest: &'a str,
    tokens: usize,
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && !self.take(wanted.len_utf8()).is_empty()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.tokens) = (rest, self.tokens + 1);
        taken
    }

    fn place(&self) -> String {
        if self.rest.is_empty() {
            "at the end".into()
        } else {
            format!("at `{}`", self.rest.escape_debug())
        }
    }

    /// Operands, and the operators between them that bind at least as tightly as `least`.
    fn expression(&mut self, least: u8) -> Result<Syntax> {
        ensure!(self.tokens < MOST_TOKENS, "it has over {MOST_TOKENS} parts");
        let mut left = self.operand()?;
        while let Some(&(sign, _, right, _)) =
            OPERATORS.iter().find(|operator| operator.1 >= least && self.eat(operator.0))
        {
            left = Syntax::Operation(sign, [left, self.expression(right)?].into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Syntax> {
        match self.peek() {
            Some('-') => {
                self.take(1);
                Ok(Syntax::Operation(
                    '-',
                    [Syntax::Number(0.0), self.expression(SIGN_BINDS)?].into(),
                ))
            }
            Some('(') => match <[_; 1]>::try_from(self.arguments()?) {
                Ok([only]) => Ok(only),
                Err(_) => bail!("a comma belongs between the arguments of a function"),
            },
            Some(quote @ ('\'' | '"')) => {
                let length = self.rest[1..].find(quote).context("a quote is not closed")?;
                Ok(Syntax::Name(self.take(length + 2)[1..=length].into(), true))
            }
            Some('0'..='9' | '.') => {
                let word = self.word();
                word.parse()
                    .map(Syntax::Number)
                    .ok()
                    .with_context(|| format!("`{word}` is not a number"))
            }
            Some(c) if c.is_alphabetic() || c == '_' => match (self.word().to_owned(), self.peek())
            {
                (name, Some('(')) => Ok(Syntax::Call(name, self.arguments()?)),
                (name, _) => Ok(Syntax::Name(name, false)),
            },
            _ => bail!("expected a name, a number or `(` {}", self.place()),
        }
    }

    /// A name or a number, which may have an exponent with a sign.
    fn word(&mut self) -> &'a str {
        let (rest, is_number) =
            (self.rest, !self.rest.starts_with(|c: char| c.is_alphabetic() || c == '_'));
        let ends = |&(at, c): &(usize, char)| match c {
            '+' | '-' => !(is_number && rest[..at].ends_with(['e', 'E'])),
            _ => !(c.is_alphanumeric() || c == '_' || c == '.'),
        };
        self.take(rest.char_indices().find(ends).map_or(rest.len(), |end| end.0))
    }

    fn arguments(&mut self) -> Result<Vec<Syntax>> {
        self.eat('(');
        let mut arguments = vec![self.expression(0)?];
        while self.eat(',') {
            arguments.push(self.expression(0)?);
        }
        ensure!(self.eat(')'), "expected `)` {}", self.place());
        Ok(arguments)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<Option<f64>> {
        let formula = Syntax::parse(text)?.resolve(&mut |name, _| Ok(name.len() as f64))?;
        Ok(formula.evaluate(&|&length| Some(length)))
    }

    #[test]
    fn operators_bind_as_in_arithmetic() {
        for (text, expected) in [
            ("1 + 2 * 3", 7.0),
            ("8 - 2 - 1", 5.0),
            ("8 / 2 / 2", 2.0),
            ("2 ^ 3 ^ 2", 512.0),
            ("-2 ^ 2 * -1", 4.0),
            ("2^-1", 0.5),
            ("size-1e-1*10", 3.0),
            ("max(abs(1 - 'a b-c'), (ab))", 4.0),
        ] {
            assert_eq!(value(text).unwrap(), Some(expected), "{text}");
        }
        assert_eq!(value("min(1 / 0, 1)").unwrap(), None);
    }

    #[test]
    fn an_error_says_what_is_wrong_and_where() {
        for (text, error) in [
            ("", "expected a name, a number or `(` at the end"),
            ("a + * b", "at `* b`"),
            ("a b", "expected an operator at `b`"),
            ("(a", "expected `)` at the end"),
            ("a % é", "at `% é`"),
            ("1.2.3", "`1.2.3` is not a number"),
            ("'a", "not closed"),
            ("abs(a, b)", "one argument"),
            ("1 + mean(a)", "around the whole formula"),
            (&"(".repeat(100_000), "over 200 parts"),
            (&"1+".repeat(100_000), "over 200 parts"),
        ] {
            let found = value(text).unwrap_err().to_string();
            assert!(found.contains(error), "{found}");
        }
    }
}
