//! Suites: TOML files that say what to run. docs/suites.md describes the keys.

pub mod allocators;
mod combinations;
pub mod plan;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::benchmark::Catalog;
use crate::results::Mode;
use crate::text;

const LIMIT_MB: u64 = 1;
const MAX_RUNS: usize = 250_000;

pub struct Suite {
    pub name: String,
    pub file: File,
    /// What relative paths in the suite start from.
    pub folder: PathBuf,
    /// The path and the text, for errors.
    origin: String,
    text: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub notes: Vec<String>,
    /// Makes the simulated runs optional: what to say when valgrind is not there.
    if_no_valgrind: Option<String>,
    // Defaults for the experiments.
    repetitions: Option<u32>,
    warmup: Option<u32>,
    time_limit_s: Option<f64>,
    memory_limit_mb: Option<u64>,
    modes: Option<Vec<Mode>>,
    #[serde(default)]
    solver: Vec<Spanned<Solver>>,
    #[serde(default)]
    allocator: Vec<Spanned<allocators::Table>>,
    #[serde(default)]
    experiment: Vec<Spanned<Experiment>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Solver {
    name: String,
    /// `None` for the built-in solver.
    command: Option<Vec<String>>,
    #[serde(default)]
    env: BTreeMap<String, String>,
    /// Whether the command takes `--instrument`.
    #[serde(default)]
    instrument: bool,
    /// In place of `command`: the id of an installed MiniZinc solver.
    minizinc: Option<String>,
    /// For a MiniZinc solver: more flags for its executable, and a library in place of its own.
    flags: Option<Vec<String>>,
    library: Option<String>,
    /// Whether it takes `--allocator`.
    #[serde(default)]
    allocator: bool,
    /// Makes the solver optional: what to say when its command is not there.
    if_missing: Option<String>,
}

/// Every combination of the lists, each of which defaults to `solve`'s own choice.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Experiment {
    #[serde(default)]
    name: String,
    benchmarks: Option<Vec<String>>,
    /// In place of `benchmarks`: MiniZinc models. The next two keys are for them alone.
    models: Option<Vec<String>>,
    parameters: Option<Vec<String>>,
    all_solutions: Option<bool>,
    sizes: Option<Vec<u64>>,
    variants: Option<Vec<String>>,
    data: Option<Vec<PathBuf>>,
    instances: Option<Vec<u64>>,
    searches: Option<Vec<String>>,
    seeds: Option<Vec<u64>>,
    threads: Option<Vec<u64>>,
    solvers: Option<Vec<String>>,
    allocators: Option<Vec<String>>,
    repetitions: Option<u32>,
    warmup: Option<u32>,
    time_limit_s: Option<f64>,
    memory_limit_mb: Option<u64>,
    modes: Option<Vec<Mode>>,
}

impl Suite {
    /// A built-in suite by its name, or else a file.
    pub fn load(catalog: &Catalog, name: &Path) -> Result<Self> {
        let built_in = catalog.suites.iter().find(|(known, _)| name.as_os_str() == *known);
        let text = match built_in {
            Some((_, text)) => text.to_string(),
            None if name.exists() || name.extension().is_some() => text::read(name, LIMIT_MB)?,
            None => {
                let names = catalog.suites.iter().map(|(name, _)| *name);
                let accepted = names.chain(["or a TOML file"]);
                return Err(text::unknown("suite", &name.to_string_lossy(), accepted));
            }
        };
        Self::parse(name, text)
    }

    fn parse(path: &Path, text: String) -> Result<Self> {
        let origin = path.display().to_string();
        let file = parse_toml(&origin, &text)?;
        // One spelling, so that a suite resumes from any working directory.
        let folder = std::path::absolute(path)?.with_file_name("").canonicalize()?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
        Ok(Self { name, file, folder, origin, text })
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
