//! `microcp-bench`: runs benchmarks, measures them and reports on the results.
//!
//! Data flows one way: suite → plan → run → measure → results → report.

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
