//! Cardinality as a flow on the graph of values.
//!
//! Each variable is matched with a value. An edge leads from value `u` to value `v` if a variable
//! matched with `u` could take `v`, and a variable may take the values of its own component.
//! Backtracking leaves a matching valid, so it is kept from run to run with no trail.

use crate::fd::{Covered, Event, IntVar};
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};
use crate::propagators::support::{Components, Effort, LONG, Set, Unshared, start};

#[derive(Clone, Copy)]
struct Node {
    least: u32,
    most: u32,
    matched: u32,
    /// The variable through which the last search reached this node.
    parent: u32,
}

/// Where the nodes come from.
enum Nodes {
    /// They are the bits of the domains' words from this one on.
    Words(Vec<Covered>, i64),
    /// They are these counted values in order, then one node for all the others.
    Listed(Vec<IntVar>, Vec<i64>),
}

pub(super) struct Flow<const W: usize> {
    source: Nodes,
    /// The counts that may still change, by node.
    open_counts: Vec<(usize, IntVar)>,
    /// The variables from this one on are fixed, and matched with their value.
    open: Cell,
    /// The nodes of each open variable.
    rows: Vec<Set<W>>,
    mates: Vec<usize>,
    nodes: Vec<Node>,
    /// The nodes that can take one more variable, that can spare one, and that need one.
    with_room: Set<W>,
    spare: Set<W>,
    short: Set<W>,
    successors: Vec<Set<W>>,
    component_of: Vec<Set<W>>,
    components: Components<W>,
}

const UNMATCHED: usize = usize::MAX;

impl<const W: usize> Flow<W> {
    pub(super) fn post(
        cp: &mut Engine,
        vars: Unshared,
        counts: Vec<(i64, IntVar)>,
        first_word: Option<i64>,
    ) -> Outcome {
        let free = Node { least: 0, most: u32::MAX, matched: 0, parent: 0 };
        let mut flow = Flow::<W> {
            source: match first_word {
                Some(first) => {
                    Nodes::Words(vars.iter().map(|x| x.cover(cp, first, W)).collect(), first)
                }
                None => Nodes::Listed(vars.to_vec(), counts.iter().map(|entry| entry.0).collect()),
            },
            open_counts: Vec::new(),
            open: cp.cell(vars.len() as i64),
            rows: Vec::with_capacity(vars.len()),
            mates: vec![UNMATCHED; vars.len()],
            nodes: vec![free; Set::<W>::CAPACITY],
            with_room: Set::EMPTY,
            spare: Set::EMPTY,
            short: Set::EMPTY,
            successors: vec![Set::EMPTY; Set::<W>::CAPACITY],
            component_of: vec![Set::EMPTY; Set::<W>::CAPACITY],
            components: Components::default(),
        };
        (0..Set::<W>::CAPACITY).for_each(|index| flow.with_room.insert(index));
        for (position, &(value, count)) in counts.iter().enumerate() {
            let index = first_word.map_or(position, |word| (value - (word << 6)) as usize);
            flow.bound(index, count.bounds(cp))?;
            flow.open_counts.extend((!count.is_fixed(cp)).then_some((index, count)));
        }
        let closure = if vars.len() > LONG {
            let per_var = W + if first_word.is_some() { 4 } else { counts.len() };
            let steps = move |flow: &Self| per_var * flow.rows.len() + flow.open_counts.len();
            let run = move |cp: &mut Engine| flow.propagate(cp).map(|()| steps(&flow));
            let body = Effort::new(cp, vars.len()).ration(run);
            vars.closure(cp, Priority::LOW, body)
        } else {
            vars.closure(cp, Priority::LOW, move |cp| flow.propagate(cp))
        };
        counts.iter().for_each(|entry| entry.1.watch(cp, Event::Bounds, closure));
        start(cp, closure, Event::Domain, &vars)
    }

    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let open = cp.get(self.open) as usize;
        self.rows.clear();
        match &self.source {
            Nodes::Words(vars, first) => {
                self.rows.extend(vars[..open].iter().map(|x| Set::of(cp, x, *first)))
            }
            Nodes::Listed(vars, values) => {
                for &x in &vars[..open] {
                    cp.yield_if_stopped()?;
                    self.rows.push(listed_row(cp, x, values));
                }
            }
        }
        for position in 0..self.open_counts.len() {
            let (index, count) = self.open_counts[position];
            self.bound(index, count.bounds(cp))?;
        }
        self.repair(cp)?;

        // A value that no open variable has is a component of its own, and nothing needs to know.
        let mut nodes = Set::EMPTY;
        for var in (0..open).rev() {
            let (row, mate) = (self.rows[var], self.mates[var]);
            if row == Set::single(mate) {
                self.close(var);
            } else {
                nodes |= row;
                self.successors[mate] |= row;
            }
        }
        if self.rows.len() < open {
            cp.set(self.open, self.rows.len() as i64);
        }
        let (successors, component_of) = (&mut self.successors, &mut self.component_of);
        // A node with room can pass a variable on to any node that can spare one.
        (nodes & self.with_room).for_each(|index| successors[index] |= self.spare);
        let is_connected = Components::look_connected(nodes, |index| successors[index]);
        if !is_connected {
            let keep =
                |component: Set<W>| component.for_each(|index| component_of[index] = component);
            self.components.find(nodes, |index| successors[index], keep);
        }
        nodes.for_each(|index| successors[index] = Set::EMPTY);
        if !is_connected {
            for (var, (&row, &mate)) in self.rows.iter().zip(&self.mates).enumerate() {
                let lost = row - self.component_of[mate];
                if !lost.is_empty() {
                    self.remove(cp, var, lost)?;
                }
            }
        }
        Ok(())
    }

    /// Moves a variable that has one node left out of the open ones.
    fn close(&mut self, var: usize) {
        self.rows.swap_remove(var);
        let last = self.rows.len();
        self.mates.swap(var, last);
        match &mut self.source {
            Nodes::Words(vars, _) => vars.swap(var, last),
            Nodes::Listed(vars, _) => vars.swap(var, last),
        }
    }

    fn remove(&self, cp: &mut Engine, var: usize, lost: Set<W>) -> Outcome {
        let (x, values) = match &self.source {
            Nodes::Words(vars, first) => return lost.remove_from(cp, &vars[var], *first),
            Nodes::Listed(vars, values) => (vars[var], values),
        };
        cp.yield_if_stopped()?;
        if lost.has(values.len()) {
            x.restrict(cp, values.iter().map(|&value| (value, value)))?;
        }
        let mut counted = values.iter().enumerate().filter(|(index, _)| lost.has(*index));
        counted.try_for_each(|(_, &value)| x.remove(cp, value))
    }

    /// Sets how many variables a node may have, and unmatches those that are too many.
    fn bound(&mut self, index: usize, (least, most): (i64, i64)) -> Outcome {
        let node = &mut self.nodes[index];
        (node.least, node.most) = (least as u32, most as u32);
        self.count(index, 0);
        while self.nodes[index].matched > most as u32 {
            let mut open = self.mates[..self.rows.len()].iter_mut();
            *open.find(|mate| **mate == index).ok_or(Fail)? = UNMATCHED;
            self.count(index, -1);
        }
        Ok(())
    }

    #[inline]
    fn count(&mut self, index: usize, change: i32) {
        let node = &mut self.nodes[index];
        node.matched = node.matched.wrapping_add_signed(change);
        self.with_room.assign(index, node.matched < node.most);
        self.spare.assign(index, node.matched > node.least);
        self.short.assign(index, node.matched < node.least);
    }

    /// Matches every variable within the bounds of the counts.
    #[inline]
    fn repair(&mut self, cp: &mut Engine) -> Outcome {
        let mut from = 0;
        while let Some(var) = (from..self.rows.len())
            .find(|&var| self.mates[var] == UNMATCHED || !self.rows[var].has(self.mates[var]))
        {
            let old = std::mem::replace(&mut self.mates[var], UNMATCHED);
            if old != UNMATCHED {
                self.count(old, -1);
            }
            from = var + 1;
        }
        while let Some(var) = self.mates[..from].iter().rposition(|&mate| mate == UNMATCHED) {
            // Among many values, filling those that are short now spares a search for each later.
            let is_needed = W > 1 && self.rows[var].meets(self.short);
            let targets = if is_needed { self.short } else { self.with_room };
            self.mates[var] = self.shift(cp, self.rows[var], targets)?;
            self.count(self.mates[var], 1);
            from = var;
        }
        while !self.short.is_empty() {
            self.shift(cp, self.spare, self.short)?;
        }
        Ok(())
    }

    /// Moves variables along a path so that one of `sources` has one fewer and one of `targets` one
    /// more, and returns that source. If a source is a target, nothing moves.
    fn shift(&mut self, cp: &mut Engine, sources: Set<W>, targets: Set<W>) -> Result<usize, Fail> {
        if let Some(index) = (sources & targets).first() {
            return Ok(index);
        }
        let mut seen = sources;
        let mut index = 'search: loop {
            cp.yield_if_stopped()?;
            let before = seen;
            for (var, (&row, &mate)) in (0..).zip(self.rows.iter().zip(&self.mates)) {
                if mate != UNMATCHED && seen.has(mate) {
                    if let Some(target) = (row & targets).first() {
                        self.nodes[target].parent = var;
                        break 'search target;
                    }
                    (row - seen).for_each(|index| self.nodes[index].parent = var);
                    seen |= row;
                }
            }
            if seen == before {
                return Err(Fail);
            }
        };
        self.count(index, 1);
        while !sources.has(index) {
            index = std::mem::replace(&mut self.mates[self.nodes[index].parent as usize], index);
        }
        self.count(index, -1);
        Ok(index)
    }
}

fn listed_row<const W: usize>(cp: &Engine, x: IntVar, values: &[i64]) -> Set<W> {
    let (mut row, mut counted) = (Set::EMPTY, 0);
    let below = |end: i64| values.partition_point(|&value| value < end);
    let near = below(x.min(cp))..below(x.max(cp) + 1);
    for index in near.filter(|&index| x.contains(cp, values[index])) {
        row.insert(index);
        counted += 1;
    }
    row.assign(values.len(), x.size(cp) > counted);
    row
}
