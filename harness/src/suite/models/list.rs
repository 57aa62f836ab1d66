//! CSV files that list files, or models with their data.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::main_file::Main;
use super::names::short_name;
use crate::files::{has_extension, unreadable};
use crate::results::Sheet;
use crate::suite::file::Suite;
use crate::suite::finder::Found;
use crate::suite::keys::Experiment;
use crate::text;

pub const LIST_LIMIT_MB: u64 = 64;

/// What the paths in the CSV file at `path` start from.
pub fn root_of(path: &Path, suite: &Suite, experiment: &Experiment) -> PathBuf {
    experiment.root.as_ref().map_or_else(|| path.with_file_name(""), |root| suite.folder.join(root))
}

/// The entries of `models` or `files` that are lists, each with the names of its column of paths.
pub fn lists(suite: &Suite, experiment: &Experiment) -> Result<Vec<(PathBuf, &'static str)>> {
    let (mut lists, are_models) = (Vec::new(), experiment.models.is_some());
    for entry in experiment.models.iter().chain(&experiment.files).flatten() {
        let path = suite.folder.join(entry);
        if has_extension(&path, &["csv"])
            && (are_models || path.is_file() && is_list(&path, &root_of(&path, suite, experiment))?)
        {
            lists.push((path, if are_models { "model" } else { "file|model" }));
        }
    }
    Ok(lists)
}

/// An instance can be a CSV file too. A list has its column of paths among its first lines.
fn is_list(path: &Path, root: &Path) -> Result<bool> {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(1 << 14).read_to_end(&mut start));
    read.with_context(|| unreadable(path))?;
    ensure!(!start.is_empty(), "{} is empty", path.display());
    // This leaves the ASCII of any encoding.
    start.retain(|&byte| byte.is_ascii() && byte != 0);
    let start = String::from_utf8_lossy(&start);
    let lines =
        start.split(['\n', '\r']).filter(|line| line.contains(char::is_alphabetic)).take(10);
    let cells = lines.flat_map(|line| line.split([',', ';', '\t', '|']));
    let cells = Vec::from_iter(cells.map(|cell| cell.trim_matches([' ', '"'])));
    if cells.iter().any(|cell| ["file", "model"].contains(&&*cell.to_lowercase())) {
        return Ok(true);
    }
    let names_files = cells.iter().any(|cell| root.join(cell).is_file());
    ensure!(
        !names_files,
        "{} lists files, and has no header with the column `file`",
        path.display()
    );
    Ok(false)
}

/// The files in the `column` of a list, each with its `data` if it has any.
pub(super) fn read(
    path: &Path,
    column: &str,
    suite: &Suite,
    experiment: &Experiment,
) -> Result<Vec<Main>> {
    let (text, root) = (text::read(path, LIST_LIMIT_MB)?, root_of(path, suite, experiment));
    let locate = |cause| anyhow!("{}:{cause}", path.display());
    let sheet = Sheet::new(&text, &[column]).map_err(locate)?;
    let columns = [column, "data"].map(|name| sheet.column(name));
    let (mut mains, mut places) = (Vec::<Main>::new(), HashMap::new());
    let read = sheet.for_each(|_, line| {
        let [model, data] = columns.map(|at| at.and_then(|at| line.get(at)).unwrap_or_default());
        let file = |name: &str| {
            let path: PathBuf = root.join(name).components().collect();
            let hint = "the key `root` says where the paths of a list start";
            ensure!(path.is_file(), "{} is not a file; {hint}", path.display());
            Ok(path)
        };
        ensure!(!model.is_empty(), "`{}` is empty", column.trim_end_matches("|model"));
        let place = *places.entry((model.to_owned(), data.is_empty())).or_insert(mains.len());
        if place == mains.len() {
            let found = Found { path: file(model)?, within: Some(model.into()) };
            mains.push(Main::new(
                found,
                short_name(Path::new(model)),
                experiment.models.is_some(),
            )?);
        }
        if !data.is_empty() {
            mains[place].add(&file(data)?, Path::new(data));
        }
        Ok(())
    });
    read.map_err(locate)?;

    // A model that has a folder to itself is known by that.
    let mut counts = HashMap::<PathBuf, usize>::new();
    mains.iter().for_each(|main| *counts.entry(main.folder().to_owned()).or_default() += 1);
    let has_folders = counts.len() > 1 && experiment.models.is_some();
    for main in mains.iter_mut().filter(|main| has_folders && counts[main.folder()] == 1) {
        let folder = main.found.within.as_deref().and_then(Path::parent);
        if let Some(folder) = folder.filter(|folder| folder.file_name().is_some()) {
            main.name = folder.display().to_string();
        }
    }
    Ok(mains)
}
