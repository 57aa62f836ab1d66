//! `profile`: samples where the solver spends its time.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::Bench;
use crate::benchmark::Problem;
use crate::benchmark::Request;
use crate::measure::profile;
use crate::report;
use crate::solvers::in_process::{Settings, solve};

#[derive(clap::Args)]
pub struct Args {
    /// The benchmark [default: the problems that this command was built to profile]
    #[arg(value_name = "NAME")]
    benchmark: Option<String>,
    /// Its size [default: the one that `list` shows]
    size: Option<u64>,
    /// Another formulation with the same search tree
    #[arg(long, requires = "benchmark")]
    variant: Option<String>,
    /// Solve the problem again until it has had this much processor time
    #[arg(long, default_value_t = 3.0)]
    seconds: f64,
    /// Store the profile in this results folder, rather than print it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let seconds = args.seconds;
    ensure!(
        (0.0..=200.0).contains(&seconds),
        "cannot profile for {seconds} seconds; accepted: 0 to 200"
    );
    let problems = match args.benchmark {
        Some(name) => vec![(name, args.size, args.variant)],
        None if bench.profiled.is_empty() => {
            let first = bench.catalog.benchmarks.first().context("there is no benchmark")?;
            vec![(first.name.into(), None, None)]
        }
        None => Vec::from_iter(bench.profiled.iter().map(|&(name, size, variant)| {
            (name.into(), Some(size), (!variant.is_empty()).then(|| variant.into()))
        })),
    };
    for (benchmark, size, variant) in problems {
        let problem = Problem::load(
            &bench.catalog,
            &Request { benchmark, size, variant, ..Request::default() },
        )?;
        let least = Duration::from_secs_f64(seconds);
        let profile =
            profile::record(least, || Ok(solve(&problem, Settings::default(), drop)?.row))?;
        match &args.out {
            Some(folder) => note!("wrote {}", profile.save(folder)?.display()),
            None => writeln!(io::stdout(), "{}", report::profile_table(&profile).to_text())?,
        }
    }
    Ok(ExitCode::SUCCESS)
}
