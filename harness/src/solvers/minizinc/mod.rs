//! MiniZinc models and solvers in suites.
//!
//! The driver only finds a solver and compiles for it. What is measured is the FlatZinc executable.

mod answer;
mod compile;
mod solver;

pub use compile::Compilation;
pub use solver::Compiler;

pub use crate::benchmark::Model;
use crate::benchmark::Request;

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
