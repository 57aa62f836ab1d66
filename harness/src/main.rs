//! `microcp-bench`: the harness, with the paper's benchmarks.

use std::process::ExitCode;

#[cfg(target_os = "linux")]
mod paper;

#[cfg(target_os = "linux")]
fn main() -> ExitCode {
    paper::bench().main()
}

#[cfg(not(target_os = "linux"))]
fn main() -> ExitCode {
    eprintln!("error: microcp-bench needs Linux; the solver and fzn-microcp do not");
    ExitCode::from(2)
}
