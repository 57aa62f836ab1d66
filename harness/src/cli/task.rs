//! `task`: the internal command that a Slurm task runs.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::Bench;
use crate::run::slurm::task::Spool;

#[derive(clap::Args)]
pub struct Args {
    spool: PathBuf,
    index: usize,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    Spool::at(args.spool).work(&bench.catalog, args.index)?;
    Ok(ExitCode::SUCCESS)
}
