//! The one place where users' files become text, and text becomes safe to hand on.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Error, Result, anyhow, ensure};
use regex_lite::Regex;

/// An error lists no more names than this.
const MOST_ACCEPTED: usize = 60;

/// Reads a file of at most `limit_mb` MiB as UTF-8 or UTF-16, with `\n` ending each line.
pub fn read(path: &Path, limit_mb: u64) -> Result<String> {
    let name = path.display();
    let limit = limit_mb << 20;
    let too_large = || format!("{name} is larger than the limit of {limit_mb} MiB");
    let unreadable = || format!("cannot read {name}");
    let file = File::open(path).with_context(unreadable)?;
    ensure!(file.metadata()?.len() <= limit, too_large());
    // Pipes and devices report no length, so the read is bounded too.
    let mut bytes = Vec::new();
    let length = file.take(limit + 1).read_to_end(&mut bytes);
    ensure!(length.with_context(unreadable)? as u64 <= limit, too_large());
    decode(&bytes).map_err(|cause| anyhow!("{name}:{cause}"))
}

/// Errors read `LINE: cause`.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let invalid = |before: &str, cause: &str| format!("{}: {cause}", line_at(before, before.len()));
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let mut text = String::new();
        for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
            text.push(c.map_err(|_| invalid(&text, "invalid UTF-16"))?);
        }
        match rest {
            [] => Ok(text),
            _ => Err(invalid(&text, "UTF-16 text is cut short")),
        }
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let valid = String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]);
            invalid(&valid, "not UTF-8 or UTF-16 text; save the file as UTF-8")
        })?,
    };
    if let Some(at) = text.find('\0') {
        return Err(invalid(&text[..at], "not UTF-8 or UTF-16 text"));
    }
    // DOS editors close a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The number, from 1, of the line that holds byte `offset`.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&b| b == b'\n').count()
}

/// The error for a name that is not among the `accepted`, with the nearest as a suggestion.
pub(crate) fn unknown<'a>(
    what: &str,
    name: &str,
    accepted: impl IntoIterator<Item = &'a str>,
) -> Error {
    let accepted: Vec<_> = accepted.into_iter().collect();
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    let nearest = accepted.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let suggestion = match nearest {
        Some(nearest) if likeness(nearest) > 0.8 => format!(" (did you mean `{nearest}`?)"),
        _ => String::new(),
    };
    let accepted = match accepted.len() {
        0 => "none".into(),
        1..=MOST_ACCEPTED => accepted.join(", "),
        all => format!("{} and {} more", accepted[..MOST_ACCEPTED].join(", "), all - MOST_ACCEPTED),
    };
    anyhow!("unknown {what} `{}`{suggestion}; accepted: {accepted}", name.escape_debug())
}

/// Joins the `words` that are not empty.
pub fn join(words: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    let words = words.into_iter().map(|word| word.as_ref().to_owned());
    let words: Vec<String> = words.filter(|word| !word.is_empty()).collect();
    words.join(separator)
}

/// `text` less the sequences that give a terminal colours, titles and the like.
pub(crate) fn without_escapes(text: &str) -> Cow<'_, str> {
    static SEQUENCE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(\x07|\x1b\\)|[ -/]*[0-~])?")
            .expect("the pattern is valid")
    });
    if text.contains('\x1b') { SEQUENCE.replace_all(text, "") } else { text.into() }
}

/// `text` on one line, with nothing that a terminal obeys.
pub(crate) fn plain(text: &str) -> String {
    without_escapes(text).replace(char::is_control, " ")
}

/// `word` as a shell reads it back.
pub(crate) fn shell_quote(word: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_./:,+".contains(c);
    if !word.is_empty() && word.chars().all(plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''")).into()
    }
}

/// Whether a spreadsheet would run `text` as a formula, or would once its apostrophes are gone.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// `text` as a CSV cell that a spreadsheet shows as text.
pub(crate) fn guard_cell(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// The inverse of [`guard_cell`].
pub(crate) fn unguard_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| looks_like_formula(text)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(unit).collect()
        };
        for text in ["a é\nb", "a é\r\nb", "a é\rb", "\u{feff}a é\r\nb\x1a"] {
            let little = utf16(text, u16::to_le_bytes);
            let big = utf16(text, u16::to_be_bytes);
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).unwrap(), "a é\nb");
            }
        }
    }

    #[test]
    fn undecodable_text_names_its_line() {
        let error = |bytes| decode(bytes).unwrap_err();
        assert!(error(b"ab\ncaf\xe9").starts_with("2: not UTF-8"));
        assert_eq!(error(b"\xff\xfea\0\n\0b"), "2: UTF-16 text is cut short");
    }

    #[test]
    fn formulas_stay_text_and_read_back() {
        assert_eq!(guard_cell("=1+1"), "'=1+1");
        for text in ["=1+1", "'=1", "'a", "plain", "-O3", ""] {
            assert_eq!(unguard_cell(&guard_cell(text)), text);
        }
    }
}
