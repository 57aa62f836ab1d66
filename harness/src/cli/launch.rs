//! `launch`: the internal command behind [`launcher`].

use std::process::ExitCode;

use anyhow::Result;

use crate::measure::launcher;

#[derive(clap::Args)]
pub struct Args {
    /// The process id of the harness
    harness: u32,
    /// What to measure, as JSON
    job: String,
}

pub fn run(args: Args) -> Result<ExitCode> {
    launcher::launch(args.harness, &serde_json::from_str(&args.job)?)?;
    Ok(ExitCode::SUCCESS)
}
