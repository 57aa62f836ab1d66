//! Atoms for conditions: literal views where they can be, and otherwise reified constraints.

use super::terms::{Term, narrow};
use super::{Atom, Body, Cause, Flattener, Kind, Statement, Test};
use crate::fd::{MAX_VALUE, MIN_VALUE};
use crate::model::kind::complement;
use crate::propagators::Relation;

impl Flattener {
    pub(super) fn require(&mut self, literal: Atom) {
        if literal != Atom::TRUE {
            self.emit(Kind::Clause, vec![literal]);
        }
    }

    /// Puts a 0/1 variable and a propagator in place of a literal view.
    pub(super) fn explicit(&mut self, atom: Atom) -> Atom {
        match atom {
            Atom::Literal(_, var, _) if !self.variables[var as usize].is_bit() => {
                let truth = self.new_literal();
                self.emit(Kind::Equivalent, vec![atom, truth]);
                truth
            }
            _ => atom,
        }
    }

    /// An atom for the truth of a conditional constraint, which gets it as its condition.
    pub(super) fn reify(
        &mut self,
        is_required: bool,
        (kind, mut atoms): (Kind, Vec<Atom>),
    ) -> Atom {
        let truth = if is_required { Atom::TRUE } else { self.new_literal() };
        atoms.push(truth);
        let statement = if is_required { Statement::Flat } else { Statement::Reified };
        self.output.push(Body::Other(Box::new(statement(kind, atoms))));
        truth
    }

    /// The comparison with 0 of the terms from `start` on.
    pub(super) fn compare(
        &mut self,
        start: usize,
        test: Test,
        is_required: bool,
    ) -> Result<Atom, Cause> {
        let sum = self.sum(start..self.terms.len())?;
        let equates = is_required && test == Test::Equal;
        match self.terms[sum.range.clone()] {
            [] => return Ok(Atom::Constant(test.holds(sum.constant, 0).into())),
            [Term { atom, weight }] => {
                let literal = atom.compared(weight, test, -sum.constant);
                let is_result = matches!(literal, Atom::Literal(Test::Equal, _, value @ MIN_VALUE..=MAX_VALUE)
                    if equates && matches!(atom, Atom::Shifted(..)) && self.try_as_result(atom, Atom::Constant(value)));
                return Ok(if is_result { Atom::TRUE } else { literal });
            }
            [Term { atom: x, weight: 1 }, Term { atom: y, weight: -1 }]
            | [Term { atom: y, weight: -1 }, Term { atom: x, weight: 1 }] => {
                let c = narrow(-sum.constant)?;
                if is_required && self.try_precedence(x, y, c, test)
                    || equates && c == 0 && (self.try_as_result(x, y) || self.try_as_result(y, x))
                {
                    return Ok(Atom::TRUE);
                }
                if matches!(test, Test::Equal | Test::NotEqual) {
                    return Ok(self.equality(x, y, c, test == Test::Equal, is_required));
                }
            }
            _ => {}
        }
        let (relation, constant, of_negation) = match test {
            Test::Equal => (Relation::Equal, -sum.constant, -sum.constant),
            Test::NotEqual => (Relation::NotEqual, -sum.constant, -sum.constant),
            Test::AtMost => (Relation::LessEqual, -sum.constant, 1 - sum.constant),
            Test::Above => (Relation::GreaterEqual, 1 - sum.constant, -sum.constant),
        };
        if !is_required {
            narrow(of_negation)?;
        }
        let linear = self.linear(sum.range, None, relation, narrow(constant)?);
        Ok(self.reify(is_required, linear))
    }

    fn try_precedence(&mut self, x: Atom, y: Atom, c: i64, test: Test) -> bool {
        let (x, y, c) = match (x, y, test, i32::try_from(c)) {
            (Atom::Shifted(x, _), Atom::Shifted(y, _), Test::AtMost, Ok(c)) => (x, y, c),
            (Atom::Shifted(x, _), Atom::Shifted(y, _), Test::Above, Ok(c)) => (y, x, !c),
            _ => return false,
        };
        self.output.push(Body::Precedence { x, y, c });
        true
    }

    /// `x = y + c` if `is_equal`, else `x ≠ y + c`. Unlike a linear equation, it is domain consistent.
    fn equality(&mut self, x: Atom, y: Atom, c: i64, is_equal: bool, is_required: bool) -> Atom {
        if c == 0 && self.bounds(x) == (0, 1) && self.bounds(y) == (0, 1) {
            let y = if is_equal { y } else { !y };
            if is_required {
                self.emit(Kind::Equivalent, vec![x, y]);
                return Atom::TRUE;
            }
            let same = self.new_literal();
            self.emit(Kind::Odd, vec![x, y, same]);
            return same;
        }
        let mut atoms = Vec::with_capacity(3);
        atoms.extend([x, y]);
        self.reify(is_required, (if is_equal { Kind::Equal(c) } else { Kind::NotEqual(c) }, atoms))
    }

    /// Membership, or its negation. The operands start at the marks from `first_mark` on.
    pub(super) fn member(
        &mut self,
        first_mark: usize,
        negated: bool,
        is_required: bool,
    ) -> Result<Atom, Cause> {
        let ends_start = self.marks.get(first_mark + 1).copied().unwrap_or(self.terms.len());
        let end = |term: &Term| match term.atom {
            Atom::Constant(end) => end.clamp(MIN_VALUE - 1, MAX_VALUE + 1),
            _ => unreachable!("the ends of ranges are constants"),
        };
        let mut inside: Vec<_> =
            self.terms[ends_start..].chunks(2).map(|ends| (end(&ends[0]), end(&ends[1]))).collect();
        inside.sort_unstable();
        let x = self.atom(self.marks[first_mark]..ends_start)?;
        let runs = if negated { complement(&inside) } else { inside.into() };
        Ok(self.reify(is_required, (Kind::Member(runs), vec![x])))
    }

    /// The conjunction or the disjunction of some literals.
    pub(super) fn junction(
        &mut self,
        mut literals: Vec<Atom>,
        is_conjunction: bool,
        is_required: bool,
    ) -> Atom {
        let neutral = Atom::Constant(is_conjunction.into());
        literals.retain(|&literal| literal != neutral);
        // The operands of a conjunction that must hold were required one by one, so none is left.
        match literals[..] {
            [] => neutral,
            [literal] => literal,
            [a, b]
                if is_required
                    && (self.try_as_condition(b, !a) || self.try_as_condition(a, !b)) =>
            {
                Atom::TRUE
            }
            _ if is_required => {
                self.emit(Kind::Clause, literals);
                Atom::TRUE
            }
            _ if is_conjunction => self.reify(false, (Kind::All, literals)),
            _ => !self.reify(false, (Kind::All, literals.into_iter().map(|b| !b).collect())),
        }
    }
}
