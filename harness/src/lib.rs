//! A benchmark harness for any solver and any problems. The command `microcp-bench` is its first
//! client, and your crate can be another: see [`Bench`].
//!
//! Data flows one way: suite → plan → run → measure → results → report. Each module uses only those
//! above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `text` | Users' files as text |
//! | `compression` | Reading files through their compression |
//! | `files` | Hashing, and writing without tearing |
//! | `allocator` | The allocators that a process can run on |
//! | `results` | The results folder, and the checks across runs |
//! | `measure` | One process: its time, memory, counters and profile |
//! | `benchmark` | What a client registers: models, searches and checkers |
//! | `solvers` | One interface, and each kind of solver behind it |
//! | `suite` | What to run: files, templates and sweeps become a plan |
//! | `run` | Carrying out a plan, here or on Slurm |
//! | `report` | Statistics, rankings, tables and plots |
//! | `precision` | Adding rounds until the times are precise enough |
//! | `artifact` | A study that others can report and run again |
//! | `tree` | A search tree as a picture |
//! | `regress` | The regression gate |
//! | `cli` | The command line |

#![cfg(target_os = "linux")]
// These panic when their reader has gone.
#![deny(clippy::print_stdout, clippy::print_stderr)]

/// Writes a line to standard error. A closed pipe or terminal must not stop the work.
macro_rules! note {
    ($($line:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($line)*);
    }};
}

mod allocator;
mod artifact;
mod benchmark;
mod cli;
mod compression;
mod files;
mod measure;
mod precision;
mod regress;
pub mod report;
pub mod results;
mod run;
mod solvers;
mod suite;
pub mod text;
mod tree;

pub use benchmark::{Benchmark, Instance, Request, Statement, Verdict};
pub use cli::Bench;
/// The crates whose types appear here, so that a client needs no other dependency.
pub use {anyhow, microcp};
