//! Every solution.
//!
//! Learning is best where solutions are few and hard to find, but pays a clause for each. So it
//! lists the first ones, and if they keep coming, one depth-first search lists the rest.

use std::sync::Arc;
use std::time::Instant;

use microcp::model::{ModelError, Var};
use microcp::search::{BlackBox, Limits, Options, Solution, Solver, Status, once, sequence};
use rustc_hash::FxHashSet;

use super::Optimizer;
use super::solving::Call;
use crate::context::assume;
use crate::incumbent::{Answer, Incumbent, Progress, summary_of};
use crate::problem::{Engines, Problem, declared, expect_own, stopping_on, unless_stopped};
use crate::scheduler;

/// The worker that the depth-first search is credited to.
const WORKER: &str = "tree";

impl Optimizer<'_> {
    /// Calls `on_solution` with each solution, counting two as one if they agree on `vars`.
    ///
    /// A model with an objective is [solved](Self::solve) instead. Errors, panics and options are as there.
    pub fn solve_all(
        &mut self,
        vars: &[Var],
        options: &Options,
        mut on_solution: impl FnMut(&Solution, &Progress) + Send,
    ) -> Result<Answer, ModelError> {
        if self.model.objective().is_some() {
            return self.solve(options, on_solution);
        }
        let (start, limits) = (Instant::now(), Limits::start(options));
        let call = &mut Call { start, limits, on_solution: &mut on_solution };
        let Some(prepared) = self.prepare(true, call)? else { return Ok(Answer::unknown()) };
        expect_own(&prepared.model, vars.iter().copied());
        let problem = self.problem(&prepared, &self.assumptions)?;
        let most = match problem.engines {
            Engines::Learning => u64::MAX,
            Engines::Both => self.settings.parameters.most_listed_by_learning,
            Engines::Propagation => 0,
        };

        let mut listed = FxHashSet::default();
        let learning =
            Problem { engines: Engines::Learning, distinct: Some(vars), ..problem.clone() };
        let options = call.options(None).solution_limit(most.min(call.limits.solutions()));
        let listener = |new: Option<&Solution>, progress: &Progress| {
            let Some(solution) = new else { return };
            listed.extend((most < u64::MAX).then(|| Arc::<[i64]>::from(solution.values(vars))));
            (call.on_solution)(solution, progress);
        };
        let mut incumbent = Incumbent::new(&learning, Limits::start(&options), listener);
        incumbent.origin.0 = start;
        let mut answer = scheduler::run(incumbent);

        if matches!(answer.status, Status::Satisfied | Status::Unknown) && call.may_go_on(&answer) {
            list_the_rest(&problem, vars, &listed, call, &mut answer)?;
        }
        self.shrink_core(&problem, call, &mut answer)?;
        Ok(answer)
    }
}

fn list_the_rest(
    problem: &Problem,
    vars: &[Var],
    listed: &FxHashSet<Arc<[i64]>>,
    call: &mut Call,
    answer: &mut Answer,
) -> Result<(), ModelError> {
    let (began, seed) = (Instant::now(), problem.settings.seed);
    let loaded = Solver::new(stopping_on(problem.model().clone(), call.limits.stop()));
    let Some(mut solver) = unless_stopped(loaded)? else { return Ok(()) };
    let shown = FxHashSet::from_iter(vars.iter().copied());
    let hidden = Vec::from_iter(declared(problem.model()).filter(|var| !shown.contains(var)));
    let [shown, hidden] =
        [vars, &hidden].map(|it| BlackBox::WeightedDegree.goal(&mut solver, it, seed));
    let goal = sequence([assume(problem.assumptions.to_vec()), shown, once(hidden)]);

    // The search would count the repeats, so the limit on solutions is kept here.
    let limits = Limits::start(&call.options(Some(answer)));
    let options = Options::new().stop_on(limits.stop().clone()).failure_limit(limits.failures());
    let mut progress = Progress {
        elapsed: began - call.start,
        objective: None,
        bound: None,
        level: 0,
        worker: WORKER.into(),
        thread: 0,
    };
    let (mut count, mut is_cut_short) = (0, false);
    let summary = solver.solve(&goal, &options, |solution| {
        if listed.contains(&solution.values(vars)[..]) {
            return;
        } else if count == limits.solutions() {
            is_cut_short = true;
            return limits.stop().request();
        }
        progress.elapsed = call.start.elapsed();
        (call.on_solution)(solution, &progress);
        (answer.solution, count) = (Some(solution.clone()), count + 1);
        if count == limits.solutions() {
            limits.stop().request();
        }
    });

    let is_complete = matches!(summary.status, Status::AllSolutions | Status::Unsatisfiable);
    answer.status = Status::of(answer.solution.as_ref(), is_complete && !is_cut_short);
    if answer.status == Status::Unsatisfiable {
        answer.core = problem.assumptions.to_vec();
    }
    let solutions = answer.statistics.solutions + count;
    answer.statistics = answer.statistics + summary.statistics;
    answer.statistics.solutions = solutions;
    let worker = summary_of(&mut answer.workers, WORKER, 0);
    (worker.turns, worker.time, worker.solutions) = (1, began.elapsed(), count);
    Ok(())
}
