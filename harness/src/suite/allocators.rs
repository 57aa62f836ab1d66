//! Allocators as an axis of a suite: the built-in ones, and libraries that replace `malloc`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::file::Suite;
use super::keys::AllocatorKeys;
use crate::allocator::{self, SEGREGATED, SYSTEM, preloaded};
use crate::measure::{self, Finished};
use crate::results::{Row, Status};
use crate::solvers::Solver;
use crate::text;

const PRELOAD: &str = "LD_PRELOAD";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Allocator {
    pub name: String,
    /// The library to preload; `None` for a built-in allocator.
    pub library: Option<PathBuf>,
}

/// The allocators that a suite may name. An optional one that is missing has a `None`.
pub struct Allocators(BTreeMap<String, Option<Allocator>>);

impl Allocators {
    /// Tries every library of the suite, and notes in `skipped` the optional ones that are missing.
    pub fn declared(suite: &Suite, harness: &Path, skipped: &mut Vec<String>) -> Result<Self> {
        let mut all = Self(BTreeMap::new());
        for name in allocator::names() {
            all.add(name, None);
        }
        for table in &suite.file.allocator {
            all.declare(table.get_ref(), &suite.folder, harness, skipped)
                .map_err(|error| suite.locate(table, error))?;
        }
        Ok(all)
    }

    fn add(&mut self, name: &str, library: Option<PathBuf>) {
        let name = name.to_owned();
        self.0.insert(name.clone(), Some(Allocator { name, library }));
    }

    fn declare(
        &mut self,
        table: &AllocatorKeys,
        folder: &Path,
        harness: &Path,
        skipped: &mut Vec<String>,
    ) -> Result<()> {
        let name = &table.name;
        ensure!(!name.trim().is_empty(), "an allocator's name is empty");
        ensure!(!self.0.contains_key(name), "there is already an allocator called `{name}`");
        match (load(&table.preload, folder, harness), &table.if_missing) {
            (Ok(library), _) => self.add(name, Some(library)),
            (Err(error), None) => return Err(error.context(format!("allocator `{name}`"))),
            (Err(_), Some(advice)) => {
                skipped.push(format!("Running without {name}: {advice}"));
                self.0.insert(name.clone(), None);
            }
        }
        Ok(())
    }

    /// Each solver with each of the allocators in `names`, or with its own if there is no such list.
    pub fn combine<'a>(
        &self,
        names: Option<&[String]>,
        solvers: impl Iterator<Item = (&'a String, &'a Solver)>,
        harness: &Path,
    ) -> Result<Vec<(String, Option<Allocator>)>> {
        let Some(names) = names else {
            return Ok(solvers.map(|(name, _)| (name.clone(), None)).collect());
        };
        ensure!(!names.is_empty(), "`allocators` is empty");
        let mut allocators = Vec::new();
        for name in names {
            let unknown = || text::unknown("allocator", name, self.0.keys().map(String::as_str));
            allocators.extend(self.0.get(name).ok_or_else(unknown)?);
        }
        let mut pairs = Vec::new();
        for (name, solver) in solvers {
            for &allocator in &allocators {
                let what = || format!("{name} cannot run on {}", allocator.name);
                let allocator = allocator.fitted_to(solver, harness).with_context(what)?;
                pairs.push((name.clone(), Some(allocator)));
            }
        }
        Ok(pairs)
    }
}

impl Allocator {
    /// The name to ask `solve` for, unless the allocator is behind `malloc`.
    fn option(&self) -> Option<&str> {
        Some(&*self.name).filter(|&name| self.library.is_none() && name != SYSTEM)
    }

    /// The arguments that put a solver on this allocator.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        self.option().into_iter().flat_map(|name| ["--allocator", name].map(String::from))
    }

    /// Adds what does so to its environment. The variable spares `solve` from starting twice.
    pub fn add_variables(&self, env: &mut BTreeMap<String, String>) {
        let name = self.option().unwrap_or(SYSTEM);
        env.insert(allocator::VARIABLE.into(), name.into());
        if let Some(library) = &self.library {
            let others = env.remove(PRELOAD).unwrap_or_default();
            let all = format!("{} {others}", library.display());
            env.insert(PRELOAD.into(), all.trim_end().into());
        }
    }

    /// Names the allocator in `row`, and makes a crash of a run that was on another.
    pub fn confirm(&self, row: &mut Row, stderr: &str) {
        let reported = std::mem::replace(&mut row.allocator, self.name.clone());
        let agrees = match &self.library {
            Some(_) if stderr.contains("cannot be preloaded") => false,
            Some(library) if reported == preloaded::name(library) => true,
            _ => reported == self.name || reported.is_empty() && self.option().is_none(),
        };
        if row.status.finished() && !agrees {
            let other = Some(&*reported).filter(|name| !name.is_empty());
            let other = other.unwrap_or("its own allocator");
            row.status = Status::Crash;
            row.message = format!("ran on {other} in place of {}", self.name);
        }
    }

    /// A solver that has no `segregated` of its own gets it as a library.
    fn fitted_to(&self, solver: &Solver, harness: &Path) -> Result<Self> {
        let mut fitted = self.clone();
        if self.name == SEGREGATED && !solver.allocator {
            fitted.library = Some(preloaded::segregated()?);
        }
        fitted.suits(solver, harness).map(|()| fitted)
    }

    fn suits(&self, solver: &Solver, harness: &Path) -> Result<()> {
        ensure!(
            solver.allocator || self.option().is_none(),
            "give it `allocator = true` if it takes --allocator, or else preload a library"
        );
        let Some(library) = &self.library else {
            return Ok(());
        };
        // With this variable, the loader lists what it loads and does not start the program.
        let library = library.to_string_lossy();
        let env = [(PRELOAD, &*library), ("LD_TRACE_LOADED_OBJECTS", "1")];
        let listed = probe(harness, solver.command[..1].to_vec(), &env)?.stdout.excerpt()?;
        ensure!(
            listed.contains(&*library),
            "{} does not load {library}; is it linked statically?",
            solver.command[0]
        );
        Ok(())
    }
}

/// Preloads `library` into this program, and returns the file that `malloc` then comes from.
fn load(library: &str, folder: &Path, harness: &Path) -> Result<PathBuf> {
    ensure!(!library.is_empty(), "`preload` is empty");
    let library = match library.contains('/') {
        true => std::path::absolute(folder.join(library))?.display().to_string(),
        false => library.to_owned(),
    };
    ensure!(
        !library.contains([' ', ':']),
        "the loader cannot preload {library}, which has a space or a colon in its path"
    );
    let command = vec![harness.display().to_string(), "malloc".into()];
    let Finished { mut stdout, stderr, .. } = probe(harness, command, &[(PRELOAD, &library)])?;
    match (stdout.excerpt()?.trim(), measure::last_line(&stderr).as_str()) {
        ("", "") => bail!("{library} does not replace malloc"),
        ("", said) => bail!("{library} does not load: {}", said.trim_end_matches(": ignored.")),
        (path, _) => Ok(std::path::absolute(path)?),
    }
}

fn probe(harness: &Path, command: Vec<String>, env: &[(&str, &str)]) -> Result<Finished> {
    let env = env.iter().map(|&(name, value)| (name.into(), value.into()));
    measure::run_tool(harness, command, &env.collect(), Duration::from_secs(10))
}
