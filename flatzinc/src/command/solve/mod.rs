//! One run: translate a program, search, and print.

mod distinct;
mod known;
mod learning;
mod propagation;

use std::fmt::Arguments;
use std::num::NonZeroU64;
use std::sync::Once;
use std::time::Instant;

use anyhow::{Result, ensure};
use microcp::fd::MAX_VALUE;
use microcp::kernel::Stop;
use microcp::search::{self, Solution, Status, Summary};

use crate::command::cli::{Engine, Options};
use crate::command::interrupt;
use crate::command::memory;
use crate::command::transcript::{Ending, note, transcript};
use crate::output::{Number, write_solution};
use crate::program::{Program, Variable};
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
    loaded: Once,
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
    let count = |is: fn(&Variable) -> bool| program.vars.iter().filter(|var| is(var)).count();
    let variables = [program.vars.len(), count(|var| var.boolean), count(|var| var.float)];
    transcript().statistics.variables = Some(variables);
    if !options.prints_each(optimising) {
        memory::hold_solutions();
    }
    let limit = options.solution_limit(optimising);
    let enumerates = !optimising && limit.is_none_or(|limit| limit.get() > 1);
    // Each solution would cost the learning engine a clause, so it enumerates only when told to.
    let must_learn = options.engine == Engine::Learning || options.check_against.is_some();
    // A model that asks for no search has no tree to keep.
    let is_free = options.is_free() || program.solve.annotations.is_empty();
    let is_profiled = options.cp_profiler.is_some();
    ensure!(!is_profiled || !must_learn, "--cp-profiler cannot show the learning engine's search");
    let mut annotations = Annotations::of(program);
    let ignored = std::mem::take(&mut annotations.ignored);
    if is_free && (enumerates || is_profiled) && !must_learn {
        annotations = Annotations::free();
    }
    let line = program.solve.line;
    let is_plain = program.solve.objectives.len() < 2 && program.solve.assumptions.is_empty();
    ensure!(is_plain, "line {line}: several objectives, and assumptions, are not supported");
    let translation = translate(program, &Stop::new())?;
    let (model, mapping) = translation.simplify(program, annotations.vars(), is_free)?;
    for name in ignored {
        note(format_args!(
            "warning: line {line}: ignoring the unknown or malformed annotation {name}"
        ));
    }

    let seed = options.random_seed as u64;
    let search = Search { program, mapping: &mapping, annotations: &annotations, enumerates, seed };
    let run =
        Run { options, is_free, search, limit, start, stop: Stop::new(), loaded: Once::new() };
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
    let mut transcript = transcript();
    transcript.statistics.effort = Some(summary.statistics);
    transcript.finish(ending(program, &summary))
}

impl Run<'_> {
    fn limits(&self) -> search::Options {
        let limit = self.limit.map_or(u64::MAX, NonZeroU64::get);
        search::Options::new().stop_on(self.stop.clone()).solution_limit(limit)
    }

    fn has_loaded(&self, propagators: usize) {
        self.loaded.call_once(|| {
            log(self.options, self.start, format_args!("loaded"));
            interrupt::defer_to(&self.stop);
            transcript().statistics.loaded = Some((Instant::now(), propagators));
        });
    }

    fn print(&self, solution: &Solution) {
        let Search { program, mapping, .. } = self.search;
        let mut text = String::new();
        write_solution(&mut text, program, &|var| solution[mapping.vars[var]])
            .expect("writing to a string");
        text += "----------\n";
        let objective = program.objective_var();
        let objective =
            objective.map(|var| Number::numeric(program, var, solution[mapping.vars[var]]));
        let mut transcript = transcript();
        transcript.statistics.objective = objective;
        transcript.solution(text);
        drop(transcript);
        if let Some(objective) = objective {
            log(self.options, self.start, format_args!("objective {objective}"));
        }
    }
}

fn log(options: &Options, start: Instant, line: Arguments) {
    if options.verbose {
        note(format_args!("% {:.3} s: {line}", start.elapsed().as_secs_f64()));
    }
}

fn ending(program: &Program, summary: &Summary) -> Ending {
    let objective = summary.solution.as_ref().and_then(Solution::objective);
    // Only the solver's range of values has stopped an objective that gets this far with no domain.
    let is_at_edge = objective.is_some_and(|best| best.value().abs() > MAX_VALUE - (1 << 32));
    let has_no_domain =
        program.objective_var().is_some_and(|var| program.vars[var].domain.is_none());
    match summary.status {
        Status::Optimal if is_at_edge && has_no_domain => Ending::Unbounded,
        Status::Optimal | Status::AllSolutions | Status::Unsatisfiable => Ending::Complete,
        _ => Ending::Incomplete,
    }
}
