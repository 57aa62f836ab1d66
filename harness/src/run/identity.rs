//! What tells one set of results from another: the plan, the programs and the data.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::files::sha256;
use crate::measure::environment;
use crate::results::{Metadata, SolverInfo};
use crate::suite::Suite;
use crate::suite::plan::{Plan, Solver};

/// The metadata of a folder that `plan` starts now.
pub fn metadata(suite: &Suite, plan: &Plan) -> Result<Metadata> {
    let mut solvers = Vec::new();
    for (name, solver) in &plan.solvers {
        let contents = files_of(solver).map(read).collect::<Result<Vec<_>>>()?;
        solvers.push(SolverInfo {
            name: name.clone(),
            command: solver.declared.clone(),
            sha256: sha256(contents.concat()),
            version: String::new(),
        });
    }
    let built_in = plan.catalog.data.iter().map(|&(name, text)| (name.to_owned(), sha256(text)));
    let mut instances = BTreeMap::from_iter(built_in);
    for path in data_files(plan) {
        instances.insert(path.display().to_string(), sha256(read(path)?));
    }
    let settings = plan.solvers.values().map(|s| (&s.declared, &s.env, s.instrument));
    let cells = plan.cells.iter().map(|cell| {
        let what = (&cell.experiment, &cell.solver, cell.request.arguments());
        let allocator = cell.allocator.as_ref().map(|allocator| &allocator.name);
        (what, allocator, cell.repetitions, cell.warmup, cell.limits, &cell.modes)
    });
    let identity = (settings.collect::<Vec<_>>(), cells.collect::<Vec<_>>());
    Ok(Metadata {
        format: Metadata::FORMAT,
        suite: suite.name.clone(),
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
pub struct Stamps(BTreeMap<PathBuf, (u64, SystemTime)>);

impl Stamps {
    pub fn take(plan: &Plan) -> Result<Self> {
        let files = plan.solvers.values().flat_map(files_of).chain(data_files(plan));
        let stamped =
            |path: &Path| Ok((path.to_owned(), stamp(path).with_context(|| unreadable(path))?));
        files.chain([plan.harness.as_path()]).map(stamped).collect::<Result<_>>().map(Self)
    }

    pub fn check(&self) -> Result<()> {
        for (path, before) in &self.0 {
            let same = stamp(path).as_ref() == Some(before);
            ensure!(same, "{} changed while the suite was running", path.display());
        }
        Ok(())
    }
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = path.metadata().ok()?;
    Some((file.len(), file.modified().ok()?))
}

/// The solver's program, and any file among its arguments, such as a script.
fn files_of(solver: &Solver) -> impl Iterator<Item = &Path> {
    let words = solver.command.iter().map(Path::new);
    words.filter(|path| path.is_absolute() && path.is_file())
}

/// The instance files, and the libraries that are preloaded.
fn data_files(plan: &Plan) -> BTreeSet<&Path> {
    let files = plan.cells.iter().flat_map(|cell| {
        let library = cell.allocator.as_ref().and_then(|a| a.library.as_deref());
        cell.request.files().chain(library)
    });
    files.collect()
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| unreadable(path))
}

fn unreadable(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
