//! Several results folders as one study, with nothing pooled that is not alike.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::Profile;
use super::cells::group;
use super::format::{list, plural};
use crate::results::{Metadata, Results, Row};
use crate::text::join;

/// One results folder, or file of runs.
pub struct Source {
    pub name: String,
    /// Its absolute path, unless it is a file.
    pub folder: Option<PathBuf>,
    pub results: Results,
    pub profiles: Vec<Profile>,
}

/// The runs of all the sources, checked against each other.
#[derive(Default)]
pub struct Merged {
    pub results: Results,
    /// The name and the metadata of each source that has any.
    pub folders: Vec<(String, Metadata)>,
    pub profiles: Vec<Profile>,
    /// How many of the rows each source gave, and the folder that has their logs.
    pub origins: Vec<(usize, Option<PathBuf>)>,
    /// The own name of each solver, by its label.
    pub names: HashMap<String, String>,
    /// Each suite that lacks runs, with how many it has and how many it planned.
    pub incomplete: Vec<(String, u64, u64)>,
    /// What a reader must know of the merging.
    pub warnings: Vec<String>,
}

impl Merged {
    pub fn new(mut sources: Vec<Source>) -> Self {
        let mut merged = Self::default();
        for Results { rows, metadata, .. } in sources.iter().map(|source| &source.results) {
            let runs = rows.len() as u64;
            let short = metadata.iter().filter(|metadata| metadata.planned_runs > runs);
            merged.incomplete.extend(short.map(|m| (m.suite.clone(), runs, m.planned_runs)));
        }
        if sources.len() > 1 {
            let steps = [drop_repeats, part_problems, part_builds];
            merged.warnings.extend(compare_machines(&sources));
            merged.warnings.extend(steps.into_iter().flat_map(|step| step(&mut sources)));
        }
        let mut profiled = HashSet::new();
        for Source { name, folder, mut results, profiles } in sources {
            // A round of one folder has nothing to do with that of another.
            let rounds = merged
                .results
                .rows
                .iter()
                .filter_map(|row| row.round)
                .max()
                .map_or(0, |last| last.saturating_add(1));
            results
                .rows
                .iter_mut()
                .flat_map(|row| &mut row.round)
                .for_each(|round| *round = round.saturating_add(rounds));
            merged.origins.push((results.rows.len(), folder));
            merged.results.rows.extend(results.rows);
            merged.results.known.extend(results.known);
            merged.folders.extend(results.metadata.map(|metadata| (name, metadata)));
            merged.profiles.extend(profiles.into_iter().filter(|p| profiled.insert(p.problem())));
        }
        merged.results.cross_check();
        merged
    }
}

fn compare_machines(sources: &[Source]) -> Option<String> {
    let machines = sources.iter().filter_map(|source| {
        let machine = &source.results.metadata.as_ref()?.machine;
        let cores = plural(machine.cores as usize, "core");
        Some((join([&machine.host, &machine.cpu, &cores], ", "), &source.name))
    });
    let machines = group(machines, |(machine, _)| machine.clone());
    let told =
        machines.iter().map(|same| format!("{} on {}", list(same.iter().map(|m| m.1)), same[0].0));
    (machines.len() > 1).then(|| {
        format!(
            "These results come from different machines, so their times do not compare: {}.",
            join(told, "; ")
        )
    })
}

/// A copy of a folder, or the same study after it has grown, must not count as more samples.
fn drop_repeats(sources: &mut [Source]) -> Vec<String> {
    let key = |row: &Row| {
        let measured = [row.wall_ms, row.cpu_ms].map(|ms| ms.map(f64::to_bits));
        (row.problem(), row.solver.clone(), row.host.clone(), row.run, row.mode, measured)
    };
    let (mut seen, mut warnings) = (HashSet::new(), Vec::new());
    for Source { name, results, .. } in sources {
        let before = results.rows.len();
        results.rows.retain(|row| row.run == 0 || !seen.contains(&key(row)));
        seen.extend(results.rows.iter().map(key));
        if results.rows.len() < before {
            let repeats = plural(before - results.rows.len(), "run");
            warnings
                .push(format!("{name} repeats {repeats} of an earlier folder. Each counts once."));
        }
    }
    warnings
}

/// Problems of one name whose files differ are different problems.
fn part_problems(sources: &mut [Source]) -> Vec<String> {
    let key = |row: &Row| (row.benchmark.clone(), row.size, row.data.clone(), row.instance);
    let (mut hashes, mut warnings) = (HashMap::<_, HashSet<String>>::new(), Vec::new());
    for Source { name, results, .. } in sources {
        let hashed = || results.rows.iter().filter(|row| !row.input_hash.is_empty());
        let differs =
            |row: &&Row| hashes.get(&key(row)).is_some_and(|old| !old.contains(&row.input_hash));
        let changed: HashSet<_> = hashed().filter(differs).map(key).collect();
        for row in hashed().filter(|row| !changed.contains(&key(row))) {
            hashes.entry(key(row)).or_default().insert(row.input_hash.clone());
        }
        for row in results.rows.iter_mut().chain(&mut results.known) {
            if changed.contains(&key(row)) {
                row.data = join([&row.data, &format!("(in {name})")], " ");
            }
        }
        if !changed.is_empty() {
            warnings.push(format!(
                "For {}, {name} has other files under the same name. Those count as problems of their own.",
                plural(changed.len(), "problem")
            ));
        }
    }
    warnings
}

/// Builds of one solver are different solvers, and are named after their folders.
fn part_builds(sources: &mut [Source]) -> Vec<String> {
    let builds = sources.iter().enumerate().flat_map(|(index, source)| {
        let ran: HashSet<_> = source.results.rows.iter().map(|row| &row.solver).collect();
        let solvers = source.results.metadata.iter().flat_map(|metadata| &metadata.solvers);
        let solvers = solvers.filter(move |solver| ran.contains(&solver.name));
        solvers.map(move |solver| (index, solver.clone()))
    });
    let (mut names, mut warnings) = (HashMap::new(), Vec::new());
    for namesakes in group(builds, |(_, solver)| solver.name.clone()) {
        let name = namesakes[0].1.name.clone();
        let builds =
            group(namesakes, |(_, solver)| (solver.sha256.clone(), solver.command.clone()));
        if builds.len() > 1 {
            let new_name = |index: usize| format!("{name} ({})", sources[index].name);
            for build in &builds {
                names.extend(build.iter().map(|own| ((own.0, name.clone()), new_name(build[0].0))));
            }
            warnings.push(format!(
                "The folders ran different builds or commands of {name}. They stand apart, as {}.",
                list(builds.iter().map(|build| new_name(build[0].0)))
            ));
        }
    }
    for (index, Source { results, .. }) in sources.iter_mut().enumerate() {
        let solvers = results.metadata.iter_mut().flat_map(|metadata| &mut metadata.solvers);
        let of_rows = results.rows.iter_mut().map(|row| &mut row.solver);
        for name in of_rows.chain(solvers.map(|solver| &mut solver.name)) {
            if let Some(new) = names.get(&(index, name.clone())) {
                name.clone_from(new);
            }
        }
    }
    warnings
}
