//! A suite's file, and what the command line changes in it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail, ensure};
use toml::Spanned;

use super::keys::{self, Experiment, File};
use super::syntax::{explain, parse_toml};
use crate::benchmark::Catalog;
use crate::results::{Metadata, Mode, SUITE_FILE};
use crate::text;

const LIMIT_MB: u64 = 1;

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
    pub(super) origin: String,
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

    pub(super) fn parse(path: &Path, text: String) -> Result<Self> {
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

    /// Leaves one configuration of one solver, and one timed run of it. Each of `values` is
    /// `key=value` for a key of its sweep, whose first value stands otherwise.
    pub fn narrow(
        &mut self,
        solver: Option<&str>,
        values: &[String],
        seed: Option<u64>,
    ) -> Result<()> {
        let names = Vec::from_iter(self.file.solver.iter().map(|table| &*table.get_ref().name));
        let at = match (solver, &names[..]) {
            (None, [_]) => 0,
            (None, []) => bail!("the suite has no [[solver]] to tune"),
            (None, _) => bail!("choose a solver with --solver; accepted: {}", names.join(", ")),
            (Some(name), _) => {
                let at = names.iter().position(|known| *known == name);
                at.ok_or_else(|| text::unknown("solver", name, names.iter().copied()))?
            }
        };
        let table = self.file.solver[at].get_mut();
        table.narrow(values)?;
        let overrides = &mut self.overrides;
        overrides.solvers = Some(vec![table.name.clone()]);
        overrides.seeds = seed.map(|seed| vec![seed]).or(overrides.seeds.take());
        (overrides.repetitions, overrides.modes) = (Some(1), Some(vec![Mode::Timed]));
        Ok(())
    }

    /// Each experiment's table, and the same with what the top of the file and the command line say.
    pub(super) fn experiments(&self) -> impl Iterator<Item = (&Spanned<Experiment>, Experiment)> {
        let tables = self.file.experiment.iter();
        tables.map(|table| (table, table.get_ref().complete(&self.file, &self.overrides)))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Gives an error the file and line of the table that caused it.
    pub(super) fn locate<T>(&self, table: &Spanned<T>, error: Error) -> Error {
        let line = text::line_at(&self.text, table.span().start);
        error.context(format!("{}:{line}", self.origin))
    }
}
