//! The solver against brute force. docs/testing.md tells how to run it and how to add to it.

mod driver;
mod propagators;
