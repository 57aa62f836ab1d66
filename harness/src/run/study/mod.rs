//! Fitting a plan to what a results folder holds, so that only what is missing is run.

mod outdated;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, bail};

use crate::files::{move_aside, relative, write_atomically};
use crate::results::{
    Folder, Found, IfLocked, METADATA_FILE, Metadata, RUNS_FILE, Row, SUITE_FILE,
};
use crate::suite::Suite;
use crate::suite::plan::{Plan, Run};
use crate::text;

const MOVED: &str = "The study was continued on";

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
    pub if_locked: IfLocked,
}

impl Study<'_> {
    /// Starts or resumes the folder at `path`, and gives `runs`, which are all that are planned,
    /// their numbers in it.
    pub fn open(mut self, path: &Path, runs: &mut [Run], outdated: IfOutdated) -> Result<Folder> {
        let mut found = Found::open(path, self.if_locked)?;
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
            let catalog = &self.plan.site.catalog;
            let has_benchmarks = rows.iter().any(|row| catalog.benchmark(&row.benchmark).is_ok());
            let mut instances = stored.instances;
            instances
                .retain(|name, _| has_benchmarks || catalog.data.iter().all(|own| own.0 != name));
            instances.append(&mut wanted.instances);
            wanted.instances = instances;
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
