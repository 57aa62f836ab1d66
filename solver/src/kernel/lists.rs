//! Closure-event lists and value-event lists (§3.3).
//!
//! A list is one cell, so backtracking undoes a subscription for free. The cell holds a lone
//! listener itself, and otherwise the start and length of a run in the engine's listener arena.

use super::propagation::Class;
use super::{Cell, Closure, Engine, Listener, ValueClosure};

/// The listeners of an event that carries no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventList(pub(super) Cell);

/// The closures that receive the value of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValueList(Cell);

impl EventList {
    /// The list that lives in `cell`, which starts at 0.
    #[inline]
    pub(crate) fn in_cell(cell: Cell) -> Self {
        EventList(cell)
    }
}

impl ValueList {
    /// The list that lives in `cell`, which starts at 0.
    #[inline]
    pub(crate) fn in_cell(cell: Cell) -> Self {
        ValueList(cell)
    }
}

/// The kind of a cell that holds a run.
const RUN: i64 = 0;

impl Engine {
    /// Makes an empty closure-event list.
    pub fn event_list(&mut self) -> EventList {
        EventList(self.cell(0))
    }

    /// Makes an empty value-event list.
    pub fn value_list(&mut self) -> ValueList {
        ValueList(self.cell(0))
    }

    /// Adds a listener to a list, until the engine backtracks.
    pub fn subscribe(&mut self, list: EventList, listener: impl Into<Listener>) {
        let (listener, head) = (listener.into(), Listener(self.get(list.0)));
        if head.0 == 0 {
            return self.set(list.0, listener.0);
        }
        let end = self.listeners.len();
        assert!(end < 1 << 29, "an engine holds at most 2^29 listeners");
        let (mut start, mut len) = (head.target() as usize, head.argument() as usize);
        if head.kind() != RUN {
            self.listeners.extend([head, listener]);
            (start, len) = (end, 1);
        } else if len.is_power_of_two() {
            // The run is full: copy it to the end, twice as long.
            self.listeners.extend_from_within(start..start + len);
            self.listeners.resize(end + 2 * len, listener);
            start = end;
        } else {
            self.listeners[start + len] = listener;
        }
        self.set(list.0, Listener::pack(RUN, start as u32, len as i32 + 1).0);
    }

    /// Adds a closure to a value-event list, until the engine backtracks.
    pub fn subscribe_to_values(&mut self, list: ValueList, closure: ValueClosure) {
        self.subscribe(EventList(list.0), closure.with(0));
    }

    /// Schedules every listener of a list.
    #[inline(always)]
    pub fn notify(&mut self, list: EventList) {
        self.for_each_listener(list.0, |cp, listener| cp.dispatch(listener, Class::Value));
    }

    /// Schedules a call with `value` for every closure of a list.
    #[inline]
    pub fn notify_value(&mut self, list: ValueList, value: i64) {
        self.for_each_listener(list.0, |cp, listener| {
            cp.schedule_value(listener.target(), value, Class::Value)
        });
    }

    /// Whether notifying the list would do anything, so that values need not be worked out in vain.
    #[inline]
    pub fn has_listeners(&self, list: ValueList) -> bool {
        self.get(list.0) != 0
    }

    /// The closures that a list's listeners lead to.
    pub fn subscribers(&self, list: EventList) -> impl Iterator<Item = Closure> {
        let head = Listener(self.get(list.0));
        let lone = (head.kind() != RUN).then_some(head);
        let run = match lone {
            None => &self.listeners[head.target() as usize..][..head.argument() as usize],
            Some(_) => &[],
        };
        lone.into_iter()
            .chain(run.iter().copied())
            .map(|listener| self.closure_behind(listener))
    }

    #[inline(always)]
    pub(super) fn for_each_listener(
        &mut self,
        list: Cell,
        mut visit: impl FnMut(&mut Engine, Listener),
    ) {
        let head = Listener(self.get(list));
        if head.kind() != RUN {
            return visit(self, head);
        }
        let start = head.target() as usize;
        for index in start..start + head.argument() as usize {
            visit(self, self.listeners[index]);
        }
    }
}
