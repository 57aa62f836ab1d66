//! Hashing files, and writing them so that nothing is torn.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::compression;

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex(&Sha256::digest(bytes))
}

/// The hash of the files' contents, one after another.
pub fn sha256_of(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<String> {
    let (mut hash, mut buffer) = (Sha256::new(), [0; 1 << 14]);
    for path in paths {
        let path = path.as_ref();
        let mut file = File::open(path).with_context(|| unreadable(path))?;
        while let length @ 1.. = file.read(&mut buffer).with_context(|| unreadable(path))? {
            hash.update(&buffer[..length]);
        }
    }
    Ok(hex(&hash.finalize()))
}

fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| b"0123456789abcdef"[usize::from(digit)] as char).collect()
}

/// A file, perhaps compressed, in any encoding that has ASCII, where only its ASCII matters.
pub fn read_lossy(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = compression::open(path).and_then(|mut file| file.read_to_end(&mut bytes));
    read.with_context(|| unreadable(path))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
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

/// Asks the kernel to forget its cached pages of a file. That is only advice, so a refusal is no error.
pub fn drop_from_cache(path: &Path) {
    if let Ok(file) = File::open(path).and_then(|file| file.sync_data().map(|()| file)) {
        // SAFETY: the descriptor is open, and the call touches no memory.
        unsafe { libc::posix_fadvise(file.as_raw_fd(), 0, 0, libc::POSIX_FADV_DONTNEED) };
    }
}

/// Renames `path` to the first of `PATH.1`, `PATH.2` and so on that is free.
pub fn move_aside(path: &Path) -> Result<PathBuf> {
    let path: PathBuf = path.components().collect();
    let mut names = (1..).map(|number: u64| path.with_added_extension(number.to_string()));
    let aside = names.find(|name| !name.exists()).expect("the numbers do not run out");
    fs::rename(&path, &aside).with_context(|| format!("cannot move {} aside", path.display()))?;
    Ok(aside)
}

/// The way from the folder `from` to `to`. Both are absolute, with no `..` in them.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| std::path::Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}

/// In either case, since Windows and spreadsheets write `.CSV`.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted))
}

/// The same for what a file holds once it is decompressed.
pub fn is_of_kind(path: &Path, extensions: &[&str]) -> bool {
    has_extension(&compression::unpacked_name(path), extensions)
}

pub fn unreadable(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

pub fn unwritable(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
