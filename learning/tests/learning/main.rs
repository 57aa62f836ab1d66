//! The learning engine against the other one, which brute force has checked.

mod assumptions;
mod creeping;
mod draw;
mod layers;
mod limits;
mod optimizer;
mod planted;
mod portfolio;
mod presolve;
mod problems;
mod propagators;
mod reasons;
mod refusals;
mod sizes;
