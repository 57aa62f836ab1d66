//! What the library offers beyond its propagators, used from outside as a program would.

mod black_box;
mod groups;
mod problems;
