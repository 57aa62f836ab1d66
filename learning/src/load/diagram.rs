//! `table` and `regular`, as clauses on a decision diagram.
//!
//! Both constraints say that the variables spell a path through a layered graph. Nodes with the
//! same ways to go on are merged, which makes the graph small and gives nogoods a name for all
//! that those prefixes have in common. A Boolean for each node and arc, with clauses that give each a
//! support on every side, makes unit propagation domain consistent (Abío et al., 2016).

use std::collections::BTreeMap;

use microcp::kernel::{Fail, Outcome};
use microcp::model::{Automaton, Tuples};
use rustc_hash::FxHashMap;

use super::Encoder;
use super::budget::{BOOLEAN, CLAUSE};
use super::shared::share;
use crate::domains::{IntVar, Predicate};
use crate::propagators::on_bounds::{Moves, Regular, Rows, Table};

/// A node of one layer, a value, and a node of the next.
type Move = (usize, i64, usize);

impl Encoder {
    pub(super) fn table(&mut self, vars: &[IntVar], tuples: &Tuples, is_encoded: bool) -> Outcome {
        if is_encoded && self.spare > 0 || vars.is_empty() {
            let layers = self.layers_of_table(vars, tuples)?;
            let bytes = layers.iter().map(|layer| bytes_of(layer)).sum();
            let fits = bytes <= self.spare;
            self.spare = self.spare.saturating_sub(bytes);
            if fits {
                return self.diagram(vars, &layers);
            }
        }
        let known =
            self.tables.iter().rposition(|known| known.0.ptr_eq(tuples)).unwrap_or_else(|| {
                self.tables.push((tuples.clone(), share(Rows::new(tuples))));
                self.tables.len() - 1
            });
        Table::post(&mut self.engine, vars, self.tables[known].1.clone());
        Ok(())
    }

    fn layers_of_table(&self, vars: &[IntVar], tuples: &Tuples) -> Result<Vec<Vec<Move>>, Fail> {
        let fits =
            |row: &Vec<i64>| vars.iter().zip(row).all(|(&x, &value)| self.can_equal(x, value));
        let mut rows: Vec<_> = tuples.rows().filter(fits).collect();
        rows.sort_unstable();
        // A trie, whose nodes are named after the first row that reaches them.
        let mut layers = vec![Vec::new(); vars.len()];
        let mut nodes = vec![0; vars.len() + 1];
        for (number, row) in rows.iter().enumerate() {
            let shared = rows[..number]
                .last()
                .map_or(0, |last| last.iter().zip(row).take_while(|(a, b)| a == b).count());
            for column in shared..vars.len() {
                nodes[column + 1] = number;
                layers[column].push((nodes[column], row[column], number));
            }
        }
        reduce(layers, 0..rows.len())
    }

    pub(super) fn regular(
        &mut self,
        vars: &[IntVar],
        automaton: &Automaton,
        is_encoded: bool,
    ) -> Outcome {
        if !is_encoded && !vars.is_empty() {
            Regular::post(&mut self.engine, vars, share(Moves::new(automaton)));
            return Ok(());
        }
        let mut states = vec![automaton.start()];
        let mut layers = Vec::new();
        for &x in vars {
            self.heed_stop()?;
            let leaving = states.iter().flat_map(|&state| moves_from(automaton, state));
            let moves: Vec<_> = leaving.filter(|each| self.can_equal(x, each.1)).copied().collect();
            states = moves.iter().map(|each| each.2).collect();
            states.sort_unstable();
            states.dedup();
            layers.push(moves);
        }
        states.retain(|state| automaton.accepting().binary_search(state).is_ok());
        self.diagram(vars, &reduce(layers, states.into_iter())?)
    }

    fn diagram(&mut self, vars: &[IntVar], layers: &[Vec<Move>]) -> Outcome {
        let mut nodes = vec![Predicate::TRUE];
        for (&x, layer) in vars.iter().zip(layers) {
            self.heed_stop()?;
            nodes = self.layer(x, layer, &nodes)?;
        }
        Ok(())
    }

    /// Posts one layer, given the Booleans of the nodes before it, and returns those of the nodes after it.
    fn layer(
        &mut self,
        x: IntVar,
        moves: &[Move],
        sources: &[Predicate],
    ) -> Result<Vec<Predicate>, Fail> {
        let mut ranges: Vec<_> = moves.iter().map(|each| (each.1, each.1)).collect();
        ranges.sort_unstable();
        self.member(Predicate::TRUE, x, &ranges)?;

        let arcs: Vec<_> = moves.chunk_by(|a, b| (a.0, a.2) == (b.0, b.2)).collect();
        let width = moves.iter().map(|each| each.2 + 1).max().unwrap_or(0);
        let (mut leaving, mut entering) =
            (vec![Vec::new(); sources.len()], vec![Vec::new(); width]);
        let mut supports = BTreeMap::<i64, Vec<Predicate>>::new();
        let mut choices = FxHashMap::<(usize, i64), usize>::default();
        moves.iter().for_each(|each| *choices.entry((each.0, each.1)).or_default() += 1);
        for (number, arc) in arcs.iter().enumerate() {
            let (from, _, to) = arc[0];
            let values: Vec<_> = arc.iter().map(|each| self.equals(x, each.1)).collect();
            let is_forced = |each: &Move| choices[&(from, each.1)] == 1;
            let is_only = leaving[from].is_empty()
                && arcs.get(number + 1).is_none_or(|next| next[0].0 != from);
            let taken = match values[..] {
                _ if is_only => sources[from],
                [value] if sources.len() == 1 && is_forced(&arc[0]) => value,
                _ => self.boolean(),
            };
            self.clause([!taken, sources[from]])?;
            self.clause(values.iter().copied().chain([!taken]))?;
            for (each, value) in arc.iter().zip(values) {
                supports.entry(each.1).or_default().push(taken);
                if is_forced(each) {
                    self.clause([!sources[from], !value, taken])?;
                }
            }
            leaving[from].push(taken);
            entering[to].push(taken);
        }
        for (value, arcs) in supports {
            let equal = self.equals(x, value);
            self.clause(arcs.into_iter().chain([!equal]))?;
        }
        for (arcs, &node) in leaving.into_iter().zip(sources) {
            self.clause(arcs.into_iter().chain([!node]))?;
        }
        let target = |arcs: Vec<Predicate>| match arcs[..] {
            _ if width == 1 => Ok(Predicate::TRUE),
            [only] => Ok(only),
            _ => {
                let node = self.boolean();
                arcs.iter().try_for_each(|&arc| self.clause([!arc, node]))?;
                self.clause(arcs.into_iter().chain([!node])).map(|()| node)
            }
        };
        entering.into_iter().map(target).collect()
    }
}

pub(super) fn moves_from(automaton: &Automaton, state: usize) -> impl Iterator<Item = &Move> {
    let first = automaton.moves().partition_point(|each| each.0 < state);
    automaton.moves()[first..].iter().take_while(move |each| each.0 == state)
}

/// Merges nodes, and drops those that lead to none of the `ends`. The first layer has one node, which reaches all.
fn reduce(
    mut layers: Vec<Vec<Move>>,
    ends: impl Iterator<Item = usize>,
) -> Result<Vec<Vec<Move>>, Fail> {
    let mut merged: FxHashMap<_, _> = ends.map(|end| (end, 0)).collect();
    for layer in layers.iter_mut().rev() {
        merged = merge(layer, &merged);
    }
    if merged.is_empty() { Err(Fail) } else { Ok(layers) }
}

/// About the memory of a layer's encoding. The first arc from a node mostly shares the node's Boolean.
fn bytes_of(layer: &[Move]) -> u64 {
    let forks = layer.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].2 != pair[1].2);
    layer.len() as u64 * CLAUSE + forks.count() as u64 * BOOLEAN
}

/// Rewrites a layer on the `later` names of the nodes that it leads to, drops its dead ends, and keeps
/// one of each set of nodes with the same moves. Returns the new names of its own nodes.
fn merge(layer: &mut Vec<Move>, later: &FxHashMap<usize, usize>) -> FxHashMap<usize, usize> {
    let mut moves: Vec<_> = layer
        .drain(..)
        .filter_map(|(from, value, to)| Some((from, *later.get(&to)?, value)))
        .collect();
    moves.sort_unstable();
    moves.dedup();
    let (mut kinds, mut names) = (FxHashMap::default(), FxHashMap::default());
    for node in moves.chunk_by(|a, b| a.0 == b.0) {
        let (next, ways): (_, Vec<_>) =
            (kinds.len(), node.iter().map(|&(_, to, value)| (to, value)).collect());
        let name = *kinds.entry(ways).or_insert(next);
        if name == next {
            layer.extend(node.iter().map(|&(_, to, value)| (name, value, to)));
        }
        names.insert(node[0].0, name);
    }
    names
}
