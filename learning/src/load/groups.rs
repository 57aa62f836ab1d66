//! Variables that should be fixed before others, until the search has a solution to follow.
//!
//! A rectangle is in nobody's way until it is placed on both axes, so a search that fixes every `x`
//! before any `y` meets its failures far too late. One that fixes the loads of bins before their
//! items has made an easy packing into an exact one.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::domains::{Domains, IntVar, Predicate};

struct Group {
    members: Box<[IntVar]>,
    /// The member that was last found open. Those before it are fixed, unless the search has gone back.
    next: Cell<usize>,
}

#[derive(Default)]
pub(crate) struct Groups {
    groups: Vec<Group>,
    /// The group that each variable waits for.
    awaited: FxHashMap<usize, usize>,
}

impl Groups {
    /// The `members` are fixed in order, before the search goes on from any of the `waiting`.
    pub(super) fn add(&mut self, members: &[IntVar], waiting: &[IntVar]) {
        let variables = waiting.iter().map(|x| x.side.variable()).filter(|&variable| variable != 0);
        self.awaited.extend(variables.map(|variable| (variable, self.groups.len())));
        self.groups.push(Group { members: members.into(), next: Cell::new(0) });
    }

    /// The variable to branch on in place of a decision's: one that the last decision's waits for, or else one that its own does.
    pub(crate) fn before(&self, decision: Predicate, domains: &Domains) -> Option<usize> {
        if self.awaited.is_empty() {
            return None;
        }
        let last = (domains.level() > 0)
            .then(|| domains.log.get(domains.start_of(domains.level()) as usize));
        let sides = last.flatten().map(|event| event.side).into_iter().chain([decision.side]);
        let mut groups = sides.filter_map(|side| self.awaited.get(&side.variable()));
        let open = groups.find_map(|&group| self.groups[group].first_open(domains))?;
        (open != decision.side.variable()).then_some(open)
    }
}

impl Group {
    fn first_open(&self, domains: &Domains) -> Option<usize> {
        let is_open = |&at: &usize| domains.min(self.members[at]) < domains.max(self.members[at]);
        let has_gone_back = self.next.get().checked_sub(1).is_some_and(|before| is_open(&before));
        let first = if has_gone_back { 0 } else { self.next.get() };
        let found = (first..self.members.len()).chain(0..first).find(is_open)?;
        self.next.set(found);
        Some(self.members[found].side.variable())
    }
}
