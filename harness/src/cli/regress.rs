//! `regress`: builds a base and the working tree, measures both and compares them.

use std::process::ExitCode;

use anyhow::{Result, bail};

use super::Bench;
use super::compare::{EXIT_CODES, Output};
use crate::regress::accept::{self, Accepted};
use crate::regress::comparison::{Comparison, Judge, Side, Verdict};
use crate::regress::git::{Checkout, Commit};
use crate::regress::measure::{self, Trial};
use crate::regress::{Thresholds, Unusable};

/// The solvers' names in the results. Their equal lengths give both the same stack layout.
const BASE: &str = "base";
const WORK: &str = "work";

#[derive(clap::Args)]
#[command(after_help = EXIT_CODES)]
pub struct Args {
    /// The revision to compare with [default: where the branch left main, or else the commit
    /// before the latest change]
    base: Option<String>,
    /// If the base is missing, does not build or cannot run the suite, say so and succeed
    #[arg(long)]
    if_possible: bool,
    #[command(flatten)]
    measure: measure::Options,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    thresholds: Thresholds,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    match compare(&args, bench) {
        Ok(comparison) => args.output.publish(&comparison),
        Err(error) if !error.is::<Unusable>() => Err(error),
        Err(error) if args.if_possible => {
            args.output.publish_skip(&error.to_string())?;
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => Err(error.context("no base to compare with")),
    }
}

fn compare(args: &Args, bench: &Bench) -> Result<Comparison> {
    let suite = args.measure.suite(&bench.catalog)?;
    let checkout = Checkout::here()?;
    let base = match &args.base {
        Some(revision) => checkout.commit(revision)?,
        None => checkout.default_base()?,
    };
    let judge = Judge {
        thresholds: args.thresholds,
        accepted: accepted(&checkout, &base)?,
        interleaved: true,
    };

    let builder = args.measure.builder.builder(&checkout, bench.catalog.name)?;
    let work = builder.working_tree(WORK)?;
    let trial = Trial::new(&bench.catalog, suite, &*builder)?;
    let builds = [builder.commit(BASE, &base)?, work];
    let out = builder.scratch().cleared("results")?;
    let results = trial.run(&builds, &out)?;
    note!("The runs are in {}.", out.display());

    let name = format!("{} ({})", base.short(), base.subject);
    let old = Side::new(name, &results, Some(BASE))?;
    let new = Side::new("The working tree".into(), &results, Some(WORK))?;
    let comparison = judge.compare(&old, &new);
    if comparison.verdict == Verdict::Skipped {
        let (base, said) = (base.short(), &old.rows[0].message);
        bail!(Unusable(format!("{base} cannot run the suite ({said})")));
    }
    Ok(comparison)
}

/// The entries that the accept file has gained since `base`.
fn accepted(checkout: &Checkout, base: &Commit) -> Result<Accepted> {
    let path = checkout.root.join(accept::FILE);
    if !path.exists() {
        return Ok(Accepted::default());
    }
    // A file that could not be read then accepted nothing then.
    let before = checkout.file(base, accept::FILE.as_ref()).unwrap_or_default();
    let before = Accepted::parse(accept::FILE, &before).unwrap_or_default();
    Ok(Accepted::read(&path)?.since(&before))
}
