//! Large neighbourhood search (Shaw, 1998), on either engine: keep most of the best solution, and search the rest.

mod graph;

use fastrand::Rng;
use microcp::model::Var;
use microcp::search::{Decision, Solution, Status};

use self::graph::Graph;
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
    /// Near each other by way of constraints.
    Connected,
}

/// They are drawn at random, and each adapts its own size.
const SHAPES: [Shape; 5] =
    [Shape::Scattered, Shape::Adjacent, Shape::Alike, Shape::Connected, Shape::Connected];

pub(super) struct Neighbourhoods {
    learns: bool,
    rng: Rng,
    /// They are looked up at its first turn.
    vars: Option<Vec<Var>>,
    /// For each shape, the part of the variables that it frees.
    freed: [f64; SHAPES.len()],
    graph: Option<Graph>,
    turns: u64,
    /// The thread's work when it last found a solution.
    last_success: u64,
}

impl Neighbourhoods {
    pub(super) fn new(context: &Context, learns: bool) -> Neighbourhoods {
        let rng = Rng::with_seed(context.seed ^ u64::from(!learns));
        let freed = [context.parameters.neighbourhood_size; SHAPES.len()];
        Neighbourhoods { learns, rng, vars: None, graph: None, freed, turns: 0, last_success: 0 }
    }

    /// The variables to keep, with their values.
    fn pick(&mut self, shape: usize, best: &Solution, context: &Context) -> Vec<(Var, i64)> {
        let vars = self.vars.get_or_insert_with(|| context.problem.neighbourhood_vars());
        let mut kept = Vec::from_iter(vars.iter().map(|&var| (var, best[var])));
        if let Some((_, percent)) = context.problem.settings.neighbourhood {
            kept.retain(|_| self.rng.u8(..100) < percent);
            return kept;
        }
        if let Shape::Connected = SHAPES[shape] {
            let graph = self.graph.get_or_insert_with(|| Graph::of(context.problem.model()));
            let count = (vars.len() as f64 * self.freed[shape]).ceil() as usize;
            let is_free =
                graph.around(vars, count, context.parameters.neighbourhood_fan_out, &mut self.rng);
            kept.retain(|(var, _)| !is_free[var.index()]);
            self.rng.shuffle(&mut kept);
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
        let turn = context.dive(&mut 0, |learner, dive| {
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
        // Its turns are short, so the scheduler's favour would fade long before the next solution is due.
        let is_promising = work(context) < 3 * self.last_success;
        let boost = if is_promising { context.parameters.neighbourhood_boost } else { 1.0 };
        boost * f64::from(context.best_cost().is_some())
    }

    fn turn(&mut self, context: &mut Context) -> bool {
        let Some(best) = context.best.clone() else { return false };
        self.turns += 1;
        let has_graph = self.turns > context.parameters.neighbourhoods_without_graph;
        let shape = self.rng.usize(..if has_graph { SHAPES.len() } else { 3 });
        let kept = self.pick(shape, &best, context);
        let (has_found, is_exhausted) = self.search(kept, context);
        if has_found {
            self.last_success = work(context);
        }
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

fn work(context: &Context) -> u64 {
    context.learning_work() + context.propagation_work()
}
