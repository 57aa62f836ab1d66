//! One run: a line of `runs.csv`, and the object that `solve --json` prints.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize, Serializer};

use super::number::ROUNDED_FROM;
use super::{Number, Verdict};
use crate::text::join;

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The search found the solutions it was asked for: the first, or all of them.
    Solved,
    /// The last solution is proved optimal.
    Optimal,
    /// There is no solution.
    Unsatisfiable,
    Timeout,
    OutOfMemory,
    /// The solver failed, or printed no result that could be read.
    #[default]
    Crash,
    /// A checker refused a solution, or the answer differs from the known one.
    Wrong,
}

impl Status {
    /// Whether the search ran to its end, so that the run's figures can be compared.
    pub fn finished(self) -> bool {
        matches!(self, Self::Solved | Self::Optimal | Self::Unsatisfiable)
    }
}

/// What a run measured. Instruments slow a run down, so each kind has a run of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// Times, resident memory and perf counters. Only these rows have them.
    #[default]
    Timed,
    /// Heap figures and the distributions over fixpoints.
    Instrumented,
    /// Instruction and cache counts from cachegrind.
    Simulated,
}

/// How a solver counts choices and failures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Counting {
    /// As the authors' solver does, so the counts must equal theirs.
    #[default]
    Paper,
    /// In its own way, so the counts are only reported.
    Native,
}

/// What a problem asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sense {
    Min,
    Max,
    /// Any one solution.
    Sat,
    /// Every solution.
    All,
}

impl Sense {
    /// Whether the objective `a` is strictly better than `b`.
    pub fn prefers(self, a: f64, b: f64) -> bool {
        self.prefers_exactly(a.into(), b.into())
    }

    pub(crate) fn prefers_exactly(self, a: Number, b: Number) -> bool {
        if self == Self::Max { a > b } else { a < b }
    }
}

/// A solution that was better than all before it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Improvement {
    /// From the start of the run.
    pub time_ms: f64,
    pub objective: f64,
}

/// What the runs of one problem share: its `benchmark`, `size`, `data` and `instance`.
pub type ProblemKey<'a> = (&'a str, u64, &'a str, Option<u64>);

macro_rules! display_as_stored {
    ($($name:ty),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                self.serialize(f)
            }
        }
    )*};
}
display_as_stored!(Status, Mode, Counting, Sense);

/// One run. `None` and `""` are empty cells: not measured, or not applicable.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Row {
    // What was run.
    pub benchmark: String,
    /// 0 for a problem that has no size.
    pub size: u64,
    /// The variant really run, the default one included.
    pub variant: String,
    pub solver: String,
    /// The suite's name for a group of runs.
    pub experiment: String,
    /// The instance file, when it is not the built-in one.
    pub data: String,
    /// The problem or configuration within the data, when one was chosen.
    pub instance: Option<u64>,
    /// The search, when it is not the benchmark's own.
    pub search: String,
    pub seed: Option<u64>,
    pub threads: Option<u64>,
    pub allocator: String,
    pub mode: Mode,
    /// From 1.
    pub repetition: u64,

    // The answer and the tree.
    pub status: Status,
    pub solutions: Option<u64>,
    #[serde(serialize_with = "whole_if_possible")]
    pub objective: Option<f64>,
    pub choices: Option<u64>,
    pub failures: Option<u64>,
    pub counting: Counting,
    pub propagations: Option<u64>,
    pub closure_events: Option<u64>,
    pub value_events: Option<u64>,
    pub trigger_events: Option<u64>,
    /// The most entries that the trail held.
    pub trail_peak: Option<u64>,

    // Time: of the whole process, then of its two phases as the solver reports them.
    pub wall_ms: Option<f64>,
    pub cpu_ms: Option<f64>,
    pub user_ms: Option<f64>,
    pub system_ms: Option<f64>,
    pub build_wall_ms: Option<f64>,
    pub build_user_ms: Option<f64>,
    pub build_system_ms: Option<f64>,
    pub solve_wall_ms: Option<f64>,
    pub solve_user_ms: Option<f64>,
    pub solve_system_ms: Option<f64>,

    // Memory. The heap figures come from instrumented runs.
    pub peak_rss_kb: Option<u64>,
    pub heap_peak_bytes: Option<u64>,
    pub allocations: Option<u64>,
    /// The share of `allocations` made while building the model.
    pub build_allocations: Option<u64>,

    // Counters from the kernel, scaled for multiplexing.
    pub cycles: Option<u64>,
    pub instructions: Option<u64>,
    pub branch_misses: Option<u64>,
    pub l1d_misses: Option<u64>,
    pub llc_misses: Option<u64>,
    pub page_faults: Option<u64>,
    pub context_switches: Option<u64>,

    // Counters from cachegrind.
    pub simulated_instructions: Option<u64>,
    pub simulated_branch_misses: Option<u64>,
    pub simulated_l1d_misses: Option<u64>,
    pub simulated_llc_misses: Option<u64>,

    // The time and the events that one decision takes to reach its fixpoint or fail.
    pub fixpoints: Option<u64>,
    pub fixpoint_ns_p50: Option<u64>,
    pub fixpoint_ns_p99: Option<u64>,
    pub fixpoint_ns_max: Option<u64>,
    pub fixpoint_events_p50: Option<u64>,
    pub fixpoint_events_p99: Option<u64>,
    pub fixpoint_events_max: Option<u64>,

    /// The run's number in its folder, from 1. It names its files under `stdout/` and `stderr/`.
    pub run: u64,
    pub host: String,
    /// Why the run did not finish, or what was wrong with its answer.
    pub message: String,

    /// Names what was run, but for its mode and repetition, so that a study can grow.
    pub cell: String,
    /// The values of the solver's sweep, as in `restart=luby`. They are part of `solver` too.
    pub configuration: String,
    pub sense: Option<Sense>,
    #[serde(serialize_with = "whole_if_possible")]
    pub time_limit_s: Option<f64>,
    pub memory_limit_mb: Option<u64>,
    /// What the solver proved that no solution can beat.
    #[serde(serialize_with = "whole_if_possible")]
    pub bound: Option<f64>,
    pub first_solution_ms: Option<f64>,
    pub best_solution_ms: Option<f64>,
    /// The share of the run for which `instructions` were counted. Below 1, they are an estimate.
    pub instructions_coverage: Option<f64>,
    /// Of the problem's files.
    pub input_hash: String,
    /// Of a complete enumeration, whatever its order.
    pub solutions_hash: String,
    /// How many solutions a checker accepted. The last solution is among them.
    pub checked: Option<u64>,
    /// The engine, when it is not the default one.
    pub engine: String,
    /// The problem's folder or model, unless its list names another.
    pub family: String,
    /// As a shell would read it.
    pub command: String,
    #[serde(serialize_with = "whole_if_possible")]
    pub cpu_time_limit_s: Option<f64>,
    /// By how much, relative to their size, two objectives may differ and still count as one.
    pub tolerance: Option<f64>,
    /// The same for the runs of a folder that were made back to back on one problem.
    pub round: Option<u64>,
    /// 1 if the problem's files were decompressed before the run.
    pub unpacked: Option<u8>,
    /// A hash of the way in which its output was read and checked.
    pub reading: String,

    // Not columns.
    /// From `trace.csv`, in the order found.
    #[serde(skip)]
    pub trace: Vec<Improvement>,
    /// From `statistics.csv`: what else the solver printed.
    #[serde(skip)]
    pub statistics: BTreeMap<String, String>,
    /// From `attributes.csv`: the other columns of the lists that name its problem.
    #[serde(skip)]
    pub attributes: BTreeMap<String, String>,
    /// What all the runs show of the problem, once cross-checked: `sat`, `unsat` or `unknown`.
    #[serde(skip)]
    pub(crate) answer: &'static str,
    /// The objective and the bound, where they are integers that a float might round.
    #[serde(skip)]
    pub(crate) integers: [Option<i128>; 2],
    /// What the client's reference makes of the run.
    #[serde(skip)]
    pub(crate) reference: Verdict,
    /// Whether the client registered `variant` as the first of its benchmark's.
    #[serde(skip)]
    pub(crate) is_first_variant: bool,
}

impl Row {
    /// The statistic that says why a solution could not be checked.
    pub(crate) const UNCHECKED: &str = "unchecked";
    /// The statistic of a run that took a CNF file as MaxSAT: how many clauses it left false.
    pub(crate) const FALSE_CLAUSES: &str = "false_clauses";

    pub fn problem_key(&self) -> ProblemKey<'_> {
        (&self.benchmark, self.size, &self.data, self.instance)
    }

    /// Whether the run found a solution, finished or not, and is not known to be wrong.
    pub fn has_solution(&self) -> bool {
        match self.status {
            Status::Solved | Status::Optimal => true,
            Status::Timeout | Status::OutOfMemory => {
                self.objective.is_some() || self.solutions.is_some_and(|count| count > 0)
            }
            _ => false,
        }
    }

    /// Whether it has a solution that a checker accepted.
    pub fn is_checked(&self) -> bool {
        self.has_solution() && self.checked.is_some_and(|count| count > 0)
    }

    /// The problem's `family`, `experiment` or `answer`, or another column of its list.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let value = match (name, self.attributes.get(name)) {
            ("family", _) => &self.family,
            ("experiment", _) => &self.experiment,
            (_, Some(listed)) => listed,
            ("answer", None) => self.answer,
            _ => "",
        };
        Some(value).filter(|value| !value.is_empty())
    }

    pub(crate) fn exact_objective(&self) -> Option<Number> {
        exact(self.objective, self.integers[0])
    }

    pub(crate) fn exact_bound(&self) -> Option<Number> {
        exact(self.bound, self.integers[1])
    }

    pub(crate) fn set_objective(&mut self, objective: Option<Number>) {
        self.objective = objective.map(Number::value);
        self.integers[0] = objective.and_then(Number::large_integer);
    }

    pub(crate) fn set_bound(&mut self, bound: Option<Number>) {
        self.bound = bound.map(Number::value);
        self.integers[1] = bound.and_then(Number::large_integer);
    }

    /// Whether its objective is less or greater than that of `other`, or equal within the tolerance
    /// of either run. Large integers compare exactly, which `objective` alone cannot do.
    pub fn compare_objective(&self, other: &Self) -> Option<Ordering> {
        self.compare(self.exact_objective()?, other, other.exact_objective()?)
    }

    pub(super) fn compare(&self, ours: Number, other: &Self, theirs: Number) -> Option<Ordering> {
        let tolerance = self.tolerance.into_iter().chain(other.tolerance).reduce(f64::max);
        if ours.is_close(theirs, tolerance) {
            Some(Ordering::Equal)
        } else {
            ours.partial_cmp(&theirs)
        }
    }

    /// The count of instructions, unless it is an estimate or the counter counted nothing.
    pub fn exact_instructions(&self) -> Option<u64> {
        let is_whole = self.instructions_coverage.is_none_or(|share| share >= 1.0);
        self.instructions.filter(|&count| count > 0 && is_whole)
    }

    /// The sense, if it is `min` or `max`.
    pub fn direction(&self) -> Option<Sense> {
        self.sense.filter(|sense| matches!(sense, Sense::Min | Sense::Max))
    }

    /// Whether the run was asked for all solutions. Rows with no sense say so by their variant.
    pub fn enumerates(&self) -> bool {
        self.sense.map_or(self.variant == "all", |sense| sense == Sense::All)
    }

    /// How the run compares with the client's reference, unless it is wrong for another reason.
    pub fn verdict(&self) -> Verdict {
        match self.status {
            Status::Wrong => Verdict::WrongAnswer(self.message.clone()),
            _ => self.reference.clone(),
        }
    }

    /// Whether a checker, the client's reference or another run shows the answer to be wrong.
    pub fn is_wrong(&self) -> bool {
        self.status == Status::Wrong || matches!(self.reference, Verdict::WrongAnswer(_))
    }

    /// Whether the model is the one that its benchmark states unless asked for another.
    pub fn has_default_variant(&self) -> bool {
        self.is_first_variant || matches!(&*self.variant, "" | "default")
    }

    /// The problem and how it is solved, as in `queens 12 (dual, 2 threads)`.
    pub fn problem(&self) -> String {
        let size = (self.size > 0).then(|| self.size.to_string());
        let instance = self.instance.map(|number| format!("#{number}"));
        let options = join([&self.variant, &self.strategy_name()], ", ");
        let options = (!options.is_empty()).then(|| format!("({options})"));
        let data = (!self.data.is_empty()).then(|| self.data.clone());
        let words = [Some(self.benchmark.clone()), size, data, instance, options];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// The options of the search that are not the defaults, as in `impact, seed 3`.
    pub fn strategy_name(&self) -> String {
        let seed = self.seed.map(|seed| format!("seed {seed}"));
        let threads = self.threads.filter(|&n| n != 1);
        let threads = threads.map(|n| format!("{n} threads"));
        let [seed, threads] = [seed, threads].map(Option::unwrap_or_default);
        join([&self.engine, &self.search, &seed, &threads], ", ")
    }
}

/// `float` is public, so it may have changed since `integer` was noted.
fn exact(float: Option<f64>, integer: Option<i128>) -> Option<Number> {
    let integer = integer.filter(|&integer| Some(integer as f64) == float);
    integer.map(Number::Integer).or(float.map(Number::from))
}

/// Writes 34 as `34`, where a float would be `34.0`.
fn whole_if_possible<S: Serializer>(value: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
    match *value {
        Some(value) if value.fract() == 0.0 && value.abs() < ROUNDED_FROM => {
            out.serialize_some(&(value as i64))
        }
        _ => value.serialize(out),
    }
}
