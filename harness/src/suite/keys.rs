//! The keys of a suite's file.

use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::solver_keys::SolverKeys;
use crate::results::{Mode, Sense};

/// Defines the two tables, given the keys that both have.
macro_rules! tables {
    ($($key:ident: $type:ty,)*) => {
        pub const SHARED: &[&str] = &[$(stringify!($key)),*];

        #[derive(Default, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct File {
            #[serde(default)]
            pub description: String,
            #[serde(default)]
            pub notes: Vec<String>,
            /// Makes the simulated runs optional: what to say when valgrind is not there.
            pub(super) if_no_valgrind: Option<String>,
            $(pub $key: Option<$type>,)*
            #[serde(default)]
            pub(super) solver: Vec<Spanned<SolverKeys>>,
            #[serde(default)]
            pub(super) allocator: Vec<Spanned<AllocatorKeys>>,
            #[serde(default)]
            pub(super) experiment: Vec<Spanned<Experiment>>,
        }

        /// Every combination of the lists, each of which defaults to the solver's own choice.
        #[derive(Clone, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct Experiment {
            #[serde(default)]
            pub name: String,
            // One of these three.
            pub benchmarks: Option<Vec<String>>,
            pub models: Option<Vec<String>>,
            pub files: Option<Vec<String>>,
            pub data: Option<Vec<String>>,
            // For benchmarks.
            pub sizes: Option<Vec<u64>>,
            pub variants: Option<Vec<String>>,
            pub instances: Option<Vec<u64>>,
            pub searches: Option<Vec<String>>,
            pub engines: Option<Vec<String>>,
            // For the other two.
            pub parameters: Option<Vec<String>>,
            pub all_solutions: Option<bool>,
            pub sense: Option<Sense>,
            pub checker: Option<Vec<String>>,
            /// A CSV file of best known values.
            pub known: Option<PathBuf>,
            pub allocators: Option<Vec<String>>,
            $(pub $key: Option<$type>,)*
        }

        impl Experiment {
            /// With what the top of the `file` says where it is silent, and with the `overrides`.
            pub(super) fn complete(&self, file: &File, overrides: &File) -> Self {
                Self {
                    $($key: overrides.$key.as_ref()
                        .or(self.$key.as_ref())
                        .or(file.$key.as_ref())
                        .cloned(),)*
                    ..self.clone()
                }
            }
        }
    };
}

tables! {
    solvers: Vec<String>,
    seeds: Vec<u64>,
    threads: Vec<u64>,
    repetitions: u32,
    warmup: u32,
    precision: f64,
    budget_s: f64,
    time_limit_s: f64,
    cpu_time_limit_s: f64,
    grace_s: f64,
    memory_limit_mb: u64,
    modes: Vec<Mode>,
    check_solutions: usize,
    tolerance: f64,
    unpack: bool,
    root: PathBuf,
}

/// An `[[allocator]]` table.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AllocatorKeys {
    pub name: String,
    /// A path, or a file name for the loader to look up.
    pub preload: String,
    /// Makes the allocator optional: what to say when its library does not load.
    pub if_missing: Option<String>,
}
