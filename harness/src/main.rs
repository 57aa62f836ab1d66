//! `microcp-bench`: runs benchmarks, measures them and reports on the results.
//!
//! Data flows one way: suite → plan → run → measure → results → report.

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
mod benchmarks;
mod cli;
mod instances;
mod measure;
mod minizinc;
mod problem;
mod profile;
mod regress;
mod report;
mod request;
mod results;
mod run;
mod solve;
mod suite;
mod text;

fn main() -> std::process::ExitCode {
    cli::main()
}
