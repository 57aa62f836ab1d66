//! Writing a results folder so that nothing is lost, torn or doubled.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{CACHE_FOLDER, KNOWN_FILE, METADATA_FILE, Metadata, RUNS_FILE, Row, details, table};
use crate::files::{move_aside, unreadable, unwritable, write_atomically};

const LOCK_FILE: &str = ".lock";
const STDOUT_FOLDER: &str = "stdout";
pub const STDERR_FOLDER: &str = "stderr";

/// All that is kept of one run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub row: Row,
    pub stdout: String,
    pub stderr: String,
    pub missing_counters: BTreeMap<String, String>,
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

/// How `runs.csv` stands to the rows.
enum RunsFile {
    InOrder,
    /// It is missing or torn, and the rows are all that it holds.
    Unfinished,
    /// A spreadsheet or an earlier version has saved it in its own way, maybe with other columns.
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
    pub fn open(path: &Path) -> Result<Self> {
        let (lock, metadata) = (lock(path)?, Metadata::read(path)?);
        let runs = path.join(RUNS_FILE);
        let (rows, runs_file) = match metadata.is_some() && runs.exists() {
            true => recover(&runs)?,
            false => (Vec::new(), RunsFile::Unfinished),
        };
        Ok(Self { path: path.to_owned(), metadata, rows, runs_file, lock })
    }

    /// Moves the folder to `PATH.1`, `PATH.2` or the like, and starts another with a copy of `kept`.
    pub fn set_aside(self, mut kept: Vec<Row>) -> Result<(PathBuf, Self)> {
        let aside = move_aside(&self.path)?;
        let mut new = Self::open(&self.path)?;
        // It can be made again, and only new runs need it.
        let _ = fs::rename(aside.join(CACHE_FOLDER), self.path.join(CACHE_FOLDER));
        for details in details::ALL {
            details.read(&aside, &mut kept)?;
        }
        for (folder, row) in
            kept.iter().flat_map(|row| [(STDOUT_FOLDER, row), (STDERR_FOLDER, row)])
        {
            let text = fs::read_to_string(output_file(&aside, folder, row)).unwrap_or_default();
            write_output(&output_file(&self.path, folder, row), &text)?;
        }
        write_details(&self.path, &kept)?;
        new.rows = kept.into_iter().map(without_details).collect();
        Ok((aside, new))
    }

    /// Makes the folder ready for more runs.
    pub fn start(self, metadata: Metadata, known: &[Row]) -> Result<Folder> {
        let Self { path, mut rows, runs_file, lock, .. } = self;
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
        if !matches!(runs_file, RunsFile::InOrder) {
            write_atomically(&runs, &table::file(&rows)?)?;
        }
        write_metadata(&path, &metadata)?;

        let mut in_order = true;
        for details in details::ALL {
            in_order &= details.read(&path, &mut rows)?;
        }
        if !in_order {
            write_details(&path, &rows)?;
        }
        if !known.is_empty() || is_ours(&path.join(KNOWN_FILE)) {
            let file = path.join(KNOWN_FILE);
            ensure!(
                !file.exists() || is_ours(&file),
                "{} is in the way of the results",
                file.display()
            );
            write_atomically(&file, &table::file(known)?)?;
        }
        let done = rows.iter().map(|row| row.run).collect();
        Ok(Folder {
            path,
            metadata,
            rows: rows.into_iter().map(without_details).collect(),
            done,
            _lock: lock,
        })
    }
}

impl Folder {
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn has(&self, run: u64) -> bool {
        self.done.contains(&run)
    }

    /// Stores a run for good, unless it is stored already. Its row goes last, as the commit.
    pub fn record(&mut self, record: &Record) -> Result<()> {
        let Record { row, stdout, stderr, missing_counters } = record;
        if self.has(row.run) {
            return Ok(());
        }
        for (folder, text) in [(STDOUT_FOLDER, stdout), (STDERR_FOLDER, stderr)] {
            write_output(&output_file(&self.path, folder, row), text)?;
        }
        let known = &mut self.metadata.missing_counters;
        if missing_counters.keys().any(|column| !known.contains_key(column)) {
            known.extend(missing_counters.clone());
            write_metadata(&self.path, &self.metadata)?;
        }
        for details in details::ALL {
            append(&self.path.join(details.name), &details.header(), &details.lines([row])?)?;
        }
        append(&self.path.join(RUNS_FILE), "", &table::lines(&[row])?)?;
        self.done.insert(row.run);
        self.rows.push(without_details(row.clone()));
        Ok(())
    }
}

fn without_details(row: Row) -> Row {
    Row { trace: Vec::new(), statistics: BTreeMap::new(), ..row }
}

/// Whether `path` is a file of runs, and so not a user's own that has the same name.
pub(super) fn is_ours(path: &Path) -> bool {
    crate::text::read(path, 256).is_ok_and(|text| text.to_lowercase().contains("solutions_hash"))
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

/// The rows so far, less one that was cut short.
fn recover(runs: &Path) -> Result<(Vec<Row>, RunsFile)> {
    let header = table::header();
    let bytes = fs::read(runs).with_context(|| unreadable(runs))?;
    let end = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let (rows, state) = if !bytes.starts_with(header.as_bytes()) {
        (table::read(runs)?, RunsFile::Foreign)
    } else if end == bytes.len() {
        (table::read(runs)?, RunsFile::InOrder)
    } else {
        // A row with every cell has lost only its line's end, as to an editor.
        let last = table::parse(&(header.to_owned() + &String::from_utf8_lossy(&bytes[end..])));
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

fn output_file(results: &Path, folder: &str, row: &Row) -> PathBuf {
    results.join(folder).join(format!("{}.txt", row.run))
}

/// An earlier try at the same run may have left a file.
fn write_output(path: &Path, text: &str) -> Result<()> {
    if text.is_empty() {
        let _ = fs::remove_file(path);
        return Ok(());
    }
    let written = fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, text));
    written.with_context(|| unwritable(path))
}

fn write_details(folder: &Path, rows: &[Row]) -> Result<()> {
    for details in details::ALL {
        let (path, lines) = (folder.join(details.name), details.lines(rows)?);
        if !lines.is_empty() || path.exists() {
            write_atomically(&path, &[details.header().into_bytes(), lines].concat())?;
        }
    }
    Ok(())
}

fn write_metadata(folder: &Path, metadata: &Metadata) -> Result<()> {
    let json = serde_json::to_string_pretty(metadata)? + "\n";
    write_atomically(&folder.join(METADATA_FILE), json.as_bytes())
}
