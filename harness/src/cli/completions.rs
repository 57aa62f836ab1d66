//! `completions`: prints a completion script.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap_complete::Shell;

use super::Bench;

#[derive(clap::Args)]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let mut script = Vec::new();
    let mut command = super::command(bench);
    clap_complete::generate(args.shell, &mut command, bench.catalog.name, &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}
