//! Suites: TOML files that say what to run. docs/suites.md describes the keys.
//!
//! A suite is read, its problems and solvers are found, and their product is a plan. Each module uses
//! only those above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `syntax` | TOML, with errors that help |
//! | `combinations` | Every combination of some lists, within the limit on runs |
//! | `finder` | The files of a folder or a pattern |
//! | `solver_keys` | What a `[[solver]]` table says |
//! | `keys` | What the rest of the file says |
//! | `file` | A [`Suite`], with what the command line changes |
//! | `models` | Files with their data, under short names |
//! | `known` | Best known values and attributes |
//! | `tasks` | The tasks of an experiment |
//! | `installed` | The programs that solvers stand for |
//! | `solvers` | The configurations of each solver |
//! | `allocators` | Allocators as an axis |
//! | `plan` | Cells and runs, as data |
//! | `planner` | From a suite to its plan |

pub mod allocators;
mod combinations;
mod file;
mod finder;
mod installed;
mod keys;
mod known;
mod models;
pub mod plan;
mod planner;
mod solver_keys;
mod solvers;
mod syntax;
mod tasks;
#[cfg(test)]
mod tests;

pub use combinations::MAX_RUNS;
pub use file::Suite;
pub use solvers::BUILT_IN_SOLVER;
pub use syntax::parse_toml;
