//! The spool folder that the harness and its tasks share, and what a task does in it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::benchmark::Catalog;
use crate::files::{read_lossy, write_atomically};
use crate::results::{Folder, Improvement, Log, Number, Record, Row, Status};
use crate::run::{Runner, outcome};
use crate::suite::plan::Run;
use crate::text::shell_quote;

const TASKS_FILE: &str = "tasks.json";
const CLUSTER_FILE: &str = "cluster";
/// How a task tells its log which run it begins.
const BEGINS: &str = "microcp-bench: run ";
/// What Slurm writes there when it kills a task for memory.
const TASK_KILLS: [&str; 2] = ["exceeded memory limit", "exceeded job memory limit"];
/// What it writes at the end of a task in whose cgroup the kernel has killed any process.
const KERNEL_KILLS: [&str; 2] = ["oom-kill", "oom_kill"];
/// What a task writes after a run that accounts for such a kill.
const STARVED: &str = "microcp-bench: that run was out of memory";

/// A finished run, the parts of its row that are no columns, and how long it took.
#[derive(Serialize, Deserialize)]
struct Delivery {
    record: Record,
    trace: Vec<Improvement>,
    statistics: BTreeMap<String, String>,
    attributes: BTreeMap<String, String>,
    objective: Option<Number>,
    bound: Option<Number>,
    took: Duration,
}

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

    /// Stores delivered runs in `folder`, and returns how long each took.
    pub(super) fn collect(
        &self,
        ids: impl Iterator<Item = u64>,
        folder: &mut Folder,
    ) -> Result<Vec<Duration>> {
        let (mut records, mut times) = (Vec::new(), Vec::new());
        for id in ids {
            let Delivery { mut record, trace, statistics, attributes, objective, bound, took } =
                read(&self.delivery(id))?;
            let row = &mut record.row;
            (row.trace, row.statistics, row.attributes) = (trace, statistics, attributes);
            row.set_objective(objective);
            row.set_bound(bound);
            Log::share(&self.0, folder.path(), id)?;
            records.push(record);
            times.push(took);
        }
        folder.record(&records).map(|()| times)
    }

    fn deliver(&self, record: Record, took: Duration) -> Result<()> {
        let Row { run, trace, statistics, attributes, .. } = record.row.clone();
        let (objective, bound) = (record.row.exact_objective(), record.row.exact_bound());
        let delivery = Delivery { record, trace, statistics, attributes, objective, bound, took };
        write_atomically(&self.delivery(run), &serde_json::to_vec(&delivery)?)
    }

    /// Slurm may kill a whole task for the memory of one run. Trying that run again would only hold
    /// up those behind it.
    pub(super) fn deliver_memory_kills(&self, runner: &Runner, pending: &[Run]) -> Result<()> {
        for name in self.names().filter(|name| name.ends_with(".log")) {
            let Some(id) = killed_for_memory(&read_lossy(&self.0.join(name))?) else { continue };
            let run = pending.iter().find(|run| run.id == id);
            if let Some(run) = run.filter(|_| !self.delivery(id).exists()) {
                let message = "Slurm killed its task for want of memory".into();
                let mut record =
                    outcome::unmeasured(&runner.plan, run, Status::OutOfMemory, message);
                record.row.host.clear();
                self.deliver(record, Duration::ZERO)?;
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
            let ((record, log), took) = (runner.execute(run, &[])?, start.elapsed());
            let Row { status, wall_ms, time_limit_s, cpu_ms, cpu_time_limit_s, .. } = record.row;
            let clocks = [wall_ms.zip(time_limit_s), cpu_ms.zip(cpu_time_limit_s)];
            let is_late = clocks.into_iter().flatten().any(|(ms, limit)| ms >= 1e3 * limit);
            if !status.finished() && !is_late {
                // Slurm cancels a task by signalling each of its processes. If that is what ended
                // the solver, the signal for this one is on its way, and the row is not a result.
                std::thread::sleep(Duration::from_secs(2));
            }
            log.write(&self.0, run.id)?;
            self.deliver(record, took)?;
            if status == Status::OutOfMemory {
                note!("{STARVED}");
            }
        }
        Ok(())
    }

    fn delivery(&self, id: u64) -> PathBuf {
        self.0.join(format!("run-{id}.json"))
    }
}

/// The run that a task was making when it was killed for memory, if its `log` says that it was.
fn killed_for_memory(log: &str) -> Option<u64> {
    let log = log.to_lowercase();
    let (before, end) = log.rsplit_once(BEGINS)?;
    let (id, after) = end.split_once('\n')?;
    let says = |words: [&str; 2]| words.iter().any(|words| after.contains(words));
    // A time limit or a requeue is named. From Slurm 25.05 on, every other end is due to a signal.
    let has_other_cause = after.split("due to ").skip(1).any(|cause| !cause.starts_with("signal"));
    let is_earlier_kill = before.contains(STARVED) && after.contains("cancelled at");
    let is_killed = says(TASK_KILLS) || says(KERNEL_KILLS) && !is_earlier_kill;
    id.parse().ok().filter(|_| is_killed && !has_other_cause)
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || -> Result<T> { Ok(serde_json::from_slice(&fs::read(path)?)?) };
    read().with_context(|| format!("cannot read {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kill_for_memory_is_told_from_other_ends() {
        let (polled, kernel) = ("Job 7 exceeded memory limit", "Detected 1 oom_kill event");
        for (before, cause, said, is_killed) in [
            ("", "", polled, true),
            ("", "DUE to SIGNAL Terminated", polled, true),
            ("", "DUE to SIGNAL Killed", kernel, true),
            ("", "DUE to SIGNAL Terminated", "", false),
            ("", "DUE TO TIME LIMIT", kernel, false),
            (STARVED, "DUE to SIGNAL Terminated", kernel, false),
            (STARVED, "", kernel, false),
            (STARVED, "DUE to SIGNAL Killed", polled, true),
        ] {
            let log = format!(
                "{BEGINS}3\n{before}\n{BEGINS}4\n*** JOB 7 ON n1 CANCELLED AT noon {cause} ***\n{said}\n"
            );
            assert_eq!(killed_for_memory(&log), is_killed.then_some(4), "{log}");
        }
    }
}
