//! One run: translate a program, search, and print.

use std::sync::OnceLock;
use std::time::Instant;

use anyhow::Result;
use microcp::fd::MAX_VALUE;
use microcp::kernel::Stop;
use microcp::search::{self, Solution, Solver, Status, Summary, solve_in_parallel};

use crate::cli::Options;
use crate::distinct::Distinct;
use crate::interrupt;
use crate::output::{Ending, note, transcript};
use crate::program::{Method, Program};
use crate::search::{Annotations, Search};
use crate::translate::translate;

/// Returns only if the program is refused. Otherwise it ends the process, which frees memory fastest.
pub fn solve(program: &Program, options: &Options, start: Instant) -> Result<()> {
    let log = |line: std::fmt::Arguments| {
        if options.verbose {
            note(format_args!("% {:.3} s: {line}", start.elapsed().as_secs_f64()));
        }
    };
    log(format_args!(
        "read {} variables and {} constraints",
        program.vars.len(),
        program.constraints.len()
    ));
    let annotations =
        if options.free_search { Annotations::free() } else { Annotations::of(program) };
    let (model, mapping) = translate(program, annotations.vars())?;
    for name in &annotations.ignored {
        note(format_args!(
            "warning: line {}: ignoring the unknown or malformed annotation {name}",
            program.solve.line
        ));
    }

    let optimising = program.solve.method != Method::Satisfy;
    let limit = options.solution_limit(optimising);
    let search = Search {
        program,
        mapping: &mapping,
        annotations: &annotations,
        enumerates: !optimising && limit.is_none_or(|limit| limit.get() > 1),
        seed: options.random_seed as u64,
    };
    let stop = Stop::new();
    let mut limits = search::Options::new().stop_on(stop.clone());
    let mut distinct = search.may_repeat().then(|| Distinct::new(limit, &stop));
    if let Some(limit) = limit.filter(|_| distinct.is_none()) {
        limits = limits.solution_limit(limit.get());
    }
    if let Some(restarts) = annotations.restarts {
        limits = limits.restarts(restarts);
    }

    let loaded = OnceLock::new();
    let goal = |solver: &mut Solver, thread| {
        loaded.get_or_init(|| {
            log(format_args!("loaded"));
            interrupt::defer_to(&stop);
            Loaded { at: Instant::now(), propagators: solver.engine().closure_count() }
        });
        // The goal depends on the domains at the root. The search will see a failure or a stop itself.
        solver.engine_mut().stop_on(stop.clone());
        let _ = solver.engine_mut().propagate();
        search.goal(solver, thread)
    };
    let on_solution = |solution: &Solution| {
        let printed = program.printed().map(|var| solution[mapping.vars[var]]);
        if distinct.as_mut().is_some_and(|distinct| !distinct.admits(printed)) {
            return;
        }
        transcript().solution(
            program,
            |var| solution[mapping.vars[var]],
            options.prints_each(optimising),
        );
        if let Some(objective) = solution.objective() {
            log(format_args!("objective {}", objective.value()));
        }
    };
    let mut summary = match options.threads().get() {
        1 => {
            let solver = Box::leak(Box::new(Solver::new(model)?));
            let goal = goal(solver, 0);
            solver.solve(&goal, &limits, on_solution)
        }
        threads => solve_in_parallel(model, threads, goal, &limits, on_solution)?,
    };
    log(format_args!("{:?}", summary.status));
    if let Some(distinct) = distinct {
        distinct.correct(&mut summary);
    }

    let statistics =
        options.statistics.then(|| statistics(program, &summary, start, *loaded.wait()));
    transcript().finish(ending(program, &summary), &statistics.unwrap_or_default())
}

fn objective(summary: &Summary) -> Option<i64> {
    Some(summary.solution.as_ref()?.objective()?.value())
}

fn ending(program: &Program, summary: &Summary) -> Ending {
    // Only the solver's range of values has stopped an objective that gets this far with no domain.
    let is_at_edge = objective(summary).is_some_and(|value| value.abs() > MAX_VALUE - (1 << 32));
    let has_no_domain =
        program.objective_var().is_some_and(|var| program.vars[var].domain.is_none());
    match summary.status {
        Status::Optimal if is_at_edge && has_no_domain => Ending::Unbounded,
        Status::Optimal | Status::AllSolutions | Status::Unsatisfiable => Ending::Complete,
        _ => Ending::Incomplete,
    }
}

/// What is known once the model is in a solver.
#[derive(Clone, Copy)]
struct Loaded {
    at: Instant,
    propagators: usize,
}

/// Peak resident memory in MiB, where the system tells.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kib = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kib.parse::<f64>().ok()? / 1024.0)
}

fn statistics(
    program: &Program,
    summary: &Summary,
    start: Instant,
    loaded: Loaded,
) -> Vec<(&'static str, String)> {
    let counts = summary.statistics;
    let booleans = program.vars.iter().filter(|var| var.boolean).count();
    let seconds = |time: std::time::Duration| format!("{:.6}", time.as_secs_f64());
    let mut statistics = vec![
        ("initTime", seconds(loaded.at - start)),
        ("solveTime", seconds(loaded.at.elapsed())),
        ("solutions", counts.solutions.to_string()),
        ("variables", program.vars.len().to_string()),
        ("intVariables", (program.vars.len() - booleans).to_string()),
        ("boolVariables", booleans.to_string()),
        ("propagators", loaded.propagators.to_string()),
        ("propagations", counts.events.propagations().to_string()),
        ("nodes", counts.nodes.to_string()),
        ("failures", counts.failures.to_string()),
        ("restarts", counts.restarts.to_string()),
        ("peakDepth", counts.peak_depth.to_string()),
    ];
    statistics.extend(peak_memory().map(|mib| ("peakMem", format!("{mib:.1}"))));
    statistics.extend(objective(summary).map(|value| ("objective", value.to_string())));
    statistics
}
