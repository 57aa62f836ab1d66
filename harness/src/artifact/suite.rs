//! The paths that a suite's text holds, and that text without them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use toml::de::{DeTable, DeValue};

use super::scrub::Scrubber;

/// The keys whose texts are for a reader, and those whose texts are no paths.
const PROSE: [&str; 5] = ["description", "notes", "version", "if_missing", "if_no_valgrind"];
const PATTERNS: [&str; 2] = ["output", "clock"];

/// A string of a TOML file.
struct Text {
    span: Range<usize>,
    value: String,
    is_prose: bool,
    is_pattern: bool,
}

fn texts(toml: &str) -> Result<Vec<Text>> {
    let table = DeTable::parse(toml)?.into_inner();
    let mut left = Vec::from_iter(table.iter().map(|(key, value)| (vec![&**key.get_ref()], value)));
    let mut all = Vec::new();
    while let Some((keys, value)) = left.pop() {
        let is_under = |names: &[&str]| keys.iter().take(2).any(|key| names.contains(key));
        match value.get_ref() {
            DeValue::String(text) => all.push(Text {
                span: value.span(),
                value: text.to_string(),
                is_prose: is_under(&PROSE),
                is_pattern: is_under(&PATTERNS),
            }),
            DeValue::Array(items) => left.extend(items.iter().map(|item| (keys.clone(), item))),
            DeValue::Table(table) => {
                left.extend(
                    table.iter().map(|(key, own)| ([&keys[..], &[key.get_ref()]].concat(), own)),
                );
            }
            _ => {}
        }
    }
    all.sort_by_key(|text| text.span.start);
    Ok(all)
}

/// Each text that may be a path, also after `--option=` or in a list with colons.
pub fn paths(toml: &str) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for Text { value, .. } in texts(toml)?.iter().filter(|text| !text.is_prose && !text.is_pattern)
    {
        let value =
            value.split_once("=/").map_or(&**value, |(option, _)| &value[option.len() + 1..]);
        match value.contains(":/") && !value.contains("://") {
            true => all.extend(value.split(':').map(PathBuf::from)),
            false => all.push(Path::new(value).to_owned()),
        }
    }
    Ok(all)
}

/// `toml` as it was written, but for its paths and for the names in its prose and comments.
pub fn scrubbed(toml: &str, scrubber: &Scrubber) -> Result<String> {
    let between = |text: &str| -> String {
        let line = |line: &str| match line.split_once('#') {
            Some((code, comment)) => format!("{code}#{}", scrubber.text(comment)),
            None => line.into(),
        };
        text.split_inclusive('\n').map(line).collect()
    };
    let (mut done, mut copied) = (String::new(), 0);
    for Text { span, value, is_prose, is_pattern } in texts(toml)? {
        let new = if is_prose { scrubber.text(&value) } else { scrubber.paths(&value) };
        done += &between(&toml[copied..span.start]);
        copied = span.end;
        match new == value || is_pattern {
            true => done += &toml[span],
            false => done += &serde_json::Value::from(new).to_string(),
        }
    }
    Ok(done + &between(&toml[copied..]))
}
