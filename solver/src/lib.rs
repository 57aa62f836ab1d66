//! A constraint solver built on the microkernel of Michel and Van Hentenryck,
//! *A Microkernel Architecture for Constraint Programming* (2014). The § marks in these docs are its sections.
//!
//! ```
//! use microcp::model::{Model, all_different};
//! use microcp::search::{Options, Solver, label};
//!
//! // The shortest ruler with five marks whose distances all differ.
//! let mut model = Model::new();
//! let marks = model.int_vars(5, 0..=25);
//! model.add(marks[0].eq(0));
//! marks.windows(2).for_each(|pair| model.add(pair[0].lt(pair[1])));
//! let marks_ref = &marks;
//! model.add(all_different((0..5).flat_map(|j| (0..j).map(move |i| marks_ref[j] - marks_ref[i]))));
//! model.minimize(marks[4]);
//!
//! let summary = Solver::new(model)?.solve(&label(&marks), &Options::new(), |_| {});
//! assert_eq!(summary.solution.unwrap().values(&marks), [0, 1, 4, 9, 11]);
//! # Ok::<(), microcp::model::ModelError>(())
//! ```
//!
//! A [`Model`](model::Model) says what to solve, a [`Goal`](search::Goal) what tree to explore, and
//! [`Options`](search::Options) how and for how long. The [`Solver`](search::Solver) flattens the model
//! and loads it into an [`Engine`](kernel::Engine), where each constraint is a few closures that events
//! wake. The [`tutorial`] goes from a first model to a propagator of your own.
//!
//! # What goes wrong, and how you hear of it
//!
//! | what | gives |
//! |---|---|
//! | no solution, even an empty domain or a failure at posting | [`Status::Unsatisfiable`](search::Status::Unsatisfiable); in an engine, [`Fail`](kernel::Fail) |
//! | a value beyond [±2⁶⁰](fd::MAX_VALUE), a sum that could overflow, arrays of unequal length, a variable of another model | a [`ModelError`](model::ModelError) that names the constraint |
//! | the same mistakes below the model, or asking a solver about another model's variable | a panic, which the function documents |
//!
//! Arithmetic never wraps: a model is solved exactly, or refused.
//!
//! # Layers
//!
//! Each layer uses only those above it in this table.
//!
//! | module | holds | read it to |
//! |---|---|---|
//! | [`kernel`] | trail, queues, event lists, triggers, informers | add a domain |
//! | [`fd`] | integer and Boolean variables, and views | write a propagator |
//! | [`propagators`] | the constraints | see what each prunes |
//! | [`groups`] | nested kernels that order a set of constraints | cut the events of a chain or a tree |
//! | [`styles`] | one constraint in each style of propagation | choose a style |
//! | [`model`] | expressions, flattening, concretization | state a problem |
//! | [`search`] | goals, limits, branch and bound, threads | solve it |
//! | [`minizinc`] | a model as MiniZinc | hand it to another solver |

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

pub mod fd;
pub mod groups;
pub mod kernel;
pub mod minizinc;
pub mod model;
pub mod propagators;
pub mod search;
pub mod styles;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../tutorial.md")]
pub mod tutorial {}
