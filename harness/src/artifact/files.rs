//! The files that a suite needs in order to run again.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::places::{Places, is_device};
use super::scrub::Scrubber;
use crate::benchmark::Catalog;
use crate::files::{has_extension, relative, unwritable};
use crate::measure::program;
use crate::results::Metadata;
use crate::suite::Suite;
use crate::suite::plan::Plan;
use crate::text;

/// Its problems, its solvers' programs and scripts, and any other file among the `paths` that it
/// writes, with the folders of MiniZinc libraries. Programs on the `PATH` are for others to install.
pub fn needed(
    catalog: &Catalog,
    suite: &Suite,
    metadata: &Metadata,
    paths: &[PathBuf],
) -> Result<BTreeSet<PathBuf>> {
    let plan = Plan::new(catalog, suite)?;
    for (path, hash) in &plan.hashes {
        let stored = metadata.instances.get(&path.display().to_string());
        ensure!(
            stored.is_none_or(|stored| stored == hash),
            "{} has changed since it was run",
            path.display()
        );
    }
    let mut all = BTreeSet::from_iter(plan.hashes.into_keys());
    all.extend(plan.solvers.values().flat_map(|solver| solver.files()).map(Path::to_owned));
    for path in
        paths.iter().filter(|path| !path.as_os_str().is_empty()).map(|path| suite.folder.join(path))
    {
        let inside = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        all.extend(inside.filter(|file| has_extension(file, &["mzn", "msc"])));
        all.insert(path);
    }
    all.retain(|path| {
        path.is_file()
            && !is_device(path)
            && (path.starts_with(&suite.folder) || !is_installed(path))
    });
    Ok(all)
}

/// Whether `path` is the program that its name alone finds.
pub fn is_installed(path: &Path) -> bool {
    let found = path.file_name().and_then(|name| program::find(name.to_str()?).ok());
    path.is_absolute()
        && found.is_some_and(|found| found.canonicalize().ok() == path.canonicalize().ok())
}

/// The absolute paths in the lists among `paths`, and the others as seen from `folder`.
pub fn listed(folder: &Path, paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut all = Vec::new();
    for list in paths.iter().filter(|path| has_extension(path, &["csv"])) {
        let text = text::read(&folder.join(list), 64).unwrap_or_default();
        let cells =
            text.split([',', ';', '\t', '\n', '|']).map(|cell| cell.trim_matches([' ', '"']));
        let far = cells.filter(|cell| cell.starts_with('/') || cell.starts_with("../"));
        all.extend(far.map(|cell| list.with_file_name("").join(cell)));
    }
    all
}

/// Copies `file` to its places in `out`, and returns them. Only a list changes, if it has absolute paths.
pub fn copy(file: &Path, places: &Places, scrubber: &Scrubber, out: &Path) -> Result<Vec<PathBuf>> {
    let list = has_extension(file, &["csv"]).then(|| text::read(file, 64).ok()).flatten();
    let all = places.of(file);
    for place in &all {
        let copy = out.join(place);
        let back = relative(&place.with_file_name(""), &places.home());
        let moved = list
            .as_ref()
            .map(|text| scrubber.paths_from(&back, text))
            .filter(|new| Some(new) != list.as_ref());
        let write = || {
            fs::create_dir_all(copy.with_file_name(""))?;
            // The same file may be named twice, and be read-only.
            let _ = fs::remove_file(&copy);
            moved.map_or_else(|| fs::copy(file, &copy).map(drop), |text| fs::write(&copy, text))
        };
        write().with_context(|| unwritable(&copy))?;
    }
    Ok(all)
}
