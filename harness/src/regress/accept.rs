//! The file that accepts intended changes.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use toml::Spanned;

use super::rules::Signal;
use crate::text;

/// Its place in a checkout.
pub const FILE: &str = "regress-accept.toml";

const EVERY_PROBLEM: &str = "*";

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Accepted {
    #[serde(default, rename = "accept")]
    entries: Vec<Spanned<Entry>>,
}

#[derive(PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    problems: Vec<String>,
    signals: Vec<Signal>,
    reason: String,
}

impl Accepted {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&path.display().to_string(), &text::read(path, 1)?)
    }

    pub fn parse(origin: &str, text: &str) -> Result<Self> {
        let file: Self = crate::suite::parse_toml(origin, text)?;
        for entry in &file.entries {
            let line = text::line_at(text, entry.span().start);
            let entry = entry.get_ref();
            ensure!(
                !(entry.problems.is_empty()
                    || entry.signals.is_empty()
                    || entry.reason.trim().is_empty()),
                "{origin}:{line}: `problems`, `signals` and `reason` must not be empty"
            );
        }
        Ok(file)
    }

    /// Drops the entries that `base` has too: the changes that they accepted are behind it.
    pub fn since(mut self, base: &Self) -> Self {
        self.entries.retain(|entry| !base.entries.contains(entry));
        self
    }

    pub fn reason(&self, problem: &str, signal: Signal) -> Option<&str> {
        let names = |name: &String| name == problem || name == EVERY_PROBLEM;
        let mut entries = self.entries.iter().map(Spanned::get_ref);
        let entry = entries.find(|e| e.signals.contains(&signal) && e.problems.iter().any(names));
        entry.map(|entry| entry.reason.trim())
    }

    /// The problems that entries name, one by one.
    pub fn problems(&self) -> impl Iterator<Item = &str> {
        let names = self.entries.iter().flat_map(|e| &e.get_ref().problems);
        let names = names.map(String::as_str);
        names.filter(|&name| name != EVERY_PROBLEM)
    }
}
