//! From what a solver said and how it ended to a row.

use anyhow::{Result, anyhow};

use crate::measure::{Ending, Finished, Usage, environment, last_line, milliseconds};
use crate::results::{Mode, Record, Row, Status};
use crate::solvers::Answer;
use crate::suite::plan::{Cell, Plan, Run};
use crate::text::{join, plain};

/// The `reading` of a run that has no solver's output.
pub const NOTHING_READ: &str = "none";

/// How Rust, C++, Gecode, Java, Python and others say that an allocation failed.
const OUT_OF_MEMORY: [&str; 5] =
    ["memory allocation of", "bad_alloc", "memory exhausted", "out of memory", "memoryerror"];

/// `said` is the solver's answer, if that could be read.
pub fn row(plan: &Plan, run: &Run, said: Result<Answer>, finished: &Finished) -> Row {
    let mut row = labelled(plan, run, judge(said, finished));
    if let Some((first, best)) = row.trace.first().zip(row.trace.last()) {
        row.first_solution_ms = row.first_solution_ms.or(Some(first.time_ms));
        row.best_solution_ms = Some(best.time_ms);
    }
    match run.mode {
        Mode::Timed => record_usage(&mut row, &finished.usage),
        _ => forget_usage(&mut row),
    }
    row
}

/// The plan says what was run, except where the solver knows better.
fn labelled(plan: &Plan, run: &Run, reported: Row) -> Row {
    let cell = &plan.cells[run.cell];
    let label = plan.tasks[cell.task].row();
    let mut row = Row {
        benchmark: label.benchmark,
        size: label.size,
        variant: Some(plain(&reported.variant))
            .filter(|name| !name.is_empty())
            .unwrap_or(label.variant),
        data: label.data,
        instance: label.instance,
        search: label.search,
        engine: label.engine,
        seed: label.seed,
        threads: label.threads,
        input_hash: label.input_hash,
        sense: reported.sense.or(label.sense),
        cell: cell.id.clone(),
        solver: cell.solver.clone(),
        configuration: plan.solvers[&cell.solver].configuration.clone(),
        experiment: cell.experiment.clone(),
        time_limit_s: cell.limits.time.map(|time| time.as_secs_f64()),
        memory_limit_mb: cell.limits.memory_mb,
        cpu_time_limit_s: cell.limits.cpu_time.map(|time| time.as_secs_f64()),
        unpacked: cell.unpack.then_some(1),
        reading: cell.reading.clone(),
        round: run.round,
        message: plain(&reported.message),
        allocator: plain(&reported.allocator),
        mode: run.mode,
        repetition: run.repetition.into(),
        run: run.id,
        host: environment::host(),
        ..reported
    };
    describe(plan, cell, &mut row);
    row
}

/// Gives `row` what a suite can change with no effect on the run. Returns whether it lacked any.
pub fn describe(plan: &Plan, cell: &Cell, row: &mut Row) -> bool {
    let task = &plan.tasks[cell.task];
    let wanted = (&task.family, &task.attributes, cell.tolerance);
    let differs = (&row.family, &row.attributes, row.tolerance) != wanted;
    if differs {
        (row.family, row.attributes, row.tolerance) =
            (wanted.0.clone(), wanted.1.clone(), wanted.2);
    }
    differs
}

/// The record of a run whose solver was never started, or left nothing.
pub fn unmeasured(plan: &Plan, run: &Run, status: Status, message: String) -> Record {
    let row = labelled(plan, run, Row { status, message, ..Row::default() });
    Record { row: Row { reading: NOTHING_READ.into(), ..row }, ..Record::default() }
}

/// The record of a run whose model MiniZinc could not compile.
pub fn uncompiled(plan: &Plan, run: &Run, driver: &Finished) -> Record {
    let Row { status, message, .. } = judge(Err(anyhow!("no FlatZinc was written")), driver);
    unmeasured(plan, run, status, format!("while compiling: {message}"))
}

/// The solver's own row, with the status that its ending allows. A limit takes nothing from what it
/// had found, and excuses no wrong answer.
fn judge(said: Result<Answer>, finished: &Finished) -> Row {
    let unread = said.as_ref().err().map(|error| format!("{error:#}"));
    let Answer { row, explains_exit } = said.unwrap_or_default();
    let failure = |cause: String| {
        let stderr = finished.stderr.to_lowercase();
        let starved = OUT_OF_MEMORY.iter().any(|words| stderr.contains(words));
        let status = if starved { Status::OutOfMemory } else { Status::Crash };
        (status, join([cause, last_line(&finished.stderr)], ": "))
    };
    let has_status = unread.is_none() && row.status != Status::Crash;
    let (status, message) = match &finished.ending {
        _ if row.status == Status::Wrong => return row,
        Ending::TimeLimit | Ending::CpuTimeLimit => {
            let which = if finished.ending == Ending::TimeLimit { "" } else { "CPU " };
            // A solver of JSON says nothing until it ends.
            let unread = unread.filter(|why| !why.starts_with("no JSON"));
            (
                Status::Timeout,
                join([format!("over the {which}time limit"), unread.unwrap_or_default()], "; "),
            )
        }
        Ending::MemoryLimit => (Status::OutOfMemory, "over the memory limit".into()),
        Ending::MemoryKill => (Status::OutOfMemory, "killed for want of memory".into()),
        Ending::Exit(code) if has_status && (*code == 0 || explains_exit) => return row,
        Ending::Exit(0) => failure(unread.unwrap_or(row.message.clone())),
        Ending::Exit(_) if explains_exit => failure(row.message.clone()),
        Ending::Exit(code) => failure(format!("exit code {code}")),
        Ending::Signal(signal) => failure(format!("killed by signal {signal}")),
        Ending::NotStarted(error) => failure(format!("could not start: {error}")),
    };
    Row { status, message, solutions_hash: String::new(), ..row }
}

fn record_usage(row: &mut Row, usage: &Usage) {
    row.wall_ms = milliseconds(usage.wall);
    row.cpu_ms = milliseconds(usage.user + usage.system);
    row.user_ms = milliseconds(usage.user);
    row.system_ms = milliseconds(usage.system);
    row.peak_rss_kb = Some(usage.peak_rss_kb);
    usage.counts.record(row);
}

/// Instruments distort time and memory, so such figures must not reach anyone's average.
fn forget_usage(row: &mut Row) {
    (row.wall_ms, row.cpu_ms, row.user_ms, row.system_ms) = (None, None, None, None);
    (row.build_wall_ms, row.build_user_ms, row.build_system_ms) = (None, None, None);
    (row.solve_wall_ms, row.solve_user_ms, row.solve_system_ms) = (None, None, None);
    (row.first_solution_ms, row.best_solution_ms, row.peak_rss_kb) = (None, None, None);
    row.trace.clear();
}
