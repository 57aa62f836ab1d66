//! Constraints on finite domains. Each function posts one, and its doc states the strength.
//!
//! Posting schedules the work, so post inside [`Engine::enforce`], or call [`Engine::propagate`]
//! afterwards. What is posted after a `push` is undone by the `pop`.
//!
//! A function that ends in `_if` posts the half-reified form `condition ⇒ constraint`. Two of them,
//! on a condition and on its negation, make the reified form.
//!
//! | strength | at a fixpoint |
//! |---|---|
//! | domain consistent | each value is part of a solution of the constraint |
//! | bounds consistent | each bound is part of a solution in which the others are integers within their bounds |
//! | bounds consistent over the reals | the same, but the others may be fractions |
//!
//! # Long constraints
//!
//! A constraint on more than 128 variables is *long*, and a run of it costs what changed. Where a doc says
//! that some reasoning is *rationed*, that reasoning must read the whole constraint. If the constraint is
//! long, it runs at the root and while the search keeps failing, but only now and then in a long dive that
//! meets no failure. The constraint holds exactly all the same.
//!
//! # Views and repeated variables
//!
//! Any view may stand wherever a variable does. One domain may stand in several positions: the
//! constraint still holds exactly, but the stated strength treats the positions as unrelated.
//!
//! One rule keeps that right. **A closure is woken by its own changes, unless it has shown that they
//! leave it nothing to do.** Narrowing one position may narrow another behind a run's back, and only the
//! next run sees that. A global constraint shows it once, when posted: it puts an [`equal`] copy in place of
//! each repeat, and only then makes its closure [idempotent](Engine::idempotent_closure). A sum or a product shows it in
//! each run: it reads its terms again after pruning, before it says that it has
//! [reached its fixpoint](Engine::reached_fixpoint).
//!
//! The gaps of a scaled view such as `2x` are passed on to other variables only where `x` has at most
//! 4,097 values in a row, so that a large view costs no more than a small one.

mod all_different;
mod arg_max;
mod arithmetic;
mod boolean;
mod cardinality;
mod circuit;
mod comparison;
mod cumulative;
mod cycles;
mod diffn;
mod disjunctive;
mod element;
mod inverse;
mod knapsack;
mod lex;
mod linear;
mod maximum;
mod member;
mod nvalue;
mod packing;
mod precedences;
mod regular;
mod support;
mod table;
mod theta;
mod value_precede;

pub use all_different::{
    all_different, all_different_bounds, all_different_except, all_different_values,
};
pub use arg_max::arg_max;
pub use arithmetic::{absolute, divide, modulo, power, times};
pub(crate) use boolean::all_if;
pub use boolean::{and, clause, equivalent, parity};
pub use cardinality::cardinality;
pub use circuit::{circuit, subcircuit};
pub use comparison::{equal, equal_if, less_equal, less_equal_if, not_equal, not_equal_if};
pub use cumulative::cumulative;
pub use diffn::{diffn, diffn_nonstrict};
pub use disjunctive::disjunctive;
pub use element::{element, element_of_constants};
pub use inverse::inverse;
pub use knapsack::knapsack;
pub(crate) use knapsack::lazy_knapsack;
pub use lex::{lex_less, lex_less_equal};
pub use linear::{Relation, linear, linear_if};
pub(crate) use linear::{equation_on_domains, gcd};
pub use maximum::{maximum, minimum};
pub use member::member_if;
pub use nvalue::nvalue;
pub use packing::packing;
pub(crate) use precedences::{Link, Precedences};
pub use regular::{Automaton, regular};
pub(crate) use support::Blocks;
pub use table::{RaggedRow, Tuples, table};
pub use value_precede::value_precede;

#[cfg(doc)]
use crate::kernel::Engine;
