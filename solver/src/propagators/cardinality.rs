//! Global cardinality, as a flow on the graph of values (Régin, 1996).
//!
//! Each variable is matched with a value. An edge leads from value `u` to value `v` if a variable
//! matched with `u` could take `v`, and a variable may take the values of its own component.

use super::comparison::equal;
use super::linear::{Relation, linear};
use super::support::{Components, Set, start, unshared, word_span};
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};

/// Posts that for each `(value, count)`, exactly `count` of the variables equal `value`. Other
/// values are free.
///
/// It is domain consistent on the variables, given the bounds of the counts. A count is kept between
/// how many variables must and can take its value. Beyond 4,095 counts, only that is propagated.
pub fn cardinality(cp: &mut Engine, vars: &[IntVar], counts: &[(i64, IntVar)]) -> Outcome {
    let mut counts = counts.to_vec();
    counts.sort_by_key(|entry| entry.0);
    for pair in counts.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        equal(cp, pair[0].1, pair[1].1, 0)?;
    }
    counts.dedup_by_key(|entry| entry.0);
    let (counts, absent): (Vec<_>, Vec<_>) = counts
        .into_iter()
        .partition(|&(value, _)| vars.iter().any(|x| x.contains(cp, value)));
    absent.iter().try_for_each(|entry| entry.1.fix(cp, 0))?;
    let is_large = counts.len() >= Set::<64>::CAPACITY;
    for &(value, count) in &counts {
        count.set_bounds(cp, 0, vars.len() as i64)?;
        if is_large || !count.is_fixed(cp) {
            let terms: Vec<_> = vars
                .iter()
                .map(|x| (1, x.equals(value).into()))
                .chain([(-1, count)])
                .collect();
            linear(cp, &terms, Relation::Equal, 0)?;
        }
    }
    if is_large || counts.is_empty() {
        return Ok(());
    }
    let total: Vec<_> = counts.iter().map(|entry| (1, entry.1)).collect();
    let is_counted = |value| counts.binary_search_by_key(&value, |entry| entry.0).is_ok();
    let is_closed = vars.iter().all(|x| x.values(cp).all(is_counted));
    linear(
        cp,
        &total,
        if is_closed {
            Relation::Equal
        } else {
            Relation::LessEqual
        },
        vars.len() as i64,
    )?;

    let vars = unshared(cp, vars)?;
    // The sums may have taken a counted value from every variable, and it still needs its node.
    let counted = counts.iter().map(|entry| IntVar::constant(entry.0));
    match word_span(cp, &counted.chain(vars.clone()).collect::<Vec<_>>()) {
        (first_word, 1) => Flow::<1>::post(cp, vars, counts, Some(first_word)),
        (first_word, ..=4) => Flow::<4>::post(cp, vars, counts, Some(first_word)),
        _ if counts.len() < Set::<4>::CAPACITY => Flow::<4>::post(cp, vars, counts, None),
        _ => Flow::<64>::post(cp, vars, counts, None),
    }
}

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    least: u32,
    most: u32,
    matched: u32,
    /// The variable through which the last search reached this node.
    parent: u32,
    successors: Set<W>,
    component: Set<W>,
}

struct Flow<const W: usize> {
    vars: Vec<IntVar>,
    counts: Vec<(i64, IntVar)>,
    /// With it, the nodes are the bits of the domains' words from this one on. Without it, they are
    /// the counted values in order, then one node for all the others.
    first_word: Option<i64>,
    rows: Vec<Set<W>>,
    /// The node of each variable. It is only a hint between runs, so it needs no trail.
    mates: Vec<usize>,
    nodes: Vec<Node<W>>,
    components: Components<W>,
}

const UNMATCHED: usize = usize::MAX;

impl<const W: usize> Flow<W> {
    fn post(
        cp: &mut Engine,
        vars: Vec<IntVar>,
        counts: Vec<(i64, IntVar)>,
        first_word: Option<i64>,
    ) -> Outcome {
        vars.iter().for_each(|x| x.expect_holes(cp));
        let free = Node {
            least: 0,
            most: u32::MAX,
            matched: 0,
            parent: 0,
            successors: Set::EMPTY,
            component: Set::EMPTY,
        };
        let mut flow = Flow::<W> {
            vars: vars.clone(),
            counts: counts.clone(),
            first_word,
            rows: vec![Set::EMPTY; vars.len()],
            mates: vec![UNMATCHED; vars.len()],
            nodes: vec![free; Set::<W>::CAPACITY],
            components: Components::default(),
        };
        let body = move |cp: &mut Engine| flow.propagate(cp);
        // A count may be one of the variables, and then pruning changes the bounds.
        let closure = match counts.iter().all(|entry| entry.1.is_fixed(cp)) {
            true => cp.idempotent_closure(Priority::LOW, body),
            false => cp.closure(Priority::LOW, body),
        };
        counts
            .iter()
            .for_each(|entry| entry.1.watch(cp, Event::Bounds, closure));
        start(cp, closure, Event::Domain, &vars)
    }

    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let nodes = self.read(cp);
        self.repair(nodes)?;
        // A node with room can pass a variable on to any node that can spare one.
        let spare = self.select(nodes, |node| node.matched > node.least);
        nodes.for_each(|index| {
            let node = &mut self.nodes[index];
            node.successors = if node.matched < node.most {
                spare
            } else {
                Set::EMPTY
            };
        });
        self.rows
            .iter()
            .zip(&self.mates)
            .for_each(|(&row, &mate)| self.nodes[mate].successors |= row);
        let graph = std::cell::Cell::from_mut(&mut self.nodes[..]).as_slice_of_cells();
        let record = |component: Set<W>| {
            component.for_each(|index| graph[index].update(|node| Node { component, ..node }))
        };
        self.components
            .find(nodes, |index| graph[index].get().successors, record);
        for ((&x, &row), &mate) in self.vars.iter().zip(&self.rows).zip(&self.mates) {
            let lost = row - self.nodes[mate].component;
            if !lost.is_empty() {
                self.remove(cp, x, lost)?;
            }
        }
        Ok(())
    }

    /// Reads the domains and the counts, and returns the nodes in use.
    #[inline]
    fn read(&mut self, cp: &Engine) -> Set<W> {
        let mut nodes = Set::EMPTY;
        for (position, &(value, count)) in self.counts.iter().enumerate() {
            let index = self
                .first_word
                .map_or(position, |word| (value - (word << 6)) as usize);
            let (least, most) = count.bounds(cp);
            (self.nodes[index].least, self.nodes[index].most) = (least as u32, most as u32);
            nodes |= Set::single(index);
        }
        for (&x, row) in self.vars.iter().zip(&mut self.rows) {
            *row = self.first_word.map_or_else(
                || listed_row(cp, x, &self.counts),
                |word| Set::of(cp, x, word),
            );
            nodes |= *row;
        }
        nodes
    }

    fn remove(&self, cp: &mut Engine, x: IntVar, lost: Set<W>) -> Outcome {
        if let Some(first_word) = self.first_word {
            return lost.remove_from(cp, x, first_word);
        }
        if lost.has(self.counts.len()) {
            x.restrict(cp, self.counts.iter().map(|entry| (entry.0, entry.0)))?;
        }
        let mut counted = self
            .counts
            .iter()
            .enumerate()
            .filter(|(index, _)| lost.has(*index));
        counted.try_for_each(|(_, entry)| x.remove(cp, entry.0))
    }

    #[inline]
    fn select(&self, nodes: Set<W>, test: impl Fn(&Node<W>) -> bool) -> Set<W> {
        let mut selected = Set::EMPTY;
        nodes.for_each(|index| {
            selected |= if test(&self.nodes[index]) {
                Set::single(index)
            } else {
                Set::EMPTY
            }
        });
        selected
    }

    /// Matches every variable within the bounds of the counts, keeping what it can of the last run.
    #[inline]
    fn repair(&mut self, nodes: Set<W>) -> Outcome {
        nodes.for_each(|index| self.nodes[index].matched = 0);
        for (row, mate) in self.rows.iter().zip(&mut self.mates) {
            match self.nodes.get_mut(*mate) {
                Some(node) if row.has(*mate) && node.matched < node.most => node.matched += 1,
                _ => *mate = UNMATCHED,
            }
        }
        while let Some(var) = self.mates.iter().position(|&mate| mate == UNMATCHED) {
            let with_room = self.select(nodes, |node| node.matched < node.most);
            self.mates[var] = self.shift(self.rows[var], with_room)?;
            self.nodes[self.mates[var]].matched += 1;
        }
        while let Some(short) = self.select(nodes, |node| node.matched < node.least).first() {
            self.shift(
                self.select(nodes, |node| node.matched > node.least),
                Set::single(short),
            )?;
        }
        Ok(())
    }

    /// Moves variables along a path so that one of `sources` has one fewer and one of `targets` one
    /// more, and returns that source. If a source is a target, nothing moves.
    fn shift(&mut self, sources: Set<W>, targets: Set<W>) -> Result<usize, Fail> {
        let mut seen = sources;
        let mut index = loop {
            if let Some(target) = (seen & targets).first() {
                break target;
            }
            let before = seen;
            for (var, (&row, &mate)) in (0..).zip(self.rows.iter().zip(&self.mates)) {
                if mate != UNMATCHED && seen.has(mate) {
                    (row - seen).for_each(|index| self.nodes[index].parent = var);
                    seen |= row;
                }
            }
            if seen == before {
                return Err(Fail);
            }
        };
        self.nodes[index].matched += 1;
        while !sources.has(index) {
            index = std::mem::replace(&mut self.mates[self.nodes[index].parent as usize], index);
        }
        self.nodes[index].matched -= 1;
        Ok(index)
    }
}

fn listed_row<const W: usize>(cp: &Engine, x: IntVar, counts: &[(i64, IntVar)]) -> Set<W> {
    let present = counts
        .iter()
        .enumerate()
        .filter(|(_, entry)| x.contains(cp, entry.0));
    let (row, size) = present.fold((Set::EMPTY, 0), |(row, size), (index, _)| {
        (row | Set::single(index), size + 1)
    });
    if x.size(cp) > size {
        row | Set::single(counts.len())
    } else {
        row
    }
}
