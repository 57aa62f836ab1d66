//! Instruction, branch and cache counts from cachegrind's simulation.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::{Job, Limits};
use crate::results::Row;

const OPTIONS: [&str; 3] = ["--tool=cachegrind", "--quiet", "--trace-children=yes"];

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
        memory_mb: limits.memory_mb.map(|mb| mb.saturating_add(256)),
        ..limits
    }
}

/// The folder that a simulated job writes to, with a file for each of its processes.
pub struct Simulation(TempDir);

impl Simulation {
    /// Puts `job` under `valgrind`.
    pub fn wrap(valgrind: &Path, detail: Detail, job: &mut Job) -> Result<Self> {
        let folder = TempDir::new().context("cannot make a temporary folder")?;
        let path = folder.path().display().to_string().replace('%', "%%");
        let mut command = vec![valgrind.display().to_string()];
        command.extend(OPTIONS.iter().chain(detail.options()).map(|&option| option.into()));
        command.push(format!("--cachegrind-out-file={path}/%p.out"));
        command.push(format!("--log-file={path}/%p.log"));
        job.command.splice(..0, command);
        Ok(Self(folder))
    }

    pub fn record(self, row: &mut Row) -> Result<()> {
        for entry in self.0.path().read_dir()? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "out") {
                add(&String::from_utf8_lossy(&std::fs::read(path)?), row)
                    .context("cachegrind's output is cut short")?;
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
