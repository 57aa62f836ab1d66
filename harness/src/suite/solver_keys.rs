//! What a `[[solver]]` table says, whatever is installed.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, bail, ensure};
use regex_lite::Regex;
use serde::Deserialize;
use serde_json::Value;

use super::combinations::vary;
use crate::benchmark::Request;
use crate::solvers::command::{Command, SLOTS};
use crate::solvers::output::{Format, Patterns};
use crate::solvers::solve::Solve;
use crate::solvers::{Kinds, NO_SCRATCH, Solver, Start, template};
use crate::text;

pub(super) type Words = BTreeMap<String, String>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SolverKeys {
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
    /// How it is started: with the file on standard input, with a terminal for its output, and in its
    /// scratch folder.
    #[serde(default)]
    stdin: bool,
    #[serde(default)]
    terminal: bool,
    #[serde(default)]
    in_scratch: bool,
    unpack: Option<bool>,
    clock: Option<String>,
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

impl SolverKeys {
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
        ensure!(has_command || !self.stdin, "`stdin` needs the key `command`");
        if let Some(clock) = &self.clock {
            let groups = Regex::new(clock).context("the pattern of `clock`")?.captures_len();
            ensure!(
                groups > 1,
                "the pattern of `clock` needs a group in parentheses for its seconds"
            );
        }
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

    /// Leaves one value of each key of the sweep: its `key=value` among `values`, or else its first.
    pub(super) fn narrow(&mut self, values: &[String]) -> Result<()> {
        self.sweep.values_mut().for_each(|values| values.truncate(1));
        for word in values {
            let pair = word.trim_start_matches('-').split_once('=');
            let (key, value) = pair.with_context(|| format!("`{word}` is not KEY=VALUE"))?;
            let keys = self.sweep.keys().map(String::as_str);
            ensure!(self.sweep.contains_key(key), text::unknown("key of `sweep`", key, keys));
            self.sweep.insert(key.into(), vec![value.into()]);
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
            let slots = ["{file}", "{model}", NO_SCRATCH];
            self.command.is_some() && slots.iter().any(|slot| word.contains(slot))
        };
        self.output.is_some()
            || self.stdin
            || !self.sweep.is_empty()
            || self.words().iter().any(names_file)
    }

    /// `text` with the values of the sweep.
    pub(super) fn fill(&self, text: &str, values: &Words) -> Result<String> {
        if self.sweep.is_empty() {
            return Ok(text.into());
        }
        Ok(template::show(&[template::parse(text, values, &[template::SCRATCH])?]).concat())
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
        let has_file =
            self.stdin || template::slots(&command).any(|s| ["file", "model", "name"].contains(&s));
        let kind = match (self.output.as_ref().map(format).transpose()?, has_file) {
            (None | Some(Format::Json), false) => {
                Kinds::Solve(Solve { options: self.options.clone() })
            }
            (_, false) => bail!("its command has no `{{file}}`, and it has no `stdin = true`"),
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
            start: Start {
                stdin: self.stdin,
                terminal: self.terminal,
                in_scratch: self.in_scratch,
            },
            // A FlatZinc executable reads no compressed file.
            unpack: self.unpack.or(self.minizinc.is_some().then_some(true)),
            clock: self.clock.clone(),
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
