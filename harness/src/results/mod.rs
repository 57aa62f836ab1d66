//! The results folder: `runs.csv` with a [`Row`] for each run, and `meta.json` beside it.
//!
//! docs/results.md describes the format.

pub mod agreement;
mod details;
mod folder;
mod log;
mod metadata;
mod number;
mod row;
mod sheet;
mod table;
mod verdict;

use std::path::Path;

use anyhow::Result;

pub(crate) use folder::{Folder, Found, IfLocked, Record};
pub(crate) use log::{Log, Part};
pub use metadata::{Build, Machine, Metadata, SolverInfo};
pub(crate) use number::Number;
pub use row::{Counting, Improvement, Mode, ProblemKey, Row, Sense, Status};
pub(crate) use sheet::Sheet;
pub(crate) use table::decimal;
pub use verdict::Verdict;

pub(crate) const RUNS_FILE: &str = "runs.csv";
pub(crate) const METADATA_FILE: &str = "meta.json";
pub(crate) const SUITE_FILE: &str = "suite.toml";
/// For compiled models, unless they are kept elsewhere.
pub(crate) const CACHE_FOLDER: &str = "flatzinc";
const KNOWN_FILE: &str = "known.csv";

/// A results folder, read into memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Results {
    pub rows: Vec<Row>,
    /// `None` when the rows came without a `meta.json`.
    pub metadata: Option<Metadata>,
    /// The best known values, as runs of the solver [`agreement::BEST_KNOWN`].
    pub known: Vec<Row>,
}

impl Results {
    /// Opens a results folder, or a CSV file of runs on its own.
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_file() {
            return Ok(Self { rows: table::read(path)?, ..Self::default() });
        }
        // The metadata goes first: it says whether this version can read the rows.
        let metadata = Metadata::read(path)?;
        let mut rows = table::read(&path.join(RUNS_FILE))?;
        for details in details::ALL {
            details.read(path, &mut rows)?;
        }
        let known = path.join(KNOWN_FILE);
        let known = if folder::is_ours(&known) { table::read(&known)? } else { Vec::new() };
        Ok(Self { rows, metadata, known })
    }

    /// Writes all of it to an empty folder.
    pub(crate) fn write(&self, folder: &Path) -> Result<()> {
        self.metadata.iter().try_for_each(|metadata| folder::write_metadata(folder, metadata))?;
        folder::write_known(folder, &self.known)?;
        folder::write_rows(folder, &self.rows)
    }

    /// Gives the runs of each problem one sense, and makes `wrong` each run that a checked solution
    /// or a best known value refutes. [`agreement::contradictions`] finds the disputes that remain.
    pub fn cross_check(&mut self) {
        agreement::cross_check(&mut self.rows, &mut self.known);
    }
}
