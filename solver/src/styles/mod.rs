//! The paper's styles of propagation (§4.2), each on the paper's own example.
//!
//! They are written on the public API, to be read, copied and compared. Models use the
//! [`propagators`](crate::propagators); to use one of these instead, wrap it in [`custom`](crate::model::custom).
//!
//! | style | what runs | example |
//! |---|---|---|
//! | closures | one closure for each kind of event | [`offset_by_closures`] |
//! | value events (AC-5) | one call for each value lost | [`offset_by_values`], [`element_by_supports`] |
//! | a `propagate` method (AC-3) | one call for any number of events | [`offset_by_propagate`] |
//! | triggers | nothing, unless a watched literal is lost | [`at_least_watched`] |

mod element;
mod offset;
mod watched;

pub use element::element_by_supports;
pub use offset::{offset_by_closures, offset_by_propagate, offset_by_values};
pub use watched::at_least_watched;
