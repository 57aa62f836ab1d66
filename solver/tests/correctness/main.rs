//! The solver against brute force. docs/testing.md tells how to run it and how to add to it.

mod domains;
mod events;
mod kernel;
mod layers;
mod model;
mod propagators;
mod stopping;

use microcp_check as driver;

#[global_allocator]
static ALLOCATOR: driver::CountingAllocator = driver::CountingAllocator;
