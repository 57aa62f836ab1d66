//! The problems of `files` and `models`: each file with its data, under a short name.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::finder::{self, Found, bare};
use super::{Experiment, Suite, check_run_count};
use crate::files::{has_extension, read_lossy};
use crate::results::Sheet;
use crate::solvers::Files;
use crate::solvers::minizinc::source::{self, Source};
use crate::text;

const MODELS: [&str; 2] = ["mzn", "fzn"];
const DATA: [&str; 2] = ["dzn", "json"];
pub const LIST_LIMIT_MB: u64 = 64;

#[derive(Clone)]
pub struct Problem {
    pub name: String,
    pub data_name: String,
    pub files: Files,
}

/// The names that a suite has given, so that no two files share one. The first file keeps the
/// shortest, and so keeps its name as a study grows.
#[derive(Default)]
pub struct Names(HashMap<(PathBuf, String), PathBuf>);

impl Names {
    /// A name for `path` among the data of `model`, or else among the files.
    fn give(&mut self, suite: &Suite, model: Option<&Path>, path: &Path, short: String) -> String {
        let long = path.strip_prefix(&suite.folder).unwrap_or(path);
        let mut names = [short, bare(long), long.display().to_string()]
            .into_iter()
            .chain((2..).map(|number| format!("{} ({number})", long.display())))
            .map(|name| name.replace(char::is_control, " ").trim().to_owned());
        let is_free = |name: &String| {
            let key = (model.map(Path::to_owned).unwrap_or_default(), name.clone());
            !name.is_empty() && self.0.entry(key).or_insert_with(|| path.to_owned()) == path
        };
        names.find(is_free).expect("the numbers do not run out")
    }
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
            listed.extend(list(&suite.folder.join(entry), suite, experiment)?);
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
    share_out_data(suite, experiment, &mut mains)?;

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

/// `queens` from `queens/queens.mzn`.
fn short_name(within: &Path) -> String {
    let name = PathBuf::from(bare(within));
    let folder = name.parent().filter(|folder| folder.file_name() == name.file_name());
    folder.unwrap_or(&name).display().to_string()
}

/// A data file that is named goes with every model. One that a pattern finds, or that lies beside
/// models that a pattern finds, goes with those that it is for.
fn share_out_data(suite: &Suite, experiment: &Experiment, mains: &mut [Main]) -> Result<()> {
    let mut homes = HashMap::<PathBuf, Vec<usize>>::new();
    for (index, main) in mains.iter().enumerate() {
        homes.entry(main.folder().to_owned()).or_default().push(index);
    }
    let mut found = Vec::new();
    if let Some(entries) = &experiment.data {
        ensure!(!entries.is_empty(), "`data` is empty");
        ensure!(!mains.is_empty(), "a list of problems takes no `data`");
        let is_minizinc = mains.iter().any(|main| main.source.is_some());
        for entry in entries {
            for file in finder::find(&suite.folder, entry, if is_minizinc { &DATA } else { &[] })? {
                match file.within {
                    Some(within) => found.push((file.path, within)),
                    None => mains
                        .iter_mut()
                        .for_each(|m| m.data.push((file.path.clone(), entry.clone()))),
                }
            }
        }
    } else if experiment.parameters.is_none() {
        let wanting = mains.iter().filter(|m| m.found.within.is_some() && !m.needs().is_empty());
        for folder in std::collections::BTreeSet::from_iter(wanting.map(Main::folder)) {
            let files = finder::walk(folder, |below| !homes.contains_key(&folder.join(below)))?;
            let data = files.into_iter().filter(|file| has_extension(file, &DATA));
            found.extend(data.map(|file| (folder.join(&file), file)));
        }
    }

    let (everyone, mut spare) = (Vec::from_iter(0..mains.len()), Vec::new());
    for (path, within) in &found {
        let near = path.ancestors().find_map(|folder| homes.get(folder)).unwrap_or(&everyone);
        let mut owners = near.clone();
        if experiment.data.is_none() || near.len() > 1 && experiment.parameters.is_none() {
            let text = read_lossy(path)?;
            let words: HashSet<_> = source::words(&text).collect();
            let suits = |main: &Main| {
                !main.needs().is_empty() && main.needs().iter().all(|name| words.contains(&**name))
            };
            owners.retain(|&index| suits(&mains[index]));
        }
        // A file that is meant as data and suits nobody is better refused by MiniZinc than dropped.
        if owners.is_empty() && (experiment.data.is_some() || has_extension(path, &["dzn"])) {
            owners = near.clone();
            owners.retain(|&index| experiment.data.is_some() || !mains[index].needs().is_empty());
        }
        let is_namesake = |&index: &usize| {
            let stem = mains[index].found.path.file_stem().unwrap_or_default().to_string_lossy();
            within.iter().any(|part| part.to_string_lossy().starts_with(&*stem))
        };
        let (namesakes, others): (Vec<_>, Vec<_>) = owners.into_iter().partition(is_namesake);
        let (owners, others) =
            if namesakes.is_empty() { (others, namesakes) } else { (namesakes, others) };
        owners.into_iter().for_each(|index| mains[index].add(path, within));
        spare.extend(others.into_iter().map(|index| (index, path, within)));
    }
    // Another formulation of a problem has no data under its own name.
    spare.retain(|&(index, ..)| mains[index].data.is_empty());
    spare.into_iter().for_each(|(index, path, within)| mains[index].add(path, within));
    Ok(())
}

/// What the paths in the CSV file at `path` start from.
pub fn root_of(path: &Path, suite: &Suite, experiment: &Experiment) -> PathBuf {
    experiment.root.as_ref().map_or_else(|| path.with_file_name(""), |root| suite.folder.join(root))
}

/// The models of a CSV file with the columns `model` and, if they have any, `data`.
fn list(path: &Path, suite: &Suite, experiment: &Experiment) -> Result<Vec<Main>> {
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
