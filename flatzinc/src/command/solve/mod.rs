//! One run: translate a program, choose a way to search, and print.

mod known;
mod listing;
mod optimizer;
mod propagation;
mod report;

use std::num::NonZeroU64;
use std::sync::{Mutex, Once};
use std::time::Instant;

use anyhow::{Result, ensure};
use microcp::kernel::Stop;
use microcp::model::ModelError;
use microcp::search;
use microcp_learn::Parameters;

use super::cli::{Engine, Options};
use super::log::Log;
use super::memory;
use super::transcript::{Ending, note, transcript};
use crate::program::{Program, Variable};
use crate::search::{Annotations, Search};
use crate::translate::translate;

/// What every way of searching needs.
struct Run<'a> {
    options: &'a Options,
    parameters: Parameters,
    is_free: bool,
    search: Search<'a>,
    /// How many solutions to find, if not all.
    limit: Option<NonZeroU64>,
    log: Log,
    stop: Stop,
    loaded: Once,
    /// The best bound of the first objective.
    first_bound: Mutex<Option<i64>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// One search on the propagation engine.
    Tree,
    /// The optimiser's workers, for one solution or the best.
    Optimizer,
    /// Many solutions, by a free search.
    Listing,
}

/// Returns only if the program is refused. Otherwise it ends the process, which frees memory fastest.
pub fn solve(
    mut program: Program,
    options: &Options,
    parameters: Parameters,
    start: Instant,
) -> Result<()> {
    let log = Log::new(options.verbose, start);
    let (variables, constraints) = (program.vars.len(), program.constraints.len());
    log.line(format_args!("read {variables} variables and {constraints} constraints"));
    let count = |is: fn(&Variable) -> bool| program.vars.iter().filter(|var| is(var)).count();
    let sizes = [variables, count(|var| var.boolean), count(|var| var.float)];
    transcript().statistics.variables = Some(sizes);

    let optimising = !program.solve.objectives.is_empty();
    let limit = options.solution_limit(optimising);
    let enumerates = !optimising && limit.is_none_or(|limit| limit.get() > 1);
    let mut annotations = Annotations::of(&program);
    let ignored = std::mem::take(&mut annotations.ignored);
    // A model that asks for no search has no tree to keep.
    let is_free = options.is_free()
        || program.solve.annotations.is_empty()
        || !enumerates && annotations.has_only_hints();
    let way = way(&program, options, &annotations, is_free, enumerates)?;
    if is_free && way != Way::Optimizer && !options.must_learn() {
        annotations = Annotations::free();
    }
    let translation = translate(&program, &Stop::new())?;
    let (model, mapping) = translation.simplify(&program, annotations.vars(), is_free)?;
    program.forget_constraints();

    let line = program.solve.line;
    for name in ignored {
        note(format_args!(
            "warning: line {line}: ignoring the unknown or malformed annotation {name}"
        ));
    }
    if way == Way::Tree && parameters != Parameters::default() {
        note(format_args!("warning: --set has no effect on this search; add -f"));
    }
    if !options.prints_each(optimising) {
        memory::hold_solutions();
    }

    let (program, seed) = (&program, options.random_seed as u64);
    let search = Search { program, mapping: &mapping, annotations: &annotations, enumerates, seed };
    let (stop, loaded, first_bound) = (Stop::new(), Once::new(), Mutex::default());
    let run = Run { options, parameters, is_free, search, limit, log, stop, loaded, first_bound };
    let summary = match way {
        Way::Tree => run.follow_annotations(model),
        Way::Optimizer => run.optimize(model),
        Way::Listing => run.list(model),
    };
    match summary {
        Ok(summary) => run.finish(&summary),
        Err(error) if error.downcast_ref().is_some_and(ModelError::is_stopped) => {
            transcript().finish(Ending::Incomplete)
        }
        Err(error) => Err(error),
    }
}

fn way(
    program: &Program,
    options: &Options,
    annotations: &Annotations,
    is_free: bool,
    enumerates: bool,
) -> Result<Way> {
    let objectives = program.solve.objectives.len();
    if options.cp_profiler.is_some() {
        ensure!(!options.must_learn(), "--cp-profiler cannot show the learning engine's search");
        ensure!(objectives < 2, "--cp-profiler cannot show the searches of a `goal_hierarchy`");
        return Ok(Way::Tree);
    }
    Ok(match (enumerates, is_free) {
        (true, true) if options.engine != Engine::Propagation || options.must_learn() => {
            Way::Listing
        }
        (false, true) => Way::Optimizer,
        _ if objectives > 1 || objectives == 1 && annotations.relaxation.is_some() => {
            Way::Optimizer
        }
        _ => Way::Tree,
    })
}

impl Run<'_> {
    fn limits(&self) -> search::Options {
        let limit = self.limit.map_or(u64::MAX, NonZeroU64::get);
        search::Options::new().stop_on(self.stop.clone()).solution_limit(limit)
    }
}
