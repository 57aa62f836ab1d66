//! Propagators that explain themselves. What clauses and precedences can say needs none.
//!
//! Those in `on_bounds` stand in for encodings that would be too large.

mod circuit;
mod disjunctive;
mod hall;
mod least;
mod linear;
pub(crate) mod on_bounds;
mod power;
mod support;
mod time_table;
mod times;

pub(crate) use circuit::{Arcs, Reachability, Subtours};
pub(crate) use disjunctive::EdgeFinding;
pub(crate) use hall::HallIntervals;
pub(crate) use least::{Candidate, Least};
pub(crate) use linear::Linear;
pub(crate) use power::Power;
pub(crate) use support::{Redundant, members};
pub(crate) use time_table::{Task, TimeTable};
pub(crate) use times::Times;
