//! FlatZinc for microcp: [`Problem`] loads a file into a [`Model`](microcp::model::Model), [`save`]
//! writes a model as one, and [`command`] is what MiniZinc runs.
//!
//! ```
//! use fzn_microcp::Problem;
//! use microcp::search::Options;
//! use microcp_learn::Optimizer;
//!
//! let source = "var 0..9: x :: output_var; var 0..9: y :: output_var;
//!     constraint int_lin_le([2, 3], [x, y], 12);
//!     solve maximize x;";
//! let mut problem = Problem::read(source.as_bytes())?; // or `Problem::open(path)`
//!
//! let y = problem.var("y").unwrap();
//! problem.model_mut().add(y.ge(2));
//!
//! let answer = Optimizer::new(problem.model().clone()).solve(&Options::new(), |_, _| {})?;
//! assert_eq!(problem.show(&answer.solution.unwrap()), "x = 3;\ny = 2;\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To read the source, go down this table. Each module uses only those above it.
//!
//! | module | job |
//! |---|---|
//! | `error` | What is wrong with a file, and where |
//! | `fraction` | What a float literal stands for |
//! | `program` | A FlatZinc file as plain data |
//! | `decimals` | From floats to integers |
//! | `read` | From text or JSON to a program |
//! | `translate` | From a program to a model |
//! | `search` | From its annotations to a goal |
//! | `output` | Its variables and solutions, as its author knows them |
//! | `problem` | All of those, as a Rust program sees them |
//! | `save` | From a model back to FlatZinc |
//! | `command` | Flags, signals, the choice of engine, and the installer |

#![warn(missing_docs, missing_debug_implementations)]

pub mod command;
mod decimals;
mod error;
mod fraction;
mod output;
mod problem;
mod program;
mod read;
mod save;
mod search;
mod translate;

pub use error::Error;
pub use problem::Problem;
pub use save::save;
