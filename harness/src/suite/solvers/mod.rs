//! `[[solver]]` tables: each becomes a configuration for every combination of its sweep.

mod installed;
mod table;

use anyhow::{Context, Result, ensure};

pub use table::Table;

use super::Suite;
use super::plan::{BUILT_IN_SOLVER, Plan};
use crate::text;
use installed::Installed;

/// Each table's name, with those of its configurations. A solver that is missing has none.
pub struct Families(pub Vec<(String, Vec<String>)>);

impl Families {
    /// Adds the suite's solvers to `plan`.
    pub fn declared(suite: &Suite, plan: &mut Plan) -> Result<Self> {
        let mut all = Self(Vec::new());
        let mut installed = Installed::new(&suite.folder);
        if suite.file.solver.iter().all(|table| table.get_ref().name != BUILT_IN_SOLVER) {
            all.declare(&Table::built_in(BUILT_IN_SOLVER), Some(&mut installed), plan)?;
        }
        let experiments = suite.file.experiment.iter();
        let lists =
            Vec::from_iter(experiments.map(|table| suite.complete(table.get_ref()).solvers));
        for table in &suite.file.solver {
            // One that no experiment asks for need not be installed.
            let is_named = |name: &String| name.starts_with(&table.get_ref().name);
            let is_used =
                lists.iter().any(|list| list.as_ref().is_none_or(|l| l.iter().any(is_named)));
            all.declare(table.get_ref(), is_used.then_some(&mut installed), plan)
                .map_err(|error| suite.locate(table, error))?;
        }
        Ok(all)
    }

    fn declare(
        &mut self,
        table: &Table,
        mut installed: Option<&mut Installed>,
        plan: &mut Plan,
    ) -> Result<()> {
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
            let Some(installed) = &mut installed else { continue };
            match (installed.find(table, &values, &mut solver, plan), &table.if_missing) {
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
