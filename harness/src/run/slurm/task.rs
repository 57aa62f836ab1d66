//! The spool folder that the harness and its tasks share, and what a task does in it.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

use crate::benchmark::Catalog;
use crate::results::{Record, Status, write_atomically};
use crate::run::Runner;
use crate::suite::plan::Run;
use crate::text::shell_quote;

const TASKS_FILE: &str = "tasks.json";

/// A finished run and how long it took.
type Delivery = (Record, Duration);

pub struct Spool(PathBuf);

impl Spool {
    pub fn at(path: PathBuf) -> Self {
        Self(path)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Writes what each task is to run, and returns the batch script.
    pub(super) fn prepare(&self, runner: &Runner, tasks: &[Vec<Run>]) -> Result<PathBuf> {
        fs::create_dir_all(&self.0)
            .with_context(|| format!("cannot write {}", self.0.display()))?;
        write_atomically(&self.0.join(TASKS_FILE), &serde_json::to_vec(&(runner, tasks))?)?;
        let text = format!(
            "#!/bin/sh\nexec {} task {} \"$SLURM_ARRAY_TASK_ID\"\n",
            shell_quote(&runner.plan.harness.to_string_lossy()),
            shell_quote(&self.0.to_string_lossy())
        );
        let script = self.0.join("task.sh");
        write_atomically(&script, text.as_bytes())?;
        Ok(script)
    }

    /// Those of `runs` that tasks have delivered.
    pub(super) fn finished(&self, runs: &[Run]) -> Result<Vec<(Run, Delivery)>> {
        let entries = self.0.read_dir().into_iter().flatten().flatten();
        let files: HashSet<_> = entries.map(|entry| entry.path()).collect();
        let delivered = runs.iter().filter(|run| files.contains(&self.delivery(run)));
        delivered.map(|run| Ok((*run, read(&self.delivery(run))?))).collect()
    }

    /// Does the runs of task `index`. A task that was requeued skips those it has delivered.
    pub fn work(&self, catalog: &Catalog, index: usize) -> Result<()> {
        let (mut runner, tasks): (Runner, Vec<Vec<Run>>) = read(&self.0.join(TASKS_FILE))?;
        runner.plan.catalog = catalog.clone();
        let runs = tasks.get(index).with_context(|| format!("there is no task {index}"))?;
        for run in runs.iter().filter(|run| !self.delivery(run).exists()) {
            let start = Instant::now();
            let delivery: Delivery = (runner.execute(run, &[])?, start.elapsed());
            if delivery.0.row.status == Status::Crash {
                // Slurm cancels a task by signalling each of its processes. If that is what ended
                // the solver, the signal for this one is on its way, and the row is not a result.
                std::thread::sleep(Duration::from_secs(2));
            }
            write_atomically(&self.delivery(run), &serde_json::to_vec(&delivery)?)?;
        }
        Ok(())
    }

    fn delivery(&self, run: &Run) -> PathBuf {
        self.0.join(format!("run-{}.json", run.id))
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || -> Result<T> { Ok(serde_json::from_slice(&fs::read(path)?)?) };
    read().with_context(|| format!("cannot read {}", path.display()))
}
