//! Running a plan as Slurm job arrays. docs/slurm.md is the manual.
//!
//! Tasks leave a file for each run in a spool folder, and only the harness writes `runs.csv`.
//! The harness keeps no state of its own: the queue, asked by job name, says what is still alive.

mod commands;
pub mod task;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::{Progress, Runner, in_rounds};
use crate::files::sha256;
use crate::results::Folder;
use crate::suite::plan::Run;
use task::Spool;

/// How many arrays in a row may end with no new row before the harness gives up.
const ATTEMPTS: u32 = 3;
/// How many rows are synced to the disk at once.
const BATCH: usize = 1000;

#[derive(clap::Args)]
#[group(id = "slurm")]
#[command(next_help_heading = "With --executor slurm")]
pub struct Options {
    /// An option for sbatch, as in --sbatch=--partition=short; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
    /// The most tasks to queue; the cluster's MaxArraySize lowers it
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = clap::value_parser!(u32).range(1..))]
    pub tasks: u32,
}

impl Options {
    /// The most tasks that an array may have.
    pub fn max_tasks(&self) -> Result<usize> {
        Ok(commands::max_array_size(&commands::clusters(&self.sbatch))?.min(self.tasks as usize))
    }
}

pub fn execute(
    runner: &Runner,
    runs: &[Run],
    folder: &mut Folder,
    progress: &mut Progress,
    options: &Options,
) -> Result<()> {
    let path = folder.path().canonicalize()?;
    let name = job_name(&path, folder);
    let spool = Spool::at(path.join(&name));
    let max_tasks = options.max_tasks()?;
    let mut pending = runs.to_vec();
    let mut fruitless = 0;
    let mut pause = Duration::ZERO;
    loop {
        // Ask first: what a task wrote before it left the queue is then sure to be merged.
        let clusters =
            spool.cluster().map_or_else(|| commands::clusters(&options.sbatch), |one| vec![one]);
        let queued = commands::queued_tasks(&name, &clusters)?;
        if queued == 0 {
            spool.deliver_memory_kills(runner, &pending)?;
        }
        let before = pending.len();
        let delivered = spool.delivered();
        let arrived = Vec::from_iter(pending.iter().filter(|run| delivered.contains(&run.id)));
        for runs in arrived.chunks(BATCH) {
            let times = spool.collect(runs.iter().map(|run| run.id), folder)?;
            let rows = &folder.rows[folder.rows.len() - runs.len()..];
            for ((run, row), took) in runs.iter().zip(rows).zip(times) {
                progress.finish(run, row, took);
            }
        }
        pending.retain(|run| !folder.has(run.id));
        if pending.len() < before {
            fruitless = 0;
        }
        if queued == 0 {
            if pending.is_empty() {
                break;
            }
            if fruitless == ATTEMPTS {
                bail!(
                    "{ATTEMPTS} job arrays in a row finished no run; their logs are in {}",
                    spool.path().display()
                );
            }
            fruitless += 1;
            runner.stamps.check(&runner.plan.tasks)?;
            let tasks = share_out(runner, &in_rounds(&runner.plan, &pending, folder), max_tasks);
            let script = spool.prepare(runner, &tasks)?;
            let (job, cluster) =
                commands::submit(&name, &script, tasks.len(), spool.path(), &options.sbatch)?;
            spool.set_cluster(cluster)?;
            progress.say(&format!(
                "Submitted {} runs as job {job} ({name}) in {} tasks. If this command is stopped, \
                 they go on, and running it again collects them.",
                pending.len(),
                tasks.len()
            ));
            pause = Duration::ZERO;
        }
        progress.show(format!("{queued} tasks in the queue"));
        // Ask seldom during a long wait: the controller is shared.
        pause = (pause + Duration::from_millis(250)).min(Duration::from_secs(30));
        std::thread::sleep(pause);
    }
    // Under a filter, the spool may hold other runs that an earlier command submitted.
    let others = Vec::from_iter(spool.delivered().into_iter().filter(|&id| !folder.has(id)));
    spool.collect(others.into_iter(), folder)?;
    match fs::remove_dir_all(spool.path()) {
        Err(error) if spool.path().exists() => Err(error).context("cannot remove the spool"),
        _ => Ok(()),
    }
}

/// A name that stands for this folder and these results alone.
fn job_name(path: &Path, folder: &Folder) -> String {
    let metadata = &folder.metadata;
    let identity =
        format!("{:?}", (path, &metadata.started, &metadata.plan_sha256, metadata.run_offset));
    format!("microcp-{}", &sha256(identity)[..12])
}

/// Deals the runs out to tasks. The solvers of one repetition stay together, and so share a host.
fn share_out(runner: &Runner, runs: &[Run], max_tasks: usize) -> Vec<Vec<Run>> {
    let mut by_problem = BTreeMap::<_, Vec<_>>::new();
    for together in runs.chunk_by(|a, b| runner.plan.are_of_one_round(a, b)) {
        by_problem.entry(runner.plan.cells[together[0].cell].task).or_default().push(together);
    }
    // Dealing problem by problem spreads the repetitions of a slow one over the tasks.
    let hands: Vec<_> = by_problem.into_values().flatten().collect();
    let mut tasks = vec![Vec::new(); max_tasks.min(hands.len())];
    for (hand, task) in hands.into_iter().zip((0..tasks.len()).cycle()) {
        tasks[task].extend(hand);
    }
    // Each task goes round by round, and does its timed runs first.
    tasks
        .iter_mut()
        .for_each(|task| task.sort_by_key(|run: &Run| (run.round.is_none(), run.round)));
    tasks
}
