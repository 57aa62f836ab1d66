//! `export-study`: writes a study for others to report and run again.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::Bench;
use crate::artifact;

#[derive(clap::Args)]
pub struct Args {
    /// A results folder
    results: PathBuf,
    /// The folder to write, which must be new or empty
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    options: artifact::Options,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let warnings = artifact::export(&bench.catalog, &args.results, &args.out, &args.options)?;
    warnings.iter().for_each(|warning| note!("warning: {warning}"));
    writeln!(io::stdout(), "wrote {}", args.out.display())?;
    Ok(ExitCode::SUCCESS)
}
