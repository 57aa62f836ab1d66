//! Many solutions of a satisfaction problem, each printed once.
//!
//! Learning is best where solutions are few and hard to find, but pays a clause for each. A tree is
//! best where they are many. So the two take ever longer turns until one ends or solutions abound, and
//! then one tree, which threads can share, lists the rest.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};

use anyhow::Result;
use microcp::model::{Model, Var};
use microcp::search::{Options, Solution, Statistics, Status, Summary};
use microcp_learn::{Engines, Progress};

use super::Run;

/// The failures of the first turn. Each round has four times as many as the last.
const FIRST_FAILURES: u64 = 4_000;

/// A turn that finds this many solutions shows that they abound.
const PLENTY: u64 = 100;

impl Run<'_> {
    pub(super) fn list(&self, model: Model) -> Result<Summary> {
        let vars = self.vars(self.search.program.printed());
        if self.options.must_learn() {
            let optimizer = Box::leak(Box::new(self.optimizer(model)?));
            let print =
                |solution: &Solution, progress: &Progress| self.print(solution, progress.into());
            let answer =
                optimizer.engines(Engines::Learning).solve_all(&vars, &self.limits(), print)?;
            self.log.shares(&answer.workers);
            return Ok(self.summary_of(answer));
        }

        let (mut printed, mut effort) = (Printed::new(self), Statistics::default());
        let mut optimizer = self.optimizer(model)?;
        let (mut turn, mut is_plentiful) = (0, false);
        loop {
            let failures = FIRST_FAILURES.saturating_mul(4_u64.saturating_pow(turn / 2));
            let limits = match is_plentiful {
                true => printed.limits(),
                false => printed.limits().solution_limit(PLENTY).failure_limit(failures),
            };
            printed.remembers = !is_plentiful;
            let is_tree = is_plentiful || turn % 2 == 0;
            let mut summary = if is_tree {
                self.tree(optimizer.model().clone(), limits, |solution| printed.is_new(solution))?
            } else {
                self.summary_of(optimizer.solve_all(&vars, &limits, |solution, progress| {
                    if printed.is_new(solution) {
                        self.print(solution, progress.into());
                    }
                })?)
            };
            (turn, is_plentiful) = (turn + 1, summary.statistics.solutions >= PLENTY);
            effort = effort + summary.statistics;
            if is_tree && summary.status == Status::Unsatisfiable {
                self.explain(&mut optimizer, &summary)?;
            }
            if self.stop.is_requested()
                || !matches!(summary.status, Status::Satisfied | Status::Unknown)
            {
                summary.statistics = effort;
                printed.correct(&mut summary);
                return Ok(summary);
            }
        }
    }
}

/// The solutions printed so far. It takes over the limit on their number, since a search would count repeats.
pub struct Printed<'a> {
    run: &'a Run<'a>,
    vars: Vec<Var>,
    /// Hashes of 128 bits, so that a long solution takes no more room than a short one.
    hashes: HashSet<[u64; 2]>,
    /// Whether a solution that comes now might come again.
    remembers: bool,
    count: u64,
}

impl<'a> Printed<'a> {
    pub fn new(run: &'a Run<'a>) -> Printed<'a> {
        let vars = run.vars(run.search.program.printed());
        Printed { run, vars, hashes: HashSet::new(), remembers: true, count: 0 }
    }

    pub fn limits(&self) -> Options {
        self.run.limits().solution_limit(u64::MAX)
    }

    /// Whether to print a solution, which then counts.
    pub fn is_new(&mut self, solution: &Solution) -> bool {
        let mut hashers = [DefaultHasher::new(), DefaultHasher::new()];
        hashers[1].write_u8(1);
        for &var in &self.vars {
            hashers.iter_mut().for_each(|hasher| hasher.write_i64(solution[var]));
        }
        let hash = hashers.map(|hasher| hasher.finish());
        let is_new = !self.is_full()
            && if self.remembers { self.hashes.insert(hash) } else { !self.hashes.contains(&hash) };
        self.count += u64::from(is_new);
        if self.is_full() {
            self.run.stop.request();
        }
        is_new
    }

    /// A list that the limit has cut off is not complete.
    pub fn correct(self, summary: &mut Summary) {
        if self.is_full() || self.count > 0 && summary.status == Status::Unknown {
            summary.status = Status::Satisfied;
        }
    }

    fn is_full(&self) -> bool {
        self.run.limit.is_some_and(|limit| self.count >= limit.get())
    }
}
