//! `solve`: runs one benchmark once, in this process.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use serde_json::{Map, Value};

use super::Bench;
use crate::allocator;
use crate::benchmark::Problem;
use crate::benchmark::Request;
use crate::results::Verdict;
use crate::results::{Number, Row};
use crate::solvers::in_process::{Settings, solve};
use crate::tree::Picture;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    request: Request,
    /// The memory allocator [default: $MICROCP_ALLOCATOR, or else system]
    #[arg(long, value_parser = PossibleValuesParser::new(allocator::names()))]
    allocator: Option<String>,
    /// Also count allocations and record every fixpoint, which spoils the times
    #[arg(long)]
    instrument: bool,
    /// Print one JSON object, with the columns of runs.csv and every solution
    #[arg(long)]
    json: bool,
    /// Draw the search tree as an HTML page, which spoils the times
    #[arg(long, value_name = "FILE.html")]
    tree: Option<PathBuf>,
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    allocator::switch_to(args.allocator.as_deref())?;
    let problem = Problem::load(&bench.catalog, &args.request)?;
    let mut picture = args.tree.map(|path| Picture::new(path, &problem.row)).transpose()?;
    let mut watch = |solver: &_, decisions: &_| {
        picture.iter_mut().for_each(|picture| picture.watch(solver, decisions))
    };
    let settings =
        Settings { instrument: args.instrument, heed_sigterm: true, watch: Some(&mut watch) };
    let (mut out, mut last, mut printed) = (BufWriter::new(io::stdout()), None, Ok(()));
    let mut outcome = solve(&problem, settings, |values| {
        if args.json && printed.is_ok() {
            printed = print_assignment(&mut out, &values, last.is_none());
        }
        last = Some(values);
    })?;
    printed?;
    bench.catalog.judge(&mut outcome.row);
    let verdict = outcome.row.verdict();
    if args.json {
        print_json(&mut out, &outcome.row, last.is_none())?;
    } else {
        if let Some(values) = &last {
            let per_line = bench.catalog.benchmark(&args.request.benchmark)?.values_per_line;
            print_solution(&mut out, values, per_line(outcome.row.size as usize).max(1))?;
        }
        print_figures(&mut out, &outcome.row, &verdict)?;
    }
    out.flush()?;
    picture.map(|picture| picture.write(&outcome.row)).transpose()?;
    // The kernel takes the memory back faster than the solver can free it.
    std::mem::forget(outcome);
    Ok(verdict.fault().map_or(ExitCode::SUCCESS, |_| ExitCode::FAILURE))
}

/// The object starts with the solutions, so that each can be printed and forgotten.
const JSON_START: &str = r#"{"assignments":["#;

fn print_assignment(out: &mut impl Write, values: &[i64], is_first: bool) -> io::Result<()> {
    out.write_all(if is_first { JSON_START } else { "," }.as_bytes())?;
    Ok(serde_json::to_writer(out, values)?)
}

/// The rest of the object.
fn print_json(out: &mut impl Write, row: &Row, is_first: bool) -> io::Result<()> {
    let mut columns: Map<_, _> = serde_json::from_value(serde_json::to_value(row)?)?;
    columns.retain(|key, value| match key.as_str() {
        "variant" | "objective" => true,
        "mode" | "repetition" | "run" => false,
        _ => !value.is_null() && value != "",
    });
    if let Some(Number::Integer(objective)) = row.exact_objective() {
        columns.insert("objective".into(), serde_json::to_value(objective)?);
    }
    if !row.trace.is_empty() {
        let steps = row.trace.iter().map(|step| Value::from([step.time_ms, step.objective]));
        columns.insert("trace".into(), steps.collect());
    }
    let start = if is_first { JSON_START } else { "" };
    writeln!(out, "{start}],{}", &serde_json::to_string(&columns)?[1..])
}

/// A solution, in aligned lines.
fn print_solution(out: &mut impl Write, values: &[i64], per_line: usize) -> io::Result<()> {
    let width = values.iter().max().map_or(0, |most| most.to_string().len());
    for line in values.chunks(per_line) {
        let words: Vec<_> = line.iter().map(|value| format!("{value:width$}")).collect();
        writeln!(out, "{}", words.join(" "))?;
    }
    writeln!(out)
}

fn print_figures(out: &mut impl Write, row: &Row, verdict: &Verdict) -> io::Result<()> {
    writeln!(out, "{}: {}", row.problem(), row.status)?;
    let count = |value: Option<u64>| value.map(|value| value.to_string());
    let spread = |p50: Option<u64>, p99: Option<u64>, max: Option<u64>| {
        Some(format!("{} median, {} at 99%, {} at most", p50?, p99?, max?))
    };
    let events = || {
        let (closures, values, triggers) =
            (row.closure_events?, row.value_events?, row.trigger_events?);
        Some(format!(
            "{} ({closures} closure, {values} value, {triggers} trigger)",
            row.propagations?
        ))
    };
    let time = || {
        let (build, solve) = (row.build_wall_ms?, row.solve_wall_ms?);
        Some(format!("{:.2} ms ({build:.2} building, {solve:.2} searching)", row.wall_ms?))
    };
    let authors = match verdict {
        Verdict::Same => Some("same answer, same search tree".into()),
        Verdict::Close => Some("same answer, search tree at most 5% larger".into()),
        Verdict::SameAnswer => Some("same answer".into()),
        _ => None,
    };
    for (name, value) in [
        ("solutions", count(row.solutions)),
        ("objective", row.exact_objective().map(|value| value.to_string())),
        ("choices", count(row.choices)),
        ("failures", count(row.failures)),
        ("propagations", events()),
        ("wall time", time()),
        ("CPU time", row.cpu_ms.map(|ms| format!("{ms:.2} ms"))),
        ("peak memory", row.peak_rss_kb.map(|kb| format!("{:.1} MiB", kb as f64 / 1024.0))),
        ("heap peak", row.heap_peak_bytes.map(|bytes| format!("{bytes} bytes"))),
        ("allocator", Some(row.allocator.clone())),
        ("allocations", count(row.allocations)),
        ("fixpoint ns", spread(row.fixpoint_ns_p50, row.fixpoint_ns_p99, row.fixpoint_ns_max)),
        (
            "fixpoint events",
            spread(row.fixpoint_events_p50, row.fixpoint_events_p99, row.fixpoint_events_max),
        ),
        ("vs the authors", authors),
        ("FAILED", verdict.fault().map(String::from)),
    ] {
        value.map_or(Ok(()), |value| writeln!(out, "  {name:16} {value}"))?;
    }
    Ok(())
}
