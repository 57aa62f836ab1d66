//! Instruction, branch and cache counts from cachegrind's simulation.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::{Job, Limits};
use crate::files::{has_extension, read_lossy};
use crate::results::Row;

/// A process that is forked and starts no other program then writes counts, but no log.
const OPTIONS: [&str; 3] = ["--quiet", "--trace-children=yes", "--child-silent-after-fork=yes"];
/// The names under which C libraries fork.
const FORKS: [&str; 3] = ["fork", "__libc_fork", "_Fork"];

/// Which of valgrind's tools counts.
#[derive(Clone, Copy)]
pub enum Tool {
    /// A forked process starts with a copy of its parent's counts.
    Cachegrind,
    /// The same simulation, and slower. It can write its counts out, and zero them, before a fork.
    Callgrind,
}

/// How much to simulate.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub enum Detail {
    /// Several times quicker than the rest.
    Instructions,
    #[default]
    BranchesAndCaches,
}

impl Detail {
    fn options(self) -> &'static [&'static str] {
        match self {
            Self::Instructions => &["--cache-sim=no"],
            // Fixed caches, so that counts do not depend on the machine.
            Self::BranchesAndCaches => &[
                "--branch-sim=yes",
                "--cache-sim=yes",
                "--I1=32768,8,64",
                "--D1=32768,8,64",
                "--LL=8388608,16,64",
            ],
        }
    }
}

/// A generous bound on how much slower a simulated run is.
const SLOWDOWN: u32 = 100;

/// `limits`, widened to allow for the simulation.
pub fn widened(limits: Limits) -> Limits {
    Limits {
        time: limits.time.map(|time| time.saturating_mul(SLOWDOWN)),
        cpu_time: limits.cpu_time.map(|time| time.saturating_mul(SLOWDOWN)),
        memory_mb: limits.memory_mb.map(|mb| mb.saturating_add(256)),
        ..limits
    }
}

/// The folder that a simulated job writes to, with a file for each of its processes.
pub struct Simulation(TempDir);

impl Simulation {
    /// Puts `job` under `valgrind`.
    pub fn wrap(valgrind: &Path, tool: Tool, detail: Detail, job: &mut Job) -> Result<Self> {
        let folder = TempDir::new().context("cannot make a temporary folder")?;
        let path = folder.path().display().to_string().replace('%', "%%");
        let mut command = vec![valgrind.display().to_string()];
        command.extend(OPTIONS.iter().chain(detail.options()).map(|&option| option.into()));
        let (name, forks) = match tool {
            Tool::Cachegrind => ("cachegrind", &[][..]),
            Tool::Callgrind => ("callgrind", &FORKS[..]),
        };
        command.extend([format!("--tool={name}"), format!("--{name}-out-file={path}/%p.out")]);
        command.extend(forks.iter().map(|fork| format!("--dump-before={fork}")));
        command.push(format!("--log-file={path}/%p.log"));
        job.command.splice(..0, command);
        Ok(Self(folder))
    }

    /// Each process's `ID.out`, and the parts `ID.out.N` that callgrind wrote before its forks.
    fn outputs(&self) -> impl Iterator<Item = PathBuf> {
        let paths =
            self.0.path().read_dir().into_iter().flatten().flatten().map(|file| file.path());
        paths.filter(|path| !has_extension(path, &["log"]))
    }

    /// Whether some process has counted its parent's work as its own.
    pub fn counts_twice(&self) -> bool {
        let (ends, parts): (Vec<_>, Vec<_>) =
            self.outputs().partition(|path| has_extension(path, &["out"]));
        parts.is_empty() && ends.iter().any(|end| !end.with_extension("log").exists())
    }

    pub fn record(self, row: &mut Row) -> Result<()> {
        if self.counts_twice() {
            row.message = "no counts: it forks in a way that valgrind cannot follow".into();
            return Ok(());
        }
        for path in self.outputs() {
            let text = read_lossy(&path)?;
            // A process that ends by starting another program leaves an empty file.
            if !text.is_empty() {
                add(&text, row).context("cachegrind's output is cut short")?;
            }
        }
        ensure!(row.simulated_instructions.is_some(), "cachegrind wrote no counts");
        Ok(())
    }
}

fn add(output: &str, row: &mut Row) -> Option<()> {
    let line =
        |key| Some(output.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace());
    let counts: Vec<_> = line("events:")?.zip(line("summary:")?).collect();
    for (total, events) in [
        (&mut row.simulated_instructions, &["Ir"][..]),
        (&mut row.simulated_branch_misses, &["Bcm", "Bim"]),
        (&mut row.simulated_l1d_misses, &["D1mr", "D1mw"]),
        (&mut row.simulated_llc_misses, &["ILmr", "DLmr", "DLmw"]),
    ] {
        for (_, count) in counts.iter().filter(|(name, _)| events.contains(name)) {
            *total.get_or_insert(0) += count.parse::<u64>().ok()?;
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_add_up_to_columns() {
        let output = "events: Ir I1mr ILmr Dr D1mr DLmr Dw D1mw DLmw Bc Bcm Bi Bim\n\
                      summary: 9000 1 2 0 10 20 0 100 200 0 5 0 7\n";
        let mut row = Row::default();
        add(output, &mut row).unwrap();
        assert_eq!(row.simulated_instructions, Some(9000));
        assert_eq!(row.simulated_branch_misses, Some(12));
        assert_eq!(row.simulated_l1d_misses, Some(110));
        assert_eq!(row.simulated_llc_misses, Some(222));
        assert_eq!(add("events: Ir\n", &mut row), None);
    }

    #[test]
    fn events_that_were_not_simulated_stay_empty() {
        let mut row = Row::default();
        add("events: Ir\nsummary: 9000\n", &mut row).unwrap();
        assert_eq!(row.simulated_instructions, Some(9000));
        assert_eq!(row.simulated_llc_misses, None);
    }
}
