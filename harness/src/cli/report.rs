//! `report`: makes pages, tables and plots from results folders.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::Bench;
use crate::measure::profile::Profile;
use crate::report::document::escape::printable;
use crate::report::{Merged, Report, Source};
use crate::results::{METADATA_FILE, RUNS_FILE};

/// The report lists them all.
const MOST_FAULTS: usize = 20;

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
        let path = &whole_folder(path);
        let (name, results) = (path.display().to_string(), bench.open(path)?);
        ensure!(!results.rows.is_empty(), "{name} holds no runs yet");
        ensure!(seen.insert(path.canonicalize()?), "{name} is given twice");
        Ok(Source { name, results, profiles: Profile::read_all(path)? })
    };
    let merged = Merged::new(args.results.iter().map(source).collect::<Result<_>>()?);
    let Report { document, faults, crashes, checks } = Report::new(&merged, &*bench.extension)?;
    let table = |id: &String| {
        document.tables().find(|table| table.id() == id).with_context(|| {
            let ids: Vec<&str> = document.tables().map(|table| table.id()).collect();
            format!("these results have no table `{id}`; they have {}", ids.join(", "))
        })
    };
    let tables = args.print.iter().map(table).collect::<Result<Vec<_>>>()?;
    if let Some(folder) = &args.out {
        note!("wrote {}", document.write(folder)?.display());
    }
    note!("{}", printable(&checks));
    for warning in &merged.warnings {
        note!("warning: {}", printable(warning));
    }
    let faults = Vec::from_iter(faults.iter().chain(&crashes));
    for fault in faults.iter().take(MOST_FAULTS) {
        note!("{fault}");
    }
    if faults.len() > MOST_FAULTS {
        note!("and {} more, in the tables `faults` and `unfinished`", faults.len() - MOST_FAULTS);
    }
    for table in tables {
        writeln!(io::stdout(), "{}", table.to_text())?;
    }
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A folder's own `runs.csv` stands for the folder, which also has the traces and known values.
fn whole_folder(path: &Path) -> PathBuf {
    let is_own = path.ends_with(RUNS_FILE) && path.with_file_name(METADATA_FILE).is_file();
    match path.parent().filter(|_| is_own) {
        Some(folder) if folder.as_os_str().is_empty() => ".".into(),
        folder => folder.unwrap_or(path).into(),
    }
}
