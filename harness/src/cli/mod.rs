//! The command line, with a file for each subcommand.

mod completions;
mod report;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Benchmark harness and reproduction suite for the microcp solver.
#[derive(Parser)]
#[command(name = "microcp-bench", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 success, 1 the results show a fault, 2 an error.";

#[derive(Subcommand)]
enum Command {
    /// Make tables, plots and an HTML page from a results folder
    Report(report::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

/// Runs the subcommand. Each returns `ExitCode::FAILURE` when it worked but found a fault.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Report(args) => report::run(args),
        Command::Completions(args) => completions::run(args),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
