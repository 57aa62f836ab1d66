//! What is known of each variable: its bounds, its holes, and the literal that stands for it.

use microcp::kernel::{Fail, Outcome};
use rustc_hash::FxHashSet;

use super::terms::{Affine, Atom, Event, Lit, Term, Test, Truth};

/// A *bit* is a variable with two values left. Every literal on it is written as a test of the lower.
pub(crate) struct Domains {
    bounds: Vec<(i64, i64)>,
    holes: FxHashSet<(u32, i64)>,
    /// For a bit, a literal on another variable that holds just when the bit is high.
    substitutes: Vec<Option<Lit>>,
    pub(crate) log: Vec<Change>,
}

#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub(crate) var: u32,
    pub(super) event: Event,
    /// The bound before, or the hole.
    value: i64,
}

impl Domains {
    pub(super) fn new(bounds: Vec<(i64, i64)>) -> Domains {
        let substitutes = vec![None; bounds.len()];
        Domains { bounds, holes: FxHashSet::default(), substitutes, log: Vec::new() }
    }

    pub(crate) fn len(&self) -> u32 {
        self.bounds.len() as u32
    }

    pub(crate) fn bounds(&self, var: u32) -> (i64, i64) {
        self.bounds[var as usize]
    }

    /// The holes that lie between their variables' bounds, in order.
    pub(crate) fn holes(&self) -> Vec<(u32, i64)> {
        let mut holes = Vec::from_iter(self.holes.iter().copied());
        holes.retain(|&(var, value)| self.bounds(var).0 < value && value < self.bounds(var).1);
        holes.sort_unstable();
        holes
    }

    /// If the variable is a bit, the literal that it is high.
    pub(crate) fn bit(&self, var: u32) -> Option<Lit> {
        let (min, max) = self.bounds(var);
        (min + 1 == max).then_some(Lit { var, test: Test::Above, value: min })
    }

    pub(crate) fn is_substituted(&self, var: u32) -> bool {
        self.substitutes[var as usize].is_some()
    }

    pub(super) fn substitute(&mut self, lit: Lit, by: Lit) {
        self.substitutes[lit.var as usize] = Some(if lit.test == Test::Above { by } else { !by });
    }

    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        let ((min, max), value) = (self.bounds(lit.var), lit.value);
        let (can_be_positive, can_be_negative) = match lit.test {
            Test::Above | Test::AtMost => (value < max, min <= value),
            Test::Equal | Test::NotEqual => (
                (min..=max).contains(&value) && !self.holes.contains(&(lit.var, value)),
                (min, max) != (value, value),
            ),
        };
        (can_be_positive != can_be_negative).then(|| can_be_positive == (lit == lit.positive()))
    }

    /// The one way to write a literal: a constant if it is decided, a bound if it can be, and on no
    /// variable that has a substitute.
    pub(crate) fn resolve(&self, lit: Lit) -> Truth {
        if let Some(truth) = self.value(lit) {
            return Truth::Known(truth);
        }
        let (min, max) = self.bounds(lit.var);
        let lit = match lit.test {
            Test::Equal if lit.value == min => Lit { test: Test::AtMost, ..lit },
            Test::NotEqual if lit.value == min => Lit { test: Test::Above, ..lit },
            Test::Equal if lit.value == max => Lit { test: Test::Above, value: max - 1, ..lit },
            Test::NotEqual if lit.value == max => Lit { test: Test::AtMost, value: max - 1, ..lit },
            _ => lit,
        };
        match self.substitutes[lit.var as usize] {
            Some(high) => self.resolve(if lit.test == Test::Above { high } else { !high }),
            None => Truth::Open(lit),
        }
    }

    pub(super) fn resolve_truth(&self, truth: Truth) -> Truth {
        if let Truth::Open(lit) = truth { self.resolve(lit) } else { truth }
    }

    /// The one way to write an atom, in which a bit is a literal. Its weight, if it has a term, is ±1.
    pub(super) fn resolve_atom(&self, atom: Atom) -> Affine {
        let var = match atom {
            Atom::Lit(lit) => return self.resolve(lit).into(),
            Atom::Var(var) => var,
        };
        match (self.bounds(var), self.bit(var)) {
            ((min, _), Some(high)) => Affine::from(self.resolve(high)).scaled(1, min),
            ((min, max), _) if min == max => Affine::constant(min),
            _ => atom.into(),
        }
    }

    pub(super) fn resolve_affine(&self, x: Affine) -> Affine {
        x.term.map_or(x, |term| self.resolve_atom(term.atom).scaled(term.weight, x.offset))
    }

    /// The least and the greatest value of a term.
    pub(crate) fn range(&self, term: Term) -> (i128, i128) {
        let (min, max) = match term.atom {
            Atom::Var(var) => self.bounds(var),
            Atom::Lit(lit) => self.value(lit).map_or((0, 1), |truth| (truth.into(), truth.into())),
        };
        let [from, to] = [min, max].map(|value| i128::from(term.weight) * i128::from(value));
        if term.weight > 0 { (from, to) } else { (to, from) }
    }

    pub(super) fn affine_range(&self, x: Affine) -> (i128, i128) {
        let (min, max) = x.term.map_or((0, 0), |term| self.range(term));
        (min + i128::from(x.offset), max + i128::from(x.offset))
    }

    /// The least and the greatest value of a sum of terms.
    pub(crate) fn activity(&self, terms: &[Term]) -> (i128, i128) {
        let ranges = terms.iter().map(|&term| self.range(term));
        ranges.fold((0, 0), |total, (min, max)| (total.0 + min, total.1 + max))
    }

    pub(crate) fn assign(&mut self, lit: Lit) -> Outcome {
        if let Some(truth) = self.value(lit) {
            return if truth { Ok(()) } else { Err(Fail) };
        }
        let (Lit { var, test, value }, (min, max)) = (lit, self.bounds(lit.var));
        match test {
            Test::Above => self.narrow(var, value + 1, max),
            Test::AtMost => self.narrow(var, min, value),
            Test::Equal => self.narrow(var, value, value),
            Test::NotEqual if value == min => self.narrow(var, min + 1, max),
            Test::NotEqual if value == max => self.narrow(var, min, max - 1),
            Test::NotEqual => {
                self.holes.insert((var, value));
                self.log.push(Change { var, event: Event::Hole, value });
            }
        }
        Ok(())
    }

    pub(super) fn require(&mut self, truth: Truth) -> Outcome {
        match truth {
            Truth::Known(true) => Ok(()),
            Truth::Known(false) => Err(Fail),
            Truth::Open(lit) => self.assign(lit),
        }
    }

    pub(crate) fn confine(&mut self, x: Affine, (min, max): (i128, i128)) -> Outcome {
        self.require(x.compared(Test::Above, min - 1))?;
        self.require(x.compared(Test::AtMost, max))
    }

    /// One of the new bounds is a value of the domain, so stepping over holes ends.
    fn narrow(&mut self, var: u32, mut min: i64, mut max: i64) {
        while self.holes.contains(&(var, min)) {
            min += 1;
        }
        while self.holes.contains(&(var, max)) {
            max -= 1;
        }
        let old = std::mem::replace(&mut self.bounds[var as usize], (min, max));
        self.log.extend((min > old.0).then_some(Change { var, event: Event::Rise, value: old.0 }));
        self.log.extend((max < old.1).then_some(Change { var, event: Event::Fall, value: old.1 }));
    }

    /// Takes back all but the first `count` changes of the log.
    pub(super) fn undo(&mut self, count: usize) {
        for Change { var, event, value } in self.log.drain(count..).rev() {
            match event {
                Event::Rise => self.bounds[var as usize].0 = value,
                Event::Fall => self.bounds[var as usize].1 = value,
                Event::Hole => _ = self.holes.remove(&(var, value)),
            }
        }
    }
}
