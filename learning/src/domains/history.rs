//! Looking back through the events of one side.
//!
//! Each event links to the side's one before, and most questions are answered within a few links.
//! A side that has moved many times gets a list of its events instead, to search by halves.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Domains, Event, Moment, Predicate, Side};

const MOST_LINKS: usize = 24;

/// For some sides, their first events, in order.
#[derive(Default)]
pub(super) struct Histories(RefCell<FxHashMap<Side, Vec<Moment>>>);

impl Histories {
    /// Forgets the events from `end` on.
    #[inline]
    pub(super) fn truncate(&mut self, end: Moment) {
        let lists = self.0.get_mut();
        if !lists.is_empty() {
            lists.retain(|_, list| {
                list.truncate(list.partition_point(|&moment| moment < end));
                list.len() > MOST_LINKS
            });
        }
    }
}

impl Domains {
    /// The event that made a true predicate so, unless it holds at the root.
    #[inline(always)]
    pub(crate) fn cause(&self, predicate: Predicate) -> Option<Moment> {
        debug_assert!(self.holds(predicate), "a reason holds a predicate that is not true");
        if self.holds_at_root(predicate) {
            return None;
        }
        let (mut moment, mut links) = (self.latest[predicate.side.index()], 0);
        while self.log[moment as usize].old >= predicate.bound {
            (moment, links) = (self.log[moment as usize].previous, links + 1);
            if links > MOST_LINKS {
                return Some(self.first_event(predicate.side, |_, it| it.new >= predicate.bound));
            }
        }
        Some(moment)
    }

    /// The bound that a side had just before a moment.
    #[inline(always)]
    pub(crate) fn lower_before(&self, side: Side, moment: Moment) -> i64 {
        let (mut bound, mut latest, mut links) = (self.lower(side), self.latest[side.index()], 0);
        while latest >= moment && bound > self.root_lower(side) {
            let event = &self.log[latest as usize];
            (bound, latest, links) = (event.old, event.previous, links + 1);
            if links > MOST_LINKS {
                return self.log[self.first_event(side, |at, _| at >= moment) as usize].old;
            }
        }
        bound
    }

    /// Whether an event's side had moved before, at `start` or later.
    pub(crate) fn has_predecessor_from(&self, event: &Event, start: usize) -> bool {
        event.previous as usize >= start && event.old > self.root_lower(event.side)
    }

    /// The first event of a side that `is_late`, as all after it are, and as the last is.
    #[cold]
    fn first_event(&self, side: Side, is_late: impl Fn(Moment, &Event) -> bool) -> Moment {
        let mut lists = self.histories.0.borrow_mut();
        let list = lists.entry(side).or_default();
        let (known, newest) = (list.len(), list.last().copied());
        let earlier = |&moment: &Moment| {
            let event = &self.log[moment as usize];
            self.has_predecessor_from(event, 0).then_some(event.previous)
        };
        let chain = std::iter::successors(Some(self.latest[side.index()]), earlier);
        list.extend(chain.take_while(|&moment| Some(moment) != newest));
        list[known..].reverse();
        list[list.partition_point(|&moment| !is_late(moment, &self.log[moment as usize]))]
    }
}

#[test]
fn a_long_history_answers_as_the_links_do() {
    let mut domains = Domains::new();
    let [x, y] = [(); 2].map(|()| domains.add_variable(0, 10_000));
    for round in [1, 3] {
        for level in 0..2 {
            domains.push();
            for side in [x, y].repeat(100) {
                let next = side.at_least(domains.lower(side) + round + level);
                domains.raise(next, super::Reason::Decision).unwrap();
            }
        }
        for (moment, event) in (0..).zip(&domains.log) {
            assert_eq!(domains.cause(event.side.at_least(event.old + 1)), Some(moment));
            assert_eq!(domains.lower_before(event.side, moment), event.old);
        }
        domains.backtrack(1, drop);
    }
}
