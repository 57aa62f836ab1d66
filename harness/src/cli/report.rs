//! `report`: makes pages, tables and plots from results folders.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::Bench;
use crate::measure::profile::Profile;
use crate::report::document::escape::printable;
use crate::report::{Merged, Report, Source};

#[derive(clap::Args)]
pub struct Args {
    /// A results folder, or a CSV file of runs; several are merged into one study
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// The folder for index.html, report.md, pages/, tables/ and plots/
    #[arg(long, value_name = "DIR", required_unless_present = "print")]
    out: Option<PathBuf>,
    /// Print this table, such as `ranking` or `headline`; may be repeated
    #[arg(long, value_name = "TABLE")]
    print: Vec<String>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let mut seen = HashSet::new();
    let source = |path: &PathBuf| {
        let (name, results) = (path.display().to_string(), bench.open(path)?);
        ensure!(!results.rows.is_empty(), "{name} holds no runs yet");
        ensure!(seen.insert(path.canonicalize()?), "{name} is given twice");
        Ok(Source { name, results, profiles: Profile::read_all(path)? })
    };
    let merged = Merged::new(args.results.iter().map(source).collect::<Result<_>>()?);
    let Report { document, faults } = Report::new(&merged, &*bench.extension)?;
    if let Some(folder) = &args.out {
        note!("wrote {}", document.write(folder)?.display());
    }
    for warning in &merged.warnings {
        note!("warning: {}", printable(warning));
    }
    for fault in &faults {
        note!("{fault}");
    }
    for id in &args.print {
        let table = document.tables().find(|table| table.id() == id).with_context(|| {
            let ids: Vec<&str> = document.tables().map(|table| table.id()).collect();
            format!("these results have no table `{id}`; they have {}", ids.join(", "))
        })?;
        writeln!(io::stdout(), "{}", table.to_text())?;
    }
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
