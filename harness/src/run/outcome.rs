//! From what a solver printed and how it ended to a row.

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::benchmark::Problem;
use crate::measure::{Ending, Finished, Usage, environment, last_line, milliseconds};
use crate::results::{Mode, Record, Row, Status};
use crate::suite::plan::{Cell, Run};

/// How Rust, C++, Gecode and others say that an allocation failed.
const OUT_OF_MEMORY: [&str; 4] =
    ["memory allocation of", "bad_alloc", "memory exhausted", "out of memory"];

/// `printed` is what the solver said, if that could be read.
pub fn row(cell: &Cell, run: &Run, printed: Result<Row>, finished: &Finished) -> Row {
    let reported = answer(printed, finished).unwrap_or_else(|(status, message)| Row {
        status,
        message,
        ..Row::default()
    });
    // The plan says what was run, except where the solver knows better.
    let label = cell.label.clone();
    let or = |reported: &str, planned| {
        if reported.is_empty() { planned } else { reported.to_owned() }
    };
    let mut row = Row {
        benchmark: label.benchmark,
        size: label.size,
        variant: or(&reported.variant, label.variant),
        data: label.data,
        instance: label.instance,
        search: label.search,
        seed: label.seed,
        threads: label.threads,
        allocator: or(&reported.allocator, label.allocator),
        solver: cell.solver.clone(),
        experiment: cell.experiment.clone(),
        mode: run.mode,
        repetition: run.repetition.into(),
        run: run.id,
        host: environment::host(),
        ..reported
    };
    match run.mode {
        Mode::Timed => record_usage(&mut row, &finished.usage),
        _ => forget_usage(&mut row),
    }
    row
}

/// The record of a run whose model MiniZinc could not compile.
pub fn uncompiled(cell: &Cell, run: &Run, driver: Finished) -> Record {
    let driver = Finished { usage: Usage::default(), ..driver };
    let mut row = row(cell, run, Err(anyhow!("no FlatZinc was written")), &driver);
    row.message = format!("while compiling: {}", row.message);
    forget_usage(&mut row);
    Record { row, stderr: driver.stderr, missing_counters: Default::default() }
}

/// The solver's own row, checked, or the reason why there is none.
fn answer(printed: Result<Row>, finished: &Finished) -> Result<Row, (Status, String)> {
    let cause = match &finished.ending {
        Ending::TimeLimit => return Err((Status::Timeout, "over the time limit".into())),
        Ending::MemoryLimit => return Err((Status::OutOfMemory, "over the memory limit".into())),
        Ending::Exit(code) => match printed {
            // A solver that knows it has failed may say so by its exit code as well.
            Ok(row) if *code == 0 || !row.status.finished() || !row.message.is_empty() => {
                return Ok(row);
            }
            Err(error) if *code == 0 => format!("{error:#}"),
            _ => format!("exit code {code}"),
        },
        Ending::Signal(signal) => format!("killed by signal {signal}"),
        Ending::NotStarted(error) => format!("could not start: {error}"),
    };
    let stderr = finished.stderr.to_lowercase();
    let starved = OUT_OF_MEMORY.iter().any(|words| stderr.contains(words));
    let status = if starved { Status::OutOfMemory } else { Status::Crash };
    Err(match last_line(&finished.stderr) {
        said if said.is_empty() => (status, cause),
        said => (status, format!("{cause}: {said}")),
    })
}

/// Reads the last JSON object that starts a line, and checks the solutions in it.
pub fn parse(problem: &Problem, stdout: &str) -> Result<Row> {
    let start = stdout.rfind("\n{").map_or(0, |at| at + 1);
    let mut object = Map::deserialize(&mut serde_json::Deserializer::from_str(&stdout[start..]))
        .context("no JSON object on standard output")?;
    object.retain(|_, value| !value.is_null());
    ensure!(object.contains_key("status"), "the JSON has no `status`");
    let assignments = object.remove("assignments").map(Vec::<Vec<i64>>::deserialize);
    let assignments = assignments.transpose().context("`assignments` in the JSON")?;
    let mut row = Row::deserialize(Value::Object(object)).context("the JSON")?;

    let asked = &problem.row;
    if !row.benchmark.is_empty() && row.benchmark != asked.benchmark
        || row.size != 0 && row.size != asked.size
    {
        bail!("the JSON is about another problem, {}", row.problem());
    }
    if let Some(assignments) = assignments
        && let Err(error) = check(problem, &row, &assignments)
    {
        (row.status, row.message) = (Status::Wrong, format!("{error:#}"));
    }
    Ok(row)
}

fn check(problem: &Problem, row: &Row, assignments: &[Vec<i64>]) -> Result<()> {
    let (shown, claimed) =
        (assignments.len() as u64, row.solutions.unwrap_or(assignments.len() as u64));
    ensure!(shown == claimed, "{claimed} solutions claimed, and {shown} shown");
    problem.check(assignments, row.objective)
}

fn record_usage(row: &mut Row, usage: &Usage) {
    row.wall_ms = milliseconds(usage.wall);
    row.cpu_ms = milliseconds(usage.user + usage.system);
    row.user_ms = milliseconds(usage.user);
    row.system_ms = milliseconds(usage.system);
    row.peak_rss_kb = Some(usage.peak_rss_kb);
    let count = |column| usage.counters.get(column)?.clone().ok();
    row.cycles = count("cycles");
    row.instructions = count("instructions");
    row.branch_misses = count("branch_misses");
    row.l1d_misses = count("l1d_misses");
    row.llc_misses = count("llc_misses");
    row.page_faults = count("page_faults");
    row.context_switches = count("context_switches");
}

/// Instruments distort time and memory, so such figures must not reach anyone's average.
fn forget_usage(row: &mut Row) {
    (row.wall_ms, row.cpu_ms, row.user_ms, row.system_ms) = (None, None, None, None);
    (row.build_wall_ms, row.build_user_ms, row.build_system_ms) = (None, None, None);
    (row.solve_wall_ms, row.solve_user_ms, row.solve_system_ms) = (None, None, None);
    row.peak_rss_kb = None;
}
