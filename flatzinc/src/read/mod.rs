//! Reads FlatZinc, as text or as JSON, into a [`Program`].

mod declared;
mod goals;
mod json;
mod scanner;
mod scope;
#[cfg(test)]
mod tests;
mod text;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use microcp::kernel::Stop;

use crate::decimals;
use crate::error::{Error, Result, unless_stopped};
use crate::program::Program;

/// The largest source in bytes. It keeps lines and pool indices within 32 bits.
const MAX_BYTES: u64 = 1 << 31;

/// How many bytes are taken in between two looks at the stop.
const CHUNK: usize = 1 << 20;

/// How deep arrays and annotations may nest. Both readers recurse.
const MAX_DEPTH: usize = 100;

/// Opens a file, unless it is too large to read.
pub fn open(path: &Path) -> Result<File> {
    let file = File::open(path)?;
    within_limit(file.metadata()?.len())?;
    Ok(file)
}

fn within_limit(size: u64) -> Result<()> {
    match size <= MAX_BYTES {
        true => Ok(()),
        false => Err(Error::other("the file is larger than the limit of 2 GiB")),
    }
}

/// Reads a source, telling the syntax from its first character.
pub fn read(input: impl Read, stop: &Stop) -> Result<Program> {
    let mut program = parse(input, stop)?;
    goals::gather(&mut program)?;
    decimals::to_integers(&mut program, stop)?;
    Ok(program)
}

fn parse(mut input: impl Read, stop: &Stop) -> Result<Program> {
    let mut source = Vec::new();
    while input.by_ref().take(CHUNK as u64).read_to_end(&mut source)? == CHUNK {
        within_limit(source.len() as u64)?;
        unless_stopped(stop)?;
    }
    within_limit(source.len() as u64)?;
    let source = decode(&source, stop)?;
    match source.trim_ascii_start().starts_with(b"{") {
        true => json::read(&source, stop),
        false => text::read(&source, stop),
    }
}

/// Drops a byte-order mark and turns UTF-16, which PowerShell's `>` writes, into UTF-8.
fn decode<'a>(source: &'a [u8], stop: &Stop) -> Result<Cow<'a, [u8]>> {
    let (body, unit): (_, fn([u8; 2]) -> u16) = match source {
        [0xEF, 0xBB, 0xBF, body @ ..] => return Ok(body.into()),
        [0xFF, 0xFE, body @ ..] => (body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => (body, u16::from_be_bytes),
        [1..=0x7F, 0, ..] => (source, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => (source, u16::from_be_bytes),
        _ => return Ok(source.into()),
    };
    let (pairs, rest) = body.as_chunks();
    let units = pairs.iter().map(|&pair| unit(pair)).take_while(|_| !stop.is_requested());
    let text: std::result::Result<String, _> = char::decode_utf16(units).collect();
    unless_stopped(stop)?;
    match text {
        Ok(text) if rest.is_empty() => Ok(text.into_bytes().into()),
        _ => Err(Error::new(1, "the file is neither UTF-8 nor valid UTF-16")),
    }
}
