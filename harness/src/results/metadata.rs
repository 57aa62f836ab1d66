//! `meta.json`: what was run, built how, and on what.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::text;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Metadata {
    /// See [`Metadata::FORMAT`].
    pub format: u32,
    pub suite: String,
    /// Where the suite's relative paths start: as seen from the results, and as an absolute path.
    pub suite_folder: Vec<String>,
    /// What `run --set` changed in the suite.
    pub settings: Vec<String>,
    pub description: String,
    /// What a reader should know, such as sizes that the suite leaves out.
    pub notes: Vec<String>,
    /// When the first run began, in RFC 3339 and UTC.
    pub started: String,
    /// The number of rows in a complete run of the suite.
    pub planned_runs: u64,
    /// A hash of every run's settings, which tells suites apart.
    pub plan_sha256: String,
    /// What this plan adds to the numbers of its runs, since earlier plans have used theirs. `None`
    /// in a folder from before studies could grow.
    pub run_offset: Option<u64>,
    /// The most runs that were measured side by side on one machine.
    pub jobs: u64,
    /// The CPUs that runs were pinned to; empty when they were not.
    pub pinned_cpus: Vec<usize>,
    pub build: Build,
    pub machine: Machine,
    pub solvers: Vec<SolverInfo>,
    /// The SHA-256 of each instance file and preloaded library, by name.
    pub instances: BTreeMap<String, String>,
    /// For each counter column that is empty, the reason.
    pub missing_counters: BTreeMap<String, String>,
}

/// How the harness, and so the built-in solver, was compiled.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Build {
    pub version: String,
    pub commit: Option<String>,
    pub dirty: Option<bool>,
    pub compiler: String,
    pub target: String,
    pub flags: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Machine {
    pub host: String,
    pub cpu: String,
    pub cores: u64,
    pub memory_mb: u64,
    /// The size of the last-level cache.
    pub cache_kb: Option<u64>,
    pub kernel: String,
    pub governor: Option<String>,
    /// The one-minute load average before the first run.
    pub load: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SolverInfo {
    pub name: String,
    /// The command as the suite gives it; empty for the built-in solver.
    pub command: Vec<String>,
    /// A hash of the executable, and of any other file that the command names.
    pub sha256: String,
    /// A hash of its command, environment and MiniZinc library, and of how it is started.
    pub settings_sha256: String,
    /// Empty when it is not known.
    pub version: String,
}

impl Metadata {
    /// Rises only when a column or key changes its meaning. Additions leave it alone.
    pub const FORMAT: u32 = 1;

    /// Reads a results folder's metadata, if it has any.
    pub(crate) fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(super::METADATA_FILE);
        if !path.exists() {
            return Ok(None);
        }
        let metadata: Self = serde_json::from_str(&text::read(&path, 256)?)
            .with_context(|| path.display().to_string())?;
        ensure!(
            metadata.format <= Self::FORMAT,
            "{} has format {}, and this microcp-bench reads up to {}: install a newer one",
            path.display(),
            metadata.format,
            Self::FORMAT
        );
        Ok(Some(metadata))
    }
}
