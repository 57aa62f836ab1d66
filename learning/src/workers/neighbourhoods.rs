//! Large neighbourhood search (Shaw, 1998), on either engine: keep most of the best solution, and search the rest.

use fastrand::Rng;
use microcp::model::Var;
use microcp::search::{Decision, Solution, Status};

use super::Worker;
use crate::context::Context;
use crate::search::Dive;

/// Which variables are freed together.
#[derive(Clone, Copy)]
enum Shape {
    Scattered,
    /// Next to each other in the model, as the cells of a row are.
    Adjacent,
    /// Near in value, as the tasks of one stretch of time or the items of one bin are.
    Alike,
}

const SHAPES: [Shape; 3] = [Shape::Scattered, Shape::Adjacent, Shape::Alike];

pub(super) struct Neighbourhoods {
    learns: bool,
    rng: Rng,
    /// They are looked up at its first turn.
    vars: Option<Vec<Var>>,
    /// For each shape, the part of the variables that it frees.
    freed: [f64; 3],
    restarts: u64,
}

impl Neighbourhoods {
    pub(super) fn new(context: &Context, learns: bool) -> Neighbourhoods {
        let rng = Rng::with_seed(context.seed ^ u64::from(!learns));
        let freed = [context.parameters.neighbourhood_size; 3];
        Neighbourhoods { learns, rng, vars: None, freed, restarts: 0 }
    }

    /// The variables to keep, with their values.
    fn pick(&mut self, shape: usize, best: &Solution, context: &Context) -> Vec<(Var, i64)> {
        let vars = self.vars.get_or_insert_with(|| context.problem.neighbourhood_vars());
        let mut kept = Vec::from_iter(vars.iter().map(|&var| (var, best[var])));
        if let Some((_, percent)) = context.problem.settings.neighbourhood {
            kept.retain(|_| self.rng.u8(..100) < percent);
            return kept;
        }
        if !matches!(SHAPES[shape], Shape::Adjacent) {
            self.rng.shuffle(&mut kept);
        }
        if matches!(SHAPES[shape], Shape::Alike) {
            kept.sort_by_key(|&(_, value)| value);
        }
        kept.rotate_left(self.rng.usize(..vars.len().max(1)));
        kept.truncate((vars.len() as f64 * (1.0 - self.freed[shape])) as usize);
        self.rng.shuffle(&mut kept);
        kept
    }

    /// Tells whether it found a better solution, and whether it proved that there is none.
    fn search(&mut self, kept: Vec<(Var, i64)>, context: &mut Context) -> (bool, bool) {
        if !self.learns {
            let kept = Vec::from_iter(kept.iter().map(|&(var, value)| Decision::equal(var, value)));
            let status =
                context.search_tree(0, &kept, context.parameters.tree_neighbourhood_failures);
            let has_found = !matches!(status, Status::Unsatisfiable | Status::Unknown);
            return (has_found, status == Status::Unsatisfiable);
        }
        let failures = context.parameters.neighbourhood_failures.min(context.failures_left());
        let mut is_exhausted = false;
        let turn = context.dive(&mut self.restarts, |learner, dive| {
            let dive = Dive { failures, follows_best: false, ..dive };
            let ending;
            (ending, is_exhausted) = learner.try_with(&learner.fixing(kept), dive);
            ending
        });
        (turn.has_found, is_exhausted)
    }
}

impl Worker for Neighbourhoods {
    fn appetite(&self, context: &Context) -> f64 {
        f64::from(context.best_cost().is_some())
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let Some(best) = context.best.clone() else { return false };
        let shape = self.rng.usize(..SHAPES.len());
        let kept = self.pick(shape, &best, context);
        let (has_found, is_exhausted) = self.search(kept, context);
        // One that had nothing better grows if that was proved, and else shrinks.
        let change = match (has_found, is_exhausted) {
            (true, _) => 1.0,
            (_, true) => context.parameters.neighbourhood_growth,
            _ => 1.0 / context.parameters.neighbourhood_shrinkage,
        };
        self.freed[shape] = (self.freed[shape] * change).clamp(0.001, 0.95);
        has_found
    }
}
