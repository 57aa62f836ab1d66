//! `export`: prints a benchmark's model as MiniZinc.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use microcp::minizinc::MiniZinc;
use microcp::search::{ValueOrder, VariableOrder, branch, sequence};

use super::Bench;
use crate::benchmark::{Problem, Request, Statement};

#[derive(clap::Args)]
pub struct Args {
    /// The benchmark; `list` shows them all
    #[arg(value_name = "NAME")]
    benchmark: String,
    /// Its size [default: the one that `list` shows]
    #[arg(allow_negative_numbers = true, value_parser = Request::size)]
    size: Option<u64>,
    /// Another formulation
    #[arg(long)]
    variant: Option<String>,
    /// Your own instance file, for a benchmark that reads one
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// Which problem or configuration of the data, from 1
    #[arg(long, value_name = "N")]
    instance: Option<u64>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let Args { benchmark, size, variant, data, instance } = args;
    let request = Request { benchmark, size, variant, data, instance, ..Request::default() };
    let problem = Problem::load(&bench.catalog, &request)?;
    let Statement { model, decisions, search, .. } = problem.state();
    let name = problem.row.problem();
    let text = MiniZinc::new(model).with_context(|| format!("cannot export {name}"))?;
    // A search that is written as closures cannot leave, so first-fail finishes what can.
    let rest = branch(&decisions, VariableOrder::FirstFail, ValueOrder::Min);
    let text = text.search(&sequence([search(), rest])).output(&decisions);

    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "% {}", name.to_string().escape_debug())?;
    if problem.objective(1).value() != 1.0 {
        writeln!(out, "% One unit of the objective is {} in the data.", problem.objective(1))?;
    }
    write!(out, "{text}")?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
