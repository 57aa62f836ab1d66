//! Variables that are best fixed one after another.

use rustc_hash::FxHashMap;

use crate::domains::{Domains, IntVar, Predicate};

/// A rectangle is in nobody's way until it is placed on both axes. A search that fixes every `x`
/// before any `y` therefore meets its failures far too late, unless it finishes each rectangle.
#[derive(Default)]
pub(crate) struct Groups(FxHashMap<usize, [IntVar; 4]>);

impl Groups {
    pub(super) fn extend(&mut self, groups: impl Iterator<Item = [IntVar; 4]>) {
        let members = |group: [IntVar; 4]| group.map(|x| (x.side.variable(), group));
        self.0.extend(groups.flat_map(members).filter(|member| member.0 != 0));
    }

    /// The variable to branch on in place of a decision's: the first open one of the last decision's group, or of its own.
    pub(crate) fn before(&self, decision: Predicate, domains: &Domains) -> Option<usize> {
        if self.0.is_empty() {
            return None;
        }
        let last = (domains.level() > 0)
            .then(|| domains.log.get(domains.start_of(domains.level()) as usize));
        let sides = last.flatten().map(|event| event.side).into_iter().chain([decision.side]);
        let mut members = sides.filter_map(|side| self.0.get(&side.variable())).flatten();
        let open = members.find(|&&x| domains.min(x) < domains.max(x))?.side.variable();
        (open != decision.side.variable()).then_some(open)
    }
}
