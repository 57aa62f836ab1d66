//! `fzn-microcp`: the MiniZinc back end of microcp.
//!
//! [`read`] turns FlatZinc into a [`program`], [`translate`] turns that into a model, [`search`]
//! turns its annotations into a goal, and [`solve`] runs them and hands the results to [`output`].

mod cli;
mod error;
mod install;
mod interrupt;
mod output;
mod profiler;
mod program;
mod read;
mod search;
mod solve;
mod translate;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::cli::Options;

fn main() -> ExitCode {
    let start = Instant::now();
    let options = Options::parse();
    let outcome = match &options.file {
        Some(path) => run(path, &options, start).with_context(|| path.display().to_string()),
        None => install::install(options.install_minizinc.flatten().as_deref())
            .map(|advice| output::print(&advice)),
    };
    let Err(error) = outcome else {
        return ExitCode::SUCCESS;
    };
    output::note(format_args!("error: {error:#}"));
    ExitCode::FAILURE
}

fn run(path: &Path, options: &Options, start: Instant) -> Result<()> {
    interrupt::arm((options.time_limit > 0).then(|| Duration::from_millis(options.time_limit)))?;
    let program = read::read(&source(path)?)?;
    if let Some(address) = options.cp_profiler {
        profiler::connect(address, path)?;
    }
    solve::solve(&program, options, start)
}

fn source(path: &Path) -> Result<Vec<u8>> {
    let (input, size): (Box<dyn Read>, _) = if path == Path::new("-") {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    let mut source = Vec::new();
    if size <= read::MAX_BYTES {
        source.reserve(size as usize + 1);
        input.take(read::MAX_BYTES + 1).read_to_end(&mut source)?;
    }
    ensure!(
        size.max(source.len() as u64) <= read::MAX_BYTES,
        "the file is larger than the limit of 2 GiB"
    );
    Ok(source)
}
