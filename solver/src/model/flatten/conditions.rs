//! Atoms for conditions: literal views where they can be, and otherwise reified constraints.

use super::terms::{Sum, Term, narrow};
use super::walk::Need;
use super::{Atom, Body, Cause, Flattener, Kind, Test};
use crate::fd::{MAX_VALUE, MIN_VALUE};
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
            Atom::Literal(_, var, _) if !self.is_boolean(var) => {
                let truth = self.new_literal();
                self.emit(Kind::Equivalent, vec![atom, truth]);
                truth
            }
            _ => atom,
        }
    }

    /// An atom for a condition that `emit(truth, literal)` makes `literal` imply to be `truth`.
    fn reify(
        &mut self,
        need: Need,
        mut emit: impl FnMut(&mut Self, bool, Atom) -> Result<(), Cause>,
    ) -> Result<Atom, Cause> {
        let literal = if need == Need::True { Atom::TRUE } else { self.new_literal() };
        if need != Need::AtLeast {
            emit(self, true, literal)?;
        }
        if matches!(need, Need::AtLeast | Need::Exact) {
            emit(self, false, !literal)?;
        }
        Ok(literal)
    }

    /// The comparison with 0 of the terms from `start` on.
    pub(super) fn compare(&mut self, start: usize, test: Test, need: Need) -> Result<Atom, Cause> {
        let sum = self.sum(start..self.terms.len())?;
        let is_equality = matches!(test, Test::Equal | Test::NotEqual);
        match self.terms[sum.range.clone()] {
            [] => return Ok(Atom::Constant(test.holds(sum.constant, 0).into())),
            [term] => return Ok(literal(term, test, -sum.constant)),
            [Term { atom: x, weight: 1 }, Term { atom: y, weight: -1 }]
            | [Term { atom: y, weight: -1 }, Term { atom: x, weight: 1 }] => {
                let c = narrow(-sum.constant)?;
                if need == Need::True
                    && (self.try_precedence(x, y, c, test)
                        || test == Test::Equal
                            && c == 0
                            && (self.try_alias(x, y) || self.try_alias(y, x)))
                {
                    return Ok(Atom::TRUE);
                }
                if is_equality {
                    return self.equality(x, y, c, test == Test::Equal, need);
                }
            }
            _ => {}
        }
        self.reify(need, |this, truth, literal| {
            this.emit_comparison(&sum, if truth { test } else { !test }, literal)
        })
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

    fn emit_comparison(&mut self, sum: &Sum, test: Test, condition: Atom) -> Result<(), Cause> {
        let (relation, constant) = match test {
            Test::Equal => (Relation::Equal, -sum.constant),
            Test::NotEqual => (Relation::NotEqual, -sum.constant),
            Test::AtMost => (Relation::LessEqual, -sum.constant),
            Test::Above => (Relation::GreaterEqual, 1 - sum.constant),
        };
        self.emit_linear(sum.range.clone(), None, relation, narrow(constant)?, condition);
        Ok(())
    }

    /// `x = y + c` if `is_equal`, else `x ≠ y + c`. Unlike a linear equation, it is domain consistent.
    fn equality(
        &mut self,
        x: Atom,
        y: Atom,
        c: i64,
        is_equal: bool,
        need: Need,
    ) -> Result<Atom, Cause> {
        if c == 0 && self.bounds(x) == (0, 1) && self.bounds(y) == (0, 1) {
            let y = if is_equal { y } else { !y };
            if need == Need::True {
                self.emit(Kind::Equivalent, vec![x, y]);
                return Ok(Atom::TRUE);
            }
            let same = self.new_literal();
            self.emit(Kind::Odd, vec![x, y, same]);
            return Ok(same);
        }
        self.reify(need, |this, truth, literal| {
            this.emit(
                if truth == is_equal { Kind::Equal(c) } else { Kind::NotEqual(c) },
                vec![x, y, literal],
            );
            Ok(())
        })
    }

    /// Membership, or its negation. The operands start at the marks from `first_mark` on.
    pub(super) fn member(
        &mut self,
        first_mark: usize,
        negated: bool,
        need: Need,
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
        self.reify(need, |this, truth, literal| {
            this.emit(
                Kind::Member(if truth != negated {
                    inside[..].into()
                } else {
                    complement(&inside)
                }),
                vec![x, literal],
            );
            Ok(())
        })
    }

    /// The conjunction or disjunction of the literals from `start` on.
    pub(super) fn junction(&mut self, start: usize, is_conjunction: bool, need: Need) -> Atom {
        let neutral = Atom::Constant(is_conjunction.into());
        let mut literals: Vec<_> = self.terms[start..]
            .iter()
            .map(|term| term.atom)
            .filter(|&atom| atom != neutral)
            .collect();
        match literals[..] {
            [] => neutral,
            [literal] => literal,
            // The operands of a conjunction that must hold were required one by one, so this is not one.
            _ if need == Need::True => {
                self.emit(Kind::Clause, literals);
                Atom::TRUE
            }
            _ => {
                let conjunction = self.new_literal();
                let kind = match (need, is_conjunction) {
                    (Need::Exact, _) => Kind::And,
                    (Need::AtMost, true) | (Need::AtLeast, false) => Kind::All,
                    _ => Kind::Clause,
                };
                if is_conjunction == matches!(kind, Kind::Clause) {
                    literals.iter_mut().for_each(|literal| *literal = !*literal);
                }
                literals.push(conjunction);
                self.emit(kind, literals);
                if is_conjunction { conjunction } else { !conjunction }
            }
        }
    }
}

/// The comparison of one term with a constant.
fn literal(Term { atom, weight }: Term, test: Test, constant: i128) -> Atom {
    let weight = i128::from(weight);
    let Atom::Shifted(var, _) = atom else {
        return match (test.holds(0, constant), test.holds(weight, constant)) {
            (false, true) => atom,
            (true, false) => !atom,
            (truth, _) => Atom::Constant(truth.into()),
        };
    };
    let (test, key) = match test {
        Test::Equal | Test::NotEqual if constant % weight != 0 => {
            return Atom::Constant((test == Test::NotEqual).into());
        }
        Test::Equal | Test::NotEqual => (test, constant / weight),
        _ if weight > 0 => (test, constant.div_euclid(weight)),
        _ => (!test, (-constant - 1).div_euclid(-weight)),
    };
    Atom::Literal(test, var, key.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

/// The values outside sorted runs.
fn complement(runs: &[(i64, i64)]) -> Box<[(i64, i64)]> {
    let mut from = MIN_VALUE;
    let gaps = runs.iter().chain(&[(MAX_VALUE + 1, MAX_VALUE + 1)]).filter_map(|&(start, end)| {
        let gap = (from < start).then_some((from, start - 1));
        from = from.max(end + 1);
        gap
    });
    gaps.collect()
}
