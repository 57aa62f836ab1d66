//! The command line, with a file for each subcommand.

mod bench;
mod compare;
mod completions;
mod export;
mod export_study;
mod history;
mod launch;
mod list;
mod malloc;
mod profile;
mod regress;
mod report;
mod run;
mod segregated;
mod solve;
mod task;
mod trial;

use std::io;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::text;
pub use bench::Bench;

#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 success, 1 the results show a fault, 2 an error.";

// Only the subcommand that is called gets built, since start-up is part of every measurement.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Solve one benchmark once
    Solve(solve::Args),
    /// Run a suite, each measurement in a fresh process
    Run(Box<run::Args>),
    /// Run one configuration on one problem and print its cost, for a tuner
    Trial(Box<trial::Args>),
    /// Sample where the solver spends its time
    Profile(profile::Args),
    /// Make tables, plots and an HTML page from a results folder
    Report(report::Args),
    /// Copy a study for others to report and run again, without your names and paths
    ExportStudy(export_study::Args),
    /// Judge one results folder against another
    Compare(compare::Args),
    /// Build a base revision and the working tree, measure both, and compare them
    Regress(regress::Args),
    /// Plot the trend over commits or results folders
    History(history::Args),
    /// Show the benchmarks, the built-in suites and the searches
    List(list::Args),
    /// Print a benchmark's model as MiniZinc
    Export(export::Args),
    /// Print the path of the segregated allocator as a library, for LD_PRELOAD
    Segregated,
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Internal: measure one process
    #[command(hide = true)]
    Launch(launch::Args),
    /// Internal: name the library that has replaced malloc
    #[command(hide = true)]
    Malloc,
    /// Internal: work as one task of a Slurm job array
    #[command(hide = true)]
    Task(task::Args),
}

/// Runs the subcommand. Each returns `ExitCode::FAILURE` when it worked but found a fault.
fn main(bench: &Bench) -> ExitCode {
    let outcome = parse(bench).and_then(|cli| match cli.command {
        Command::Solve(args) => solve::run(args, bench),
        Command::Export(args) => export::run(args, bench),
        Command::Run(args) => run::run(*args, bench),
        Command::Trial(args) => trial::run(*args, bench),
        Command::ExportStudy(args) => export_study::run(args, bench),
        Command::Profile(args) => profile::run(args, bench),
        Command::Report(args) => report::run(args, bench),
        Command::Compare(args) => compare::run(args, bench),
        Command::Regress(args) => regress::run(args, bench),
        Command::History(args) => history::run(args, bench),
        Command::List(args) => list::run(args, bench),
        Command::Segregated => segregated::run(),
        Command::Completions(args) => completions::run(args, bench),
        Command::Launch(args) => launch::run(args),
        Command::Malloc => malloc::run(),
        Command::Task(args) => task::run(args, bench),
    });
    outcome.unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, needs no message.
        let io = error.downcast_ref::<io::Error>();
        if io.is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            note!("error: {}", text::without_escapes(&format!("{error:#}")));
        }
        ExitCode::from(2)
    })
}

fn command(bench: &Bench) -> clap::Command {
    Cli::command().name(bench.catalog.name).version(bench.catalog.version).about(bench.about)
}

/// The arguments. A wrong name or value is an error of one line, like any other.
fn parse(bench: &Bench) -> Result<Cli> {
    let matches = command(bench).try_get_matches();
    matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)).map_err(|error| {
        match error.kind() {
            ErrorKind::InvalidSubcommand => {
                let (cli, name) = (Cli::command(), std::env::args_os().nth(1).unwrap_or_default());
                let shown = cli.get_subcommands().filter(|command| !command.is_hide_set());
                text::unknown(
                    "command",
                    &name.to_string_lossy(),
                    shown.map(clap::Command::get_name),
                )
            }
            ErrorKind::InvalidValue | ErrorKind::ValueValidation => {
                let text = error.to_string();
                let cause =
                    text.trim_start_matches("error:").split("\n\n").next().unwrap_or_default();
                anyhow!(cause.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            _ => error.exit(),
        }
    })
}
