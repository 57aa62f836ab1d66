//! Who listens to a domain, and how they are told.

use super::domain::{Domain, List};
use super::holes::Holes;
use super::int_var::Form;
use super::{IntVar, ones};
use crate::kernel::{Cell, Closure, Engine, Listener, Outcome, Priority, TriggerMap, ValueList};

/// A change to a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The minimum rose.
    Min,
    /// The maximum fell.
    Max,
    /// Either bound moved.
    Bounds,
    /// One value is left.
    Bind,
    /// Any value went.
    Domain,
}

/// A domain's trigger maps, by their place after its value list.
#[derive(Clone, Copy)]
pub(super) enum Map {
    /// The value went.
    Loss,
    /// The value alone is left.
    Bind,
    /// The minimum rose above the value.
    Above,
    /// The maximum fell to the value or below.
    AtMost,
}

/// Where a domain keeps the listeners that care which values went.
#[derive(Clone, Copy)]
pub(super) struct ByValue(Cell);

// A domain that nobody listens to by value reads the engine's zeros as its record.
const _: () = assert!(ByValue::CELLS <= Cell::ZEROS_LEN);

impl ByValue {
    /// The value list, then the maps.
    const CELLS: usize = 1 + TriggerMap::CELLS * (Map::AtMost as usize + 1);

    #[inline(always)]
    pub(super) fn at(address: i64) -> ByValue {
        ByValue(Cell::at(address))
    }

    fn losses(self) -> ValueList {
        ValueList::in_cell(self.0)
    }

    pub(super) fn map(self, map: Map) -> TriggerMap {
        TriggerMap::in_cell(self.0.plus(1 + TriggerMap::CELLS * map as usize))
    }

    /// Reports that the minimum is about to rise to `to`.
    #[inline(always)]
    pub(super) fn report_rise(self, cp: &mut Engine, holes: Holes, min: i64, to: i64, max: i64) {
        self.fire(cp, Map::Above, min, to - 1);
        self.report_loss(cp, holes, min, to - 1);
        if to == max {
            self.fire(cp, Map::Bind, to, to);
        }
    }

    /// Reports that the maximum is about to fall to `to`.
    #[inline(always)]
    pub(super) fn report_fall(self, cp: &mut Engine, holes: Holes, min: i64, to: i64, max: i64) {
        self.fire(cp, Map::AtMost, to, max - 1);
        self.report_loss(cp, holes, to + 1, max);
        if to == min {
            self.fire(cp, Map::Bind, to, to);
        }
    }

    /// Reports that those of `low..=high` that are no hole are about to go.
    #[inline(always)]
    pub(super) fn report_loss(self, cp: &mut Engine, holes: Holes, low: i64, high: i64) {
        cp.fire_where(
            self.map(Map::Loss),
            low..=high,
            #[inline(always)]
            |cp, value| holes.keeps(cp, value),
        );
        if cp.has_listeners(self.losses()) {
            let mut value = low;
            while value <= high {
                value = holes.next(cp, value);
                if value <= high {
                    cp.notify_value(self.losses(), value);
                }
                value += 1;
            }
        }
    }

    #[inline(never)]
    pub(super) fn report_word(self, cp: &mut Engine, index: i64, lost: u64) {
        for value in ones(lost).map(|bit| (index << 6) + bit as i64) {
            self.fire(cp, Map::Loss, value, value);
            cp.notify_value(self.losses(), value);
        }
    }

    #[inline(always)]
    fn fire(self, cp: &mut Engine, map: Map, low: i64, high: i64) {
        cp.fire_where(self.map(map), low..=high, |_, _| true);
    }
}

impl Domain {
    /// Where nobody listens by value, this is the engine's zeros: an empty list and empty maps.
    pub(super) fn by_value(self, cp: &Engine) -> ByValue {
        ByValue::at(cp.get(self.by_value_cell()))
    }

    pub(super) fn listen_by_value(self, cp: &mut Engine) -> ByValue {
        if cp.get(self.by_value_cell()) == 0 {
            let cells = cp.cells(ByValue::CELLS, 0);
            cp.set(self.by_value_cell(), cells.at(0).address());
        }
        self.by_value(cp)
    }

    pub(crate) fn watch(self, cp: &mut Engine, event: Event, listener: Listener) {
        let lists: &[List] = match event {
            Event::Min => &[List::Min],
            Event::Max => &[List::Max],
            Event::Bounds => &[List::Min, List::Max],
            Event::Bind => &[List::Bind],
            Event::Domain => &[List::Min, List::Max, List::Hole],
        };
        if self.min(cp) < self.max(cp) {
            lists.iter().for_each(|&list| cp.subscribe(self.list(list), listener));
        }
    }
}

impl IntVar {
    /// Runs `body` at high priority after each later `event`, and not now.
    pub fn when(
        self,
        cp: &mut Engine,
        event: Event,
        body: impl FnMut(&mut Engine) -> Outcome + 'static,
    ) {
        let closure = cp.closure(Priority::HIGH, body);
        self.watch(cp, event, closure);
    }

    /// Subscribes a listener to `event`.
    ///
    /// A listener of `Bounds` or `Domain` is told once for each bound that moves and each removal
    /// between them, so one call to [`fix`](Self::fix) may tell it twice.
    pub fn watch(self, cp: &mut Engine, event: Event, listener: impl Into<Listener>) {
        let listener = listener.into();
        match (self.0, event) {
            (Form::Affine { of, scale: ..0, .. }, Event::Min) => of.watch(cp, Event::Max, listener),
            (Form::Affine { of, scale: ..0, .. }, Event::Max) => of.watch(cp, Event::Min, listener),
            (Form::Plain(of) | Form::Affine { of, .. }, _) => of.watch(cp, event, listener),
            (Form::Choice { test, .. }, Event::Min) => test.watch_true(cp, listener),
            (Form::Choice { test, .. }, Event::Max) => (!test).watch_true(cp, listener),
            (Form::Choice { test, .. }, _) => test.watch(cp, listener),
        }
    }

    /// Runs `body` once for each value that the variable loses, so keep it to small domains.
    pub fn when_lose_value(
        self,
        cp: &mut Engine,
        mut body: impl FnMut(&mut Engine, i64) -> Outcome + 'static,
    ) {
        if self.is_fixed(cp) {
            return;
        }
        let (domain, closure) = match self.0 {
            Form::Plain(domain) => (domain, cp.value_closure(body)),
            Form::Affine { of, scale, offset } => {
                (of, cp.value_closure(move |cp, v| body(cp, scale * v + offset)))
            }
            Form::Choice { test, low, high } => {
                let closure = cp.value_closure(move |cp, _| {
                    body(cp, if test.is_true(cp) { low } else { high })
                });
                return test.watch(cp, closure.with(0));
            }
        };
        let losses = domain.listen_by_value(cp).losses();
        cp.subscribe_to_values(losses, closure);
    }

    /// The closures that listen to the domain behind this variable, some more than once.
    pub fn subscribers(self, cp: &Engine) -> impl Iterator<Item = Closure> {
        let (domain, by_value) = (self.domain(), self.domain().by_value(cp));
        let lists = [List::Min, List::Max, List::Bind, List::Hole].map(|list| domain.list(list));
        let maps = [Map::Loss, Map::Bind, Map::Above, Map::AtMost].map(|map| by_value.map(map));
        let listed = lists.into_iter().flat_map(|list| cp.subscribers(list));
        listed.chain(maps.into_iter().flat_map(|map| cp.trigger_subscribers(map)))
    }
}
