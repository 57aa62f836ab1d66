//! Two sets of runs, judged problem by problem.

use std::collections::HashMap;
use std::fmt;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::accept::Accepted;
use super::figures::{self, Figures};
use super::measure::SEPARATOR;
use super::rules::{self, Alarm, Signal, Thresholds};
use crate::report::cells::{Cell, group};
use crate::report::format;
use crate::results::{self, Metadata, Results, Row, Status};
use crate::suite::BUILT_IN_SOLVER;
use crate::text::{self, join};

/// The runs on one side of a comparison.
pub struct Side {
    pub name: String,
    pub rows: Vec<Row>,
    pub metadata: Option<Metadata>,
}

impl Side {
    /// All the runs of `results`, or those of one solver, which then stands for the built-in one, or
    /// those of one build of several solvers.
    pub fn new(name: String, results: &Results, solver: Option<&str>) -> Result<Self> {
        let Results { mut rows, metadata, .. } = results.clone();
        ensure!(!rows.is_empty(), "{name} holds no runs");
        if let Some(solver) = solver {
            rows.retain_mut(|row| {
                let rest = row.solver.strip_prefix(solver);
                let name = rest.and_then(|rest| match rest {
                    "" => Some(BUILT_IN_SOLVER),
                    _ => rest.strip_prefix(SEPARATOR),
                });
                name.map(String::from).map(|name| row.solver = name).is_some()
            });
            if rows.is_empty() {
                let error = text::unknown("solver", solver, solvers(results));
                return Err(error.context(name));
            }
        }
        Ok(Self { name, rows, metadata })
    }

    /// What makes figures from `other` unlike these.
    pub fn warnings(&self, other: &Self) -> Vec<String> {
        let (Some(ours), Some(theirs)) = (&self.metadata, &other.metadata) else {
            return vec!["The machines may differ: a side has no meta.json.".into()];
        };
        let machine = |Metadata { machine: m, .. }: &Metadata| {
            let governor = m.governor.as_deref().unwrap_or("no");
            let (cores, governor) = (format!("{} cores", m.cores), format!("{governor} governor"));
            let [host, cpu, kernel] = [&m.host, &m.cpu, &m.kernel].map(String::clone);
            vec![host, cpu, cores, kernel, governor]
        };
        let toolchain = |Metadata { build: b, .. }: &Metadata| {
            Vec::from([&b.compiler, &b.target, &b.flags].map(String::clone))
        };
        let differ = |what: &str, facts: &dyn Fn(&Metadata) -> Vec<String>| {
            let pairs = facts(ours).into_iter().zip(facts(theirs));
            let pairs = pairs.filter(|(a, b)| a != b);
            let pairs: Vec<_> = pairs.map(|(a, b)| format!("{a} against {b}")).collect();
            (!pairs.is_empty()).then(|| format!("The {what} differ: {}.", pairs.join("; ")))
        };
        let both = [differ("machines", &machine), differ("builds", &toolchain)];
        both.into_iter().flatten().collect()
    }
}

/// The solvers of `results`, in the order of their first runs.
pub fn solvers(results: &Results) -> Vec<&str> {
    let groups = group(&results.rows, |&row| &row.solver);
    groups.iter().map(|rows| &*rows[0].solver).collect()
}

#[derive(Serialize)]
pub struct Comparison {
    pub old: String,
    pub new: String,
    /// The worst of the problems' verdicts.
    pub verdict: Verdict,
    pub interleaved: bool,
    pub thresholds: Thresholds,
    pub warnings: Vec<String>,
    pub problems: Vec<Problem>,
}

#[derive(Serialize)]
pub struct Problem {
    pub problem: String,
    pub verdict: Verdict,
    pub findings: Vec<Finding>,
    /// Why the problem was not compared.
    pub skipped: Option<String>,
    /// Whether its tree and its instructions are the same in every run, and so can be judged.
    pub repeatable: bool,
    /// Whether the solver says how large its tree is.
    #[serde(skip)]
    pub has_tree: bool,
    #[serde(flatten)]
    pub figures: Figures,
}

#[derive(Serialize)]
pub struct Finding {
    pub signal: Signal,
    pub detail: String,
    /// The reason that the accept file gives.
    pub accepted: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Skipped,
    Unchanged,
    Improved,
    Accepted,
    Regressed,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// How to judge.
pub struct Judge {
    pub thresholds: Thresholds,
    pub accepted: Accepted,
    /// Whether the two sides took turns in one run.
    pub interleaved: bool,
}

impl Judge {
    pub fn compare(&self, old: &Side, new: &Side) -> Comparison {
        let (before, after) = (Cell::all(&old.rows), Cell::all(&new.rows));
        let mut unmatched: HashMap<_, _> = before.iter().map(|c| (figures::name(c), c)).collect();
        let mut problems = Vec::new();
        for cell in &after {
            let name = figures::name(cell);
            problems.push(self.problem(unmatched.remove(&name), Some(cell), name));
        }
        for (name, cell) in before.iter().map(|cell| (figures::name(cell), cell)) {
            if unmatched.contains_key(&name) {
                problems.push(self.problem(Some(cell), None, name));
            }
        }
        let verdicts = problems.iter().map(|problem| problem.verdict);
        Comparison {
            old: old.name.clone(),
            new: new.name.clone(),
            verdict: verdicts.max().unwrap_or(Verdict::Skipped),
            interleaved: self.interleaved,
            thresholds: self.thresholds,
            warnings: [old.warnings(new), self.blind_spots(&problems)].concat(),
            problems,
        }
    }

    fn problem(&self, old: Option<&Cell>, new: Option<&Cell>, problem: String) -> Problem {
        let (figures, alarms, skipped) = match self.examine(old, new) {
            Ok((figures, alarms)) => (figures, alarms, None),
            Err(why) => (Figures::default(), Vec::new(), Some(why)),
        };
        let finding = |(signal, detail)| Finding {
            signal,
            detail,
            accepted: self.accepted.reason(&problem, signal).map(String::from),
        };
        let findings: Vec<_> = alarms.into_iter().map(finding).collect();
        let verdict = match &findings[..] {
            [] if skipped.is_some() => Verdict::Skipped,
            [] if self.thresholds.is_improved(&figures) => Verdict::Improved,
            [] => Verdict::Unchanged,
            all if all.iter().all(|finding| finding.accepted.is_some()) => Verdict::Accepted,
            _ => Verdict::Regressed,
        };
        Problem {
            problem,
            verdict,
            findings,
            skipped,
            repeatable: old.is_some_and(rules::is_repeatable),
            has_tree: new.is_some_and(|new| new.choices.or(new.failures).is_some()),
            figures,
        }
    }

    /// The figures and the alarms, or why there is nothing to compare.
    fn examine(
        &self,
        old: Option<&Cell>,
        new: Option<&Cell>,
    ) -> Result<(Figures, Vec<Alarm>), String> {
        let new = new.ok_or("only the old side ran it")?;
        let old = old.ok_or("only the new side ran it".to_owned());
        let old = old.and_then(|old| match failure(old) {
            Some((_, what)) => Err(format!("the old side failed it ({what})")),
            None => Ok(old),
        });
        match failure(new) {
            // A limit that the old side did not meet either is no news.
            Some((Status::Timeout | Status::OutOfMemory, _)) if old.is_err() => {}
            Some((_, what)) => return Ok((Figures::default(), vec![(Signal::Run, what)])),
            None => {}
        }
        let old = old?;
        let figures = Figures::of(old, new, self.interleaved);
        let mut alarms = self.thresholds.alarms(&figures);
        alarms.retain(|(signal, _)| rules::is_repeatable(old) || *signal != Signal::Instructions);
        Ok((figures, [rules::differences(old, new), alarms].concat()))
    }

    /// What the comparison could not check, so that a pass does not promise too much.
    fn blind_spots(&self, problems: &[Problem]) -> Vec<String> {
        let lacking = |what: &str, lacks: fn(&Figures) -> bool| {
            let timed = problems.iter().filter(|p| p.figures.wall_ms.is_some());
            let count = timed.filter(|p| lacks(&p.figures)).count();
            (count > 0).then(|| format!("On {}, {what}.", format::plural(count, "problem")))
        };
        let warnings = [
            lacking(
                "instructions are not judged: the sides have no exact counts of one kind (`run --counters simulated` adds them)",
                |figures| figures.instructions.is_none(),
            ),
            lacking("time is not judged: there are too few runs", |figures| {
                figures.wall_ms.is_none_or(|ms| !ms.confident)
            }),
        ];
        let varied =
            problems.iter().filter(|p| p.figures.wall_ms.is_some() && !p.repeatable).count();
        let varied = (varied > 0).then(|| {
            let problems = format::plural(varied, "problem");
            format!("On {problems}, trees and instructions are not judged: the search varies from run to run.")
        });
        let is_unknown = |name: &&str| problems.iter().all(|p| p.problem != *name);
        let unknown = self.accepted.problems().filter(is_unknown);
        let unknown = unknown.map(|name| format!("The accept file names no such problem: {name}."));
        warnings.into_iter().flatten().chain(varied).chain(unknown).collect()
    }
}

/// The first run that gave no right answer, if any: its status and what happened.
fn failure(cell: &Cell) -> Option<(Status, String)> {
    cell.rows.iter().find_map(|row| {
        let (status, what) = match row.verdict() {
            results::Verdict::WrongAnswer(what) => (Status::Wrong, what),
            _ => (row.status, row.message.clone()),
        };
        let what = join([status.to_string(), what], ": ");
        (!status.finished()).then_some((status, what))
    })
}
