//! dom/wdeg. Each closure weighs 1 and gains 1 when it fails; a variable weighs what its listeners do.

use std::collections::HashMap;
use std::iter::successors;

use super::Strategy;
use crate::fd::IntVar;
use crate::kernel::{Closure, Engine};

pub(super) struct WeightedDegree {
    /// The views of one variable have the same listeners, so they share a weight: that of the first.
    firsts: Vec<u32>,
    /// For each view, another of the same variable, in a chain that starts at the first.
    next_views: Vec<Option<u32>>,
    weights: Vec<f64>,
    /// Each closure with each first view that it listens to, sorted.
    scopes: Vec<(Closure, u32)>,
    /// The variable whose assignment failed, until one of its assignments succeeds.
    last_conflict: Option<usize>,
}

impl WeightedDegree {
    pub(super) fn new(cp: &Engine, vars: &[IntVar]) -> WeightedDegree {
        let mut seen = HashMap::new();
        let first_view =
            |(position, x): (u32, &IntVar)| *seen.entry(x.underlying()).or_insert(position);
        let firsts: Vec<u32> = (0..).zip(vars).map(first_view).collect();
        let listeners = (0..)
            .zip(vars)
            .filter(|&(position, _)| firsts[position as usize] == position)
            .flat_map(|(position, x)| x.subscribers(cp).map(move |closure| (closure, position)));
        let mut scopes: Vec<_> = listeners.collect();
        scopes.sort_unstable();
        scopes.dedup();
        let mut weights = vec![0.0; vars.len()];
        for &(_, position) in &scopes {
            weights[position as usize] += 1.0;
        }
        let mut next_views = vec![None; vars.len()];
        for (position, &first) in (0..).zip(&firsts).filter(|(position, first)| position != *first)
        {
            next_views[position as usize] = next_views[first as usize].replace(position);
        }
        WeightedDegree { firsts, next_views, weights, scopes, last_conflict: None }
    }
}

impl Strategy for WeightedDegree {
    fn cost(&self, cp: &Engine, position: usize, x: IntVar) -> f64 {
        match self.last_conflict == Some(position) {
            true => 0.0,
            false => x.size(cp) as f64 / self.weights[self.firsts[position] as usize],
        }
    }

    fn assigned(&mut self, position: usize, _: i64, succeeded: bool) {
        if !succeeded {
            self.last_conflict = Some(position);
        } else if self.last_conflict == Some(position) {
            self.last_conflict = None;
        }
    }

    fn conflict(&mut self, culprit: Closure, touch: Option<&mut dyn FnMut(usize)>) {
        let first = self.scopes.partition_point(|&(closure, _)| closure < culprit);
        let scope = self.scopes[first..].iter();
        let scope = scope.take_while(|entry| entry.0 == culprit).map(|entry| entry.1);
        scope.clone().for_each(|position| self.weights[position as usize] += 1.0);
        if let Some(touch) = touch {
            let views = |first| successors(Some(first), |&view| self.next_views[view as usize]);
            scope.flat_map(views).for_each(|view| touch(view as usize));
        }
    }
}
