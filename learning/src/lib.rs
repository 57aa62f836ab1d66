//! A second engine for microcp's models, which learns from its failures: lazy clause generation
//! (Ohrimenko, Stuckey and Codish, 2009), as a service on the same kernel.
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
//! [`Solver`] is the engine alone, with assumptions and cores. [`Portfolio`] runs both engines, and is
//! the strongest. [`minimal_conflict`] says why a model has no solution.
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
//! | `tactics` | Ways to dive, which take turns |
//! | `solver` | The engine, as a user sees it |
//! | `conflict` | Minimal conflicts |
//! | `portfolio` | Both engines together |

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

mod analysis;
mod conflict;
mod domains;
mod engine;
mod load;
mod lp;
mod parameters;
mod portfolio;
#[cfg_attr(not(test), expect(dead_code, reason = "nothing calls it yet"))]
mod presolve;
mod propagators;
mod search;
mod solver;
mod tactics;
#[cfg_attr(not(test), expect(dead_code, reason = "nothing calls it yet"))]
mod verify;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../learning.md")]
pub mod tutorial {}

pub use conflict::{Conflict, minimal_conflict};
pub use domains::{IntVar, Predicate};
pub use engine::{Past, Propagator, PropagatorStatistics, State};
pub use load::Decompose;
pub use parameters::{Parameter, ParameterError, Parameters};
pub use portfolio::{Engines, Portfolio};
pub use solver::Solver;
