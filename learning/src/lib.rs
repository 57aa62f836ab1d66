//! An optimiser for microcp's models, and a second engine for it, which learns from its failures:
//! lazy clause generation (Ohrimenko, Stuckey and Codish, 2009). That engine uses the kernel's
//! scheduler, and has a trail, domains and propagators of its own.
//!
//! ```
//! use microcp::model::{Model, disjunctive, max};
//! use microcp::search::{Options, Status, label};
//! use microcp_learn::Solver; // in place of microcp::search::Solver
//!
//! let mut model = Model::new();
//! let (start, length) = (model.int_vars(3, 0..=1_000_000_000), [3, 4, 5]);
//! model.add(disjunctive(&start, length));
//! let end = model.minimize(max((0..3).map(|task| start[task] + length[task])));
//!
//! let summary = Solver::new(model)?.solve(&label(&start), &Options::new(), |_| {});
//! assert_eq!((summary.status, summary.solution.unwrap()[end]), (Status::Optimal, 12));
//! # Ok::<(), microcp::model::ModelError>(())
//! ```
//!
//! [`Solver`] is the engine alone, which takes propagators of your own. [`Optimizer`] runs both
//! engines, and is the one to use for real work: it has bounds, hints, assumptions, threads and conflicts.
//!
//! To read the source, go down this table. Each module uses only those above it.
//!
//! | module | job |
//! |---|---|
//! | `parameters` | Every tuned number |
//! | `verify` | Whether an assignment is a solution |
//! | `presolve` | From a model to a smaller one |
//! | `domains` | Bounds, and the log of why each moved |
//! | `engine` | Clauses, nogoods and precedences; propagators as the kernel's closures |
//! | `analysis` | From a failure to a nogood |
//! | `propagators` | Constraints that explain themselves |
//! | `load` | From a model to all of those |
//! | `lp` | Bounds from a linear program |
//! | `search` | One dive: decide, propagate, learn, jump back |
//! | `problem` | What a user has asked for |
//! | `incumbent` | The best solution and the best bound, which all threads share |
//! | `context` | The engines of one thread |
//! | `workers` | The ways to search |
//! | `scheduler` | A job for each thread, and a turn for each worker |
//! | `solver` | The learning engine alone, as a user sees it |
//! | `conflict` | Minimal conflicts |
//! | `optimizer` | All of it together, as a user sees it |
//! | `portfolio` | One search of an optimiser, in one expression |

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

mod analysis;
mod conflict;
mod context;
mod domains;
mod engine;
mod incumbent;
mod load;
mod lp;
mod optimizer;
mod parameters;
mod portfolio;
mod presolve;
mod problem;
mod propagators;
mod scheduler;
mod search;
mod solver;
mod verify;
mod workers;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../learning.md")]
pub mod tutorial {}

#[cfg(any(doc, doctest))]
#[doc = include_str!("../optimizer.md")]
pub mod optimizing {}

pub use conflict::{Conflict, minimal_conflict};
pub use domains::{IntVar, Predicate};
pub use engine::{Past, Propagator, PropagatorStatistics, State};
pub use incumbent::{Answer, Progress, WorkerSummary};
pub use load::Decompose;
pub use optimizer::Optimizer;
pub use parameters::{Parameter, ParameterError, Parameters};
pub use portfolio::Portfolio;
pub use problem::Engines;
pub use solver::Solver;
