//! Which of a folder's runs no longer compare with those of the plan.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::Study;
use crate::results::{Found, Metadata, RUNS_FILE, Row, SUITE_FILE, SolverInfo};
use crate::run::{log, reread};
use crate::solvers::Solver;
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

        let solver_faults = self.solver_faults(stored, &found.rows);
        let labels = Vec::from_iter(self.plan.tasks.iter().map(|task| task.row()));
        let cells: HashMap<_, _> = self.plan.cells.iter().map(|cell| (&cell.id, cell)).collect();
        let problem = |cell: &'_ Cell| labels[cell.task].problem_key();
        let alike: HashMap<_, _> =
            self.plan.cells.iter().map(|cell| ((&cell.experiment, problem(cell)), cell)).collect();
        let fault = |row: &Row| {
            if let Some(fault) = solver_faults.get(&row.solver) {
                return Some(fault.clone());
            }
            match cells.get(&row.cell) {
                Some(cell) => {
                    self.change(stored, cell, row).or_else(|| self.lost_log(path, cell, row))
                }
                None if stored.suite != self.wanted.suite => Some(other_suite.clone()),
                // A run that the suite has dropped stays, as long as it compares with the others.
                None => {
                    let cell = *alike.get(&(&row.experiment, row.problem_key()))?;
                    self.change(
                        stored,
                        &Cell { allocator: None, unpack: row.unpacked.is_some(), ..cell.clone() },
                        row,
                    )
                }
            }
        };
        Ok(found.rows.iter().map(fault).collect())
    }

    /// For each solver of the `rows` that has changed, how.
    fn solver_faults(&self, stored: &Metadata, rows: &[Row]) -> HashMap<String, String> {
        let now: HashMap<_, _> =
            self.wanted.solvers.iter().map(|info| (&*info.name, info)).collect();
        let by_family =
            self.plan.solvers.iter().map(|(name, solver)| (&*solver.family, now[&**name]));
        let siblings: HashMap<_, _> = by_family.collect();
        let families: HashMap<_, _> = (rows.iter())
            .map(|row| (&*row.solver, row.solver.trim_end_matches(&row.configuration).trim_end()))
            .collect();
        let fault = |before: &SolverInfo| {
            let Some(now) = now.get(&*before.name) else {
                // A configuration that is not planned must still be of the build that the others are.
                let now = siblings.get(families.get(&*before.name)?)?;
                let is_rebuilt =
                    before.sha256 != now.sha256 && file_words(before).eq(file_words(now));
                return is_rebuilt.then_some("a different binary");
            };
            let settings = &before.settings_sha256;
            let is_same = *settings == now.settings_sha256
                || self.plan.solvers[&now.name].settings_hash_with_format().as_ref()
                    == Some(settings);
            match (before.sha256 == now.sha256, is_same) {
                (false, _) => Some("a different binary"),
                (_, false) => Some("different settings"),
                _ => None,
            }
        };
        let told = |info: &SolverInfo| {
            Some((info.name.clone(), format!("{} for the solver `{}`", fault(info)?, info.name)))
        };
        stored.solvers.iter().filter_map(told).collect()
    }

    /// Why `row` cannot be read again, if it has to be.
    fn lost_log(&self, path: &Path, cell: &Cell, row: &Row) -> Option<String> {
        let with_scratch = self.plan.tasks[cell.task].checks.need_scratch();
        let must_be_read = reread::is_stale(row, cell) && !row.reading.is_empty();
        (must_be_read && !log::is_stored(path, row.run, with_scratch)).then(|| {
            format!("other patterns or checks, and no whole log of run {} to read again", row.run)
        })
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
        if row.unpacked.is_some() != cell.unpack {
            return Some(format!("another value of `unpack` for {}", row.problem()));
        }
        let times = [cell.limits.time, cell.limits.cpu_time].map(|time| Some(time?.as_secs_f64()));
        ([row.time_limit_s, row.cpu_time_limit_s] != times
            || row.memory_limit_mb != cell.limits.memory_mb)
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
            let settings = plan.solvers.get(&info.name).map(Solver::settings_hash);
            info.settings_sha256 = settings.unwrap_or_default();
        }
        Ok(())
    }
}

/// The words of a solver's command that may name the files of its hash.
fn file_words(solver: &SolverInfo) -> impl Iterator<Item = &String> {
    let paths = solver.command.iter().skip(1).filter(|word| word.starts_with(['.', '/']));
    solver.command.first().into_iter().chain(paths)
}
