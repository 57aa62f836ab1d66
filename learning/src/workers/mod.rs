//! The ways to search, one to a file.
//!
//! No one way is best on every model. The learning workers of a thread dive on one set of nogoods,
//! so whatever one of them learns prunes for the rest.

mod cores;
mod dives;
mod lower_bound;
mod lp;
mod near_zero;
mod neighbourhoods;
mod tree;

use self::dives::{Branching, Dives};
use self::neighbourhoods::Neighbourhoods;
use self::tree::Tree;
use crate::context::Context;
use crate::parameters::Parameters;

pub(crate) trait Worker {
    /// The part of its share that it wants now: 1 as a rule, and 0 while it has nothing to do.
    fn appetite(&self, context: &Context) -> f64;

    /// Searches for a short while, reports to the context, and tells whether the turn paid.
    fn turn(&mut self, context: &mut Context) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Advice,
    NearZero,
    Best,
    Saved,
    Cores,
    LowerBound,
    Neighbourhoods,
    Lp,
    /// The first search of the propagation engine.
    Tree,
    /// Its other searches.
    OtherTrees,
    TreeNeighbourhoods,
}

impl Kind {
    pub(crate) fn learns(self) -> bool {
        !matches!(self, Kind::Tree | Kind::OtherTrees | Kind::TreeNeighbourhoods)
    }

    pub(crate) fn share(self, parameters: &Parameters) -> f64 {
        match self {
            Kind::Advice => parameters.share_advice,
            Kind::NearZero => parameters.share_near_zero,
            Kind::Best => parameters.share_best,
            Kind::Saved => parameters.share_saved,
            Kind::Cores => parameters.share_cores,
            Kind::LowerBound => parameters.share_lower_bound,
            Kind::Neighbourhoods => parameters.share_neighbourhoods,
            Kind::Lp => parameters.share_lp,
            Kind::Tree | Kind::OtherTrees => parameters.share_tree,
            Kind::TreeNeighbourhoods => parameters.share_tree_neighbourhoods,
        }
    }

    /// The workers of this kind, each with its name. Most kinds have one.
    pub(crate) fn workers(self, context: &Context) -> Vec<(String, Box<dyn Worker>)> {
        let (name, worker): (_, Box<dyn Worker>) = match self {
            Kind::Advice => ("advice", Box::new(Dives::new(Branching::Advice))),
            Kind::NearZero => ("near_zero", Box::<near_zero::NearZero>::default()),
            Kind::Best => ("best", Box::new(Dives::new(Branching::Best))),
            Kind::Saved => ("saved", Box::new(Dives::new(Branching::Saved))),
            Kind::Cores => ("cores", Box::<cores::CoreGuided>::default()),
            Kind::LowerBound => ("lower_bound", Box::<lower_bound::LowerBound>::default()),
            Kind::Neighbourhoods => {
                ("neighbourhoods", Box::new(Neighbourhoods::new(context, true)))
            }
            Kind::Lp => ("lp", Box::<lp::BranchAndBound>::default()),
            Kind::Tree => ("tree", Box::new(Tree::new(0))),
            Kind::TreeNeighbourhoods => {
                ("tree_neighbourhoods", Box::new(Neighbourhoods::new(context, false)))
            }
            Kind::OtherTrees => {
                let tree =
                    |number| (format!("tree_{}", number + 1), Box::new(Tree::new(number)) as _);
                return (1..context.problem.searches.len()).map(tree).collect();
            }
        };
        vec![(name.into(), worker)]
    }
}
