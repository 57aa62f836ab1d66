//! `list`: shows what there is to run.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use super::Bench;
use crate::benchmark::{ENGINES, OWN_SEARCH, SEARCHES};
use crate::suite::Suite;

#[derive(clap::Args)]
pub struct Args {
    /// Print this built-in suite's file instead, to start your own from
    suite: Option<String>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let mut out = io::stdout().lock();
    if let Some(name) = args.suite {
        write!(out, "{}", Suite::load(&bench.catalog, Path::new(&name))?.text())?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut benchmarks = vec![["benchmark", "sizes", "default", "variants", ""].map(String::from)];
    benchmarks.extend(bench.catalog.benchmarks.iter().map(|benchmark| {
        [
            benchmark.name.into(),
            benchmark.accepted_sizes(),
            benchmark.default_size.to_string(),
            benchmark.variants.join(", "),
            benchmark.summary.into(),
        ]
    }));
    print_table(&mut out, &benchmarks)?;

    let mut suites = vec![["suite", ""].map(String::from)];
    for (name, _) in &bench.catalog.suites {
        suites
            .push([(*name).into(), Suite::load(&bench.catalog, Path::new(name))?.file.description]);
    }
    print_table(&mut out, &suites)?;

    let searches: Vec<_> = SEARCHES.iter().map(|(name, _)| *name).collect();
    writeln!(out, "searches: {OWN_SEARCH}, {}", searches.join(", "))?;
    writeln!(out, "engines: {}", ENGINES.join(", "))?;
    Ok(ExitCode::SUCCESS)
}

fn print_table<const N: usize>(out: &mut impl Write, rows: &[[String; N]]) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    for row in rows {
        let cells: Vec<_> =
            (0..N).map(|column| format!("{:1$}", row[column], width(column))).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    writeln!(out)
}
