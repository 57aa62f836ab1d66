//! Each propagator's claim, in the file of the same name.

mod all_different;
mod arg_max;
mod arithmetic;
mod boolean;
mod cardinality;
mod circuit;
mod comparison;
mod cumulative;
mod diffn;
mod disjunctive;
mod element;
mod groups;
mod inverse;
mod knapsack;
mod lex;
mod linear;
mod long;
mod maximum;
mod member;
mod nvalue;
mod packing;
mod regular;
mod styles;
mod table;
mod value_precede;

/// The least and the greatest of a rising list, wide enough to calculate with.
fn ends(domain: &[i64]) -> (i128, i128) {
    (domain[0].into(), domain[domain.len() - 1].into())
}
