//! The files that a path, a folder or a pattern stands for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use glob::{MatchOptions, Pattern};

use crate::compression;
use crate::files::{has_extension, unreadable};
use crate::results::{METADATA_FILE, RUNS_FILE};

#[derive(Clone)]
pub struct Found {
    pub path: PathBuf,
    /// Its path from the last folder that the entry spells out, or `None` if the entry is its path.
    pub within: Option<PathBuf>,
}

/// The files of `entry`, in order. Of a folder, those with one of `extensions` if any are given.
pub fn find(from: &Path, entry: &str, extensions: &[&str]) -> Result<Vec<Found>> {
    ensure!(!entry.is_empty(), "a path is empty");
    let whole = from.join(entry);
    if whole.is_file() {
        return Ok(vec![Found { path: whole.components().collect(), within: None }]);
    }
    let wild = entry.find(['*', '?', '[']).filter(|_| !whole.is_dir());
    ensure!(wild.is_some() || whole.is_dir(), "{} is not a file", whole.display());
    let (base, rest) = match wild {
        Some(at) => entry.split_at(entry[..at].rfind('/').map_or(0, |slash| slash + 1)),
        None => (entry, ""),
    };
    let (base, rest): (PathBuf, _) =
        (from.join(base).components().collect(), rest.trim_end_matches('/'));
    let pattern =
        Pattern::new(rest).map_err(|error| anyhow!("the pattern `{entry}`: {}", error.msg))?;
    let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
    let matches = |path: &Path| pattern.matches_with(&path.to_string_lossy(), options);
    let depth = if rest.contains("**") { usize::MAX } else { rest.split('/').count() };
    let enters = |folder: &Path| {
        let is_matched = rest.is_empty() || folder.ancestors().any(matches);
        is_matched || folder.components().count() < depth
    };

    let mut found = Vec::new();
    for within in if base.is_dir() { walk(&base, enters)? } else { Vec::new() } {
        let is_of_kind = extensions.is_empty() || has_extension(&within, extensions);
        let is_named = matches(&within) && (is_of_kind || !rest.ends_with('*'));
        if is_named
            || is_of_kind
                && within
                    .ancestors()
                    .skip(1)
                    .any(|f| rest.is_empty() || matches(f) && f != Path::new(""))
        {
            let path = base.join(&within);
            ensure!(path.to_str().is_some(), "the name of {} is not UTF-8", path.display());
            found.push(Found { path, within: Some(within) });
        }
    }
    let kinds = extensions.iter().map(|extension| format!(".{extension} "));
    let kinds = crate::text::join(kinds.filter(|_| rest.is_empty()), "or ");
    ensure!(!found.is_empty(), "`{entry}` matches no {kinds}file in {}", base.display());
    Ok(found)
}

/// The paths from `base` of the files in the folders that it `enters`, sorted. Hidden ones, results
/// and caches are passed over.
pub fn walk(base: &Path, enters: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let (mut folders, mut files) = (vec![PathBuf::new()], Vec::new());
    while let Some(folder) = folders.pop() {
        let here = base.join(&folder);
        for entry in here.read_dir().with_context(|| unreadable(&here))? {
            let name = entry?.file_name();
            let (path, within) = (here.join(&name), folder.join(&name));
            let has = |name| path.join(name).exists();
            if name.as_encoded_bytes().starts_with(b".") {
            } else if path.is_file() {
                files.push(within);
            } else if path.is_dir() && enters(&within) {
                let is_made = has(METADATA_FILE) && has(RUNS_FILE) || has("CACHEDIR.TAG");
                let leads_back =
                    |up: &Path| base.join(up).canonicalize().ok() == path.canonicalize().ok();
                let is_loop = path.is_symlink() && folder.ancestors().any(leads_back);
                folders.extend((!is_made && !is_loop).then_some(within));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// `path` less its extension, and that of its compression.
pub fn bare(path: &Path) -> String {
    compression::unpacked_name(path).with_extension("").display().to_string()
}
