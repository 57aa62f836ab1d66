//! The kinds of solver.

pub mod in_process;
pub mod minizinc;
