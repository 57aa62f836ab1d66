//! The command line: FlatZinc's standard flags, and the installer.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{ArgAction, Parser, ValueEnum};
use microcp_learn::Parameters;

use super::profiler::Address;
use super::transcript::note;

/// Solves a FlatZinc model with microcp.
#[derive(Parser)]
#[command(version, arg_required_else_help = true, args_override_self = true)]
pub struct Options {
    /// The model, as text or JSON; `-` reads standard input
    #[arg(required_unless_present_any = ["install_minizinc", "parameters"])]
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

    /// Stop once the objective is within this fraction of the bound, such as 0.01; above 0 it implies -f
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0, value_parser = gap)]
    #[arg(allow_negative_numbers = true)]
    pub gap: f64,

    /// Repeat exactly on any number of threads, until a time limit cuts in
    #[arg(long)]
    pub deterministic: bool,

    /// Set a parameter of the free search; it can be repeated, or list several with commas
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', action = ArgAction::Append)]
    pub set: Vec<String>,

    /// List the parameters
    #[arg(long, exclusive = true)]
    pub parameters: bool,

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

fn gap(text: &str) -> Result<f64, &'static str> {
    let gap = text.parse().ok().filter(|gap: &f64| gap.is_finite() && *gap >= 0.0);
    gap.ok_or("expected a number from 0 up, as in 0.01 for 1%")
}

/// Each parameter as `--set` takes it, with its default, its range and its meaning.
pub fn parameter_list() -> String {
    let entries = Parameters::all().iter().map(|row| {
        let (name, meaning) = (row.name, row.meaning.trim());
        format!("{name}={}  ({} to {})\n    {meaning}\n", row.default, row.min, row.max)
    });
    entries.collect()
}

impl Options {
    /// The parameters after each `--set`. It warns of those that have been dropped.
    pub fn chosen_parameters(&self) -> Result<Parameters> {
        let mut parameters = Parameters::default();
        // The MiniZinc IDE passes an empty text for a field that is left blank.
        for setting in self.set.iter().filter(|setting| !setting.trim().is_empty()) {
            let advice = || format!("--set takes NAME=VALUE, not `{}`", setting.escape_debug());
            let (name, value) = setting.split_once('=').with_context(advice)?;
            if let Some(warning) = parameters.set(name.trim(), value)? {
                note(format_args!("warning: {warning}"));
            }
        }
        Ok(parameters)
    }

    /// Whether the propagation engine may not search alone.
    pub fn must_learn(&self) -> bool {
        self.engine == Engine::Learning || self.check_against.is_some()
    }

    /// Whether the search may depart from the annotations.
    pub fn is_free(&self) -> bool {
        self.free_search || self.must_learn() || self.gap > 0.0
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
