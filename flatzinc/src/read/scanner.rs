//! The tokens of text FlatZinc. The parser asks for the one that it expects, so none is stored.

use super::scope::quote;
use crate::error::{Error, Result};
use crate::program::Value;

/// A position in the source, always at the start of a token or at the end.
pub struct Scanner<'a> {
    rest: &'a [u8],
    pub line: u32,
}

const IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128u8 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

fn prefix_len(text: &[u8], holds: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&b| !holds(b)).unwrap_or(text.len())
}

fn word_len(text: &[u8]) -> usize {
    prefix_len(text, |b| IN_WORD[usize::from(b)])
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        let mut scanner = Self { rest: source, line: 1 };
        scanner.take(0);
        scanner
    }

    /// Takes a token of `len` bytes, and the white space and comments after it.
    #[inline]
    fn take(&mut self, len: usize) -> &'a [u8] {
        let (token, mut rest) = self.rest.split_at(len);
        loop {
            rest = match rest {
                [b'&'..=0xFF, ..] => break,
                [b'\r', b'\n', tail @ ..] | [b'\n' | b'\r', tail @ ..] => {
                    self.line += u32::from(!tail.is_empty());
                    tail
                }
                [b' ' | b'\t' | b'\x0C', tail @ ..] => tail,
                [b'%', ..] => &rest[prefix_len(rest, |b| b != b'\n' && b != b'\r')..],
                _ => break,
            };
        }
        self.rest = rest;
        token
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    /// Takes the punctuation `symbol` if it comes next.
    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol.as_bytes());
        if found {
            self.take(symbol.len());
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) {
            return Ok(());
        }
        Err(self.expected(&format!("`{symbol}`")))
    }

    #[inline]
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let after = self.rest.get(keyword.len());
        after.is_none_or(|&b| !IN_WORD[usize::from(b)]) && self.eat(keyword)
    }

    pub fn expect_keyword(&mut self, keyword: &str) -> Result<()> {
        if self.eat_keyword(keyword) {
            return Ok(());
        }
        Err(self.expected(&format!("`{keyword}`")))
    }

    #[inline]
    pub fn identifier(&mut self) -> Result<&'a [u8]> {
        match self.peek() {
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => Ok(self.take(word_len(self.rest))),
            _ => Err(self.expected("a name")),
        }
    }

    #[inline]
    pub fn at_number(&self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+'))
    }

    #[inline]
    pub fn number(&mut self) -> Result<Value> {
        let sign = usize::from(matches!(self.peek(), Some(b'-' | b'+')));
        let digits = prefix_len(&self.rest[sign..], |b| b.is_ascii_digit());
        let plain = match self.rest[sign + digits..] {
            [b'.', next, ..] => !next.is_ascii_digit(),
            [next, ..] => !IN_WORD[usize::from(next)],
            [] => true,
        };
        if !plain || !(1..=18).contains(&digits) {
            return self.unusual_number(sign);
        }
        let token = self.take(sign + digits);
        let magnitude = (token[sign..].iter()).fold(0, |n, b| n * 10 + i64::from(b - b'0'));
        let negative = token[0] == b'-';
        Ok(Value::Int(if negative { -magnitude } else { magnitude }))
    }

    /// A float, an integer that is long or not decimal, or the infinite end of a range.
    #[cold]
    fn unusual_number(&mut self, sign: usize) -> Result<Value> {
        let mut len = sign + word_len(&self.rest[sign..]);
        if let [b'.', b'0'..=b'9', ..] = self.rest[len..] {
            len += 1 + word_len(&self.rest[len + 1..]);
        }
        if let ([.., b'e' | b'E'], [b'-' | b'+', ..]) = self.rest.split_at(len) {
            len += 1 + word_len(&self.rest[len + 1..]);
        }
        let token = &self.rest[..len];
        let text = std::str::from_utf8(token).unwrap_or_default();
        let (sign, body) = text.split_at(sign);
        let integer = |digits, radix| i64::from_str_radix(&format!("{sign}{digits}"), radix);
        let number = match body.as_bytes() {
            b"infinity" => Some(Value::Int(if sign == "-" { i64::MIN } else { i64::MAX })),
            [b'0', b'x', ..] => integer(&body[2..], 16).ok().map(Value::Int),
            [b'0', b'o', ..] => integer(&body[2..], 8).ok().map(Value::Int),
            _ if body.contains(['.', 'e', 'E']) => text.parse().ok().map(Value::Float),
            _ => integer(body, 10).ok().map(Value::Int),
        };
        let number = number.ok_or_else(|| self.expected_found("a 64-bit number", token))?;
        self.take(len);
        Ok(number)
    }

    pub fn integer(&mut self) -> Result<i64> {
        let error = Self { ..*self };
        match self.number() {
            Ok(Value::Int(value)) => Ok(value),
            _ => Err(error.expected("a 64-bit integer")),
        }
    }

    /// Takes the string literal that comes next, and gives what is between its quotes.
    pub fn string(&mut self) -> Result<&'a [u8]> {
        let mut rest = &self.rest[1..];
        loop {
            rest = match rest {
                [b'"', ..] => break,
                [] | [b'\n', ..] | [b'\\', b'\n', ..] => {
                    return Err(self.error("a string is not closed"));
                }
                [b'\\', _, tail @ ..] | [_, tail @ ..] => tail,
            };
        }
        let token = self.take(self.rest.len() - rest.len() + 1);
        Ok(&token[1..token.len() - 1])
    }

    /// Skips to the end of the brackets whose opening one has just been taken.
    pub fn skip_brackets(&mut self) -> Result<()> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.peek() {
                None | Some(b';') => return Err(self.expected("`)`")),
                Some(b'"') => {
                    self.string()?;
                    continue;
                }
                Some(b'(') => depth += 1,
                Some(b')') => depth -= 1,
                Some(_) => {}
            }
            self.take(word_len(self.rest).max(1));
        }
        Ok(())
    }

    /// Skips what is left of a predicate item. MiniZinc 2.10 prints the body of a builtin that it has
    /// rewritten a constraint into, and the call then means the builtin.
    pub fn skip_definition(&mut self) -> Result<()> {
        if !matches!(self.peek(), Some(b'=' | b':')) {
            return Ok(());
        }
        // The items of a `let` end in semicolons too.
        let mut depth = 0usize;
        loop {
            match self.peek() {
                Some(b';') if depth == 0 => return Ok(()),
                None => return Err(self.expected("`;`")),
                Some(b'"') => {
                    self.string()?;
                    continue;
                }
                Some(b'{') => depth += 1,
                Some(b'}') => depth = depth.saturating_sub(1),
                Some(_) => {}
            }
            self.take(word_len(self.rest).max(1));
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.line, message)
    }

    #[cold]
    pub fn expected(&self, wanted: &str) -> Error {
        match self.rest {
            [] => self.error(format!("expected {wanted}, but the file ends")),
            [0x80..=0xFF, ..] => {
                self.expected_found(wanted, &self.rest[..prefix_len(self.rest, |b| b >= 0x80)])
            }
            _ => self.expected_found(wanted, &self.rest[..word_len(self.rest).max(1)]),
        }
    }

    fn expected_found(&self, wanted: &str, found: &[u8]) -> Error {
        self.error(format!("expected {wanted}, found {}", quote(found)))
    }
}

/// The text that a string literal stands for.
pub fn unescape(literal: &[u8]) -> Vec<u8> {
    let mut bytes = literal.iter().copied();
    let next = || match bytes.next()? {
        b'\\' => bytes.next().map(|escaped| match escaped {
            b'n' => b'\n',
            b't' => b'\t',
            other => other,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}
