//! Fitting a plan to what a results folder holds, so that only what is missing is run.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::identity::settings_hash;
use crate::files::{move_aside, relative, write_atomically};
use crate::results::{Folder, Found, METADATA_FILE, Metadata, RUNS_FILE, Row, SUITE_FILE};
use crate::suite::Suite;
use crate::suite::plan::{Cell, Plan, Run};
use crate::text;

/// What to do with a folder that holds runs of other programs, files or limits.
#[derive(Clone, Copy, PartialEq)]
pub enum IfOutdated {
    Refuse,
    /// Move it aside, and start afresh.
    SetAside,
    /// Move it aside, and start from the runs that still hold.
    Update,
}

pub struct Study<'a> {
    pub suite: &'a Suite,
    pub plan: &'a Plan,
    /// As for a new folder.
    pub wanted: Metadata,
}

impl Study<'_> {
    /// Starts or resumes the folder at `path`, and gives `runs`, which are all that are planned,
    /// their numbers in it.
    pub fn open(mut self, path: &Path, runs: &mut [Run], outdated: IfOutdated) -> Result<Folder> {
        let mut found = Found::open(path)?;
        let faults = self.faults(path, &mut found)?;
        let has_strays = found.metadata.is_none() && path.join(RUNS_FILE).exists();
        let strays = has_strays.then(|| format!("no {METADATA_FILE}"));
        if let Some(fault) = faults.iter().flatten().next().or(strays.as_ref()) {
            let name = path.display();
            if outdated == IfOutdated::Refuse {
                bail!(
                    "{name} holds results with {fault}: choose another --out, or add --update or --set-aside"
                );
            }
            let rows = std::mem::take(&mut found.rows).into_iter().zip(&faults);
            let kept = rows.filter(|(_, fault)| fault.is_none() && outdated == IfOutdated::Update);
            let kept = Vec::from_iter(kept.map(|(row, _)| row));
            let stored = found.metadata.take().filter(|_| !kept.is_empty());
            let aside;
            (aside, found) = found.set_aside(kept)?;
            note!("{name} held results with {fault}; they are now in {}", aside.display());
            // Another plan gets other numbers, which tasks that are still queued cannot deliver.
            found.metadata = stored.map(|stored| Metadata { plan_sha256: String::new(), ..stored });
        }
        self.copy_suite(path, found.metadata.as_ref())?;
        let offset = self.inherit(found.metadata.take(), &found.rows);

        let stored = found.rows.iter().map(|row| ((&*row.cell, row.mode, row.repetition), row.run));
        let mut numbers: HashMap<_, _> = stored.collect();
        for run in runs.iter_mut() {
            let key = (&*self.plan.cells[run.cell].id, run.mode, run.repetition.into());
            run.id = numbers.remove(&key).unwrap_or(run.id + offset);
        }
        self.wanted.planned_runs =
            self.wanted.planned_runs.max((runs.len() + numbers.len()) as u64);
        found.start(self.wanted, &self.plan.known)
    }

    /// For each row, what keeps the plan's runs from joining it.
    fn faults(&self, path: &Path, found: &mut Found) -> Result<Vec<Option<String>>> {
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

    /// Keeps what the folder says of its earlier runs. Returns the offset of new runs' numbers.
    fn inherit(&mut self, stored: Option<Metadata>, rows: &[Row]) -> u64 {
        let (wanted, last) = (&mut self.wanted, rows.iter().map(|row| row.run).max());
        wanted.run_offset = Some(last.unwrap_or(0));
        if let Some(stored) = stored {
            if stored.plan_sha256 == wanted.plan_sha256 {
                wanted.run_offset = stored.run_offset.or(wanted.run_offset);
                wanted.planned_runs = stored.planned_runs;
            }
            let machine = |m: &Metadata| text::join([&m.machine.host, &m.machine.cpu], ", ");
            let moved =
                format!("{MOVED} {}, and times from two machines do not compare.", machine(wanted));
            let notes = stored.notes.iter().filter(|note| note.starts_with(MOVED)).cloned();
            wanted.notes.extend(notes);
            if stored.machine.cpu != wanted.machine.cpu
                && last.is_some()
                && !wanted.notes.contains(&moved)
            {
                note!("{moved}");
                wanted.notes.push(moved);
            }
            let planned: HashSet<_> = wanted.solvers.iter().map(|s| s.name.clone()).collect();
            let ran: HashSet<_> = rows.iter().map(|row| &row.solver).collect();
            let dropped = stored
                .solvers
                .into_iter()
                .filter(|s| !planned.contains(&s.name) && ran.contains(&s.name));
            wanted.solvers.extend(dropped);
            wanted.instances =
                stored.instances.into_iter().chain(std::mem::take(&mut wanted.instances)).collect();
            wanted.jobs = wanted.jobs.max(stored.jobs);
            (wanted.started, wanted.machine) = (stored.started, stored.machine);
            (wanted.pinned_cpus, wanted.missing_counters) =
                (stored.pinned_cpus, stored.missing_counters);
        }
        wanted.run_offset.unwrap_or(0)
    }

    /// An earlier copy that differs gets a number.
    fn copy_suite(&mut self, path: &Path, stored: Option<&Metadata>) -> Result<()> {
        let (here, copy) = (path.canonicalize()?, path.join(SUITE_FILE));
        if !self.suite.is_built_in {
            let ways = [relative(&here, &self.suite.folder), self.suite.folder.clone()];
            self.wanted.suite_folder = ways.map(|way| way.display().to_string()).into();
        }
        if copy.exists() {
            // The user's own suite may be this very file.
            let is_users =
                stored.is_none() || here == self.suite.folder && self.suite.name != "suite";
            if is_users || text::read(&copy, 1).is_ok_and(|text| text == self.suite.text()) {
                return Ok(());
            }
            move_aside(&copy)?;
        }
        write_atomically(&copy, self.suite.text().as_bytes())
    }
}

const MOVED: &str = "The study was continued on";
