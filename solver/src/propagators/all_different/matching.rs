//! Régin's filtering on rows of bits: a matching, then the edges that no matching can use.

use crate::kernel::{Engine, Fail, Outcome};
use crate::propagators::support::{Components, Set};

pub(super) struct Matching<const W: usize> {
    /// The values of each variable.
    pub(super) rows: Vec<Set<W>>,
    /// The value of each variable. It is only a hint between runs, so it needs no trail.
    pub(super) mates: Vec<u16>,
    /// The variable of each matched value.
    owners: Vec<u16>,
    /// The variable through which a search for a free value reached each value.
    parents: Vec<u16>,
    /// A list of variables: first the unmatched, then those of Hall sets.
    listed: Vec<u16>,
    components: Components<W>,
    /// What each variable of a Hall set may keep.
    kept: Vec<Set<W>>,
}

impl<const W: usize> Matching<W> {
    pub(super) fn new(vars: usize) -> Self {
        Matching {
            rows: vec![Set::EMPTY; vars],
            mates: vec![0; vars],
            owners: vec![0; Set::<W>::CAPACITY],
            parents: vec![0; Set::<W>::CAPACITY],
            listed: vec![0; vars],
            components: Components::default(),
            kept: vec![Set::EMPTY; vars],
        }
    }

    /// Calls `remove` with the values that each of the first `n` variables cannot take, and returns
    /// the values that Hall sets use up.
    #[inline]
    pub(super) fn filter(
        &mut self,
        cp: &mut Engine,
        n: usize,
        mut remove: impl FnMut(&mut Engine, usize, Set<W>) -> Outcome,
    ) -> Result<Set<W>, Fail> {
        if n > Set::<W>::CAPACITY {
            return Err(Fail);
        }
        let used = self.repair(cp, n)?;
        let is_permutation = self.rows[..n].iter().all(|&row| (row - used).is_empty());
        let (tight, count) = match is_permutation {
            true => (used, n),
            false => self.tight_values(cp, n, used)?,
        };
        if tight.is_empty() {
            return Ok(tight);
        }
        let (rows, owners, kept) = (&self.rows, &self.owners, &mut self.kept);
        let successors = |value: usize| rows[owners[value] as usize];
        if count == n && Components::look_connected(tight, successors) {
            return Ok(tight);
        }
        let keep = |component: Set<W>| {
            component.for_each(|value| kept[owners[value] as usize] = component)
        };
        self.components.find(tight, successors, keep);
        for (var, (&row, &mate)) in rows[..n].iter().zip(&self.mates).enumerate() {
            let lost = if tight.has(mate.into()) { row - kept[var] } else { row & tight };
            if !lost.is_empty() {
                remove(cp, var, lost)?;
            }
        }
        Ok(tight)
    }

    /// Matches every variable, keeping what it can of the last matching, and returns the values used.
    #[inline]
    fn repair(&mut self, cp: &mut Engine, n: usize) -> Result<Set<W>, Fail> {
        let (mut used, mut unmatched) = (Set::EMPTY, 0);
        let owners = &mut self.owners[..Set::<W>::CAPACITY];
        for (var, (row, &mate)) in self.rows[..n].iter().zip(&self.mates).enumerate() {
            let mate = usize::from(mate).min(Set::<W>::CAPACITY - 1);
            if row.has(mate) && !used.has(mate) {
                used.insert(mate);
                owners[mate] = var as u16;
            } else {
                self.listed[unmatched] = var as u16;
                unmatched += 1;
            }
        }
        for position in 0..unmatched {
            Self::yield_if_large(cp)?;
            used |= Set::single(self.augment(self.listed[position], used).ok_or(Fail)?);
        }
        Ok(used)
    }

    /// Matches `start` along an alternating path, and returns the free value at its end.
    fn augment(&mut self, start: u16, used: Set<W>) -> Option<usize> {
        let (mut var, mut seen, mut frontier) = (start, Set::EMPTY, Set::EMPTY);
        let free = loop {
            let reached = self.rows[var as usize] - seen;
            if let Some(free) = (reached - used).first() {
                break free;
            }
            reached.for_each(|value| self.parents[value] = var);
            seen |= reached;
            frontier |= reached;
            let value = frontier.first()?;
            frontier = frontier - Set::single(value);
            var = self.owners[value];
        };
        let mut value = free;
        loop {
            self.owners[value] = var;
            value = std::mem::replace(&mut self.mates[var as usize], value as u16).into();
            if var == start {
                return Some(free);
            }
            var = self.parents[value];
        }
    }

    /// The used values from which no alternating path leads to a free one, and their number.
    #[inline]
    fn tight_values(
        &mut self,
        cp: &mut Engine,
        n: usize,
        used: Set<W>,
    ) -> Result<(Set<W>, usize), Fail> {
        let (rows, mates, listed) = (&self.rows[..n], &self.mates[..n], &mut self.listed[..n]);
        let mut tight = used;
        // No branch depends on this test, since it would be a guess.
        let mut stays = |var: usize| {
            let stays = (rows[var] - tight).is_empty();
            tight.remove_if(mates[var].into(), !stays);
            usize::from(stays)
        };
        let (mut count, mut before) = (0, n);
        for var in 0..n {
            listed[count] = var as u16;
            count += stays(var);
        }
        while count < before {
            Self::yield_if_large(cp)?;
            if W > 4 {
                // A long path is then followed in one pass, whichever way it runs.
                listed[..count].reverse();
            }
            (before, count) = (count, 0);
            for position in 0..before {
                listed[count] = listed[position];
                count += stays(listed[position].into());
            }
        }
        Ok((tight, count))
    }

    /// A run on a few words of values is short whatever happens.
    #[inline(always)]
    fn yield_if_large(cp: &mut Engine) -> Outcome {
        if W > 2 { cp.yield_if_stopped() } else { Ok(()) }
    }
}
