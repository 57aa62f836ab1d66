//! The files that a results folder keeps for each run.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files::unwritable;

/// One of a run's files: its folder, and its extension.
#[derive(Clone, Copy, PartialEq)]
pub struct Part(&'static str, &'static str);

impl Part {
    /// An excerpt that any program can open, and the whole if that is not it.
    pub const STDOUT: [Self; 2] = [Self("stdout", "txt"), Self("stdout", "txt.gz")];
    pub const STDERR: [Self; 2] = [Self("stderr", "txt"), Self("stderr", "txt.gz")];
    /// How the process ended, and when its output arrived.
    pub const PROCESS: Self = Self("processes", "json.gz");
    /// What it left in its scratch folder.
    pub const SCRATCH: Self = Self("scratch", "tar.gz");
    const ALL: [Self; 6] = [
        Self::STDOUT[0],
        Self::STDOUT[1],
        Self::STDERR[0],
        Self::STDERR[1],
        Self::PROCESS,
        Self::SCRATCH,
    ];

    pub fn path(self, results: &Path, run: u64) -> PathBuf {
        results.join(self.0).join(format!("{run}.{}", self.1))
    }
}

/// The contents of a run's files. One that would be empty is left out.
#[derive(Default)]
pub struct Log(Vec<(Part, Vec<u8>)>);

impl Log {
    pub fn add(&mut self, part: Part, bytes: impl Into<Vec<u8>>) {
        self.0.extend(Some((part, bytes.into())).filter(|(_, bytes)| !bytes.is_empty()));
    }

    pub fn write(&self, results: &Path, run: u64) -> Result<()> {
        clear(results, run);
        for (part, bytes) in &self.0 {
            create(&part.path(results, run), |path| fs::write(path, bytes))?;
        }
        Ok(())
    }

    /// Gives the folder `to` a run's files too, where it can without copying them.
    pub fn share(from: &Path, to: &Path, run: u64) -> Result<()> {
        clear(to, run);
        for part in Part::ALL {
            let source = part.path(from, run);
            if source.exists() {
                create(&part.path(to, run), |path| {
                    fs::hard_link(&source, path).or_else(|_| fs::copy(&source, path).map(drop))
                })?;
            }
        }
        Ok(())
    }
}

/// An earlier try at the same run may have left files, which another folder may share.
fn clear(results: &Path, run: u64) {
    for part in Part::ALL {
        let _ = fs::remove_file(part.path(results, run));
    }
}

/// Makes the file's own folder if need be, but not the results: they may have been set aside.
fn create(path: &Path, write: impl Fn(&Path) -> io::Result<()>) -> Result<()> {
    let written = write(path).or_else(|error| {
        if error.kind() != ErrorKind::NotFound {
            return Err(error);
        }
        // Another process may be the first to make it.
        let _ = fs::create_dir(path.with_file_name(""));
        write(path)
    });
    written.with_context(|| unwritable(path))
}
