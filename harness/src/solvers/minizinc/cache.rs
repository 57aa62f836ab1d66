//! The folder of compiled models, which runs on any machine share.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files::{sha256, unwritable};
use crate::solvers::Call;

/// Tells backup tools, and a suite that searches folders, to pass this one over.
const TAG: (&str, &str) = ("CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55\n");

/// The name for what `maker` makes of the task's files. It depends on their contents, and not on
/// their place or on the solver's flags.
pub fn path(call: &Call, maker: &str, extension: &str) -> PathBuf {
    let files = call.task.files().expect("only files are compiled");
    let stem = files.main.file_stem().unwrap_or_default().to_string_lossy();
    // Not every solver can open a file with any name.
    let stem: String = stem.chars().filter(|&c| c.is_ascii_alphanumeric()).take(40).collect();
    let parameters = files.parameters.as_deref().unwrap_or_default();
    let hash = sha256([maker, &call.task.input_hash, parameters].join("\0"));
    call.site.cache.join(format!("{stem}-{}.{extension}", &hash[..16]))
}

pub fn make_folder(folder: &Path) -> Result<()> {
    if !folder.exists() {
        let made = fs::create_dir_all(folder).and_then(|()| fs::write(folder.join(TAG.0), TAG.1));
        made.with_context(|| unwritable(folder))?;
    }
    Ok(())
}

/// Waits until nobody else is making `path`.
pub fn lock(path: &Path) -> Result<File> {
    make_folder(&path.with_file_name(""))?;
    let lock = File::create(path.with_extension("lock"));
    lock.and_then(|lock| lock.lock().map(|()| lock)).with_context(|| unwritable(path))
}
