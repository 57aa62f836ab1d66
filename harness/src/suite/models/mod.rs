//! The problems of `files` and `models`: each file with its data, under a short name.

mod data;
mod list;
mod names;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

pub use list::{LIST_LIMIT_MB, root_of};
pub use names::Names;

use super::finder::{self, Found, bare};
use super::{Experiment, Suite, check_run_count};
use crate::files::has_extension;
use crate::solvers::Files;
use crate::solvers::minizinc::source::Source;
use names::short_name;

const MODELS: [&str; 2] = ["mzn", "fzn"];

#[derive(Clone)]
pub struct Problem {
    pub name: String,
    pub data_name: String,
    pub files: Files,
}

/// A file to solve, and the data that it has been given.
struct Main {
    found: Found,
    name: String,
    /// `None` unless it is a MiniZinc model.
    source: Option<Source>,
    data: Vec<(PathBuf, String)>,
}

pub fn problems(suite: &Suite, experiment: &Experiment, names: &mut Names) -> Result<Vec<Problem>> {
    let are_models = experiment.models.is_some();
    let entries = experiment.models.as_ref().or(experiment.files.as_ref()).expect("it has either");
    ensure!(!entries.is_empty(), "`{}` is empty", if are_models { "models" } else { "files" });
    let (mut mains, mut listed, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for entry in entries {
        if are_models && has_extension(Path::new(entry), &["csv"]) {
            listed.extend(list::read(&suite.folder.join(entry), suite, experiment)?);
            continue;
        }
        for found in finder::find(&suite.folder, entry, if are_models { &MODELS } else { &[] })? {
            let name = match &found.within {
                None if are_models => entry.clone(),
                None => bare(Path::new(found.path.file_name().unwrap_or_default())),
                // MiniZinc's name for a model's checker.
                Some(_) if found.path.to_string_lossy().ends_with(".mzc.mzn") => continue,
                Some(within) => short_name(within),
            };
            // Patterns may overlap.
            if seen.insert(found.path.clone()) || found.within.is_none() {
                mains.push(Main::new(found, name, are_models)?);
            }
        }
    }
    let sources = mains.iter().flat_map(|main| &main.source);
    let included: HashSet<_> = sources.flat_map(|source| source.includes.clone()).collect();
    mains.retain(|Main { found, source, .. }| {
        let is_part = || found.path.canonicalize().is_ok_and(|path| included.contains(&path));
        found.within.is_none() || source.is_none() || !is_part()
    });
    data::share_out(suite, experiment, &mut mains)?;

    let mut problems = Vec::new();
    for Main { found, name, source, data } in mains.into_iter().chain(listed) {
        let (main, name) = (&found.path, names.give(suite, None, &found.path, name));
        let (is_model, includes) = (source.is_some(), source.unwrap_or_default().includes);
        let files = Files { main: main.clone(), is_model, includes, ..Files::default() };
        let alone = Problem { name, data_name: String::new(), files };
        problems.extend(data.is_empty().then(|| alone.clone()));
        for (path, short) in data {
            let mut problem = alone.clone();
            problem.data_name = names.give(suite, Some(main), &path, short);
            problem.files.data.push(path);
            problems.push(problem);
        }
        check_run_count(problems.len())?;
    }
    ensure!(!problems.is_empty(), "it has no problem to solve");
    Ok(problems)
}

impl Main {
    fn new(found: Found, name: String, is_listed_as_model: bool) -> Result<Self> {
        let is_model = has_extension(&found.path, &["mzn"])
            || is_listed_as_model && !has_extension(&found.path, &["fzn"]);
        let source = is_model.then(|| Source::read(&found.path)).transpose()?;
        Ok(Self { found, name, source, data: Vec::new() })
    }

    fn folder(&self) -> &Path {
        self.found.path.parent().expect("a file is in a folder")
    }

    fn needs(&self) -> &[String] {
        self.source.as_ref().map_or(&[], |source| &source.parameters)
    }

    fn add(&mut self, path: &Path, otherwise: &Path) {
        let name = bare(path.strip_prefix(self.folder()).unwrap_or(otherwise));
        self.data.push((path.to_owned(), name));
    }
}
