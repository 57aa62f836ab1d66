//! One run: translate a program, search, and print.

mod distinct;
mod known;
mod learning;
mod propagation;
mod statistics;

use std::fmt::Arguments;
use std::num::NonZeroU64;
use std::sync::OnceLock;
use std::time::Instant;

use anyhow::{Result, ensure};
use microcp::fd::MAX_VALUE;
use microcp::kernel::Stop;
use microcp::search::{self, Solution, Status, Summary};

use self::statistics::{Loaded, objective, statistics};
use crate::command::cli::{Engine, Options};
use crate::command::interrupt;
use crate::command::transcript::{Ending, note, transcript};
use crate::program::Program;
use crate::search::{Annotations, Search};
use crate::translate::translate;

/// What every way of solving needs.
struct Run<'a> {
    options: &'a Options,
    is_free: bool,
    search: Search<'a>,
    /// How many solutions to find, if not all.
    limit: Option<NonZeroU64>,
    start: Instant,
    stop: Stop,
    loaded: OnceLock<Loaded>,
}

/// Returns only if the program is refused. Otherwise it ends the process, which frees memory fastest.
pub fn solve(program: &Program, options: &Options, start: Instant) -> Result<()> {
    let size = format_args!(
        "read {} variables and {} constraints",
        program.vars.len(),
        program.constraints.len()
    );
    log(options, start, size);
    let optimising = !program.solve.objectives.is_empty();
    let limit = options.solution_limit(optimising);
    let enumerates = !optimising && limit.is_none_or(|limit| limit.get() > 1);
    // Each solution would cost the learning engine a clause, so it enumerates only when told to.
    let must_learn = options.engine == Engine::Learning || options.check_against.is_some();
    // A model that asks for no search has no tree to keep.
    let is_free = options.is_free() || program.solve.annotations.is_empty();
    let is_profiled = options.cp_profiler.is_some();
    ensure!(!is_profiled || !must_learn, "--cp-profiler cannot show the learning engine's search");
    let annotations = match is_free && (enumerates || is_profiled) && !must_learn {
        true => Annotations::free(),
        false => Annotations::of(program),
    };
    let line = program.solve.line;
    let is_plain = program.solve.objectives.len() < 2 && program.solve.assumptions.is_empty();
    ensure!(is_plain, "line {line}: several objectives, and assumptions, are not supported");
    let translation = translate(program, &Stop::new())?;
    let (model, mapping) = translation.simplify(program, annotations.vars(), is_free)?;
    for name in annotations.ignored.iter().filter(|_| !is_free) {
        note(format_args!(
            "warning: line {line}: ignoring the unknown or malformed annotation {name}"
        ));
    }

    let seed = options.random_seed as u64;
    let search = Search { program, mapping: &mapping, annotations: &annotations, enumerates, seed };
    let run =
        Run { options, is_free, search, limit, start, stop: Stop::new(), loaded: OnceLock::new() };
    let summary = if is_profiled {
        run.propagate(model)?
    } else if enumerates && must_learn {
        run.enumerate_by_learning(model)?
    } else if !enumerates && is_free || optimising && annotations.relaxation.is_some() {
        run.portfolio(model)?
    } else {
        run.propagate(model)?
    };
    log(options, start, format_args!("{:?}", summary.status));
    let statistics =
        options.statistics.then(|| statistics(program, &summary, start, *run.loaded.wait()));
    transcript().finish(ending(program, &summary), &statistics.unwrap_or_default())
}

impl Run<'_> {
    fn limits(&self) -> search::Options {
        let limit = self.limit.map_or(u64::MAX, NonZeroU64::get);
        search::Options::new().stop_on(self.stop.clone()).solution_limit(limit)
    }

    fn has_loaded(&self, propagators: usize) {
        self.loaded.get_or_init(|| {
            log(self.options, self.start, format_args!("loaded"));
            interrupt::defer_to(&self.stop);
            Loaded { at: Instant::now(), propagators }
        });
    }

    fn print(&self, solution: &Solution) {
        let Search { program, mapping, .. } = self.search;
        let now = self.options.prints_each(solution.objective().is_some());
        transcript().solution(program, |var| solution[mapping.vars[var]], now);
        if let Some(objective) = solution.objective() {
            log(self.options, self.start, format_args!("objective {}", objective.value()));
        }
    }
}

fn log(options: &Options, start: Instant, line: Arguments) {
    if options.verbose {
        note(format_args!("% {:.3} s: {line}", start.elapsed().as_secs_f64()));
    }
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
