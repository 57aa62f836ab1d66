//! Writing a results folder so that nothing is lost, torn, doubled or mixed.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{METADATA_FILE, Metadata, RUNS_FILE, Row, table};

const LOCK_FILE: &str = ".lock";
const SUITE_FILE: &str = "suite.toml";
pub const STDERR_FOLDER: &str = "stderr";

/// All that is kept of one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub row: Row,
    pub stderr: String,
    pub missing_counters: BTreeMap<String, String>,
}

/// A results folder that this process alone may write.
pub struct Folder {
    path: PathBuf,
    pub metadata: Metadata,
    pub rows: Vec<Row>,
    done: HashSet<u64>,
    runs: File,
    /// The kernel releases it however the process ends.
    _lock: File,
}

impl Folder {
    /// Starts a folder, or resumes one that was started with the same plan, programs and data.
    /// Any other results are refused or, with `set_aside`, moved to `PATH.1`, `PATH.2` and so on.
    pub fn open(path: &Path, wanted: Metadata, suite: &str, set_aside: bool) -> Result<Self> {
        let lock = lock(path)?;
        let stored = Metadata::read(path)?;
        let runs = path.join(RUNS_FILE);
        let conflict = match &stored {
            Some(stored) => stored.conflict(&wanted),
            None => runs.exists().then(|| format!("no {METADATA_FILE}")),
        };
        if let Some(conflict) = conflict {
            let name = path.display();
            if !set_aside {
                bail!(
                    "{name} holds results with {conflict}: choose another --out, or add --set-aside"
                );
            }
            let aside = move_aside(path).with_context(|| format!("cannot move {name} aside"))?;
            note!("{name} held results with {conflict}; they are now in {}", aside.display());
            return Self::open(path, wanted, suite, false);
        }

        let mut metadata = stored.unwrap_or_else(|| wanted.clone());
        metadata.planned_runs = metadata.planned_runs.max(wanted.planned_runs);
        metadata.jobs = metadata.jobs.max(wanted.jobs);
        write_metadata(path, &metadata)?;
        // The user's own suite may be this very file.
        if !path.join(SUITE_FILE).exists() {
            write_atomically(&path.join(SUITE_FILE), suite.as_bytes())?;
        }
        let rows = recover(&runs)?;
        Ok(Self {
            path: path.to_owned(),
            metadata,
            done: rows.iter().map(|row| row.run).collect(),
            rows,
            runs: File::options().append(true).open(&runs).with_context(|| unwritable(&runs))?,
            _lock: lock,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn has(&self, run: u64) -> bool {
        self.done.contains(&run)
    }

    /// Stores a run for good, unless it is stored already. Its row goes last, as the commit.
    pub fn record(&mut self, record: &Record) -> Result<()> {
        let Record { row, stderr, missing_counters } = record;
        if self.has(row.run) {
            return Ok(());
        }
        if !stderr.is_empty() {
            let folder = self.path.join(STDERR_FOLDER);
            fs::create_dir_all(&folder).with_context(|| unwritable(&folder))?;
            write_atomically(&folder.join(format!("{}.txt", row.run)), stderr.as_bytes())?;
        }
        let known = &mut self.metadata.missing_counters;
        if missing_counters.keys().any(|column| !known.contains_key(column)) {
            known.extend(missing_counters.clone());
            write_metadata(&self.path, &self.metadata)?;
        }
        let length = self.runs.metadata()?.len();
        let written = self.runs.write_all(&table::line(row)?);
        if let Err(error) = written.and_then(|()| self.runs.sync_data()) {
            // Should this fail too, `recover` drops the torn line.
            let _ = self.runs.set_len(length);
            return Err(error).context(unwritable(&self.path.join(RUNS_FILE)));
        }
        self.done.insert(row.run);
        self.rows.push(row.clone());
        Ok(())
    }
}

fn lock(folder: &Path) -> Result<File> {
    fs::create_dir_all(folder).with_context(|| unwritable(folder))?;
    let path = folder.join(LOCK_FILE);
    let file = File::create(&path).with_context(|| unwritable(&path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => {
            bail!("another microcp-bench is writing to {}", folder.display())
        }
        Err(TryLockError::Error(error)) => {
            Err(error).context(format!("cannot lock {}", path.display()))
        }
    }
}

fn move_aside(path: &Path) -> Result<PathBuf> {
    let path: PathBuf = path.components().collect();
    let mut names = (1..).map(|number: u64| path.with_added_extension(number.to_string()));
    let aside = names.find(|name| !name.exists()).expect("the numbers do not run out");
    fs::rename(&path, &aside)?;
    Ok(aside)
}

/// The rows so far, in a file that is ready for more.
fn recover(runs: &Path) -> Result<Vec<Row>> {
    let header = table::header()?;
    if !runs.exists() {
        write_atomically(runs, header.as_bytes())?;
    }
    let bytes = fs::read(runs).with_context(|| format!("cannot read {}", runs.display()))?;
    if bytes.starts_with(header.as_bytes()) {
        let end = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        if end < bytes.len() {
            // A row with every cell has lost only its line's end, as to an editor.
            let last = String::from_utf8_lossy(&bytes[end..]);
            let whole = table::parse(&(header + &last)).is_ok();
            let mended = if whole { [&bytes[..], b"\n"].concat() } else { bytes[..end].to_vec() };
            write_atomically(runs, &mended)?;
        }
        return read_numbered(runs);
    }
    // A spreadsheet has saved the file in its own way, maybe with columns of the user's.
    let rows = read_numbered(runs)?;
    let lines = rows.iter().map(table::line).collect::<Result<Vec<_>>>()?;
    let edited = runs.with_extension("edited.csv");
    if edited.exists() {
        move_aside(&edited).with_context(|| unwritable(&edited))?;
    }
    write_atomically(&edited, &bytes)?;
    write_atomically(runs, &[header.into_bytes(), lines.concat()].concat())?;
    Ok(rows)
}

/// Only its number tells which run a row is, so without one it would be made a second time.
fn read_numbered(runs: &Path) -> Result<Vec<Row>> {
    let rows = table::read(runs)?;
    ensure!(
        rows.iter().all(|row| row.run > 0),
        "cannot resume {}: a row has no number in the column `run`",
        runs.display()
    );
    Ok(rows)
}

fn write_metadata(folder: &Path, metadata: &Metadata) -> Result<()> {
    let json = serde_json::to_string_pretty(metadata)? + "\n";
    write_atomically(&folder.join(METADATA_FILE), json.as_bytes())
}

/// Leaves either the old file or the whole new one.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let partial = path.with_added_extension("partial");
    let write = || {
        let mut file = File::create(&partial)?;
        file.write_all(bytes)?;
        file.sync_data()?;
        fs::rename(&partial, path)
    };
    write().with_context(|| unwritable(path))
}

fn unwritable(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
