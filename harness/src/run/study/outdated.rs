//! Which of a folder's runs no longer compare with those of the plan.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::Study;
use crate::results::{Found, Metadata, RUNS_FILE, Row, SUITE_FILE};
use crate::run::identity::settings_hash;
use crate::suite::Suite;
use crate::suite::plan::{Cell, Plan};

impl Study<'_> {
    /// For each row, what keeps the plan's runs from joining it.
    pub(super) fn faults(&self, path: &Path, found: &mut Found) -> Result<Vec<Option<String>>> {
        let Some(stored) = &mut found.metadata else { return Ok(Vec::new()) };
        let other_suite = format!("a different suite (`{}` as it was then)", stored.suite);
        if stored.run_offset.is_none() && self.upgrade(path, stored, &mut found.rows).is_err() {
            return Ok(vec![Some(other_suite); found.rows.len()]);
        }
        ensure!(
            found.rows.iter().all(|row| !row.cell.is_empty()),
            "cannot resume {}: a row has nothing in the column `cell`",
            path.join(RUNS_FILE).display()
        );

        let by_name = |metadata: &'_ Metadata| -> HashMap<String, _> {
            metadata.solvers.iter().map(|solver| (solver.name.clone(), solver.clone())).collect()
        };
        let (before, now) = (by_name(stored), by_name(&self.wanted));
        let labels = Vec::from_iter(self.plan.tasks.iter().map(|task| task.row()));
        let cells: HashMap<_, _> = self.plan.cells.iter().map(|cell| (&cell.id, cell)).collect();
        let problem = |cell: &'_ Cell| labels[cell.task].problem_key();
        let alike: HashMap<_, _> =
            self.plan.cells.iter().map(|cell| ((&cell.experiment, problem(cell)), cell)).collect();
        let fault = |row: &Row| {
            match before.get(&row.solver).zip(now.get(&row.solver)) {
                Some((a, b)) if a.sha256 != b.sha256 => {
                    return Some(format!("a different binary for the solver `{}`", a.name));
                }
                Some((a, b)) if a.settings_sha256 != b.settings_sha256 => {
                    return Some(format!("different settings for the solver `{}`", a.name));
                }
                _ => {}
            }
            match cells.get(&row.cell) {
                Some(cell) => self.change(stored, cell, row),
                None if stored.suite != self.wanted.suite => Some(other_suite.clone()),
                // A run that the suite has dropped stays, as long as it compares with the others.
                None => {
                    let cell = *alike.get(&(&row.experiment, row.problem_key()))?;
                    self.change(stored, &Cell { allocator: None, ..cell.clone() }, row)
                }
            }
        };
        Ok(found.rows.iter().map(fault).collect())
    }

    /// How the files or limits of `cell` differ from those that `row` had.
    fn change(&self, stored: &Metadata, cell: &Cell, row: &Row) -> Option<String> {
        let task = &self.plan.tasks[cell.task];
        let differs = |name: &String| stored.instances.get(name) != self.wanted.instances.get(name);
        if row.input_hash != task.input_hash {
            let changed = task.paths().iter().map(|path| path.display().to_string()).find(differs);
            return Some(format!("different instance files ({})", changed.unwrap_or(task.name())));
        }
        let library = cell.allocator.as_ref().and_then(|allocator| allocator.library.as_ref());
        if let Some(name) = library.map(|path| path.display().to_string()).filter(differs) {
            return Some(format!("a different library ({name})"));
        }
        let limits = (cell.limits.time.map(|time| time.as_secs_f64()), cell.limits.memory_mb);
        ((row.time_limit_s, row.memory_limit_mb) != limits)
            .then(|| format!("different limits for {}", row.problem()))
    }

    /// Works out what an earlier version did not record, from the folder's copy of its suite.
    fn upgrade(&self, path: &Path, stored: &mut Metadata, rows: &mut [Row]) -> Result<()> {
        let mut suite = Suite::load(&self.plan.site.catalog, &path.join(SUITE_FILE))?;
        suite.folder = self.suite.folder.clone();
        let plan = Plan::new(&self.plan.site.catalog, &suite)?;
        let runs = plan.runs(true);
        for row in rows {
            let run = runs.get(row.run as usize - 1).filter(|run| run.mode == row.mode);
            let Some(cell) = run.map(|run| &plan.cells[run.cell]) else { bail!("no such run") };
            let task = &plan.tasks[cell.task];
            ensure!(cell.solver == row.solver && task.row().problem_key() == row.problem_key());
            let is_same = |path: &&Path| {
                let before = stored.instances.get(&path.display().to_string());
                before.is_none_or(|before| *before == plan.hashes[*path])
            };
            if task.paths().iter().all(is_same) {
                row.input_hash = task.input_hash.clone();
            }
            (row.cell, row.memory_limit_mb) = (cell.id.clone(), cell.limits.memory_mb);
            row.time_limit_s = cell.limits.time.map(|time| time.as_secs_f64());
        }
        for info in &mut stored.solvers {
            let settings = plan.solvers.get(&info.name).map(settings_hash).transpose()?;
            info.settings_sha256 = settings.unwrap_or_default();
        }
        Ok(())
    }
}
