//! Writing a results folder so that nothing is lost, torn or doubled.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{
    CACHE_FOLDER, KNOWN_FILE, Log, METADATA_FILE, Metadata, RUNS_FILE, Row, details, table,
};
use crate::files::{move_aside, unreadable, unwritable, write_atomically};

const LOCK_FILE: &str = ".lock";

/// What is kept of one run, beside its [`Log`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub row: Row,
    pub missing_counters: BTreeMap<String, String>,
}

/// What to do when another process is writing to a folder.
#[derive(Clone, Copy)]
pub enum IfLocked {
    Refuse,
    Wait,
}

/// What a folder holds. It is locked, and nothing in it has been changed yet.
pub struct Found {
    path: PathBuf,
    pub metadata: Option<Metadata>,
    pub rows: Vec<Row>,
    runs_file: RunsFile,
    /// The kernel releases it however the process ends.
    lock: File,
}

/// How `runs.csv` and the files of details stand to the rows.
#[derive(PartialEq)]
enum RunsFile {
    InOrder,
    /// One is missing or torn, or an earlier version wrote it. The rows are all that they hold.
    Unfinished,
    /// A spreadsheet has saved it in its own way, maybe with other columns.
    Foreign,
}

/// A results folder that this process alone may write.
pub struct Folder {
    path: PathBuf,
    pub metadata: Metadata,
    pub rows: Vec<Row>,
    done: HashSet<u64>,
    _lock: File,
}

impl Found {
    pub fn open(path: &Path, if_locked: IfLocked) -> Result<Self> {
        let (lock, metadata) = (lock(path, if_locked)?, Metadata::read(path)?);
        let runs = path.join(RUNS_FILE);
        let (mut rows, mut runs_file) = match metadata.is_some() && runs.exists() {
            true => recover(&runs)?,
            false => (Vec::new(), RunsFile::Unfinished),
        };
        for details in details::ALL {
            if !details.read(path, &mut rows)? && runs_file == RunsFile::InOrder {
                runs_file = RunsFile::Unfinished;
            }
        }
        Ok(Self { path: path.to_owned(), metadata, rows, runs_file, lock })
    }

    /// Moves the folder to `PATH.1`, `PATH.2` or the like, and starts another with a copy of `kept`.
    pub fn set_aside(self, kept: Vec<Row>) -> Result<(PathBuf, Self)> {
        let aside = move_aside(&self.path)?;
        let new = Self::open(&self.path, IfLocked::Refuse)?;
        // It can be made again, and only new runs need it.
        let _ = fs::rename(aside.join(CACHE_FOLDER), self.path.join(CACHE_FOLDER));
        kept.iter().try_for_each(|row| Log::share(&aside, &self.path, row.run))?;
        Ok((aside, Self { rows: kept, ..new }))
    }

    /// Makes the folder ready for more runs.
    pub fn start(self, metadata: Metadata, known: &[Row]) -> Result<Folder> {
        let Self { path, rows, runs_file, lock, .. } = self;
        let runs = path.join(RUNS_FILE);
        if let RunsFile::Foreign = runs_file {
            let edited = runs.with_extension("edited.csv");
            if edited.exists() {
                move_aside(&edited)?;
            }
            write_atomically(&edited, &fs::read(&runs).with_context(|| unreadable(&runs))?)?;
        }
        // Rows with no metadata would be refused, and so would new metadata with rows of an old kind.
        if !path.join(METADATA_FILE).exists() {
            write_metadata(&path, &metadata)?;
        }
        if runs_file != RunsFile::InOrder {
            write_rows(&path, &rows)?;
        }
        write_metadata(&path, &metadata)?;
        write_known(&path, known)?;
        let done = rows.iter().map(|row| row.run).collect();
        Ok(Folder { path, metadata, rows, done, _lock: lock })
    }
}

impl Folder {
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn has(&self, run: u64) -> bool {
        self.done.contains(&run)
    }

    /// Stores new runs for good, once their logs are in place. Their rows go last, as the commit.
    pub fn record(&mut self, records: &[Record]) -> Result<()> {
        let known = self.metadata.missing_counters.len();
        self.metadata
            .missing_counters
            .extend(records.iter().flat_map(|r| r.missing_counters.clone()));
        if self.metadata.missing_counters.len() > known {
            write_metadata(&self.path, &self.metadata)?;
        }
        let rows = Vec::from_iter(records.iter().map(|record| &record.row));
        for details in details::ALL {
            let lines = details.lines(rows.iter().copied())?;
            append(&self.path.join(details.name), &details.header(), &lines)?;
        }
        append(&self.path.join(RUNS_FILE), "", &table::lines(&rows)?)?;
        self.done.extend(rows.iter().map(|row| row.run));
        self.rows.extend(rows.into_iter().cloned());
        Ok(())
    }

    /// Stores the changes that have been made to `rows`.
    pub fn rewrite(&mut self) -> Result<()> {
        self.done = self.rows.iter().map(|row| row.run).collect();
        write_rows(&self.path, &self.rows)
    }

    /// Notes that the folder is complete only with this many more runs.
    pub fn expect(&mut self, runs: usize) -> Result<()> {
        let planned = &mut self.metadata.planned_runs;
        *planned = (*planned).max((self.rows.len() + runs) as u64);
        write_metadata(&self.path, &self.metadata)
    }
}

/// Whether `path` is a file of runs, and so not a user's own that has the same name.
pub(super) fn is_ours(path: &Path) -> bool {
    crate::text::read(path, 256).is_ok_and(|text| text.to_lowercase().contains("solutions_hash"))
}

fn lock(folder: &Path, if_locked: IfLocked) -> Result<File> {
    fs::create_dir_all(folder).with_context(|| unwritable(folder))?;
    let path = folder.join(LOCK_FILE);
    let file = File::create(&path).with_context(|| unwritable(&path))?;
    let locked = match if_locked {
        IfLocked::Refuse => file.try_lock(),
        IfLocked::Wait => file.lock().map_err(TryLockError::Error),
    };
    match locked {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => {
            bail!("another microcp-bench is writing to {}", folder.display())
        }
        Err(TryLockError::Error(error)) => {
            Err(error).context(format!("cannot lock {}", path.display()))
        }
    }
}

/// The rows so far, less one that was cut short.
fn recover(runs: &Path) -> Result<(Vec<Row>, RunsFile)> {
    let bytes = fs::read(runs).with_context(|| unreadable(runs))?;
    let end = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let header = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let header = String::from_utf8_lossy(header);
    // Columns are only ever added, and at the end.
    let is_earlier =
        header.contains(",message") && table::header().starts_with(&header.replace('\n', ","));
    let (rows, state) = if header != table::header() && !is_earlier {
        (table::read(runs)?, RunsFile::Foreign)
    } else if end == bytes.len() {
        (table::read(runs)?, if is_earlier { RunsFile::Unfinished } else { RunsFile::InOrder })
    } else {
        // A row with every cell has lost only its line's end, as to an editor.
        let last = table::parse(&(header.into_owned() + &String::from_utf8_lossy(&bytes[end..])));
        let before = table::parse(&String::from_utf8_lossy(&bytes[..end]));
        let before = before.map_err(|cause| anyhow::anyhow!("{}:{cause}", runs.display()))?;
        ([before, last.unwrap_or_default()].concat(), RunsFile::Unfinished)
    };
    // Only its number ties a row to its files.
    ensure!(
        rows.iter().all(|row| row.run > 0),
        "cannot resume {}: a row has no number in the column `run`",
        runs.display()
    );
    Ok((rows, state))
}

/// Adds all of `lines` or none, after `header` if the file is new.
fn append(path: &Path, header: &str, lines: &[u8]) -> Result<()> {
    let write = || {
        let mut file = File::options().append(true).create(true).open(path)?;
        let length = file.metadata()?.len();
        let header = if length == 0 { header } else { "" };
        let written = file.write_all(&[header.as_bytes(), lines].concat());
        // Should this fail too, the next start drops the torn line.
        written.and_then(|()| file.sync_data()).inspect_err(|_| drop(file.set_len(length)))
    };
    if lines.is_empty() { Ok(()) } else { write().with_context(|| unwritable(path)) }
}

/// The details go first: a row that is older than its details is read again or dropped.
pub(super) fn write_rows(folder: &Path, rows: &[Row]) -> Result<()> {
    for details in details::ALL {
        let (path, lines) = (folder.join(details.name), details.lines(rows)?);
        if !lines.is_empty() || path.exists() {
            write_atomically(&path, &[details.header().into_bytes(), lines].concat())?;
        }
    }
    write_atomically(&folder.join(RUNS_FILE), &table::file(rows)?)
}

pub(super) fn write_known(folder: &Path, known: &[Row]) -> Result<()> {
    let file = folder.join(KNOWN_FILE);
    if is_ours(&file) || !known.is_empty() {
        ensure!(
            !file.exists() || is_ours(&file),
            "{} is in the way of the results",
            file.display()
        );
        write_atomically(&file, &table::file(known)?)?;
    }
    Ok(())
}

pub(super) fn write_metadata(folder: &Path, metadata: &Metadata) -> Result<()> {
    let json = serde_json::to_string_pretty(metadata)? + "\n";
    write_atomically(&folder.join(METADATA_FILE), json.as_bytes())
}
