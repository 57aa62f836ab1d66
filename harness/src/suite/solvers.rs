//! `[[solver]]` tables: each becomes a configuration for every combination of its sweep.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::plan::{BUILT_IN_SOLVER, Plan};
use super::{Suite, vary};
use crate::benchmark::Request;
use crate::measure::program;
use crate::solvers::command::{Command, SLOTS};
use crate::solvers::minizinc::Driver;
use crate::solvers::output::{Format, Patterns};
use crate::solvers::solve::Solve;
use crate::solvers::{Kinds, Solver, template};
use crate::text;

type Words = BTreeMap<String, String>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    name: String,
    /// `None` for the built-in solver.
    command: Option<Vec<String>>,
    /// The name of a format, or a table of patterns.
    output: Option<Value>,
    #[serde(default)]
    sweep: BTreeMap<String, Vec<Value>>,
    #[serde(default)]
    env: Words,
    version: Option<String>,
    /// For a command that imitates `solve`: which of its options it takes, and whether it takes
    /// `--instrument` and `--allocator`.
    options: Option<Vec<String>>,
    #[serde(default)]
    instrument: bool,
    #[serde(default)]
    allocator: bool,
    /// In place of `command`: the id of an installed MiniZinc solver.
    minizinc: Option<String>,
    /// For a MiniZinc solver: more flags for its executable, and a library in place of its own.
    flags: Option<Vec<String>>,
    library: Option<String>,
    /// The library to use if `globals.mzn` does not compile with that one.
    fallback_library: Option<String>,
    /// Makes the solver optional: what to say when its command is not there.
    if_missing: Option<String>,
}

/// Each table's name, with those of its configurations. A solver that is missing has none.
pub struct Families(pub Vec<(String, Vec<String>)>);

impl Families {
    /// Adds the suite's solvers to `plan`.
    pub fn declared(suite: &Suite, plan: &mut Plan) -> Result<Self> {
        let mut all = Self(Vec::new());
        let mut finder = Finder { folder: &suite.folder, drivers: BTreeMap::new() };
        if suite.file.solver.iter().all(|table| table.get_ref().name != BUILT_IN_SOLVER) {
            let table = Table { name: BUILT_IN_SOLVER.into(), ..Table::default() };
            all.declare(&table, &mut finder, plan)?;
        }
        for table in &suite.file.solver {
            all.declare(table.get_ref(), &mut finder, plan)
                .map_err(|error| suite.locate(table, error))?;
        }
        Ok(all)
    }

    fn declare(&mut self, table: &Table, finder: &mut Finder, plan: &mut Plan) -> Result<()> {
        let family = &table.name;
        // runs.csv trims its cells, which would merge `a ` with `a`.
        ensure!(
            !family.is_empty() && family == family.trim(),
            "a solver's name is empty, or has a space at an end"
        );
        ensure!(self.0.iter().all(|f| f.0 != *family), "the solver `{family}` is declared twice");
        let what = || format!("solver `{family}`");
        let mut names = Vec::new();
        for values in table.check().and_then(|()| table.configurations()).with_context(what)? {
            let mut solver = table.read(&values).with_context(what)?;
            match (finder.find(table, &values, &mut solver, plan), &table.if_missing) {
                (Ok(()), _) => {}
                (Err(error), None) => return Err(error.context(what())),
                (Err(_), Some(advice)) => {
                    plan.skipped.push(format!("Running without {family}: {advice}"));
                    plan.skipped.dedup();
                    continue;
                }
            }
            let name = text::join([family, &solver.configuration], " ");
            let name = name.replace(char::is_control, " ").trim().to_owned();
            let is_new = plan.solvers.insert(name.clone(), solver).is_none();
            ensure!(is_new, "the solver `{name}` is declared twice");
            names.push(name);
        }
        self.0.push((family.clone(), names));
        Ok(())
    }

    /// The configurations that `name` stands for: all of a table's, or one.
    pub fn named(&self, name: &String) -> Result<&[String]> {
        let found = self.0.iter().find_map(|(family, names)| match family == name {
            true => Some(&names[..]),
            false => names.iter().find(|own| *own == name).map(std::slice::from_ref),
        });
        found.ok_or_else(|| text::unknown("solver", name, self.0.iter().map(|family| &*family.0)))
    }
}

impl Table {
    fn check(&self) -> Result<()> {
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

    fn configurations(&self) -> Result<Vec<Words>> {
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
    fn fill(&self, text: &str, values: &Words) -> Result<String> {
        if self.sweep.is_empty() { Ok(text.into()) } else { template::parse(text, values, &[]) }
    }

    /// All that does not depend on what is installed.
    fn read(&self, values: &Words) -> Result<Solver> {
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
            instrument: is_built_in || imitates && self.instrument,
            allocator: is_built_in || imitates && self.allocator,
            version: self.version.clone().unwrap_or_default(),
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

/// Finds what solvers run, and asks MiniZinc once for each environment.
struct Finder<'a> {
    folder: &'a Path,
    drivers: BTreeMap<Words, Driver>,
}

impl Finder<'_> {
    fn driver(&mut self, env: &Words) -> Result<&Driver> {
        if !self.drivers.contains_key(env) {
            self.drivers.insert(env.clone(), Driver::find(env)?);
        }
        Ok(&self.drivers[env])
    }

    fn find(
        &mut self,
        table: &Table,
        values: &Words,
        solver: &mut Solver,
        plan: &mut Plan,
    ) -> Result<()> {
        let mut version = String::new();
        if let Some(id) = &table.minizinc {
            let mut library =
                table.library.as_ref().map(|name| table.fill(name, values)).transpose()?;
            let folder = self.folder;
            let driver = self.driver(&solver.env)?;
            let find = |library: &Option<String>| {
                let path = library
                    .iter()
                    .filter(|name| name.starts_with('.'))
                    .map(|name| folder.join(name));
                let path =
                    path.filter(|path| path.is_dir()).map(|path| path.display().to_string()).next();
                driver.solver(id, path.as_ref().or(library.as_ref()).map(String::as_str))
            };
            let mut found = find(&library)?;
            if let Some(fallback) = &table.fallback_library
                && driver.refusal(&found, "include \"globals.mzn\";").is_some()
            {
                let name = &table.name;
                plan.skipped.push(format!(
                    "Running {name} without its own global constraints, on the library `{fallback}`: \
                     its own does not compile with this MiniZinc."
                ));
                plan.skipped.dedup();
                library = Some(fallback.clone());
                found = find(&library)?;
            }
            if let Some(why) = driver.refusal(&found, "var bool: b;") {
                bail!("MiniZinc cannot compile for it: {why}");
            }
            let library = library.iter().flat_map(|library| ["-G", library]);
            let driver = ["minizinc", "--solver", id].into_iter().chain(library);
            solver.declared.splice(..0, driver.map(String::from));
            solver.command.splice(..0, found.command);
            (solver.kind, version) = (Kinds::MiniZinc(found.kind), found.version);
        } else if table.command.is_some() {
            solver.command = program::resolve(&solver.command, self.folder)?;
        } else {
            solver.command = vec![plan.site.harness.display().to_string(), "solve".into()];
            version = env!("CARGO_PKG_VERSION").into();
        }
        if let Kinds::Command(Command { output: Format::FlatZinc, verifier }) = &mut solver.kind {
            *verifier = self.driver(&solver.env).ok().and_then(|driver| driver.verifier(""));
        }
        solver.version = table.version.clone().unwrap_or(version);
        Ok(())
    }
}
