//! The temporary folder of one run: its scratch folder, and its files once they are unpacked.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::{Call, Input, Task};
use crate::compression;

/// Its two folders, and what stands for each in a command that is shown.
const SCRATCH: [&str; 2] = ["scratch", "{scratch}"];
const UNPACKED: [&str; 2] = ["unpacked", "{unpacked}"];

/// It is removed when it is dropped. A run that needs no folder gets none.
pub struct Workspace {
    folder: Option<TempDir>,
    scratch: String,
    task: Task,
}

impl Workspace {
    pub fn new(call: &Call, unpack: bool) -> Result<Self> {
        let mut own = Self { folder: None, scratch: call.scratch.into(), task: call.task.clone() };
        if unpack || call.solver.uses_scratch() || call.task.checks.need_scratch() {
            let mut make = || {
                let folder = TempDir::with_prefix("microcp-")?;
                own.scratch = folder.path().join(SCRATCH[0]).display().to_string();
                fs::create_dir(&own.scratch).map(|()| folder)
            };
            own.folder = Some(make().context("cannot make a temporary folder")?);
        }
        Ok(own)
    }

    /// Puts a decompressed copy in the place of each compressed file.
    pub fn unpack(&mut self) -> Result<()> {
        let (Some(folder), Input::Files(files)) = (&self.folder, &mut self.task.input) else {
            return Ok(());
        };
        let paths = [&mut files.main].into_iter().chain(&mut files.data);
        for (index, path) in paths.enumerate().filter(|(_, path)| compression::is_packed(path)) {
            let home = folder.path().join(UNPACKED[0]).join(index.to_string());
            let copy = home.join(compression::unpacked_name(path).file_name().unwrap_or_default());
            let unpack = || {
                fs::create_dir_all(&home)?;
                io::copy(&mut compression::open(path)?, &mut File::create(&copy)?)
            };
            unpack().with_context(|| format!("cannot unpack {}", path.display()))?;
            *path = copy;
        }
        Ok(())
    }

    pub fn path(&self) -> Option<&Path> {
        self.folder.as_ref().map(TempDir::path)
    }

    pub fn scratch(&self) -> Option<&Path> {
        self.folder.as_ref().map(|_| Path::new(&self.scratch))
    }

    /// Empties the scratch folder, for another start of the solver.
    pub fn clear(&self) -> Result<()> {
        let clear = |path| fs::remove_dir_all(path).and_then(|()| fs::create_dir(path));
        self.scratch().map_or(Ok(()), clear).context("cannot empty a scratch folder")
    }

    /// `call`, here.
    pub fn call<'a>(&'a self, call: &Call<'a>) -> Call<'a> {
        Call { task: &self.task, scratch: &self.scratch, ..call.clone() }
    }

    /// `word` with names in place of these folders, which will be gone.
    pub fn lasting(&self, word: &str) -> String {
        let Some(folder) = self.path() else { return word.into() };
        [SCRATCH, UNPACKED].iter().fold(word.into(), |word: String, [name, shown]| {
            word.replace(&*folder.join(name).to_string_lossy(), shown)
        })
    }
}
