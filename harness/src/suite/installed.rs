//! The programs that solvers stand for on this machine.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

use super::solver_keys::{SolverKeys, Words};
use crate::measure::program;
use crate::solvers::command::Command;
use crate::solvers::minizinc::Driver;
use crate::solvers::output::Format;
use crate::solvers::{Kinds, Site, Solver};

/// Asks MiniZinc once for each environment.
pub(super) struct Installed<'a> {
    folder: &'a Path,
    site: &'a Site,
    drivers: BTreeMap<Words, Driver>,
}

impl<'a> Installed<'a> {
    /// Relative paths start from `folder`.
    pub fn new(folder: &'a Path, site: &'a Site) -> Self {
        Self { folder, site, drivers: BTreeMap::new() }
    }

    /// Completes `solver`, which is `table` with the `values` of its sweep.
    pub fn find(
        &mut self,
        table: &SolverKeys,
        values: &Words,
        solver: &mut Solver,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        if let Some(id) = &table.minizinc {
            let library = table.library.as_ref().map(|name| table.fill(name, values));
            self.find_minizinc(id, library.transpose()?, table, solver, notes)?;
        } else if table.command.is_some() {
            solver.command = program::resolve(&solver.command, self.folder)?;
        } else {
            solver.command = vec![self.site.harness.display().to_string(), "solve".into()];
            solver.version = self.site.catalog.version.into();
        }
        if let Kinds::Command(Command { output: Format::FlatZinc, verifier }) = &mut solver.kind {
            *verifier = self.driver(&solver.env).ok().and_then(|driver| driver.verifier(""));
        }
        if let Some(version) = &table.version {
            solver.version.clone_from(version);
        }
        Ok(())
    }

    fn find_minizinc(
        &mut self,
        id: &str,
        mut library: Option<String>,
        table: &SolverKeys,
        solver: &mut Solver,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let folder = self.folder;
        let driver = self.driver(&solver.env)?;
        let find = |library: Option<&str>| {
            let path = library.filter(|name| name.starts_with('.')).map(|name| folder.join(name));
            let path = path.filter(|path| path.is_dir()).map(|path| path.display().to_string());
            driver.solver(id, path.as_deref().or(library))
        };
        let mut found = find(library.as_deref())?;
        if let Some(fallback) = &table.fallback_library
            && driver.refusal(&found, "include \"globals.mzn\";").is_some()
        {
            notes.push(format!(
                "Running {} without its own global constraints, on the library `{fallback}`: its \
                 own does not compile with this MiniZinc.",
                table.name
            ));
            notes.dedup();
            found = find(Some(library.insert(fallback.clone())))?;
        }
        if let Some(why) = driver.refusal(&found, "var bool: b;") {
            bail!("MiniZinc cannot compile for it: {why}");
        }
        let library = library.iter().flat_map(|library| ["-G", library]);
        let driver = ["minizinc", "--solver", id].into_iter().chain(library);
        solver.declared.splice(..0, driver.map(String::from));
        solver.command.splice(..0, found.command);
        (solver.kind, solver.version) = (Kinds::MiniZinc(found.kind), found.version);
        Ok(())
    }

    fn driver(&mut self, env: &Words) -> Result<&Driver> {
        if !self.drivers.contains_key(env) {
            self.drivers.insert(env.clone(), Driver::find(env)?);
        }
        Ok(&self.drivers[env])
    }
}
