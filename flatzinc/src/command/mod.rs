//! The command `fzn-microcp`, which the MiniZinc driver runs.

mod cli;
mod install;
mod interrupt;
mod log;
mod memory;
mod profiler;
mod solve;
mod statistics;
mod transcript;

use std::io;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Parser;
use microcp::kernel::Stop;
use microcp_learn::Parameters;

use self::cli::Options;
pub use self::memory::Allocator;
use crate::read;

/// Runs the command on the arguments of the process. It takes over the signals, and ends the process itself unless its input is refused.
pub fn run() -> ExitCode {
    let start = Instant::now();
    let options = Options::parse();
    let outcome = match &options.file {
        Some(path) => options.chosen_parameters().and_then(|parameters| {
            let solved = solve_file(path, &options, parameters, start);
            solved.with_context(|| path.display().to_string())
        }),
        None if options.parameters => {
            transcript::print(&cli::parameter_list());
            Ok(())
        }
        None => install::install(options.install_minizinc.flatten().as_deref())
            .map(|advice| transcript::print(&advice)),
    };
    let Err(error) = outcome else {
        return ExitCode::SUCCESS;
    };
    transcript::note(format_args!("error: {error:#}"));
    ExitCode::FAILURE
}

fn solve_file(
    path: &Path,
    options: &Options,
    parameters: Parameters,
    start: Instant,
) -> Result<()> {
    transcript::transcript().statistics.start = options.statistics.then_some(start);
    interrupt::arm((options.time_limit > 0).then(|| Duration::from_millis(options.time_limit)))?;
    // Until the search begins, an interrupt ends the process and asks nobody.
    let never = Stop::new();
    let program = match path == Path::new("-") {
        true => read::read(io::stdin(), &never)?,
        false => read::read(read::open(path)?, &never)?,
    };
    if let Some(address) = options.cp_profiler {
        profiler::connect(address, path)?;
    }
    solve::solve(program, options, parameters, start)
}
