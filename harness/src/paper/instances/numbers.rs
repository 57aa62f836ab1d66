//! A file of numbers separated by white space, read so that every error has a file and a line.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Error, Result, anyhow};

use super::BuiltIn;
use microcp_bench::text;

const LIMIT_MB: u64 = 16;
const MAX_DECIMALS: usize = 6;

/// A number that is not negative, held exactly: `digits` ÷ `scale`.
#[derive(Clone, Copy)]
pub struct Decimal {
    pub digits: i64,
    /// A power of ten.
    pub scale: i64,
}

pub struct Numbers {
    name: String,
    text: Cow<'static, str>,
    /// The end of the last word read.
    at: usize,
}

impl Numbers {
    pub fn open(file: Option<&Path>, built_in: BuiltIn) -> Result<Self> {
        let (name, text) = match file {
            Some(path) => (path.display().to_string(), text::read(path, LIMIT_MB)?.into()),
            None => (built_in.name.to_owned(), built_in.text.into()),
        };
        Ok(Self { name, text, at: 0 })
    }

    /// An error at the last word read.
    pub fn error(&self, cause: impl Display) -> Error {
        anyhow!("{}:{}: {cause}", self.name, text::line_at(&self.text, self.at))
    }

    pub fn at_end(&self) -> bool {
        self.text[self.at..].trim_start().is_empty()
    }

    pub fn at_line_end(&self) -> bool {
        let blank = |c: char| c.is_whitespace() && c != '\n';
        let rest = self.text[self.at..].trim_start_matches(blank);
        rest.is_empty() || rest.starts_with('\n')
    }

    /// Refuses anything further, which means that a count in the file is too low.
    pub fn finish(&mut self, after: &str) -> Result<()> {
        match self.word("") {
            Ok(word) => Err(self.error(format!("unexpected `{}` after {after}", self.shown(word)))),
            Err(_) => Ok(()),
        }
    }

    pub fn integer(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
        let word = self.word(what)?;
        let value = self.parse(word.clone()).filter(|number| number.scale == 1);
        value.map(|number| number.digits).filter(|value| range.contains(value)).ok_or_else(|| {
            let (low, high, word) = (range.start(), range.end(), self.shown(word));
            self.error(format!("{what} is `{word}`; accepted: whole numbers from {low} to {high}"))
        })
    }

    pub fn decimal(&mut self, what: &str, max: i64) -> Result<Decimal> {
        let word = self.word(what)?;
        let value = self.parse(word.clone());
        value.filter(|number| number.digits <= max * number.scale).ok_or_else(|| {
            self.error(format!(
                "{what} is `{}`; accepted: numbers from 0 to {max}, with a point before at most \
                 {MAX_DECIMALS} decimals",
                self.shown(word)
            ))
        })
    }

    /// Steps over the next word and returns its place in the text.
    fn word(&mut self, what: &str) -> Result<std::ops::Range<usize>> {
        let rest = self.text[self.at..].trim_start();
        if rest.is_empty() {
            return Err(self.error(format!("the file is cut short: {what} is missing")));
        }
        let start = self.text.len() - rest.len();
        self.at = start + rest.find(char::is_whitespace).unwrap_or(rest.len());
        Ok(start..self.at)
    }

    fn parse(&self, word: std::ops::Range<usize>) -> Option<Decimal> {
        let word = &self.text[word];
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        let fraction = fraction.trim_end_matches('0');
        if word == "." || fraction.len() > MAX_DECIMALS {
            return None;
        }
        let digits = whole.chars().chain(fraction.chars()).try_fold(0i64, |value, c| {
            value.checked_mul(10)?.checked_add(c.to_digit(10)?.into())
        })?;
        let scale = 10i64.pow(fraction.len() as u32);
        Some(Decimal { digits, scale })
    }

    /// A word cut to a length that suits a one-line error.
    fn shown(&self, word: std::ops::Range<usize>) -> String {
        self.text[word].escape_debug().take(32).collect()
    }
}

#[cfg(test)]
impl From<&'static str> for Numbers {
    fn from(text: &'static str) -> Self {
        Self::open(None, BuiltIn { name: "f", text }).unwrap()
    }
}
