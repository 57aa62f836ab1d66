//! `compare`: judges one results folder against another.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::Bench;
use crate::regress::Thresholds;
use crate::regress::accept::Accepted;
use crate::regress::comparison::{Comparison, Judge, Side, Verdict};

#[derive(clap::Args)]
#[command(after_help = EXIT_CODES)]
pub struct Args {
    /// The results folder, or CSV file of runs, from before the change
    old: PathBuf,
    /// The one from after it
    new: PathBuf,
    /// Compare one solver of OLD with one of NEW, which may be the same folder
    #[arg(long, num_args = 2, value_names = ["OLD_SOLVER", "NEW_SOLVER"], action = clap::ArgAction::Set)]
    solvers: Vec<String>,
    /// A TOML file of intended changes, with their reasons
    #[arg(long, value_name = "FILE")]
    accept: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    thresholds: Thresholds,
}

pub const EXIT_CODES: &str = "Exit codes: 0 no regression, 1 a regression, 2 an error.";

#[derive(clap::Args)]
pub struct Output {
    /// Write the comparison as Markdown to FILE, or print that in place of the text
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    markdown: Option<PathBuf>,
    /// Write it as JSON to FILE, or print that in place of the text
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    json: Option<PathBuf>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let side = |path: &Path, solver: Option<&String>| {
        let name = solver.map(|solver| format!("{solver} in "));
        let name = format!("{}{}", name.unwrap_or_default(), path.display());
        Side::new(name, &bench.open(path)?, solver.map(String::as_str))
    };
    let old = side(&args.old, args.solvers.first())?;
    let new = side(&args.new, args.solvers.last())?;
    let accepted = args.accept.as_deref().map(Accepted::read).transpose()?;
    let judge = Judge {
        thresholds: args.thresholds,
        accepted: accepted.unwrap_or_default(),
        interleaved: args.old.canonicalize()? == args.new.canonicalize()?,
    };
    let comparison = judge.compare(&old, &new);
    ensure!(
        comparison.verdict != Verdict::Skipped,
        "no problem was solved by one solver in both {} and {}; --solvers pairs solvers whose names differ",
        old.name,
        new.name
    );
    args.output.publish(&comparison)
}

impl Output {
    /// Prints and writes `comparison`, and returns its exit code.
    pub fn publish(&self, comparison: &Comparison) -> Result<ExitCode> {
        let json = serde_json::to_string_pretty(comparison)? + "\n";
        self.write(comparison.to_text(), comparison.to_markdown(), json)?;
        Ok(match comparison.verdict {
            Verdict::Regressed => ExitCode::FAILURE,
            _ => ExitCode::SUCCESS,
        })
    }

    /// Says in every format that there was no comparison, so that no earlier one passes for it.
    pub fn publish_skip(&self, why: &str) -> Result<()> {
        let line = format!("The regression gate is skipped: {why}.\n");
        let json = serde_json::json!({"verdict": Verdict::Skipped, "skipped": why});
        self.write(line.clone(), line, format!("{json:#}\n"))
    }

    fn write(&self, text: String, markdown: String, json: String) -> Result<()> {
        let mut printed = String::new();
        for (path, contents) in [(&self.markdown, markdown), (&self.json, json)] {
            match path {
                Some(path) if path.as_os_str() == "-" => printed += &contents,
                Some(path) => fs::create_dir_all(path.with_file_name(""))
                    .and_then(|()| fs::write(path, contents))
                    .with_context(|| format!("cannot write {}", path.display()))?,
                None => {}
            }
        }
        let printed = if printed.is_empty() { text } else { printed };
        Ok(io::stdout().write_all(printed.as_bytes())?)
    }
}
