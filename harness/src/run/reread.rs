//! Bringing stored rows into line with a suite that has changed, with no solver started.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::{Runner, local, log, outcome};
use crate::measure::{Output, last_line};
use crate::results::{Folder, Mode, Part, Row};
use crate::solvers::{Workspace, checker};
use crate::suite::plan::{Cell, Run};

/// Checkers can take long, so an interruption should lose no more of their work than this.
const SAVING: Duration = Duration::from_secs(60);

/// Whether `row` was read in another way than its `cell` now asks for.
pub(super) fn is_stale(row: &Row, cell: &Cell) -> bool {
    row.reading != cell.reading && row.reading != outcome::NOTHING_READ
}

impl Runner {
    /// Gives each row of a planned cell its present attributes, and reads again the logs of those
    /// whose patterns or checks have changed, `jobs` at a time.
    pub fn refresh(&self, folder: &mut Folder, jobs: usize) -> Result<()> {
        let cells = self.plan.cells.iter().enumerate();
        let cells: HashMap<_, _> = cells.map(|(index, cell)| (&*cell.id, index)).collect();
        let (mut stale, mut has_changed) = (Vec::new(), false);
        for (at, row) in folder.rows.iter_mut().enumerate() {
            if let Some(&cell) = cells.get(&*row.cell) {
                has_changed |= outcome::describe(&self.plan, &self.plan.cells[cell], row);
                stale.extend(is_stale(row, &self.plan.cells[cell]).then_some((at, cell)));
            }
        }
        let logged = stale.iter().filter(|&&(at, _)| !folder.rows[at].reading.is_empty()).count();
        if logged > 0 {
            note!("Reading the stored output of {logged} runs again.");
        }

        let path = folder.path().to_owned();
        let shared = Mutex::new((&mut *folder, Instant::now()));
        let lock = || shared.lock().expect("no worker panics");
        let read = local::share_out(&stale, vec![(); jobs], |&(at, cell), ()| {
            let old = lock().0.rows[at].clone();
            let new = match old.reading.is_empty() {
                true => self.adopt(&path, cell, old),
                false => self.reread(&path, cell, old),
            }?;
            let (folder, saved) = &mut *lock();
            folder.rows[at] = new;
            if saved.elapsed() > SAVING {
                folder.rewrite()?;
                *saved = Instant::now();
            }
            Ok(())
        });
        if has_changed || !stale.is_empty() {
            folder.rewrite()?;
        }
        read
    }

    fn reread(&self, results: &Path, index: usize, old: Row) -> Result<Row> {
        let cell = &self.plan.cells[index];
        let repetition = old.repetition as u32;
        let run = Run { id: old.run, cell: index, mode: old.mode, repetition, round: old.round };
        let planned = self.plan.call(cell, run.mode, &[]);
        // The harness's own checks read through compression.
        let unpack = cell.unpack && planned.task.checks.command.is_some();
        let mut workspace = Workspace::new(&planned, unpack)?;
        if unpack {
            workspace.unpack()?;
        }
        if let Some(folder) = workspace.scratch().filter(|_| planned.task.checks.need_scratch()) {
            log::load_scratch(results, run.id, folder)?;
        }
        let call = workspace.call(&planned);
        let failed = call.solver.kind().prepare(&call)?.map(|driver| last_line(&driver.stderr));
        ensure!(
            failed.is_none(),
            "{} no longer compiles: {}",
            old.problem(),
            failed.unwrap_or_default()
        );
        let mut finished = log::load(results, run.id).with_context(|| {
            format!("to make run {} again, delete its line in runs.csv", run.id)
        })?;
        let mut row = self.read(&call, &run, &mut finished);
        if run.mode == Mode::Simulated && row.status.finished() {
            row.simulated_instructions = old.simulated_instructions;
            row.simulated_branch_misses = old.simulated_branch_misses;
            row.simulated_l1d_misses = old.simulated_l1d_misses;
            row.simulated_llc_misses = old.simulated_llc_misses;
        }
        Ok(Row { host: old.host, command: old.command, ..row })
    }

    /// A run from before logs were kept has no exit code and no times of lines, so it stays as it was
    /// read. But the checker may be new to it, and can judge an excerpt that is whole.
    fn adopt(&self, results: &Path, index: usize, mut row: Row) -> Result<Row> {
        let cell = &self.plan.cells[index];
        let planned = self.plan.call(cell, row.mode, &[]);
        row.reading.clone_from(&cell.reading);
        if planned.task.checks.command.is_none() || !row.has_solution() {
            return Ok(row);
        }
        match fs::read_to_string(Part::STDOUT[0].path(results, row.run)) {
            Ok(text) if !text.contains(Output::CUT) => {
                let workspace = Workspace::new(&planned, false)?;
                let mut output = Output::capture(text.as_bytes())?;
                checker::check(&workspace.call(&planned), &mut output, &mut row)?;
            }
            _ if row.is_checked() => {}
            _ => drop(
                row.statistics
                    .insert(Row::UNCHECKED.into(), "its output was not kept whole".into()),
            ),
        }
        Ok(row)
    }
}
