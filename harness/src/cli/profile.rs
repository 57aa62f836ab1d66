//! `profile`: samples where the solver spends its time.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::problem::Problem;
use crate::request::Request;
use crate::solve::solve;
use crate::{profile, report};

#[derive(clap::Args)]
pub struct Args {
    /// The benchmark [default: magic-s 128 in both variants, as in the paper's Tables 3 and 4]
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

pub fn run(args: Args) -> Result<ExitCode> {
    let seconds = args.seconds;
    ensure!(
        (0.0..=200.0).contains(&seconds),
        "cannot profile for {seconds} seconds; accepted: 0 to 200"
    );
    let problems = match args.benchmark {
        Some(name) => vec![(name, args.size, args.variant)],
        None => ["views", "reified"]
            .map(|variant| ("magic-s".into(), Some(128), Some(variant.into())))
            .into(),
    };
    for (benchmark, size, variant) in problems {
        let problem = Problem::load(&Request { benchmark, size, variant, ..Request::default() })?;
        let least = Duration::from_secs_f64(seconds);
        let profile = profile::record(least, || Ok(solve(&problem, false)?.row))?;
        match &args.out {
            Some(folder) => note!("wrote {}", profile.save(folder)?.display()),
            None => writeln!(io::stdout(), "{}", report::profile_table(&profile).to_text())?,
        }
    }
    Ok(ExitCode::SUCCESS)
}
