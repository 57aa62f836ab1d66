//! Reads FlatZinc, as text or as JSON, into a [`Program`].

mod declared;
mod json;
mod scanner;
mod scope;
#[cfg(test)]
mod tests;
mod text;

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::program::Program;

/// The largest source in bytes. It keeps lines and pool indices within 32 bits.
pub const MAX_BYTES: u64 = 1 << 31;

/// How deep arrays and annotations may nest. Both readers recurse.
const MAX_DEPTH: usize = 100;

/// Reads a source of at most [`MAX_BYTES`], telling the syntax from its first character.
pub fn read(source: &[u8]) -> Result<Program> {
    let source = decode(source)?;
    if source.trim_ascii_start().starts_with(b"{") {
        json::read(&source)
    } else {
        text::read(&source)
    }
}

/// Drops a byte-order mark and turns UTF-16, which PowerShell's `>` writes, into UTF-8.
fn decode(source: &[u8]) -> Result<Cow<'_, [u8]>> {
    let (body, unit): (_, fn([u8; 2]) -> u16) = match source {
        [0xEF, 0xBB, 0xBF, body @ ..] => return Ok(body.into()),
        [0xFF, 0xFE, body @ ..] => (body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => (body, u16::from_be_bytes),
        [1..=0x7F, 0, ..] => (source, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => (source, u16::from_be_bytes),
        _ => return Ok(source.into()),
    };
    let (pairs, rest) = body.as_chunks();
    let text: std::result::Result<String, _> =
        char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
    match text {
        Ok(text) if rest.is_empty() => Ok(text.into_bytes().into()),
        _ => Err(Error::new(1, "the file is neither UTF-8 nor valid UTF-16")),
    }
}
