//! Learning on the kernel's scheduler.
//!
//! The kernel keeps the propagators as closures, wakes them through its event lists, runs them by
//! priority, restores their cells and stops them on request, as it does for any domain. This
//! module adds the one thing that it has no notion of: a reason for each change.

mod alarm;
mod changes;
mod clauses;
mod creep;
mod nogoods;
mod posted;
mod precedences;
mod propagator;
mod store;

use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

pub(crate) use creep::{Formula, Rule};
use microcp::kernel::{self, Closure, Fail, Outcome, Stop};
pub use posted::PropagatorStatistics;
use precedences::Precedence;
pub use propagator::{Past, Propagator, State};
pub(crate) use store::{Store, Tally};

use crate::domains::{Domains, IntVar, Literal, Predicate, Reason, Side, Truth};
use crate::parameters::Parameters;

/// Constraints are added at the root only. After one of them fails, call [`Engine::refute`].
pub(crate) struct Engine {
    pub(crate) kernel: kernel::Engine,
    pub(crate) parameters: Rc<Parameters>,
    store: Rc<RefCell<Store>>,
    scratch: Vec<Literal>,
}

impl Engine {
    /// Once `stop` is requested, every propagation is cut short.
    pub(crate) fn new(parameters: &Parameters, stop: &Stop) -> Engine {
        let parameters = Rc::new(parameters.clone());
        let store = Rc::new(RefCell::new(Store::new(parameters.clone())));
        store.borrow_mut().alarm.stop = stop.clone();
        store.borrow_mut().alarm.most_events = parameters.dive_events;
        let mut engine =
            Engine { kernel: kernel::Engine::new(), parameters, store, scratch: Vec::new() };
        engine.store().open_window();
        engine.allow_work(u64::MAX);
        engine
    }

    #[inline(always)]
    pub(crate) fn store(&self) -> RefMut<'_, Store> {
        self.store.borrow_mut()
    }

    #[inline(always)]
    pub(crate) fn domains(&self) -> Ref<'_, Domains> {
        Ref::map(self.store.borrow(), |store| &store.domains)
    }

    pub(crate) fn int_var(&mut self, min: i64, max: i64) -> IntVar {
        let mut store = self.store();
        store.audiences.extend([None, None]);
        store.domains.add_variable(min, max).into()
    }

    /// At least one of the predicates holds.
    pub(crate) fn clause(&mut self, predicates: impl IntoIterator<Item = Predicate>) -> Outcome {
        let Store { domains, clauses, .. } = &mut *self.store.borrow_mut();
        let literals = &mut self.scratch;
        literals.clear();
        // A lone predicate needs no literal, so the first waits for a second.
        let mut first = None;
        for predicate in predicates {
            match (domains.truth(predicate), first) {
                (Truth::True, _) => return Ok(()),
                (Truth::False, _) => {}
                (Truth::Open, None) => first = Some(predicate),
                (Truth::Open, _) => literals.push(domains.literal(predicate)),
            }
        }
        let first = first.ok_or(Fail)?;
        if !literals.is_empty() {
            literals.push(domains.literal(first));
            // Of two bounds on one side, the weaker says it all.
            literals.sort_unstable_by_key(|&literal| domains.literals.meaning(literal));
            literals.dedup_by_key(|literal| domains.literals.meaning(*literal).side);
        }
        let is_trivial = |pair: &[Literal]| {
            let [a, b] = [!pair[0], pair[1]].map(|literal| domains.literals.meaning(literal));
            a.side == b.side && a.bound >= b.bound
        };
        match literals[..] {
            [] => return domains.raise(first, Reason::Decision),
            [only] => return domains.imply(only, Reason::Decision),
            _ if literals.windows(2).any(is_trivial) => {}
            _ => clauses.add(literals),
        }
        literals.iter().for_each(|&literal| domains.literals.pin(literal));
        Ok(())
    }

    /// At most one of the predicates holds. They are open, and each is on a variable of its own.
    pub(crate) fn exclusive(&mut self, predicates: &[Predicate]) {
        let literals = predicates.iter().map(|&predicate| self.pinned(predicate)).collect();
        self.store().clauses.add_at_most_one(literals);
    }

    /// `condition ⇒ to ≥ from + gap`
    pub(crate) fn precedence(
        &mut self,
        condition: Predicate,
        from: Side,
        gap: i64,
        to: Side,
    ) -> Outcome {
        let condition = self.pinned(condition);
        let store = &mut *self.store();
        for (from, to) in [(from, to), (-to, -from)] {
            let number = store.precedences.0.len();
            let precedence = Precedence { from, to, gap, condition, number: number as u32 };
            store.precedences.0.push(precedence);
            store.audience(from).precedences.push(precedence);
            if condition != Literal::TRUE {
                store.clauses.switch_on(condition, number);
            }
            store.precedences.enforce(number as u32, &mut store.domains)?;
        }
        Ok(())
    }

    fn pinned(&mut self, predicate: Predicate) -> Literal {
        let domains = &mut self.store().domains;
        let literal = domains.literal(predicate);
        domains.literals.pin(literal);
        literal
    }

    /// Takes `coefficient` off a tally for each step that a side rises. Earlier rises must have been [spread](Self::spread).
    pub(crate) fn count(&mut self, side: Side, coefficient: i64, tally: Tally, closure: Closure) {
        self.store().audience(side).tallies.push((coefficient, tally, closure));
    }

    /// Propagates the clauses and the precedences alone.
    pub(crate) fn spread(&mut self) -> Outcome {
        let mut store = self.store.borrow_mut();
        store.spread(&mut self.kernel)?;
        store.settle();
        Ok(())
    }

    /// Records that the problem has no solution.
    pub(crate) fn refute(&mut self) {
        let _ = self.kernel.enforce(|_| Err(Fail));
    }

    /// Propagates everything. An `Err` is a conflict if the kernel has failed, and else the alarm.
    pub(crate) fn propagate(&mut self) -> Outcome {
        self.infer(|_| Ok(()))
    }

    /// Moves bounds from outside the kernel, and then [propagates](Self::propagate).
    pub(crate) fn infer(&mut self, change: impl FnOnce(&mut Domains) -> Outcome) -> Outcome {
        let outcome = self.kernel.enforce(|cp| {
            let mut store = self.store.borrow_mut();
            store.open_window();
            let Store { alarm, domains, .. } = &mut *store;
            change(domains)?;
            alarm.poll(domains);
            store.spread(cp)
        });
        self.store().settle();
        outcome
    }

    /// Propagates at the root, but leaves a long propagation to the search, which has a time limit.
    pub(crate) fn settle_briefly(&mut self) -> Outcome {
        let size = self.domains().variables() as u64;
        self.allow_work(1_000_000 + 200 * size);
        if self.propagate().is_err() && self.kernel.has_failed() { Err(Fail) } else { Ok(()) }
    }

    /// Resets the alarm, to ring once this much more work is done.
    pub(crate) fn allow_work(&mut self, work: u64) {
        let Store { alarm, domains, .. } = &mut *self.store.borrow_mut();
        (alarm.ringing, alarm.work, alarm.next_look) =
            (Stop::new(), domains.work.saturating_add(work), 0);
        self.kernel.stop_on(alarm.ringing.clone());
    }

    /// Opens a level, with a predicate that is not false.
    pub(crate) fn decide(&mut self, predicate: Predicate) {
        self.kernel.push();
        let domains = &mut self.store().domains;
        domains.push();
        domains.work += 20;
        domains.raise(predicate, Reason::Decision).expect("a decision is not false");
    }

    /// Goes back to a level, and reports each literal that was true and is open again.
    pub(crate) fn backtrack(&mut self, level: u32, opened: impl FnMut(Literal)) {
        let store = &mut *self.store.borrow_mut();
        if level < store.domains.level() {
            (level..store.domains.level()).for_each(|_| self.kernel.pop());
            store.domains.backtrack(level, opened);
            store.spread = (store.domains.literals.assigned.len(), store.domains.log.len());
            store.open_window();
        }
    }

    /// Keeps a nogood whose predicates hold, all but the first, and so makes that one false.
    pub(crate) fn learn(&mut self, nogood: &[Predicate], glue: u32) {
        let Store { domains, clauses, nogoods, .. } = &mut *self.store.borrow_mut();
        let mut reason = Reason::Decision;
        if nogood.len() > 1 {
            self.scratch.clear();
            self.scratch.extend(nogood.iter().map(|&predicate| domains.literal(!predicate)));
            reason = nogoods.add(clauses, &self.scratch, glue);
        }
        domains.raise(!nogood[0], reason).expect("the backjump has opened the first predicate");
    }

    /// Keeps a nogood from elsewhere, at the root, for as long as it earns its place.
    pub(crate) fn adopt(&mut self, nogood: &[Predicate], glue: u32) -> Outcome {
        let Store { domains, clauses, nogoods, .. } = &mut *self.store.borrow_mut();
        let open = Vec::from_iter(nogood.iter().copied().filter(|&each| !domains.holds(each)));
        match open[..] {
            _ if open.iter().any(|&each| domains.holds(!each)) => Ok(()),
            [] => Err(Fail),
            [only] => domains.raise(!only, Reason::Decision),
            _ => {
                self.scratch.clear();
                self.scratch.extend(open.iter().map(|&each| domains.literal(!each)));
                nogoods.add(clauses, &self.scratch, glue);
                Ok(())
            }
        }
    }

    /// Forgets the worse nogoods. The root must be at its fixpoint.
    pub(crate) fn forget(&mut self) {
        let Store { domains, clauses, nogoods, .. } = &mut *self.store();
        nogoods.forget(clauses, domains);
    }
}
