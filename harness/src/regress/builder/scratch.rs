//! The gate's own folder, which holds nothing that cannot be made again.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files::unwritable;

pub struct Scratch {
    path: PathBuf,
    _lock: File,
}

impl Scratch {
    pub fn open(path: PathBuf) -> Result<Self> {
        let lock = fs::create_dir_all(&path).and_then(|()| File::create(path.join(".lock")));
        let lock = lock.with_context(|| unwritable(&path))?;
        lock.try_lock().with_context(|| format!("another command is using {}", path.display()))?;
        Ok(Self { path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path of `name`, with nothing there.
    pub fn cleared(&self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        if path.exists() {
            fs::remove_dir_all(&path)
                .with_context(|| format!("cannot remove {}", path.display()))?;
        }
        Ok(path)
    }

    /// The folder `name`, as `fill` makes it. It is left alone if it was last filled for the same
    /// `purpose`, so that a build in it has no work.
    pub fn kept(
        &self,
        name: &str,
        purpose: &str,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let (path, stamp) = (self.path.join(name), self.path.join(format!("{name}.stamp")));
        if !path.exists() || fs::read_to_string(&stamp).ok().as_deref() != Some(purpose) {
            let _ = fs::remove_file(&stamp);
            fs::create_dir_all(self.cleared(name)?).with_context(|| unwritable(&path))?;
            fill(&path)?;
            fs::write(&stamp, purpose).with_context(|| unwritable(&stamp))?;
        }
        Ok(path)
    }
}
