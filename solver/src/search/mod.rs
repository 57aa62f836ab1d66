//! Search (§2.1): goals say what tree to explore, and [`Options`] say how and for how long.
//!
//! ```
//! use microcp::model::{Model, all_different};
//! use microcp::search::{Options, Solver, for_all, label};
//!
//! let mut model = Model::new();
//! let queens = model.int_vars(8, 0..=7);
//! for slope in [-1, 0, 1] {
//!     model.add(all_different((0..).zip(&queens).map(|(column, row)| row + slope * column)));
//! }
//! let first_fail = for_all(queens).order_by(|solver, &queen| solver.size(queen)).run(|_, &queen| label([queen]));
//!
//! let summary = Solver::new(model)?.solve(&first_fail, &Options::new(), |_| {});
//! assert_eq!(summary.statistics.solutions, 92);
//! # Ok::<(), microcp::model::ModelError>(())
//! ```
//!
//! A goal need not fix every variable: the search labels those that are left, in the order of their
//! creation. With an objective it is branch and bound, and each solution improves on the last.
//!
//! A *choice* is counted on entering a left branch, and a *failure* when posting a decision or a goal fails.
//! The bound on the objective is posted before each decision, and its failure is not counted.

mod black_box;
mod combinators;
mod decision;
mod explorer;
mod for_all;
mod goal;
mod heuristics;
mod incumbent;
mod limits;
mod node;
mod options;
mod parallel;
mod ranking;
mod restarts;
mod run;
mod solution;
mod solver;
mod watchdog;

pub use black_box::BlackBox;
pub use combinators::{
    decide, dynamic, either, fail, once, post, sequence, succeed, try_all, try_all_where, try_value,
};
pub use decision::Decision;
pub use for_all::{ForAll, for_all};
pub use goal::{Goal, Outline};
pub use heuristics::{ValueOrder, VariableOrder, branch, branch_with, label};
pub use limits::Limits;
pub use node::{Node, NodeKind};
pub use options::{Controller, Options};
pub use parallel::solve_in_parallel;
pub use ranking::{Ranking, decide_ranked};
pub use restarts::Restarts;
pub use solution::{Solution, Statistics, Status, Summary};
pub use solver::{Informers, Solver};
