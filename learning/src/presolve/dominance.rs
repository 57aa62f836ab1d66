//! Dominated variables: those that some optimal solution has at a known value.
//!
//! A variable that no row *locks* against falling can be at its least, and likewise for rising (dual
//! fixing). A bit can be false if another can take its place in every clause that needs it, at no
//! greater cost in any other row, as a cheaper superset does in a set cover. Gamrath and others,
//! *Progress in presolving for mixed integer programming*, 2015.
//!
//! An equation locks its variables both ways. But where it defines a total that is free to fall, such
//! as a cost, the total can follow its terms down, and the equation acts as an inequality.

use microcp::kernel::Outcome;

use super::budget::Budget;
use super::draft::{Atom, Draft, Event, Lit, Row, Sum, Term, Test};

/// A bound beyond this stands for none, and would be a strange value for a solution to have.
const FARTHEST: i64 = 1 << 40;

pub(super) fn apply(draft: &mut Draft, budget: &mut Budget) -> Outcome {
    if !budget.affords(draft.size()) {
        return Ok(());
    }
    let mut locks = Locks::of(draft);
    locks.follow_totals(draft, budget);
    for var in 0..draft.domains.len() {
        let (min, max) = draft.domains.bounds(var);
        if min == max || draft.domains.is_substituted(var) {
            continue;
        }
        let value = match (locks.count(var, Event::Fall), locks.count(var, Event::Rise)) {
            (0, 0) if !locks.has_holes[var as usize] => 0.clamp(min, max),
            (0, _) => min,
            (_, 0) => max,
            _ => continue,
        };
        if value.abs() <= FARTHEST {
            draft.domains.assign(Lit { var, test: Test::Equal, value })?;
        }
    }
    budget.renew_patience();
    for var in 0..draft.domains.len() {
        let high = draft.domains.bit(var).filter(|_| !draft.domains.is_substituted(var));
        let mut sides = high.into_iter().flat_map(|high| [high, !high]);
        if let Some(lit) = sides.find(|&lit| locks.is_dominated(draft, lit, budget)) {
            draft.domains.assign(!lit)?;
            budget.renew_patience();
        }
    }
    Ok(())
}

struct Locks {
    /// By [event](Event::of).
    counts: Vec<u32>,
    /// By event, whether the objective or a pin locks it.
    is_outer: Vec<bool>,
    has_holes: Vec<bool>,
    /// For each row that acts as an inequality, the sign with which it says `sign · Σ terms ≤ sign · limit`.
    signs: Vec<Option<i8>>,
}

impl Locks {
    fn of(draft: &Draft) -> Locks {
        let variables = draft.domains.len() as usize;
        let mut counts = vec![0; Event::ALL.len() * variables];
        let mut is_outer = vec![false; counts.len()];
        let mut note = |var, events: &[Event], is_row: bool| {
            for event in events {
                counts[event.of(var) as usize] += 1;
                is_outer[event.of(var) as usize] |= !is_row;
            }
        };
        draft.each_outer_lock(|var, events| note(var, events, false));
        draft.rows.iter().for_each(|row| row.each_lock(|var, events| note(var, events, true)));
        let mut has_holes = vec![false; variables];
        draft.domains.holes().into_iter().for_each(|(var, _)| has_holes[var as usize] = true);
        let sign = |row: &Row| matches!(row, Row::Sum(Sum { test: Test::AtMost, .. })).then_some(1);
        Locks { counts, is_outer, has_holes, signs: draft.rows.iter().map(sign).collect() }
    }

    fn count(&self, var: u32, event: Event) -> u32 {
        self.counts[event.of(var) as usize]
    }

    /// Finds the equations that act as inequalities. Each may free the total of another.
    fn follow_totals(&mut self, draft: &Draft, budget: &mut Budget) {
        let mut pending = Vec::from_iter(0..draft.rows.len() as u32);
        while let Some(number) = pending.pop() {
            let Row::Sum(sum @ Sum { test: Test::Equal, condition: None, .. }) =
                &draft.rows[number as usize]
            else {
                continue;
            };
            if self.signs[number as usize].is_some() || !budget.affords(sum.terms.len()) {
                continue;
            }
            let found =
                [1, -1].into_iter().find_map(|sign| Some((sign, self.total(draft, sum, sign)?)));
            let Some((sign, total)) = found else { continue };
            self.signs[number as usize] = Some(sign);
            for term in sum.terms.iter().filter(|term| term.atom != total) {
                // What only lowers this side of the inequality no longer breaks it.
                let (var, raising) = (term.atom.var(), signed(*term, sign).causes());
                for event in
                    [Event::Rise, Event::Fall].into_iter().filter(|it| !raising.contains(it))
                {
                    self.counts[event.of(var) as usize] -= 1;
                    if self.count(var, event) == 1 {
                        pending.extend(&draft.locked[event.of(var)]);
                    }
                }
            }
        }
    }

    /// A variable of the equation whose signed term can rise by whatever the others fall.
    fn total(&self, draft: &Draft, sum: &Sum, sign: i8) -> Option<Atom> {
        let (min, max) = draft.domains.activity(&sum.terms);
        let slack = if sign > 0 { sum.limit - min } else { max - sum.limit };
        let can_follow = |term: &Term| {
            let Atom::Var(var) = term.atom else { return false };
            let (low, high) = draft.domains.range(*term);
            term.weight.abs() == 1
                && self.count(var, signed(*term, sign).causes()[0]) == 1
                && !self.has_holes[var as usize]
                && high - low >= slack
        };
        sum.terms.iter().find(|term| can_follow(term)).map(|term| term.atom)
    }

    /// How much of a row's slack a literal on a bit takes by becoming true, if the row has a slack.
    fn cost(&self, draft: &Draft, number: u32, lit: Lit) -> Option<i64> {
        match &draft.rows[number as usize] {
            Row::Clause(literals) => {
                let has = |lit| i64::from(literals.binary_search(&lit).is_ok());
                Some(has(!lit) - has(lit))
            }
            Row::Sum(sum) if sum.condition.is_none_or(|condition| condition.var != lit.var) => {
                let sign = i64::from(self.signs[number as usize]?);
                let at =
                    sum.terms.binary_search_by_key(&Atom::Lit(lit.positive()), |term| term.atom);
                let weight = at.map_or(0, |at| sign * sum.terms[at].weight);
                Some(if lit == lit.positive() { weight } else { -weight })
            }
            Row::Dropped => Some(0),
            _ => None,
        }
    }

    /// Whether any solution with `lit` true stays one, and no worse, if some other literal is true instead.
    fn is_dominated(&self, draft: &Draft, lit: Lit, budget: &mut Budget) -> bool {
        let event = |lit: Lit| lit.causes()[0].of(lit.var);
        if self.is_outer[event(!lit) as usize] {
            return false;
        }
        let mut needing = Vec::new();
        for &number in &draft.locked[event(!lit)] {
            match (self.cost(draft, number, lit), &draft.rows[number as usize]) {
                _ if !budget.affords(0) => return false,
                (Some(0..), _) => {}
                (Some(_), Row::Clause(literals)) => needing.push(literals),
                _ => return false,
            }
        }
        let Some(shortest) = needing.iter().min_by_key(|literals| literals.len()) else {
            return false;
        };
        shortest.iter().any(|&other| {
            let costs_no_more = |&number: &u32| {
                let costs = self.cost(draft, number, other).zip(self.cost(draft, number, lit));
                costs.is_some_and(|(new, old)| new <= old.max(0))
            };
            budget.affords(0)
                && other != lit
                && draft.domains.bit(other.var) == Some(other.positive())
                && !self.is_outer[event(other) as usize]
                && needing.iter().all(|all| budget.affords(0) && all.binary_search(&other).is_ok())
                && draft.locked[event(other)]
                    .iter()
                    .all(|it| budget.affords(0) && costs_no_more(it))
        })
    }
}

fn signed(term: Term, sign: i8) -> Term {
    if sign > 0 { term } else { term.negated() }
}
