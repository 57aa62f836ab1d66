//! CSV files that list models with their data.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::Main;
use super::names::short_name;
use crate::results::Sheet;
use crate::suite::finder::Found;
use crate::suite::{Experiment, Suite};
use crate::text;

pub const LIST_LIMIT_MB: u64 = 64;

/// What the paths in the CSV file at `path` start from.
pub fn root_of(path: &Path, suite: &Suite, experiment: &Experiment) -> PathBuf {
    experiment.root.as_ref().map_or_else(|| path.with_file_name(""), |root| suite.folder.join(root))
}

/// The models of a CSV file with the columns `model` and, if they have any, `data`.
pub(super) fn read(path: &Path, suite: &Suite, experiment: &Experiment) -> Result<Vec<Main>> {
    let (text, root) = (text::read(path, LIST_LIMIT_MB)?, root_of(path, suite, experiment));
    let locate = |cause| anyhow!("{}:{cause}", path.display());
    let sheet = Sheet::new(&text, &["model"]).map_err(locate)?;
    let columns = ["model", "data"].map(|name| sheet.column(name));
    let (mut mains, mut places) = (Vec::<Main>::new(), HashMap::new());
    let read = sheet.for_each(|_, line| {
        let [model, data] = columns.map(|at| at.and_then(|at| line.get(at)).unwrap_or_default());
        let file = |name: &str| {
            let path: PathBuf = root.join(name).components().collect();
            let hint = "the key `root` says where the paths of a list start";
            ensure!(path.is_file(), "{} is not a file; {hint}", path.display());
            Ok(path)
        };
        ensure!(!model.is_empty(), "`model` is empty");
        let place = *places.entry((model.to_owned(), data.is_empty())).or_insert(mains.len());
        if place == mains.len() {
            let found = Found { path: file(model)?, within: Some(model.into()) };
            mains.push(Main::new(found, short_name(Path::new(model)), true)?);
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
    for main in mains.iter_mut().filter(|main| counts.len() > 1 && counts[main.folder()] == 1) {
        let folder = main.found.within.as_deref().and_then(Path::parent);
        if let Some(folder) = folder.filter(|folder| folder.file_name().is_some()) {
            main.name = folder.display().to_string();
        }
    }
    Ok(mains)
}
