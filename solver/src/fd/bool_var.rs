//! Booleans: tests on a domain.

use super::domain::{Domain, List};
use super::watch::Map;
use crate::kernel::{Engine, Listener, Outcome, Trigger, TriggerMap};

/// A Boolean: the literal view `x = c` or `x ≤ c`, or the negation (`!`) of one.
///
/// It has no state of its own. A free Boolean is the view `x > 0` of a new 0/1 variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[must_use = "a Boolean is only a test: `set` decides it"]
pub struct BoolVar {
    pub(super) of: Domain,
    /// `x = key` rather than `x ≤ key`.
    equality: bool,
    key: i64,
    negated: bool,
}

impl BoolVar {
    /// The constant true, in any engine.
    pub const TRUE: BoolVar = BoolVar::at_most(Domain::ZERO, 0);
    /// The constant false, in any engine.
    pub const FALSE: BoolVar = BoolVar { negated: true, ..BoolVar::TRUE };

    /// Makes a free Boolean.
    pub fn new(cp: &mut Engine) -> BoolVar {
        !BoolVar::at_most(Domain::new(cp, 0, 1), 0)
    }

    pub(super) const fn at_most(of: Domain, key: i64) -> BoolVar {
        BoolVar { of, equality: false, negated: false, key }
    }

    pub(super) const fn equal_to(of: Domain, key: i64) -> BoolVar {
        BoolVar { of, equality: true, negated: false, key }
    }

    /// Its truth, once that is decided.
    #[inline(always)]
    pub fn value(self, cp: &Engine) -> Option<bool> {
        let (min, max) = self.of.bounds(cp);
        let (can_hold, can_fail) = match self.equality {
            true => (self.of.contains(cp, self.key), min != max || min != self.key),
            false => (min <= self.key, max > self.key),
        };
        (can_hold != can_fail).then_some(can_hold != self.negated)
    }

    /// Whether it is decided, and true.
    #[inline(always)]
    pub fn is_true(self, cp: &Engine) -> bool {
        self.value(cp) == Some(true)
    }

    /// Whether it is decided, and false.
    #[inline(always)]
    pub fn is_false(self, cp: &Engine) -> bool {
        self.value(cp) == Some(false)
    }

    /// Decides it.
    #[inline(always)]
    pub fn set(self, cp: &mut Engine, truth: bool) -> Outcome {
        match (self.equality, truth != self.negated) {
            (false, true) => self.of.set_max(cp, self.key),
            (false, false) => self.of.set_min(cp, self.key + 1),
            (true, holds) => self.set_equality(cp, holds),
        }
    }

    /// Decides it, unless it is decided already, either way.
    #[inline(always)]
    pub(crate) fn decide_if_open(self, cp: &mut Engine, truth: bool) -> Outcome {
        let (min, max) = self.of.bounds(cp);
        match (self.equality, truth != self.negated) {
            _ if min == max || self.key < min || self.key > max => {}
            (true, true) if self.of.contains(cp, self.key) => return self.set_equality(cp, true),
            (true, true) => {}
            (true, false) => return self.of.remove(cp, self.key),
            (false, _) if self.key == max => {}
            (false, true) => self.of.lower_max(cp, self.key),
            (false, false) => self.of.raise_min(cp, self.key + 1),
        }
        Ok(())
    }

    #[inline(never)]
    fn set_equality(self, cp: &mut Engine, holds: bool) -> Outcome {
        if holds { self.of.fix(cp, self.key) } else { self.of.remove(cp, self.key) }
    }

    /// Tells a listener, once, when it becomes true. Use `!b` for false.
    ///
    /// On `x = c` this is the paper's trigger on a binding, and on `x ≠ c` its trigger on a loss.
    pub fn watch_true(self, cp: &mut Engine, listener: impl Into<Listener>) {
        let (min, max) = self.of.bounds(cp);
        if self.value(cp).is_some() {
            // It stays decided for as long as the subscription would last.
        } else if max - min == 1 {
            // Two values need no map: each bound moves once, and that decides the test.
            let true_at_min = (self.key == min) != self.negated;
            cp.subscribe(self.of.list(if true_at_min { List::Max } else { List::Min }), listener);
        } else {
            let map = self.map(cp);
            cp.subscribe_at(map, self.key, listener);
        }
    }

    /// Tells a listener, once, when it is decided.
    pub fn watch(self, cp: &mut Engine, listener: impl Into<Listener>) {
        let listener = listener.into();
        self.watch_true(cp, listener);
        (!self).watch_true(cp, listener);
    }

    /// Moves a trigger here, to fire when this Boolean becomes true.
    pub fn take_trigger(self, cp: &mut Engine, trigger: Trigger) {
        if self.value(cp).is_some() {
            return cp.remove_trigger(trigger);
        }
        let map = self.map(cp);
        cp.move_trigger(trigger, map, self.key);
    }

    fn map(self, cp: &mut Engine) -> TriggerMap {
        self.of.listen_by_value(cp).map(match (self.equality, self.negated) {
            (true, false) => Map::Bind,
            (true, true) => Map::Loss,
            (false, false) => Map::AtMost,
            (false, true) => Map::Above,
        })
    }
}

impl std::fmt::Debug for BoolVar {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let test =
            [["<=", ">"], ["=", "!="]][usize::from(self.equality)][usize::from(self.negated)];
        write!(f, "[{:?} {test} {}]", self.of, self.key)
    }
}

impl std::ops::Not for BoolVar {
    type Output = BoolVar;

    #[inline(always)]
    fn not(self) -> BoolVar {
        BoolVar { negated: !self.negated, ..self }
    }
}

impl From<bool> for BoolVar {
    fn from(truth: bool) -> BoolVar {
        if truth { BoolVar::TRUE } else { BoolVar::FALSE }
    }
}
