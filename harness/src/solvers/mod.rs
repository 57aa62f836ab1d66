//! Solvers: one interface, [`Kind`], and a module for each kind behind it.
//!
//! | kind | solves | is started as |
//! |---|---|---|
//! | [`solve`] | Benchmarks | `solve`, which works [`in_process`], or a program that imitates it |
//! | [`command`] | Any files | A template, with one of the formats of [`output`] |
//! | [`minizinc`] | MiniZinc and FlatZinc models | An installed solver's FlatZinc executable |

pub mod checker;
pub mod command;
mod dimacs;
pub mod in_process;
pub mod minizinc;
pub mod output;
pub mod solve;
mod task;
pub mod template;
mod workspace;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use task::{Checks, Files, Input, Task};
pub use workspace::Workspace;

use crate::benchmark::Catalog;
use crate::files::sha256;
use crate::measure::{Finished, Job, Limits, program};
use crate::results::{Mode, Row, Status};
use output::Format;

/// Stands for the scratch folder until a run has one.
pub const NO_SCRATCH: &str = "{scratch}";

/// What the harness needs of a solver.
pub trait Kind {
    /// Whether it solves this sort of problem at all.
    fn takes(&self, solver: &Solver, input: &Input) -> bool;

    /// Refuses options that it could not pass on, or that the solver might ignore.
    fn check(&self, call: &Call) -> Result<()>;

    /// Does what must come before the clock starts. Returns the tool that failed, if one did.
    fn prepare(&self, _call: &Call) -> Result<Option<Finished>> {
        Ok(None)
    }

    fn command(&self, call: &Call) -> Vec<String>;

    /// The file to put on its standard input, if it reads that.
    fn input(&self, _call: &Call) -> Option<PathBuf> {
        None
    }

    /// Whether the command names a time limit.
    fn tells_time_limit(&self, solver: &Solver) -> bool {
        template::slots(&solver.command).any(|slot| slot.contains("time_limit"))
    }

    /// Reads and checks what the solver printed, however it ended.
    fn answer(&self, call: &Call, finished: &mut Finished) -> Result<Answer>;
}

/// One configuration of a solver.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solver {
    /// With absolute paths, and perhaps the slots of a [`template`].
    pub command: Vec<String>,
    /// The command as the suite gives it, with the values of its sweep.
    pub declared: Vec<String>,
    /// The name of its table, and its values of that table's sweep.
    pub family: String,
    pub configuration: String,
    pub env: BTreeMap<String, String>,
    /// Where its runs start, if not in the current folder.
    pub folder: Option<PathBuf>,
    /// Whether it takes `--instrument`, and `--allocator`.
    pub instrument: bool,
    pub allocator: bool,
    pub version: String,
    pub kind: Kinds,
    pub start: Start,
    /// Whether it needs its files decompressed, unless that is for the experiment to say.
    pub unpack: Option<bool>,
    /// A pattern for the seconds in the lines where it says what time it is.
    pub clock: Option<String>,
}

/// How a solver's process is started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Start {
    pub stdin: bool,
    pub terminal: bool,
    pub in_scratch: bool,
}

/// A kind as data, which can be sent to another machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Kinds {
    Solve(solve::Solve),
    Command(command::Command),
    MiniZinc(minizinc::MiniZinc),
}

impl Solver {
    pub fn kind(&self) -> &dyn Kind {
        match &self.kind {
            Kinds::Solve(kind) => kind,
            Kinds::Command(kind) => kind,
            Kinds::MiniZinc(kind) => kind,
        }
    }

    /// Its program, and any file among its arguments, such as a script.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        program::files(&self.command)
    }

    fn uses_scratch(&self) -> bool {
        self.start.in_scratch
            || template::slots(&self.command).any(|slot| slot == template::SCRATCH)
            || self.env.values().any(|value| value.contains(NO_SCRATCH))
    }

    /// The way to read its output, if the suite has a say in that.
    pub fn format(&self) -> Option<&Format> {
        match &self.kind {
            Kinds::Command(command) => Some(&command.output),
            _ => None,
        }
    }

    /// The same solver in another tree of files, to which `move_word` leads each word.
    pub fn moved(&self, folder: &Path, move_word: impl Fn(&str) -> String) -> Self {
        let mut moved = Self { folder: Some(folder.to_owned()), ..self.clone() };
        let mut words = Vec::from_iter(moved.command.iter_mut().chain(moved.env.values_mut()));
        if let Kinds::MiniZinc(minizinc) = &mut moved.kind {
            // Its library may differ there.
            minizinc.compiler.identity += &folder.to_string_lossy();
            words.extend(&mut minizinc.compiler.command);
        }
        words.into_iter().for_each(|word| *word = move_word(word));
        moved
    }

    /// A hash of what decides its runs, beside those files and their paths.
    pub fn settings_hash(&self) -> String {
        self.hash_with((self.start != Start::default()).then(|| format!("{:?}", self.start)))
    }

    /// The same in folders that have no logs to read again, where the output's format counts too.
    pub fn settings_hash_with_format(&self) -> Option<String> {
        let is_of_that_time = self.start == Start::default() && self.clock.is_none();
        is_of_that_time.then(|| self.hash_with(self.format().map(|format| format!("{format:?}"))))
    }

    fn hash_with(&self, more: Option<String>) -> String {
        let more = match &self.kind {
            Kinds::MiniZinc(minizinc) => {
                Some(minizinc.compiler.identity.clone() + &more.unwrap_or_default())
            }
            _ => more,
        };
        sha256(serde_json::json!([self.declared, self.env, self.instrument, more]).to_string())
    }
}

/// What all the runs of a plan share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Site {
    #[serde(skip)]
    pub catalog: Catalog,
    /// This executable: the launcher of every run, and the built-in solver.
    pub harness: PathBuf,
    /// The folder for compiled models.
    pub cache: PathBuf,
}

/// One solver at work on one task.
#[derive(Clone)]
pub struct Call<'a> {
    pub site: &'a Site,
    pub solver: &'a Solver,
    pub task: &'a Task,
    pub limits: Limits,
    pub mode: Mode,
    /// The arguments that choose an allocator.
    pub allocator: Vec<String>,
    /// Where tools may run; empty for anywhere.
    pub cpus: &'a [usize],
    pub scratch: &'a str,
}

impl Call<'_> {
    /// `command`, in the solver's surroundings and on the run's CPUs.
    pub fn job(&self, command: Vec<String>, limits: Limits) -> Job {
        let Solver { env, folder, .. } = self.solver;
        let (env, folder, cpus) = (env.clone(), folder.clone(), self.cpus.to_vec());
        Job { command, env, folder, limits, cpus, ..Job::default() }
    }
}

/// What a solver said.
#[derive(Default)]
pub struct Answer {
    /// A `crash` if it gave no status.
    pub row: Row,
    /// Whether that stands even if the exit code is not 0.
    pub explains_exit: bool,
}

/// What a check makes of one solution.
#[derive(Debug)]
enum Finding {
    Right,
    Wrong(String),
    /// Why there is no telling.
    Unknown(String),
}

impl Finding {
    fn record(self, row: &mut Row) {
        match self {
            Self::Right => *row.checked.get_or_insert(0) += 1,
            Self::Wrong(why) => (row.status, row.message, row.checked) = (Status::Wrong, why, None),
            Self::Unknown(why) => {
                row.checked.get_or_insert(0);
                row.statistics.insert(Row::UNCHECKED.into(), why);
            }
        }
    }
}
