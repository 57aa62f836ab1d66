//! What the library offers beyond its propagators, used from outside as a program would.

mod black_box;
mod combinators;
mod groups;
mod informers;
mod nested_kernels;
mod operators;
mod options;
mod problems;
mod second_domain;
mod threads;
