//! What a `[[solver]]` table says, whatever is installed.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::benchmark::Request;
use crate::solvers::command::{Command, SLOTS};
use crate::solvers::output::{Format, Patterns};
use crate::solvers::solve::Solve;
use crate::solvers::{Kinds, Solver, template};
use crate::suite::vary;
use crate::text;

pub(super) type Words = BTreeMap<String, String>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    pub(super) name: String,
    /// `None` for the built-in solver.
    pub(super) command: Option<Vec<String>>,
    /// The name of a format, or a table of patterns.
    output: Option<Value>,
    #[serde(default)]
    sweep: BTreeMap<String, Vec<Value>>,
    #[serde(default)]
    env: Words,
    pub(super) version: Option<String>,
    /// For a command that imitates `solve`: which of its options it takes, and whether it takes
    /// `--instrument` and `--allocator`.
    options: Option<Vec<String>>,
    #[serde(default)]
    instrument: bool,
    #[serde(default)]
    allocator: bool,
    /// In place of `command`: the id of an installed MiniZinc solver.
    pub(super) minizinc: Option<String>,
    /// For a MiniZinc solver: more flags for its executable, and a library in place of its own.
    flags: Option<Vec<String>>,
    pub(super) library: Option<String>,
    /// The library to use if `globals.mzn` does not compile with that one.
    pub(super) fallback_library: Option<String>,
    /// Makes the solver optional: what to say when its command is not there.
    pub(super) if_missing: Option<String>,
}

impl Table {
    pub(super) fn built_in(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn check(&self) -> Result<()> {
        let (is_minizinc, has_command) = (self.minizinc.is_some(), self.command.is_some());
        ensure!(!is_minizinc || !has_command, "a solver has `command` or `minizinc`, not both");
        ensure!(
            is_minizinc
                || self.flags.is_none()
                    && self.library.is_none()
                    && self.fallback_library.is_none(),
            "`flags`, `library` and `fallback_library` need the key `minizinc`"
        );
        ensure!(
            has_command || self.output.is_none() && self.options.is_none(),
            "`output` and `options` need the key `command`"
        );
        for option in self.options.iter().flatten() {
            let known = Request::default().all_options().map(|(name, _)| name);
            ensure!(known.contains(&&**option), text::unknown("option", option, known));
        }
        for key in self.sweep.keys() {
            let words = self.words().iter().chain(self.env.values()).chain(&self.library);
            let is_used = words.into_iter().any(|word| word.contains(&format!("{{{key}}}")));
            ensure!(is_used, "it sweeps `{key}`, and has no `{{{key}}}` to put that in");
        }
        Ok(())
    }

    fn words(&self) -> &[String] {
        self.command.as_deref().or(self.flags.as_deref()).unwrap_or_default()
    }

    pub(super) fn configurations(&self) -> Result<Vec<Words>> {
        let mut all = vec![Words::new()];
        for (key, values) in &self.sweep {
            let word = |value: &Value| match value {
                Value::String(text) => Ok(text.clone()),
                Value::Number(_) | Value::Bool(_) => Ok(value.to_string()),
                _ => bail!("the values of `{key}` must be texts, numbers or Booleans"),
            };
            let values = Some(values.iter().map(word).collect::<Result<_>>()?);
            vary(&mut all, key, &values, |own, value| drop(own.insert(key.clone(), value)))?;
        }
        Ok(all)
    }

    /// Braces mean nothing in a table that has no use for them, such as one with a script inline.
    fn is_template(&self) -> bool {
        let names_file = |word: &String| {
            let word = word.replace("${", "");
            self.command.is_some() && (word.contains("{file}") || word.contains("{model}"))
        };
        self.output.is_some() || !self.sweep.is_empty() || self.words().iter().any(names_file)
    }

    /// `text` with the values of the sweep.
    pub(super) fn fill(&self, text: &str, values: &Words) -> Result<String> {
        if self.sweep.is_empty() { Ok(text.into()) } else { template::parse(text, values, &[]) }
    }

    /// All that does not depend on what is installed.
    pub(super) fn read(&self, values: &Words) -> Result<Solver> {
        let slots = if self.command.is_some() { &SLOTS[..] } else { &[] };
        let command = match self.is_template() {
            true => template::parse_all(self.words(), values, slots)?,
            false => self.words().to_vec(),
        };
        ensure!(
            self.is_template() || command.iter().all(|word| !word.contains('\0')),
            "its command holds a NUL character"
        );
        let has_file = template::slots(&command).any(|s| ["file", "model", "name"].contains(&s));
        let kind = match (self.output.as_ref().map(format).transpose()?, has_file) {
            (None | Some(Format::Json), false) => {
                Kinds::Solve(Solve { options: self.options.clone() })
            }
            (_, false) => bail!("its command has no `{{file}}`"),
            (output, true) => {
                Kinds::Command(Command { output: output.unwrap_or(Format::Json), verifier: None })
            }
        };
        let is_built_in = self.command.is_none() && self.minizinc.is_none();
        let imitates = self.command.is_some() && matches!(kind, Kinds::Solve(_));
        let variable =
            |(name, value): (&String, &String)| Ok((name.clone(), self.fill(value, values)?));
        Ok(Solver {
            declared: template::show(&command),
            command,
            family: self.name.clone(),
            configuration: text::join(
                values.iter().map(|(key, value)| format!("{key}={value}")),
                " ",
            ),
            env: self.env.iter().map(variable).collect::<Result<_>>()?,
            folder: None,
            instrument: is_built_in || imitates && self.instrument,
            allocator: is_built_in || imitates && self.allocator,
            version: String::new(),
            kind,
        })
    }
}

fn format(output: &Value) -> Result<Format> {
    const NAMES: [&str; 4] = ["json", "flatzinc", "competition", "or a table of patterns"];
    match output.as_str() {
        Some("json") => Ok(Format::Json),
        Some("flatzinc") => Ok(Format::FlatZinc),
        Some("competition") => Ok(Format::Competition),
        Some(other) => Err(text::unknown("output", other, NAMES)),
        None => {
            let patterns = Words::deserialize(output);
            let patterns =
                patterns.map_err(|_| anyhow!("`output` must be a name, or a table of texts"))?;
            Patterns::new(patterns).map(Format::Patterns)
        }
    }
}
