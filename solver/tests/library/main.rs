//! What the library offers beyond its propagators, used from outside as a program would.

mod black_box;
mod combinators;
mod groups;
mod informers;
mod large;
mod minizinc;
mod names;
mod nested_kernels;
mod operators;
mod options;
mod problems;
mod public_api;
mod second_domain;
mod syntax;
mod threads;

// The roots of the paths in `public_api`.
use microcp::{fd, kernel, model, propagators, search};
