//! The spool folder that the harness and its tasks share, and what a task does in it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

use crate::benchmark::Catalog;
use crate::files::{read_lossy, write_atomically};
use crate::results::{Improvement, Record, Row, Status};
use crate::run::{Runner, outcome};
use crate::suite::plan::Run;
use crate::text::shell_quote;

const TASKS_FILE: &str = "tasks.json";
const CLUSTER_FILE: &str = "cluster";
/// How a task tells its log which run it begins.
const BEGINS: &str = "microcp-bench: run ";
/// What Slurm writes there when it kills for memory: by polling, or through a cgroup.
const MEMORY_KILLS: [&str; 4] =
    ["exceeded memory limit", "exceeded job memory limit", "oom-kill", "oom_kill"];

/// A finished run, the parts of its row that are no columns, and how long it took.
type Delivery = (Record, Vec<Improvement>, BTreeMap<String, String>, Duration);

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
            shell_quote(&runner.plan.site.harness.to_string_lossy()),
            shell_quote(&self.0.to_string_lossy())
        );
        let script = self.0.join("task.sh");
        write_atomically(&script, text.as_bytes())?;
        Ok(script)
    }

    /// Where the last array went, if sbatch said.
    pub(super) fn cluster(&self) -> Option<String> {
        fs::read_to_string(self.0.join(CLUSTER_FILE)).ok().filter(|name| !name.is_empty())
    }

    pub(super) fn set_cluster(&self, name: Option<String>) -> Result<()> {
        write_atomically(&self.0.join(CLUSTER_FILE), name.unwrap_or_default().as_bytes())
    }

    fn names(&self) -> impl Iterator<Item = String> {
        self.0
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .flat_map(|entry| entry.file_name().into_string())
    }

    /// The numbers of the runs that tasks have delivered.
    pub(super) fn delivered(&self) -> BTreeSet<u64> {
        let number = |name: String| name.strip_prefix("run-")?.strip_suffix(".json")?.parse().ok();
        self.names().filter_map(number).collect()
    }

    /// A delivered run, and how long it took.
    pub(super) fn collect(&self, id: u64) -> Result<(Record, Duration)> {
        let (mut record, trace, statistics, took): Delivery = read(&self.delivery(id))?;
        (record.row.trace, record.row.statistics) = (trace, statistics);
        Ok((record, took))
    }

    fn deliver(&self, record: Record, took: Duration) -> Result<()> {
        let delivery = (&record, &record.row.trace, &record.row.statistics, took);
        write_atomically(&self.delivery(record.row.run), &serde_json::to_vec(&delivery)?)
    }

    /// Slurm may kill a whole task for the memory of one run. Trying that run again would only hold
    /// up those behind it.
    pub(super) fn deliver_memory_kills(&self, runner: &Runner, pending: &[Run]) -> Result<()> {
        for name in self.names().filter(|name| name.ends_with(".log")) {
            let log = read_lossy(&self.0.join(name))?.to_lowercase();
            let Some((id, after)) =
                log.rsplit_once(BEGINS).and_then(|(_, end)| end.split_once('\n'))
            else {
                continue;
            };
            // `due to` gives another cause, and then the memory was an earlier run's.
            let is_killed =
                MEMORY_KILLS.iter().any(|words| after.contains(words)) && !after.contains("due to");
            let run = pending.iter().filter(|_| is_killed).find(|run| id.parse() == Ok(run.id));
            if let Some(run) = run.filter(|run| !self.delivery(run.id).exists()) {
                let (status, message) =
                    (Status::OutOfMemory, "Slurm killed its task for want of memory".into());
                let row =
                    outcome::labelled(&runner.plan, run, Row { status, message, ..Row::default() });
                let row = Row { host: String::new(), ..row };
                self.deliver(Record { row, ..Record::default() }, Duration::ZERO)?;
            }
        }
        Ok(())
    }

    /// Does the runs of task `index`. A task that was requeued skips those it has delivered.
    pub fn work(&self, catalog: &Catalog, index: usize) -> Result<()> {
        let (mut runner, tasks): (Runner, Vec<Vec<Run>>) = read(&self.0.join(TASKS_FILE))?;
        runner.plan.site.catalog = catalog.clone();
        let runs = tasks.get(index).with_context(|| format!("there is no task {index}"))?;
        for run in runs.iter().filter(|run| !self.delivery(run.id).exists()) {
            note!("{BEGINS}{}", run.id);
            let start = Instant::now();
            let (record, took) = (runner.execute(run, &[])?, start.elapsed());
            let Row { status, wall_ms, time_limit_s, .. } = record.row;
            let is_late = wall_ms.zip(time_limit_s).is_some_and(|(ms, limit)| ms >= 1e3 * limit);
            if !status.finished() && !is_late {
                // Slurm cancels a task by signalling each of its processes. If that is what ended
                // the solver, the signal for this one is on its way, and the row is not a result.
                std::thread::sleep(Duration::from_secs(2));
            }
            self.deliver(record, took)?;
        }
        Ok(())
    }

    fn delivery(&self, id: u64) -> PathBuf {
        self.0.join(format!("run-{id}.json"))
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || -> Result<T> { Ok(serde_json::from_slice(&fs::read(path)?)?) };
    read().with_context(|| format!("cannot read {}", path.display()))
}
