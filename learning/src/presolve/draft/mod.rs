//! The model while the operators work on it: domains, and rows on variables that are no views.
//!
//! A flat model is read into a draft once, and written back once with only what has changed.

mod domains;
mod propagate;
mod read;
mod row;
mod terms;
mod write;

use std::collections::VecDeque;

use microcp::kernel::{Outcome, Stop};

pub(super) use self::domains::Domains;
pub(super) use self::row::{Row, Sum};
use self::terms::Affine;
pub(super) use self::terms::{Atom, Event, Lit, Term, Test, Truth};
use super::budget::Budget;
use super::lists::Lists;

pub(super) struct Draft {
    pub(super) domains: Domains,
    pub(super) rows: Vec<Row>,
    /// For each row that was read, the position of its constraint in the model. Later rows have none.
    sources: Vec<u32>,
    /// By position, whether a constraint is to be written as its rows, and not as it was.
    is_rewritten: Vec<bool>,
    /// For each [event](Event::of), the rows that it locks, and some that it no longer does.
    pub(super) locked: Lists,
    /// Whether a row has been added or a variable substituted since `locked` was made.
    is_reshaped: bool,
    /// Each variable of the model, in terms of one that is no view.
    images: Vec<Affine>,
    /// The variables that must keep every value that they have in a solution.
    pinned: Vec<u32>,
    /// The objective, as something to minimise.
    cost: Affine,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// How many changes of the domains' log have woken their rows.
    heard: usize,
    /// The variables that have been substituted, and still stand in rows.
    substituted: Vec<u32>,
    /// How often a domain has changed, a row been added or a variable been substituted.
    pub(super) changes: usize,
}

impl Draft {
    /// The work of reading all the rows.
    pub(super) fn size(&self) -> usize {
        self.rows.iter().map(|row| row.len() + 1).sum()
    }

    /// Visits the events that the pinned variables and the objective lock, as [`Row::each_lock`] does.
    pub(super) fn each_outer_lock(&self, mut visit: impl FnMut(u32, &[Event])) {
        let term = |x: Affine| self.domains.resolve_affine(x).term;
        let pinned = self.pinned.iter().filter_map(|&var| term(self.images[var as usize]));
        pinned.for_each(|term| visit(term.atom.var(), &Event::ALL));
        term(self.cost).into_iter().for_each(|term| visit(term.atom.var(), term.causes()));
    }

    /// Puts another row in the place of one. It must be in normal form, and `locked` does not learn of it.
    pub(super) fn replace(&mut self, number: usize, row: Row) {
        self.rows[number] = row;
        self.mark_rewritten(number);
    }

    /// Has the constraint of a row written as its rows now are.
    pub(super) fn mark_rewritten(&mut self, number: usize) {
        if let Some(&source) = self.sources.get(number) {
            self.is_rewritten[source as usize] = true;
        }
    }

    /// Adds a clause that the other rows imply.
    pub(super) fn add_clause(&mut self, literals: [Lit; 2]) {
        self.rows.push(Row::clause(literals.map(Truth::Open), &self.domains));
        self.is_queued.push(false);
        (self.is_reshaped, self.changes) = (true, self.changes + 1);
    }

    /// Makes a bit, which `lit` is on, a view of an equivalent literal.
    pub(super) fn substitute(&mut self, lit: Lit, by: Lit) {
        self.domains.substitute(lit, by);
        self.substituted.push(lit.var);
        self.is_reshaped = true;
    }

    pub(super) fn schedule(&mut self, row: u32) {
        if !std::mem::replace(&mut self.is_queued[row as usize], true) {
            self.queue.push_back(row);
        }
    }

    /// Runs the rows that are scheduled, or whose locks have moved, until none is or the budget is spent.
    pub(super) fn propagate(&mut self, budget: &mut Budget) -> Outcome {
        let mut outcome = Ok(());
        while outcome.is_ok() && !budget.is_spent() {
            if let Some(change) = self.domains.log.get(self.heard) {
                let event = change.event.of(change.var);
                budget.spend(self.locked[event].len());
                (0..self.locked[event].len()).for_each(|at| self.schedule(self.locked[event][at]));
                self.heard += 1;
            } else if let Some(number) = self.queue.pop_front() {
                self.is_queued[number as usize] = false;
                let row = &self.rows[number as usize];
                budget.spend(match row {
                    Row::Opaque(_) => 0,
                    Row::Function(..) => 3 * row.len(),
                    _ => row.len(),
                });
                outcome = row.propagate(&mut self.domains);
            } else {
                break;
            }
        }
        self.queue.drain(..).for_each(|number| self.is_queued[number as usize] = false);
        self.heard = self.domains.log.len();
        outcome
    }

    /// Assumes a literal and propagates. Unless that fails, it shows `look` the domains and how many
    /// changes of their log came before. Then it takes all that back.
    pub(super) fn assuming<T>(
        &mut self,
        lit: Lit,
        budget: &mut Budget,
        look: impl FnOnce(&Domains, usize) -> T,
    ) -> Option<T> {
        let (before, heard) = (self.domains.log.len(), self.heard);
        self.heard = before;
        let outcome = self.domains.assign(lit).and_then(|()| self.propagate(budget));
        let seen = outcome.ok().map(|()| look(&self.domains, before));
        self.domains.undo(before);
        self.heard = heard;
        seen
    }

    /// Brings the rows of each variable that has changed back to normal form, in linear time.
    ///
    /// A substitution may let those rows infer more, so after one they are scheduled.
    pub(super) fn normalise(&mut self, stop: &Stop) {
        let mut vars = std::mem::take(&mut self.substituted);
        vars.extend(self.domains.log.drain(..).map(|change| change.var));
        self.heard = 0;
        self.changes += vars.len();
        vars.sort_unstable();
        vars.dedup();
        let mut is_stale = vec![false; self.rows.len()];
        for event in vars.into_iter().flat_map(|var| Event::ALL.map(|event| event.of(var))) {
            self.locked[event].iter().for_each(|&number| is_stale[number as usize] = true);
        }
        for number in (0..self.rows.len()).take_while(|_| !stop.is_requested()) {
            if is_stale[number] || number >= self.sources.len() {
                let row = std::mem::take(&mut self.rows[number]);
                self.store(number, row);
                if self.is_reshaped {
                    self.schedule(number as u32);
                }
            }
        }
        if std::mem::take(&mut self.is_reshaped) {
            self.index();
        }
    }

    /// Stores the normal form of a row. An engine gains little from that, unless the row is gone or
    /// has ceased to be a function, so otherwise its constraint is left as it was.
    fn store(&mut self, number: usize, row: Row) {
        let was_function = matches!(row, Row::Function(..));
        match row.normalised(&self.domains) {
            row @ Row::Function(..) => self.rows[number] = row,
            row if was_function || matches!(row, Row::Dropped) => self.replace(number, row),
            row => self.rows[number] = row,
        }
    }

    fn index(&mut self) {
        let mut locks = Vec::new();
        for (number, row) in (0..).zip(&self.rows) {
            row.each_lock(|var, events| locks.extend(events.iter().map(|it| (it.of(var), number))));
        }
        self.locked = Lists::new(Event::ALL.len() * self.domains.len() as usize, &locks);
    }
}
