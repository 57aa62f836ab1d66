//! Bounds that remember why they moved.
//!
//! A domain is an interval. A hole is a 0/1 variable of its own, tied to the bounds by clauses, so
//! every change to the state is one bound that rises. The *log* lists those changes with their
//! reasons: it is the implication graph that conflict analysis walks, and backtracking undoes it.

mod history;
mod literals;
mod predicate;

pub(crate) use literals::{Literal, Literals, Truth};
use microcp::kernel::{Fail, Outcome};
pub use predicate::{IntVar, Predicate};
pub(crate) use predicate::{Side, narrow};

/// Why a bound rose. Most kinds only say whom to ask, since few reasons are ever needed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    /// The search chose it, or it holds at the root.
    Decision,
    /// This literal implies it.
    Literal(Literal),
    /// The other literals of the clause at this address are false.
    Clause(u32),
    /// This precedence pushed it.
    Precedence(u32),
    /// It switches off this precedence, which can no longer hold.
    Violated(u32),
    /// The predicates in this range of the stated reasons.
    Stated(u32, u32),
    /// This propagator will explain it, given the hint.
    Lazy(u32, u32),
}

/// A place in the log.
pub(crate) type Moment = u32;

/// One rise of one bound.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub(crate) side: Side,
    pub(crate) old: i64,
    pub(crate) new: i64,
    /// The side's event before this one.
    previous: Moment,
    /// The number of decisions up to here.
    pub(crate) level: u32,
    pub(crate) reason: Reason,
}

#[derive(Clone, Copy)]
struct Level {
    events: u32,
    literals: u32,
    stated: u32,
}

/// The present bounds of all variables.
pub(crate) struct Domains {
    lower: Vec<i64>,
    /// The bounds that need no reason.
    root: Vec<i64>,
    /// Each side's last event. It means something only while the side is above its root bound.
    latest: Vec<Moment>,
    pub(crate) log: Vec<Event>,
    levels: Vec<Level>,
    histories: history::Histories,
    pub(crate) literals: Literals,
    pub(crate) stated: Vec<Predicate>,
    /// After a failure: the false predicate that was inferred, and why.
    pub(crate) conflict: (Predicate, Reason),
    /// The events of this propagation that only moved the same few bounds again and again.
    pub(crate) restless_events: usize,
    /// Steps of computation so far: a clock that reads the same on every run.
    pub(crate) work: u64,
}

impl Domains {
    pub(crate) fn new() -> Domains {
        let mut domains = Domains {
            lower: Vec::new(),
            root: Vec::new(),
            latest: Vec::new(),
            log: Vec::new(),
            levels: Vec::new(),
            histories: Default::default(),
            literals: Literals::default(),
            stated: Vec::new(),
            conflict: (Predicate::FALSE, Reason::Decision),
            restless_events: 0,
            work: 0,
        };
        domains.add_variable(0, 0);
        domains.literals.make(Predicate::TRUE, Truth::True, true);
        domains
    }

    pub(crate) fn add_variable(&mut self, min: i64, max: i64) -> Side {
        let side = Side::of(self.variables());
        self.lower.extend([min, -max]);
        self.root.extend([min, -max]);
        self.latest.extend([0, 0]);
        self.literals.add_variable();
        if min + 1 == max {
            self.literals.make(side.at_least(max), Truth::Open, true);
        }
        side
    }

    pub(crate) fn variables(&self) -> usize {
        self.lower.len() / 2
    }

    #[inline(always)]
    pub(crate) fn lower(&self, side: Side) -> i64 {
        self.lower[side.index()]
    }

    #[inline(always)]
    pub(crate) fn upper(&self, side: Side) -> i64 {
        -self.lower(-side)
    }

    #[inline(always)]
    pub(crate) fn root_lower(&self, side: Side) -> i64 {
        self.root[side.index()]
    }

    #[inline(always)]
    pub(crate) fn min(&self, x: IntVar) -> i64 {
        self.lower(x.side) + x.offset
    }

    #[inline(always)]
    pub(crate) fn max(&self, x: IntVar) -> i64 {
        self.upper(x.side) + x.offset
    }

    #[inline(always)]
    pub(crate) fn holds(&self, predicate: Predicate) -> bool {
        self.lower(predicate.side) >= predicate.bound
    }

    #[inline(always)]
    pub(crate) fn holds_at_root(&self, predicate: Predicate) -> bool {
        self.root_lower(predicate.side) >= predicate.bound
    }

    pub(crate) fn truth(&self, predicate: Predicate) -> Truth {
        match (self.holds(predicate), self.holds(!predicate)) {
            (true, _) => Truth::True,
            (_, true) => Truth::False,
            _ => Truth::Open,
        }
    }

    /// The literal of a predicate, made if need be.
    pub(crate) fn literal(&mut self, predicate: Predicate) -> Literal {
        if self.holds_at_root(predicate) {
            return Literal::TRUE;
        } else if self.holds_at_root(!predicate) {
            return Literal::FALSE;
        }
        let found = self.literals.find(predicate);
        found.unwrap_or_else(|| self.literals.make(predicate, self.truth(predicate), false))
    }

    /// Makes a predicate true, or records the conflict.
    #[inline]
    pub(crate) fn raise(&mut self, predicate: Predicate, reason: Reason) -> Outcome {
        let Predicate { side, bound } = predicate;
        if self.holds(predicate) {
            return Ok(());
        } else if bound > self.upper(side) {
            // The least bound that fails has the most general reason.
            return self.fail(side.at_least(self.upper(side) + 1), reason);
        }
        let old = self.record(predicate, reason);
        self.literals.climb(side, old, bound);
        Ok(())
    }

    /// Makes an open literal true.
    #[inline(always)]
    pub(crate) fn assign(&mut self, literal: Literal, reason: Reason) {
        let predicate = self.literals.meaning(literal);
        let old = self.record(predicate, reason);
        if self.literals.is_alone(literal) {
            self.literals.assign(literal);
        } else {
            self.literals.climb(predicate.side, old, predicate.bound);
        }
    }

    /// Makes any literal true, or records the conflict.
    #[inline(always)]
    pub(crate) fn imply(&mut self, literal: Literal, reason: Reason) -> Outcome {
        match self.literals.truth(literal) {
            Truth::True => {}
            Truth::Open => self.assign(literal, reason),
            Truth::False => return self.fail(self.literals.meaning(literal), reason),
        }
        Ok(())
    }

    pub(crate) fn fail(&mut self, predicate: Predicate, reason: Reason) -> Outcome {
        self.conflict = (predicate, reason);
        Err(Fail)
    }

    /// Keeps a reason until the search backtracks.
    #[inline]
    pub(crate) fn state(&mut self, reason: impl IntoIterator<Item = Predicate>) -> Reason {
        let start = self.stated.len();
        self.stated.extend(reason);
        self.work += (self.stated.len() - start) as u64;
        Reason::Stated(start as u32, self.stated.len() as u32)
    }

    #[inline(always)]
    fn record(&mut self, Predicate { side, bound }: Predicate, reason: Reason) -> i64 {
        let (now, level) = (self.now(), self.level());
        let old = std::mem::replace(&mut self.lower[side.index()], bound);
        let previous = std::mem::replace(&mut self.latest[side.index()], now);
        self.log.push(Event { side, old, new: bound, previous, level, reason });
        old
    }

    #[inline(always)]
    pub(crate) fn now(&self) -> Moment {
        self.log.len() as Moment
    }

    #[inline(always)]
    pub(crate) fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The first event of a level above the root.
    pub(crate) fn start_of(&self, level: u32) -> Moment {
        self.levels[level as usize - 1].events
    }

    /// The literals that were true before the last decision.
    pub(crate) fn settled_literals(&self) -> &[Literal] {
        &self.literals.assigned[..self.levels.last().map_or(0, |level| level.literals as usize)]
    }

    pub(crate) fn push(&mut self) {
        let (literals, stated) = (self.literals.assigned.len() as u32, self.stated.len() as u32);
        self.levels.push(Level { events: self.now(), literals, stated });
    }

    /// Undoes the levels above `level`, and reports each literal that was true and is open again.
    pub(crate) fn backtrack(&mut self, level: u32, opened: impl FnMut(Literal)) {
        let Some(&Level { events, literals, stated }) = self.levels.get(level as usize) else {
            return;
        };
        self.levels.truncate(level as usize);
        for event in self.log.drain(events as usize..).rev() {
            self.lower[event.side.index()] = event.old;
            self.latest[event.side.index()] = event.previous;
        }
        self.histories.truncate(events);
        self.stated.truncate(stated as usize);
        self.literals.undo(literals as usize, &self.lower, opened);
    }

    /// At the root, turns the events into facts.
    pub(crate) fn settle(&mut self) {
        self.log.drain(..).for_each(|event| self.root[event.side.index()] = event.new);
        self.histories.truncate(0);
        self.stated.clear();
        self.literals.settle();
    }
}
