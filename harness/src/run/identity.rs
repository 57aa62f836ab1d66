//! What tells one set of results from another: the plan, the programs and the data.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::files::{sha256, sha256_of, unreadable};
use crate::measure::environment;
use crate::results::{Metadata, SolverInfo};
use crate::solvers::{Solver, Task};
use crate::suite::Suite;
use crate::suite::plan::Plan;

/// The metadata of a folder that `plan` starts now.
pub fn metadata(suite: &Suite, plan: &Plan) -> Result<Metadata> {
    // The configurations of a sweep share their files.
    let (mut solvers, mut hashes) = (Vec::new(), HashMap::new());
    for (name, solver) in &plan.solvers {
        let files = Vec::from_iter(solver.files());
        if !hashes.contains_key(&files) {
            hashes.insert(files.clone(), sha256_of(&files)?);
        }
        solvers.push(SolverInfo {
            name: name.clone(),
            command: solver.declared.clone(),
            sha256: hashes[&files].clone(),
            settings_sha256: solver.settings_hash(),
            version: solver.version.clone(),
        });
    }
    // Only the client's own benchmarks read the data that is compiled in.
    let has_benchmarks = plan.tasks.iter().any(|task| task.files().is_none());
    let built_in = plan
        .site
        .catalog
        .data
        .iter()
        .filter(|_| has_benchmarks)
        .map(|&(name, text)| (name.into(), sha256(text)));
    let read = plan.hashes.iter().map(|(path, hash)| (path.display().to_string(), hash.clone()));
    let mut instances = BTreeMap::from_iter(built_in.chain(read));
    for path in libraries(plan) {
        instances.insert(path.display().to_string(), sha256_of([path])?);
    }
    let cells =
        plan.cells.iter().map(|c| (&c.id, c.repetitions, c.warmup, c.limits, c.unpack, &c.modes));
    let settings = solvers.iter().map(|solver| &solver.settings_sha256);
    let identity = (Vec::from_iter(settings), Vec::from_iter(cells));
    Ok(Metadata {
        format: Metadata::FORMAT,
        suite: suite.name.clone(),
        settings: suite.settings.clone(),
        description: suite.file.description.clone(),
        notes: [&suite.file.notes[..], &plan.skipped].concat(),
        started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        plan_sha256: sha256(serde_json::to_vec(&identity)?),
        build: environment::build(),
        machine: environment::machine(),
        solvers,
        instances,
        ..Metadata::default()
    })
}

/// The length and age of every file that runs depend on, to notice a rebuild in mid-suite.
#[derive(Serialize, Deserialize)]
pub struct Stamps {
    programs: BTreeSet<PathBuf>,
    all: BTreeMap<PathBuf, (u64, SystemTime)>,
}

impl Stamps {
    pub fn take(plan: &Plan) -> Result<Self> {
        let programs = plan.solvers.values().flat_map(Solver::files).chain(libraries(plan));
        let programs: BTreeSet<_> =
            programs.chain([&*plan.site.harness]).map(Path::to_owned).collect();
        let stamped =
            |path: &PathBuf| Ok((path.clone(), stamp(path).with_context(|| unreadable(path))?));
        let all = programs.iter().chain(plan.hashes.keys()).map(stamped).collect::<Result<_>>()?;
        Ok(Self { programs, all })
    }

    /// Checks the programs, and the files of `tasks`.
    pub fn check(&self, tasks: &[Task]) -> Result<()> {
        for path in
            self.programs.iter().map(PathBuf::as_path).chain(tasks.iter().flat_map(Task::paths))
        {
            let same = stamp(path).as_ref() == self.all.get(path);
            ensure!(same, "{} changed while the suite was running", path.display());
        }
        Ok(())
    }
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = path.metadata().ok()?;
    Some((file.len(), file.modified().ok()?))
}

/// Those that are preloaded.
fn libraries(plan: &Plan) -> BTreeSet<&Path> {
    plan.cells.iter().filter_map(|cell| cell.allocator.as_ref()?.library.as_deref()).collect()
}
