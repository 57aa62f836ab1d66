//! Passes what a search finds to the transcript and the log.

use std::sync::PoisonError;
use std::time::Instant;

use microcp::fd::MAX_VALUE;
use microcp::search::{Decision, Solution, Status, Summary};
use microcp_learn::Progress;
use rustc_hash::FxHashSet;

use super::Run;
use crate::command::interrupt;
use crate::command::log::Row;
use crate::command::statistics::Quality;
use crate::command::transcript::{Ending, transcript};
use crate::output::{Number, write_solution};
use crate::search::Search;

/// What a search knows of an objective, in the integers that stand for it.
#[derive(Clone, Copy)]
pub struct Standing<'a> {
    pub level: usize,
    pub objective: Option<i64>,
    pub bound: Option<i64>,
    pub worker: &'a str,
    pub thread: Option<usize>,
}

impl<'a> From<&'a Progress> for Standing<'a> {
    fn from(progress: &'a Progress) -> Standing<'a> {
        let Progress { level, objective, bound, thread, .. } = *progress;
        Standing { level, objective, bound, worker: &progress.worker, thread: Some(thread) }
    }
}

/// Whether only the solver's range of values stops a number that gets this far.
fn is_at_edge(value: i64) -> bool {
    value.unsigned_abs() > (MAX_VALUE - (1 << 32)) as u64
}

impl Run<'_> {
    pub(super) fn has_loaded(&self, propagators: usize) {
        self.loaded.call_once(|| {
            self.log.line(format_args!("loaded"));
            interrupt::defer_to(&self.stop);
            transcript().statistics.loaded = Some((Instant::now(), propagators));
        });
    }

    pub(super) fn print(&self, solution: &Solution, standing: Standing) {
        let Search { program, mapping, .. } = self.search;
        let mut text = String::new();
        write_solution(&mut text, program, &|var| solution[mapping.vars[var]])
            .expect("writing to a string");
        text += "----------\n";
        let Some(first) = program.objective_var() else {
            return transcript().solution(text);
        };
        // A later objective's search may improve the first too, if that stopped within a gap.
        let bound = self.first_bound(standing);
        let quality = self.quality(0, Some(solution[mapping.vars[first]]), bound);
        if self.options.statistics && self.options.prints_each(true) {
            text += &quality.to_string();
        }
        let mut transcript = transcript();
        transcript.statistics.quality = quality;
        transcript.solution(text);
        drop(transcript);
        self.log_row(true, standing);
    }

    /// Takes a better bound.
    pub(super) fn bound(&self, standing: Standing) {
        self.record(standing);
        self.log_row(false, standing);
    }

    pub(super) fn record(&self, standing: Standing) {
        if standing.level == 0 && self.search.program.objective_var().is_some() {
            let quality = self.quality(0, standing.objective, self.first_bound(standing));
            transcript().statistics.quality = quality;
        }
    }

    /// The last bound that the first objective had.
    fn first_bound(&self, standing: Standing) -> Option<i64> {
        let mut known = self.first_bound.lock().unwrap_or_else(PoisonError::into_inner);
        if standing.level == 0 {
            *known = standing.bound;
        }
        *known
    }

    fn quality(&self, level: usize, objective: Option<i64>, bound: Option<i64>) -> Quality {
        let program = self.search.program;
        let var = program.solve.objectives[level].1;
        let number = |value| Number::numeric(program, var, value);
        let bound = bound.filter(|&bound| !is_at_edge(bound) || self.is_bounded(var));
        let gap = objective.zip(bound).map(|(objective, bound)| {
            objective.abs_diff(bound) as f64 / objective.unsigned_abs().max(1) as f64
        });
        Quality { objective: objective.map(number), bound: bound.map(number), gap }
    }

    fn is_bounded(&self, var: usize) -> bool {
        let program = self.search.program;
        let set = program.vars[var].domain.map(|span| program.set(span));
        set.is_some_and(|set| !set.iter().any(|&(min, max)| min == i64::MIN || max == i64::MAX))
    }

    fn log_row(&self, is_solution: bool, standing: Standing) {
        let Standing { level, objective, bound, worker, thread } = standing;
        let Quality { objective, bound, gap } = self.quality(level, objective, bound);
        let level = (self.search.program.solve.objectives.len() > 1).then_some(level);
        let thread = thread.filter(|_| self.options.threads().get() > 1);
        if is_solution || bound.is_some() {
            self.log.row(&Row { is_solution, objective, bound, gap, level, worker, thread });
        }
    }

    /// Takes assumptions that cannot all hold, and names them for MiniZinc in the file's order.
    pub(super) fn core(&self, core: &[Decision]) {
        let Search { program, mapping, .. } = self.search;
        if program.solve.assumptions.is_empty() {
            return;
        }
        let mut left = FxHashSet::from_iter(core.iter().map(|assumption| assumption.var()));
        let named =
            program.solve.assumptions.iter().filter(|&&var| left.remove(&mapping.vars[var]));
        let names = Vec::from_iter(named.map(|&var| program.label(var)));
        let line = format!("%%%mzn-core: [{}]\n", names.join(", "));
        transcript().core = line;
    }

    pub(super) fn finish(&self, summary: &Summary) -> ! {
        let Search { program, mapping, .. } = self.search;
        self.log.line(format_args!("{:?}", summary.status));
        let is_unbounded = |solution: &Solution| {
            let mut objectives = program.solve.objectives.iter();
            objectives
                .any(|&(_, var)| is_at_edge(solution[mapping.vars[var]]) && !self.is_bounded(var))
        };
        let ending = match summary.status {
            Status::Optimal if summary.solution.as_ref().is_some_and(is_unbounded) => {
                Ending::Unbounded
            }
            Status::Optimal | Status::AllSolutions | Status::Unsatisfiable => Ending::Complete,
            _ => Ending::Incomplete,
        };
        let mut transcript = transcript();
        if summary.status == Status::Unsatisfiable {
            transcript.statistics.quality.bound = None;
        }
        transcript.statistics.effort = Some(summary.statistics);
        transcript.finish(ending)
    }
}
