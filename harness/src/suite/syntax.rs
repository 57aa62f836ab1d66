//! Reading TOML, with errors that give a line and a suggestion.

use anyhow::{Error, Result, anyhow};
use serde::de::DeserializeOwned;

use crate::text;

/// Reads TOML, with errors that give the line in `origin`.
pub fn parse_toml<T: DeserializeOwned>(origin: &str, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let line = text::line_at(text, error.span().map_or(0, |span| span.start));
        anyhow!("{origin}:{line}: {}", explain(error.message()))
    })
}

/// Serde's message on one line, with a suggestion if it is about a misspelt word.
pub fn explain(message: &str) -> Error {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match (message.split(" `").next(), quoted.next()) {
        (Some("unknown field"), Some(key)) => text::unknown("key", key, quoted),
        (Some("unknown variant"), Some(value)) => text::unknown("value", value, quoted),
        _ => anyhow!("{}", message.trim().replace('\n', "; ")),
    }
}
