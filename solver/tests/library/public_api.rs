//! Groups, styles, black-box search and the MiniZinc writer, compiled once more outside the crate.
//!
//! Here their `crate::` paths reach only what is public, so a private hook would not compile.

#![allow(dead_code, unused_imports)]

#[path = "../../src/groups/mod.rs"]
mod groups;
#[path = "../../src/minizinc/mod.rs"]
mod minizinc;
#[path = "../../src/styles/mod.rs"]
mod styles;

#[path = "../../src/search/black_box/mod.rs"]
mod black_box;
