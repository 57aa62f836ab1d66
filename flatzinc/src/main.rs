//! `fzn-microcp`: the MiniZinc back end of microcp.

fn main() -> std::process::ExitCode {
    fzn_microcp::command::run()
}
