//! The problems of `files` and `models`: each file with its data, under a short name.

mod data;
mod list;
mod main_file;
mod names;

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, ensure};

pub use list::{LIST_LIMIT_MB, lists, root_of};
pub use names::Names;

use super::combinations::check_run_count;
use super::file::Suite;
use super::finder::{self, bare};
use super::keys::Experiment;
use crate::solvers::Files;
use main_file::Main;
use names::short_name;

const MODELS: [&str; 2] = ["mzn", "fzn"];

#[derive(Clone)]
pub struct Problem {
    pub name: String,
    pub data_name: String,
    pub family: String,
    pub files: Files,
}

pub fn problems(suite: &Suite, experiment: &Experiment, names: &mut Names) -> Result<Vec<Problem>> {
    let are_models = experiment.models.is_some();
    let entries = experiment.models.as_ref().or(experiment.files.as_ref()).expect("it has either");
    ensure!(!entries.is_empty(), "`{}` is empty", if are_models { "models" } else { "files" });
    let (mut mains, mut listed, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let lists = lists(suite, experiment)?;
    for entry in entries {
        if let Some((path, column)) = lists.iter().find(|list| list.0 == suite.folder.join(entry)) {
            listed.extend(list::read(path, column, suite, experiment)?);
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
    for own in mains.into_iter().chain(listed) {
        // The suite's own folder may be called anything.
        let folder =
            if own.folder() == suite.folder { suite.name.clone() } else { own.folder_name() };
        let Main { found, name, source, data } = own;
        let (main, name) = (&found.path, names.give(suite, None, &found.path, name));
        let (is_model, includes) = (source.is_some(), source.unwrap_or_default().includes);
        let files = Files { main: main.clone(), is_model, includes, ..Files::default() };
        let has_instances = !data.is_empty() || experiment.parameters.is_some();
        let is_in_folder = found.within.as_ref().is_some_and(|path| path.components().count() > 1);
        let family = if has_instances || is_model && !is_in_folder { name.clone() } else { folder };
        let alone = Problem { name, data_name: String::new(), family, files };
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
