//! Running a plan on this machine.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use anyhow::{Result, ensure};

use super::{Progress, Runner, in_rounds};
use crate::measure::processes;
use crate::results::Folder;
use crate::suite::plan::Run;

#[derive(clap::Args)]
#[group(id = "local")]
#[command(next_help_heading = "On this machine")]
pub struct Options {
    /// Measure this many runs at once; they disturb each other's times
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: u16,
    /// Pin the runs to these CPUs, shared out evenly among the jobs
    #[arg(long, value_name = "CPU,...", value_delimiter = ',')]
    pub pin: Vec<usize>,
}

impl Options {
    /// The CPUs of each job.
    pub fn workers(&self) -> Result<Vec<&[usize]>> {
        let (jobs, allowed) = (usize::from(self.jobs), processes::allowed_cpus());
        for (at, cpu) in self.pin.iter().enumerate() {
            ensure!(allowed.contains(cpu), "cannot pin to CPU {cpu}; accepted: {allowed:?}");
            ensure!(!self.pin[..at].contains(cpu), "--pin has CPU {cpu} twice");
        }
        ensure!(
            self.pin.len().is_multiple_of(jobs),
            "{jobs} jobs cannot share out the {} CPUs of --pin evenly",
            self.pin.len()
        );
        let share = self.pin.len() / jobs;
        Ok((0..jobs).map(|job| &self.pin[job * share..][..share]).collect())
    }
}

pub fn execute(
    runner: &Runner,
    runs: &[Run],
    folder: &mut Folder,
    progress: &mut Progress,
    options: &Options,
) -> Result<()> {
    let (runs, path) = (in_rounds(&runner.plan, runs, folder), folder.path().to_owned());
    let shared = Mutex::new((folder, progress));
    let lock = || shared.lock().expect("no worker panics");
    share_out(&runs, options.workers()?, |run, cpus| {
        let cell = &runner.plan.cells[run.cell];
        lock().1.show(format!("{} {}", cell.solver, runner.plan.tasks[cell.task].name()));
        let start = Instant::now();
        let (record, log) = runner.execute(run, cpus)?;
        log.write(&path, run.id)?;
        let (folder, progress) = &mut *lock();
        folder.record(std::slice::from_ref(&record))?;
        progress.finish(run, &record.row, start.elapsed());
        Ok(())
    })
}

/// Does `work` on each item, in order, on a thread for each of `workers`.
pub(super) fn share_out<T: Sync, W: Copy + Send>(
    items: &[T],
    workers: Vec<W>,
    work: impl Fn(&T, W) -> Result<()> + Sync,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let work = |worker| -> Result<()> {
        while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            // One worker's error stops the others after their current items.
            work(item, worker).inspect_err(|_| next.store(items.len(), Ordering::Relaxed))?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let threads = Vec::from_iter(workers.into_iter().map(|own| scope.spawn(move || work(own))));
        threads.into_iter().try_for_each(|thread| thread.join().expect("no worker panics"))
    })
}
