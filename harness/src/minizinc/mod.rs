//! MiniZinc models and solvers in suites.
//!
//! The driver only finds a solver and compiles for it. What is measured is the FlatZinc executable.

mod answer;
mod compile;
mod solver;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use compile::Compilation;
pub use solver::Compiler;

use crate::request::Request;

/// A model with its data, and what is asked of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Model {
    /// The model, then any data file.
    pub files: Vec<PathBuf>,
    /// Assignments, as for `minizinc -D`.
    pub parameters: Option<String>,
    /// The data file and the parameters as the suite gives them.
    pub label: String,
    pub all_solutions: bool,
}

/// The standard FlatZinc flags that `request` needs, each with its value.
fn flags(request: &Request) -> Vec<(&'static str, Option<u64>)> {
    let all = request.model.as_ref().is_some_and(|model| model.all_solutions);
    let flags = [
        all.then_some(("-a", None)),
        request.seed.map(|seed| ("-r", Some(seed))),
        request.threads.map(|threads| ("-p", Some(threads))),
    ];
    flags.into_iter().flatten().collect()
}
