//! Finite sets, as a second service on the kernel. All of it uses the public API alone.

mod constraints;
mod set_var;

pub use constraints::{cardinality, disjoint, intersection, member, subset};
pub use set_var::SetVar;
