//! `history`: plots the trend over commits or over results folders.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::Bench;
use crate::regress::comparison::{Side, solvers};
use crate::regress::git::Checkout;
use crate::regress::measure::{self, Trial};
use crate::regress::{Unusable, history};
use crate::results::Results;

#[derive(clap::Args)]
pub struct Args {
    /// Results folders, oldest first; or a single one, whose solvers are the points
    #[arg(required_unless_present = "commits", conflicts_with_all = ["commits", "most", "suite", "build", "profile"])]
    folders: Vec<PathBuf>,
    /// Build and measure the commits of a git range, such as `v1.0..HEAD`, into DIR/results
    #[arg(long, value_name = "RANGE")]
    commits: Option<String>,
    /// Take at most this many commits, spread evenly over the range
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(2..))]
    most: u16,
    #[command(flatten)]
    measure: measure::Options,
    /// The folder for index.html, report.md, tables/ and plots/
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let document = match (&args.commits, &args.folders[..]) {
        (Some(range), _) => history::document(&by_commit(range, &args, bench)?, "commit", true),
        (None, [folder]) => history::document(&by_solver(&bench.open(folder)?)?, "build", true),
        (None, folders) => history::document(&by_folder(folders, bench)?, "folder", false),
    }?;
    note!("wrote {}", document.write(&args.out)?.display());
    for table in document.tables() {
        write!(io::stdout(), "{}", table.to_text())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn by_commit(range: &str, args: &Args, bench: &Bench) -> Result<Vec<Side>> {
    let suite = args.measure.suite(&bench.catalog)?;
    let checkout = Checkout::here()?;
    let commits = checkout.commits(range, args.most.into())?;
    let builder = args.measure.builder.builder(&checkout, bench.catalog.name)?;
    if args.measure.builder.has_command() {
        // The suite cannot be checked until its solvers are there.
        builder.working_tree("work")?;
    }
    let trial = Trial::new(&bench.catalog, suite, &*builder)?;
    let mut builds = Vec::new();
    for commit in &commits {
        match builder.commit(commit.short(), commit) {
            Err(error) if error.is::<Unusable>() => note!("Skipped: {error}."),
            build => builds.push(build?),
        }
    }
    ensure!(builds.len() > 1, "fewer than two of the commits build");
    let results = trial.run(&builds, &args.out.join("results"))?;
    builds.iter().map(|build| Side::new(build.name.clone(), &results, Some(&build.name))).collect()
}

fn by_solver(results: &Results) -> Result<Vec<Side>> {
    let solvers = solvers(results);
    ensure!(solvers.len() > 1, "a history needs two folders, or one with two solvers");
    let side = |solver: &str| Side::new(solver.into(), results, Some(solver));
    solvers.into_iter().map(side).collect()
}

/// Each is named by its path from the folder that holds them all.
fn by_folder(folders: &[PathBuf], bench: &Bench) -> Result<Vec<Side>> {
    let holds_all = |parent: &&Path| folders.iter().all(|f| f.starts_with(parent) && f != parent);
    let parent = folders[0].ancestors().find(holds_all).unwrap_or(Path::new(""));
    let side = |folder: &PathBuf| {
        let name = folder.strip_prefix(parent).unwrap_or(folder);
        Side::new(name.display().to_string(), &bench.open(folder)?, None)
    };
    folders.iter().map(side).collect()
}
