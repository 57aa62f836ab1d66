//! Rows that say "at most one of these".
//!
//! Three literals that exclude each other in pairs can all be ½ in a linear program, unless one row
//! names them all. We learn what a literal excludes by propagating it, and grow a clique greedily
//! from the literals with the highest values (Atamtürk, Nemhauser and Savelsbergh, 2000).

use super::program::{Column, Row};
use crate::engine::Engine;
use crate::propagators::members;

/// A *node* is twice the number of a column of 0 or 1, plus one for its negation.
pub(super) struct Cliques {
    /// For each node that has been propagated, the set of those that it excludes.
    excluded: Vec<Option<Box<[u64]>>>,
    /// The seed to try next.
    next: usize,
}

impl Cliques {
    pub(super) fn new(columns: usize) -> Cliques {
        Cliques { excluded: vec![None; 2 * columns], next: 0 }
    }

    /// Some rows that `values` break. The engine is at the fixpoint of its root.
    pub(super) fn separate(
        &mut self,
        columns: &[Column],
        values: &[f64],
        engine: &mut Engine,
    ) -> Vec<Row> {
        let (most, least_violation) =
            (engine.parameters.lp_new_rows, engine.parameters.lp_clique_violation);
        let value =
            |node: usize| if node & 1 == 0 { values[node / 2] } else { 1.0 - values[node / 2] };
        let (mut rows, mut is_covered) = (Vec::new(), vec![false; self.excluded.len()]);
        for _ in 0..self.excluded.len() {
            let seed = self.next;
            self.next = (seed + 1) % self.excluded.len();
            if is_covered[seed]
                || value(seed) < least_violation
                || matches!(columns[seed / 2], Column::Int(_))
            {
                continue;
            }
            let (mut clique, mut total) = (vec![seed], value(seed));
            let mut candidates = self.excluded_by(seed, columns, engine).to_vec();
            // Once the clique is broken, members whose value is 0 still make its row stronger.
            while let Some(next) =
                members(&candidates).max_by(|&a, &b| value(a).total_cmp(&value(b)))
                && (value(next) > 1e-6 || total > 1.0 + least_violation)
            {
                engine.store().domains.work +=
                    candidates.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() / 2
                        + 20;
                (total, _) = (total + value(next), clique.push(next));
                candidates
                    .iter_mut()
                    .zip(self.excluded_by(next, columns, engine))
                    .for_each(|(word, other)| *word &= other);
            }
            if total > 1.0 + least_violation {
                clique.iter().for_each(|&node| is_covered[node] = true);
                let terms: Vec<_> = clique
                    .iter()
                    .map(|node| (node / 2, if node & 1 == 0 { 1 } else { -1 }))
                    .collect();
                let negated = terms.iter().filter(|term| term.1 < 0).count();
                let reach = 2.0 * terms.len() as f64;
                rows.push(Row { terms, limit: 1 - negated as i128, is_equation: false, reach });
            }
            if rows.len() == most || engine.kernel.stop_handle().is_requested() {
                break;
            }
        }
        rows
    }

    fn excluded_by(&mut self, node: usize, columns: &[Column], engine: &mut Engine) -> &[u64] {
        let predicate = |node: usize| {
            if node & 1 == 0 {
                columns[node / 2].at_least(1)
            } else {
                !columns[node / 2].at_least(1)
            }
        };
        self.excluded[node].get_or_insert_with(|| {
            let mut set = vec![0; (2 * columns.len()).div_ceil(64)].into_boxed_slice();
            if engine.domains().truth(predicate(node)) == crate::domains::Truth::Open {
                engine.decide(predicate(node));
                // Whatever follows is true, even if propagation fails or is cut short.
                let _ = engine.propagate();
                let mut store = engine.store();
                store.domains.work += columns.len() as u64 / 2;
                let is_bit = |&other: &usize| {
                    other / 2 != node / 2 && matches!(columns[other / 2], Column::Bit(_))
                };
                for other in (0..2 * columns.len()).filter(is_bit).filter(|&other| {
                    store.domains.holds(!predicate(other))
                        && !store.domains.holds_at_root(!predicate(other))
                }) {
                    set[other / 64] |= 1 << (other % 64);
                }
                drop(store);
                engine.backtrack(0, |_| {});
            }
            set
        })
    }
}
