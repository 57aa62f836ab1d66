//! A constraint solver on a microkernel.
