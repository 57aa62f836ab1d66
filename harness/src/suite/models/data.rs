//! Which data files go with which models.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::main_file::Main;
use crate::files::{has_extension, read_lossy};
use crate::solvers::minizinc::source;
use crate::suite::file::Suite;
use crate::suite::finder;
use crate::suite::keys::Experiment;

const DATA: [&str; 2] = ["dzn", "json"];

/// A data file that is named goes with every model. One that a pattern finds, or that lies beside
/// models that a pattern finds, goes with those that it is for.
pub(super) fn share_out(suite: &Suite, experiment: &Experiment, mains: &mut [Main]) -> Result<()> {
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
        for folder in BTreeSet::from_iter(wanting.map(Main::folder)) {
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
