//! Suites: TOML files that say what to run. docs/suites.md describes the keys.
//!
//! A [`plan`] crosses a suite's [`solvers`] and [`allocators`] with the [`tasks`] of each experiment.

pub mod allocators;
mod finder;
mod keys;
mod known;
mod models;
pub mod plan;
mod solvers;
mod tasks;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, ensure};
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::benchmark::Catalog;
use crate::results::{Metadata, SUITE_FILE};
use crate::text;
use keys::{Experiment, File};

const LIMIT_MB: u64 = 1;
const MAX_RUNS: usize = 250_000;

pub struct Suite {
    pub name: String,
    pub file: File,
    /// What relative paths in the suite start from.
    pub folder: PathBuf,
    pub is_built_in: bool,
    /// Keys that stand above the file's, each as `key=value`, and the same as they were read.
    pub settings: Vec<String>,
    overrides: File,
    /// The path and the text, for errors.
    origin: String,
    text: String,
}

impl Suite {
    /// A built-in suite by its name, or else a file, or the copy that a results folder holds.
    pub fn load(catalog: &Catalog, name: &Path) -> Result<Self> {
        if let Some((_, text)) = catalog.suites.iter().find(|known| name.as_os_str() == known.0) {
            return Ok(Self { is_built_in: true, ..Self::parse(name, text.to_string())? });
        }
        if !name.exists() && name.extension().is_none() {
            let names = catalog.suites.iter().map(|(name, _)| *name);
            let accepted = names.chain(["or a TOML file"]);
            return Err(text::unknown("suite", &name.to_string_lossy(), accepted));
        }
        let path = if name.is_dir() { name.join(SUITE_FILE) } else { name.to_owned() };
        let mut suite = Self::parse(&path, text::read(&path, LIMIT_MB)?)?;
        if path.ends_with(SUITE_FILE)
            && let Some(metadata) = Metadata::read(&suite.folder)?
        {
            suite.restore(metadata)?;
        }
        Ok(suite)
    }

    fn parse(path: &Path, text: String) -> Result<Self> {
        let origin = path.display().to_string();
        Ok(Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            file: parse_toml(&origin, &text)?,
            // One spelling, so that a suite resumes from any working directory.
            folder: std::path::absolute(path)?.with_file_name("").canonicalize()?,
            is_built_in: false,
            settings: Vec::new(),
            overrides: File::default(),
            origin,
            text,
        })
    }

    /// Makes a results folder's copy mean what the original did. The results may have moved with the
    /// original's folder, or away from it.
    fn restore(&mut self, metadata: Metadata) -> Result<()> {
        let places =
            metadata.suite_folder.iter().flat_map(|way| self.folder.join(way).canonicalize());
        let places = Vec::from_iter(places);
        let original = format!("{}.toml", metadata.suite);
        let place = places.iter().find(|place| place.join(&original).exists()).or(places.last());
        self.folder = place.unwrap_or(&self.folder).clone();
        self.name = metadata.suite;
        self.set(&metadata.settings)
    }

    /// Overrides keys of the top of the file, in every experiment too. Each setting is `key=value`,
    /// where a text needs no quotes and a list no brackets.
    pub fn set(&mut self, settings: &[String]) -> Result<()> {
        for setting in settings {
            let (key, value) = setting.split_once('=').context("--set takes KEY=VALUE")?;
            let quoted = |text: &str| serde_json::Value::from(text).to_string();
            let words = text::join(value.split(',').map(quoted), ",");
            let forms = [value.into(), format!("[{value}]"), quoted(value), format!("[{words}]")];
            let lines = forms.map(|value| format!("{}={value}", key.trim()));
            let read = |line: &str| toml::from_str::<File>(line);
            let Some(line) = lines.iter().find(|line| read(line).is_ok()) else {
                let cause = read(&lines[2]).err().map(|error| explain(error.message()));
                return Err(cause.expect("no form was read").context(format!("--set {setting}")));
            };
            ensure!(keys::SHARED.contains(&key.trim()), "--set cannot change `{key}`");
            self.settings.retain(|earlier| !earlier.starts_with(&format!("{}=", key.trim())));
            self.settings.push(line.clone());
        }
        self.overrides = parse_toml("--set", &self.settings.join("\n"))?;
        Ok(())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Gives an error the file and line of the table that caused it.
    fn locate<T>(&self, table: &Spanned<T>, error: Error) -> Error {
        let line = text::line_at(&self.text, table.span().start);
        error.context(format!("{}:{line}", self.origin))
    }
}

/// Reads TOML, with errors that give the line in `origin`.
pub fn parse_toml<T: DeserializeOwned>(origin: &str, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let line = text::line_at(text, error.span().map_or(0, |span| span.start));
        anyhow!("{origin}:{line}: {}", explain(error.message()))
    })
}

/// Serde's message on one line, with a suggestion if it is about a misspelt word.
fn explain(message: &str) -> Error {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match (message.split(" `").next(), quoted.next()) {
        (Some("unknown field"), Some(key)) => text::unknown("key", key, quoted),
        (Some("unknown variant"), Some(value)) => text::unknown("value", value, quoted),
        _ => anyhow!("{}", message.trim().replace('\n', "; ")),
    }
}

fn check_run_count(runs: usize) -> Result<()> {
    ensure!(runs <= MAX_RUNS, "the suite has more than the limit of {MAX_RUNS} runs");
    Ok(())
}

/// Replaces each item by a copy for each of `values`, if the suite lists any.
fn vary<R: Clone, T: Clone>(
    items: &mut Vec<R>,
    key: &str,
    values: &Option<Vec<T>>,
    set: impl Fn(&mut R, T),
) -> Result<()> {
    let Some(values) = values else { return Ok(()) };
    ensure!(!values.is_empty(), "`{key}` is empty");
    check_run_count(items.len() * values.len())?;
    for item in std::mem::take(items) {
        for value in values {
            let mut copy = item.clone();
            set(&mut copy, value.clone());
            items.push(copy);
        }
    }
    Ok(())
}
