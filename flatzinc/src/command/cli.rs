//! The command line: FlatZinc's standard flags, and the installer.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use crate::command::profiler::Address;

/// Solves a FlatZinc model with microcp.
#[derive(Parser)]
#[command(version, arg_required_else_help = true, args_override_self = true)]
pub struct Options {
    /// The model, as text or JSON; `-` reads standard input
    #[arg(required_unless_present = "install_minizinc")]
    pub file: Option<PathBuf>,

    /// Print every solution, or every improving one
    #[arg(short, long)]
    pub all_solutions: bool,

    /// Stop after N solutions, and print each; 0 is the same as -a
    #[arg(short, long, value_name = "N")]
    pub num_solutions: Option<u64>,

    /// Print every improving solution of an optimisation
    #[arg(short, long)]
    pub intermediate: bool,

    /// Take the model's search annotations as advice only, and search with both engines
    #[arg(short, long)]
    pub free_search: bool,

    /// The engine to search with; `learning` implies -f
    #[arg(long, value_enum, default_value_t = Engine::Auto)]
    pub engine: Engine,

    /// Check that nothing learned cuts off the last solution in FILE, which is a solver's output; implies -f
    #[arg(long, value_name = "FILE")]
    pub check_against: Option<PathBuf>,

    /// Send the search tree to the MiniZinc IDE's profiler, on this machine; it searches on one thread, without learning
    #[arg(
        long,
        value_name = "ID,PORT",
        allow_hyphen_values = true,
        conflicts_with = "check_against"
    )]
    pub cp_profiler: Option<Address>,

    /// Print statistics
    #[arg(short, long)]
    pub statistics: bool,

    /// Log progress to standard error
    #[arg(short, long)]
    pub verbose: bool,

    /// Seed for random choices
    #[arg(short, long, value_name = "SEED", default_value_t = 0, allow_negative_numbers = true)]
    pub random_seed: i128,

    /// Stop after this many milliseconds of wall time, loading included; 0 is no limit
    #[arg(short, long, value_name = "MS", default_value_t = 0)]
    pub time_limit: u64,

    /// Search on N threads; 0 is one for each core
    #[arg(short, long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    pub parallel: u16,

    /// Write the solver configuration and library into DIR [default: ~/.minizinc/solvers]
    #[arg(long, value_name = "DIR", exclusive = true)]
    pub install_minizinc: Option<Option<PathBuf>>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    /// Both with -f, and else propagation
    Auto,
    /// Lazy clause generation
    Learning,
    /// Propagation and backtracking, as in the paper
    Propagation,
}

impl Options {
    /// Whether the search may depart from the annotations.
    pub fn is_free(&self) -> bool {
        self.free_search || self.engine == Engine::Learning || self.check_against.is_some()
    }

    /// How many solutions to find, if not all.
    pub fn solution_limit(&self, optimising: bool) -> Option<NonZeroU64> {
        match self.num_solutions {
            Some(count) => NonZeroU64::new(count),
            None if optimising || self.all_solutions => None,
            None => Some(NonZeroU64::MIN),
        }
    }

    /// Whether solutions are printed as they come, and not only the last.
    pub fn prints_each(&self, optimising: bool) -> bool {
        !optimising || self.all_solutions || self.intermediate || self.num_solutions.is_some()
    }

    pub fn threads(&self) -> NonZeroUsize {
        NonZeroUsize::new(if self.cp_profiler.is_some() { 1 } else { self.parallel.into() })
            .or_else(|| std::thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
    }
}
