//! `fzn-microcp`: the MiniZinc back end of microcp.

use fzn_microcp::command;

#[global_allocator]
static ALLOCATOR: command::Allocator = command::Allocator;

fn main() -> std::process::ExitCode {
    command::run()
}
