//! Closure-event lists and value-event lists (§3.3).
//!
//! A list is one cell, so backtracking undoes a subscription for free. The cell holds a lone
//! listener itself, and otherwise the start and length of a run in the engine's listener arena.

use super::propagation::{Class, ValueEvent};
use super::queues::{Batch, Queues};
use super::{Cell, Closure, Countdown, Engine, Listener, ValueClosure};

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

/// Above a run's length, a bit for each kind of listener that it has.
const KINDS_SHIFT: u32 = 60;
const MAX_LISTENERS: usize = 1 << 28;

impl Listener {
    #[inline(always)]
    fn run_len(self) -> usize {
        self.argument() as usize % MAX_LISTENERS
    }

    /// A bit for its own kind, or for each kind in its run.
    #[inline(always)]
    fn kinds(self) -> i64 {
        match self.kind() {
            RUN => self.0 >> KINDS_SHIFT,
            kind => 1 << (kind - 1),
        }
    }

    #[inline(always)]
    fn is_run_of(self, kind: i64) -> bool {
        self.kind() == RUN && self.kinds() == 1 << (kind - 1)
    }
}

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
        if let Some(lone) = if head.0 == 0 { Some(listener) } else { head.merged(listener) } {
            return self.set(list.0, lone.0);
        }
        let end = self.listeners.len();
        assert!(end < MAX_LISTENERS / 2, "an engine holds at most 2^27 listeners");
        let (mut start, mut len) = (head.target() as usize, head.run_len());
        if head.kind() != RUN {
            self.listeners.extend([head, listener]);
            (start, len) = (end, 1);
        } else if let Some(merged) =
            self.listeners[start + len - 1].merged(listener).filter(|_| self.depth() == 0)
        {
            // Only at the root, since the arena is not trailed.
            return self.listeners[start + len - 1] = merged;
        } else if len.is_power_of_two() {
            // The run is full: copy it to the end, twice as long.
            self.listeners.extend_from_within(start..start + len);
            self.listeners.resize(end + 2 * len, listener);
            start = end;
        } else {
            self.listeners[start + len] = listener;
        }
        let run = Listener::pack(RUN, start as u32, len as i32 + 1);
        let kinds = head.kinds() | listener.kinds();
        self.set(list.0, run.0 | kinds << KINDS_SHIFT);
    }

    /// Adds a closure to a value-event list, until the engine backtracks.
    pub fn subscribe_to_values(&mut self, list: ValueList, closure: ValueClosure) {
        self.subscribe(EventList(list.0), closure.with(0));
    }

    /// Schedules every listener of a list.
    #[inline(always)]
    pub fn notify(&mut self, list: EventList) {
        self.dispatch(Listener(self.get(list.0)), Class::Value);
    }

    /// As [`notify`](Self::notify), given what the list's cell holds.
    #[inline(always)]
    pub(crate) fn notify_content(&mut self, content: i64) {
        self.dispatch(Listener(content), Class::Value);
    }

    /// Schedules a call with `value` for every closure of a list.
    #[inline(always)]
    pub fn notify_value(&mut self, list: ValueList, value: i64) {
        for listener in listeners_of(&Listener(self.get(list.0)), &self.listeners) {
            self.value_queue.push_back(ValueEvent::new(*listener, value, Class::Value));
        }
    }

    /// Whether notifying the list would do anything, so that values need not be worked out in vain.
    #[inline]
    pub fn has_listeners(&self, list: ValueList) -> bool {
        self.get(list.0) != 0
    }

    /// The closures that a list's listeners lead to.
    pub fn subscribers(&self, list: EventList) -> impl Iterator<Item = Closure> {
        let listeners = listeners_of(&Listener(self.get(list.0)), &self.listeners).to_vec();
        listeners.into_iter().flat_map(|listener| self.batch_behind(listener))
    }

    fn batch_behind(&self, listener: Listener) -> Batch {
        match listener.kind() {
            Listener::CLOSURES => listener.batch(),
            Listener::VALUE => Batch::of(self.closure_at(listener.target())),
            _ => Listener(self.get(Cell(listener.target()).plus(Countdown::CLOSURE))).batch(),
        }
    }

    /// Does what the listeners of a list ask for.
    #[inline(always)]
    pub(super) fn dispatch(&mut self, head: Listener, class: Class) {
        if head.kind() == Listener::CLOSURES {
            self.queues.add(head.batch());
        } else if head.0 != 0 {
            self.dispatch_any(head, class);
        }
    }

    /// As `dispatch`, for those who expect a lone countdown and are in a loop already.
    #[inline(always)]
    pub(super) fn dispatch_trigger(&mut self, head: Listener) {
        if head.kind() != Listener::COUNTDOWN {
            return self.dispatch(head, Class::Trigger);
        }
        self.counts.ticks += 1;
        let (cell, old) = tick(self.trail.open().0, &mut self.queues, head);
        self.save(cell, old);
    }

    /// A run of closures alone, the commonest, needs no call and so saves no register.
    #[inline(never)]
    fn dispatch_any(&mut self, head: Listener, class: Class) {
        if head.is_run_of(Listener::CLOSURES) {
            for listener in listeners_of(&head, &self.listeners) {
                self.queues.add(listener.batch());
            }
        } else if head.kind() == Listener::COUNTDOWN && self.can_save(1) {
            self.dispatch_trigger(head);
        } else {
            self.dispatch_each(head, class);
        }
    }

    /// The borrows are split so that the loops keep their slices in registers.
    #[inline(never)]
    fn dispatch_each(&mut self, head: Listener, class: Class) {
        self.prepare_to_save(if head.kind() == RUN { head.run_len() } else { 1 });
        let (listeners, queues) = (listeners_of(&head, &self.listeners), &mut self.queues);
        let (values, saved) = self.trail.open();
        if head.is_run_of(Listener::COUNTDOWN) {
            self.counts.ticks += listeners.len() as u64;
            return saved.extend(listeners.iter().map(|&each| tick(values, queues, each)));
        }
        for &listener in listeners {
            match listener.kind() {
                Listener::CLOSURES => queues.add(listener.batch()),
                Listener::COUNTDOWN => {
                    self.counts.ticks += 1;
                    saved.push(tick(values, queues, listener));
                }
                _ => self.value_queue.push_back(ValueEvent::new(
                    listener,
                    listener.argument(),
                    class,
                )),
            }
        }
    }
}

/// Reduces a countdown, and returns its entry for the trail.
#[inline(always)]
fn tick(values: &mut [i64], queues: &mut Queues, listener: Listener) -> (Cell, i64) {
    let cell = listener.target() as usize;
    let countdown = &mut values[cell..cell + Countdown::CLOSURE + 1];
    let old = countdown[0];
    countdown[0] -= i64::from(listener.argument() as u32);
    if countdown[0] < countdown[Countdown::ALARM] {
        queues.add(Listener(countdown[Countdown::CLOSURE]).batch());
    }
    (Cell(cell as u32), old)
}

#[inline(always)]
fn listeners_of<'a>(head: &'a Listener, arena: &'a [Listener]) -> &'a [Listener] {
    match head.kind() {
        RUN => &arena[head.target() as usize..][..head.run_len()],
        _ => std::slice::from_ref(head),
    }
}
