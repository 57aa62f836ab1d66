//! Readers of the three instance formats. Each takes a user's file, or `None` for the built-in one.
//!
//! docs/instances.md describes the formats and their limits.

pub mod knapsack;
mod numbers;
pub mod party;
pub mod steel_mill;

/// An instance file that is compiled in.
pub struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

pub const BUILT_IN: [BuiltIn; 3] = [knapsack::FILE, party::FILE, steel_mill::FILE];
