//! The command line, with a file for each subcommand.

mod completions;
mod launch;
mod report;
mod run;
mod task;

use std::io;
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
    /// Run a suite, each measurement in a fresh process
    Run(Box<run::Args>),
    /// Make tables, plots and an HTML page from a results folder
    Report(report::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Internal: measure one process
    #[command(hide = true)]
    Launch(launch::Args),
    /// Internal: work as one task of a Slurm job array
    #[command(hide = true)]
    Task(task::Args),
}

/// Runs the subcommand. Each returns `ExitCode::FAILURE` when it worked but found a fault.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => run::run(*args),
        Command::Report(args) => report::run(args),
        Command::Completions(args) => completions::run(args),
        Command::Launch(args) => launch::run(args),
        Command::Task(args) => task::run(args),
    };
    outcome.unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, needs no message.
        let io = error.downcast_ref::<io::Error>();
        if io.is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            eprintln!("error: {error:#}");
        }
        ExitCode::from(2)
    })
}
