//! Propagators that explain themselves. What clauses and precedences can say needs none.

mod circuit;
mod cumulative;
mod disjunctive;
mod hall;
mod least;
mod linear;
mod power;
mod redundant;
mod times;

pub(crate) use circuit::{Reachability, Subtours};
pub(crate) use cumulative::{Task, TimeTable};
pub(crate) use disjunctive::EdgeFinding;
pub(crate) use hall::HallIntervals;
pub(crate) use least::{Candidate, Least};
pub(crate) use linear::Linear;
pub(crate) use power::Power;
pub(crate) use redundant::Redundant;
pub(crate) use times::Times;
