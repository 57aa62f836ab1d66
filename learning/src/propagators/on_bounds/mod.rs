//! Global constraints on bounds alone, for sizes at which a Boolean for each value or pair is too much.
//!
//! Each takes memory in proportion to its arguments, moves a bound past many values in one event,
//! and gives the reason only if a conflict asks. A literal is made only when a nogood needs it.

mod distinct;
mod element;
mod inverse;
mod loads;
mod lookup;
mod machine;
mod precede;
mod rectangles;
mod regular;
mod table;

pub(crate) use distinct::{Distinct, NValue};
pub(crate) use element::Elements;
pub(crate) use inverse::Inverse;
pub(crate) use loads::Loads;
pub(crate) use lookup::{Array, Lookup};
pub(crate) use machine::Machine;
pub(crate) use precede::Precede;
pub(crate) use rectangles::{Rectangle, Rectangles};
pub(crate) use regular::{Moves, Regular};
pub(crate) use table::{Rows, Table};
