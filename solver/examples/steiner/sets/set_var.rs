//! A set variable: two bounds in trailed cells, and three kinds of event.

use microcp::kernel::{Cell, Closure, Engine, EventList, Fail, Outcome, ValueList};

/// An unknown subset of `0..universe`. Each element is required, excluded, or still open.
#[derive(Clone, Copy, Debug)]
pub struct SetVar {
    universe: i64,
    required: Side,
    excluded: Side,
    changed: EventList,
}

/// The elements that are in, or those that are out: a bit each, and who hears of a new one.
#[derive(Clone, Copy, Debug)]
struct Side {
    bits: Cell,
    gained: ValueList,
}

impl Side {
    fn new(cp: &mut Engine) -> Side {
        Side { bits: cp.cell(0), gained: cp.value_list() }
    }

    fn has(self, cp: &Engine, element: i64) -> bool {
        (0..64).contains(&element) && cp.get(self.bits) >> element & 1 == 1
    }

    fn follow(
        self,
        cp: &mut Engine,
        body: impl Fn(&mut Engine, i64) -> Outcome + Copy + 'static,
    ) -> Outcome {
        let closure = cp.value_closure(body);
        cp.subscribe_to_values(self.gained, closure);
        let known: Vec<_> = (0..64).filter(|&e| self.has(cp, e)).collect();
        known.into_iter().try_for_each(|element| body(cp, element))
    }
}

impl SetVar {
    /// Makes a set whose elements are all open.
    ///
    /// # Panics
    /// If the universe has more than 64 elements, which is what one cell holds.
    pub fn new(cp: &mut Engine, universe: i64) -> SetVar {
        assert!((0..=64).contains(&universe), "a set has 0 to 64 elements");
        SetVar {
            universe,
            required: Side::new(cp),
            excluded: Side::new(cp),
            changed: cp.event_list(),
        }
    }

    /// The elements that it could ever have.
    pub fn universe(self) -> std::ops::Range<i64> {
        0..self.universe
    }

    /// Whether the element is in.
    pub fn requires(self, cp: &Engine, element: i64) -> bool {
        self.required.has(cp, element)
    }

    /// Whether the element is in, or still may be.
    pub fn allows(self, cp: &Engine, element: i64) -> bool {
        self.universe().contains(&element) && !self.excluded.has(cp, element)
    }

    /// The elements that are in.
    pub fn required(self, cp: &Engine) -> impl Iterator<Item = i64> {
        self.universe().filter(move |&e| self.requires(cp, e))
    }

    /// The elements that are neither in nor out yet.
    pub fn open(self, cp: &Engine) -> impl Iterator<Item = i64> {
        self.universe().filter(move |&e| self.allows(cp, e) && !self.requires(cp, e))
    }

    /// Puts an element in, or leaves it out.
    pub fn set(self, cp: &mut Engine, element: i64, is_in: bool) -> Outcome {
        if self.requires(cp, element) || !self.allows(cp, element) {
            return (self.requires(cp, element) == is_in).then_some(()).ok_or(Fail);
        }
        let side = if is_in { self.required } else { self.excluded };
        cp.set(side.bits, cp.get(side.bits) | 1 << element);
        cp.notify_value(side.gained, element);
        cp.notify(self.changed);
        Ok(())
    }

    /// Runs `body` on each element that is required: those that are already, and each later one.
    pub fn for_each_required(
        self,
        cp: &mut Engine,
        body: impl Fn(&mut Engine, i64) -> Outcome + Copy + 'static,
    ) -> Outcome {
        self.required.follow(cp, body)
    }

    /// The same, on each element of the universe that is excluded.
    pub fn for_each_excluded(
        self,
        cp: &mut Engine,
        body: impl Fn(&mut Engine, i64) -> Outcome + Copy + 'static,
    ) -> Outcome {
        self.excluded.follow(cp, body)
    }

    /// Schedules a closure after any change.
    pub fn watch(self, cp: &mut Engine, closure: Closure) {
        cp.subscribe(self.changed, closure);
    }
}
