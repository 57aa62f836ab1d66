//! `[[solver]]` tables: each becomes a configuration for every combination of its sweep.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use super::file::Suite;
use super::installed::Installed;
use super::solver_keys::SolverKeys;
use crate::solvers::{Site, Solver};
use crate::text;

/// The name of the solver that needs no declaring.
pub const BUILT_IN_SOLVER: &str = "microcp";

#[derive(Default)]
pub struct Solvers {
    pub configurations: BTreeMap<String, Solver>,
    /// Each table's name, with those of its configurations. A solver that is missing has none.
    pub families: Vec<(String, Vec<String>)>,
}

impl Solvers {
    /// Says in `skipped` which optional ones are missing.
    pub fn declared(suite: &Suite, site: &Site, skipped: &mut Vec<String>) -> Result<Self> {
        let mut all = Self::default();
        let mut installed = Installed::new(&suite.folder, site);
        if suite.file.solver.iter().all(|table| table.get_ref().name != BUILT_IN_SOLVER) {
            all.declare(&SolverKeys::built_in(BUILT_IN_SOLVER), Some(&mut installed), skipped)?;
        }
        let lists = Vec::from_iter(suite.experiments().map(|(_, experiment)| experiment.solvers));
        for table in &suite.file.solver {
            // One that no experiment asks for need not be installed.
            let is_named = |name: &String| name.starts_with(&table.get_ref().name);
            let is_used =
                lists.iter().any(|list| list.as_ref().is_none_or(|l| l.iter().any(is_named)));
            all.declare(table.get_ref(), is_used.then_some(&mut installed), skipped)
                .map_err(|error| suite.locate(table, error))?;
        }
        Ok(all)
    }

    fn declare(
        &mut self,
        table: &SolverKeys,
        mut installed: Option<&mut Installed>,
        skipped: &mut Vec<String>,
    ) -> Result<()> {
        let family = &table.name;
        // runs.csv trims its cells, which would merge `a ` with `a`.
        ensure!(
            !family.is_empty() && family == family.trim(),
            "a solver's name is empty, or has a space at an end"
        );
        ensure!(
            self.families.iter().all(|f| f.0 != *family),
            "the solver `{family}` is declared twice"
        );
        let what = || format!("solver `{family}`");
        let mut names = Vec::new();
        for values in table.check().and_then(|()| table.configurations()).with_context(what)? {
            let mut solver = table.read(&values).with_context(what)?;
            let Some(installed) = &mut installed else { continue };
            match (installed.find(table, &values, &mut solver, skipped), &table.if_missing) {
                (Ok(()), _) => {}
                (Err(error), None) => return Err(error.context(what())),
                (Err(_), Some(advice)) => {
                    skipped.push(format!("Running without {family}: {advice}"));
                    skipped.dedup();
                    continue;
                }
            }
            let name = text::join([family, &solver.configuration], " ");
            let name = name.replace(char::is_control, " ").trim().to_owned();
            let is_new = self.configurations.insert(name.clone(), solver).is_none();
            ensure!(is_new, "the solver `{name}` is declared twice");
            names.push(name);
        }
        self.families.push((family.clone(), names));
        Ok(())
    }

    /// The configurations that `name` stands for: all of a table's, or one.
    pub fn named(&self, name: &String) -> Result<&[String]> {
        let found = self.families.iter().find_map(|(family, names)| match family == name {
            true => Some(&names[..]),
            false => names.iter().find(|own| *own == name).map(std::slice::from_ref),
        });
        found.ok_or_else(|| {
            text::unknown("solver", name, self.families.iter().map(|family| &*family.0))
        })
    }
}
