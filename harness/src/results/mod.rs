//! The results folder: `runs.csv` with a [`Row`] for each run, and `meta.json` beside it.
//!
//! docs/results.md describes the format.

pub mod agreement;
mod folder;
mod metadata;
pub mod reference;
mod row;
mod table;

use std::path::Path;

use anyhow::Result;

pub use folder::{Folder, Record, STDERR_FOLDER, write_atomically};
pub use metadata::{Build, Machine, Metadata, SolverInfo};
pub use row::{Counting, Mode, Row, Status};

pub const RUNS_FILE: &str = "runs.csv";
pub const METADATA_FILE: &str = "meta.json";

/// A results folder, read into memory.
#[derive(Clone, Debug, Default)]
pub struct Results {
    pub rows: Vec<Row>,
    /// `None` when the rows came without a `meta.json`.
    pub metadata: Option<Metadata>,
}

impl Results {
    /// Opens a results folder, or a CSV file of runs on its own.
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_file() {
            let rows = table::read(path)?;
            let metadata = None;
            return Ok(Self { rows, metadata });
        }
        // The metadata goes first: it says whether this version can read the rows.
        let metadata = Metadata::read(path)?;
        let rows = table::read(&path.join(RUNS_FILE))?;
        Ok(Self { rows, metadata })
    }
}
