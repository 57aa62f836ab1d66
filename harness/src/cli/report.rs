//! `report`: makes tables, plots and a page from a results folder.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::Bench;
use crate::measure::profile::Profile;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A results folder, or a CSV file of runs
    results: PathBuf,
    /// The folder for index.html, report.md, tables/ and plots/
    #[arg(long, value_name = "DIR", required_unless_present = "print")]
    out: Option<PathBuf>,
    /// Print this table, such as `headline` or `table-5`; may be repeated
    #[arg(long, value_name = "TABLE")]
    print: Vec<String>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let results = bench.open(&args.results)?;
    ensure!(!results.rows.is_empty(), "{} holds no runs yet", args.results.display());
    let Report { document, faults } = Report::new(&results, &Profile::read_all(&args.results)?)?;
    if let Some(folder) = &args.out {
        note!("wrote {}", document.write(folder)?.display());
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
