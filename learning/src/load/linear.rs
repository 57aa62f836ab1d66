//! Linear constraints, each in the cheapest form that its shape allows.

use microcp::kernel::Outcome;
use microcp::propagators::Relation;

use super::Encoder;
use crate::domains::{IntVar, Predicate, Side, Truth, narrow};
use crate::propagators::Linear;

/// `Σ coefficient · side`, compared with `limit`. The coefficients are positive and the variables open and distinct.
#[derive(Clone)]
pub(crate) struct Sum {
    pub(crate) terms: Vec<(i64, Side)>,
    pub(crate) limit: i128,
}

impl Sum {
    pub(crate) fn negated(&self) -> Sum {
        Sum { terms: self.terms.iter().map(|&(a, side)| (a, -side)).collect(), limit: -self.limit }
    }

    fn strict(self) -> Sum {
        Sum { limit: self.limit - 1, ..self }
    }

    /// Divides by the common factor, rounding the limit down, and tells whether that was exact.
    fn reduce(&mut self) -> bool {
        let gcd = |mut a: i64, mut b: i64| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let factor = self.terms.iter().fold(0, |factor, term| gcd(term.0, factor)).max(1);
        self.terms.iter_mut().for_each(|term| term.0 /= factor);
        let is_exact = self.limit % i128::from(factor) == 0;
        self.limit = self.limit.div_euclid(factor.into());
        is_exact
    }
}

impl Encoder {
    pub(crate) fn sum(&mut self, terms: &[(i64, IntVar)], mut limit: i128) -> Sum {
        let mut plain = Vec::with_capacity(terms.len());
        for &(a, x) in terms {
            let (a, value) = (i128::from(a), self.value(x));
            limit -= a * i128::from(value.unwrap_or(x.offset));
            if value.is_none() {
                plain.push(if x.side.is_negated() { (-a, -x.side) } else { (a, x.side) });
            }
        }
        plain.sort_by_key(|term| term.1);
        let mut terms = Vec::with_capacity(plain.len());
        for same in plain.chunk_by(|a, b| a.1 == b.1) {
            let total: i128 = same.iter().map(|term| term.0).sum();
            let (mut left, mut side) =
                (total.abs(), if total < 0 { -same[0].1 } else { same[0].1 });
            while left > 0 {
                let a = i64::try_from(left).unwrap_or(i64::MAX);
                terms.push((a, side));
                left -= i128::from(a);
                // What no coefficient can hold goes on a copy of the variable.
                if left > 0 {
                    side = self.copy(side.into()).side;
                }
            }
        }
        Sum { terms, limit }
    }

    fn copy(&mut self, x: IntVar) -> IntVar {
        let (min, max) = self.bounds(x);
        let copy = self.engine.int_var(min, max);
        self.equal(Predicate::TRUE, x, copy).expect("a new variable breaks nothing");
        copy
    }

    /// `condition ⇒ Σ terms  relation  constant`
    pub(crate) fn linear(
        &mut self,
        condition: Predicate,
        terms: &[(i64, IntVar)],
        relation: Relation,
        constant: i128,
    ) -> Outcome {
        let sum = self.sum(terms, constant);
        if self.truth(condition) == Truth::True && relation != Relation::NotEqual {
            let rising =
                if relation == Relation::GreaterEqual { sum.negated() } else { sum.clone() };
            self.sums.push((rising, relation == Relation::Equal));
        }
        match relation {
            _ if self.truth(condition) == Truth::False => Ok(()),
            Relation::LessEqual => self.inequality(condition, sum),
            Relation::GreaterEqual => self.inequality(condition, sum.negated()),
            Relation::Equal => self.equation(condition, sum),
            Relation::NotEqual => self.disequation(condition, sum),
            _ => unreachable!("a flat model has no relation {relation:?}"),
        }
    }

    pub(crate) fn at_most(
        &mut self,
        condition: Predicate,
        terms: &[(i64, IntVar)],
        limit: i128,
    ) -> Outcome {
        self.linear(condition, terms, Relation::LessEqual, limit)
    }

    /// `condition ⇒ x ≤ y`
    pub(crate) fn less_equal(&mut self, condition: Predicate, x: IntVar, y: IntVar) -> Outcome {
        self.at_most(condition, &[(1, x), (-1, y)], 0)
    }

    /// `condition ⇒ x = y`
    pub(crate) fn equal(&mut self, condition: Predicate, x: IntVar, y: IntVar) -> Outcome {
        self.linear(condition, &[(1, x), (-1, y)], Relation::Equal, 0)
    }

    fn inequality(&mut self, condition: Predicate, mut sum: Sum) -> Outcome {
        sum.reduce();
        let Sum { terms, limit } = sum;
        let bounds = |&(a, side): &(i64, Side)| (i128::from(a), side, self.bounds(side.into()));
        let bounded: Vec<_> = terms.iter().map(bounds).collect();
        let slack =
            limit - bounded.iter().map(|&(a, _, (min, _))| a * i128::from(min)).sum::<i128>();
        let excess =
            bounded.iter().map(|&(a, _, (_, max))| a * i128::from(max)).sum::<i128>() - limit;
        let is_boolean = |&(_, _, (min, max)): &(i128, Side, (i64, i64))| min + 1 == max;
        let highs = || bounded.iter().map(|&(_, side, (_, max))| side.at_least(max));

        if excess <= 0 {
            return Ok(());
        } else if slack < 0 {
            return self.clause([!condition]);
        } else if let [(_, side)] = terms[..] {
            return self.clause([!condition, IntVar::from(side).at_most(narrow(limit))]);
        } else if bounded.iter().all(|term| term.0 >= excess) {
            // One step down, in any term, is enough.
            return self.clause(highs().map(|high| !high).chain([!condition]));
        }
        let is_certain = self.truth(condition) == Truth::True;
        let switch = bounded
            .iter()
            .enumerate()
            .filter(|(_, term)| is_boolean(term))
            .max_by_key(|(_, term)| term.0);
        match (&terms[..], switch) {
            _ if is_certain
                && bounded
                    .iter()
                    .all(|term| is_boolean(term) && term.0 <= slack && slack < 2 * term.0)
                && terms.len() > 3 =>
            {
                self.engine.exclusive(&highs().collect::<Vec<_>>());
                Ok(())
            }
            (&[_, _], Some((at, &(a, switch, (low, _))))) => {
                let (b, x) = terms[1 - at];
                [low, low + 1].into_iter().try_for_each(|value| {
                    let most = (limit - a * i128::from(value)).div_euclid(b.into());
                    self.clause([
                        !condition,
                        !switch.at_least(value),
                        IntVar::from(x).at_most(narrow(most)),
                    ])
                })
            }
            (&[(1, x), (1, y)], _) => self.engine.precedence(condition, x, narrow(-limit), -y),
            // A Boolean whose weight switches the rest off, as in a big-M model, is a condition.
            (_, Some((at, &(a, switch, (_, high))))) if is_certain && a >= excess => {
                let mut rest = Sum { terms, limit: limit - a * i128::from(high) };
                rest.terms.remove(at);
                self.inequality(switch.at_least(high), rest)
            }
            _ => Linear::post(&mut self.engine, condition, &terms, limit),
        }
    }

    fn equation(&mut self, condition: Predicate, mut sum: Sum) -> Outcome {
        if !sum.reduce() {
            return self.clause([!condition]);
        }
        self.inequality(condition, sum.clone())?;
        self.inequality(condition, sum.negated())?;
        let is_worth =
            |&(_, side): &(i64, Side)| self.is_small(side.into()) && self.size(side.into()) > 2;
        match sum.terms[..] {
            [(_, x)] if self.is_small(x.into()) => {
                let equal = self.equals(x.into(), narrow(sum.limit));
                self.clause([!condition, equal])
            }
            [x, y] if is_worth(&x) && is_worth(&y) => {
                for (x, y) in [(x, y), (y, x)] {
                    for (mine, theirs) in self.partners(x, y, sum.limit) {
                        let (mine, theirs) = (
                            self.equals(x.1.into(), mine),
                            theirs.map(|value| self.equals(y.1.into(), value)),
                        );
                        self.clause([!condition, !mine, theirs.unwrap_or(Predicate::FALSE)])?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Each value of `x`, with the one of `y` that makes `a·x + b·y = total`.
    fn partners(
        &self,
        (a, x): (i64, Side),
        (b, y): (i64, Side),
        total: i128,
    ) -> Vec<(i64, Option<i64>)> {
        let partner = |value: i64| {
            let rest = total - i128::from(a) * i128::from(value);
            Some(narrow(rest / i128::from(b)))
                .filter(|&other| rest % i128::from(b) == 0 && self.can_equal(y.into(), other))
        };
        self.values(x.into()).into_iter().map(|value| (value, partner(value))).collect()
    }

    fn disequation(&mut self, condition: Predicate, mut sum: Sum) -> Outcome {
        if !sum.reduce() {
            return Ok(());
        }
        let is_few = |side: Side| match self.truth(condition) {
            Truth::True => self.size(side.into()) <= self.engine.parameters.most_differing_values,
            _ => self.is_small(side.into()),
        };
        match sum.terms[..] {
            [] if sum.limit == 0 => self.clause([!condition]),
            [] => Ok(()),
            [(_, x)] => {
                let equal = self.equals(x.into(), narrow(sum.limit));
                self.clause([!condition, !equal])
            }
            [x, y] if is_few(x.1) || is_few(y.1) => {
                let (x, y) = if is_few(x.1) { (x, y) } else { (y, x) };
                for (mine, theirs) in self.partners(x, y, sum.limit) {
                    let Some(theirs) = theirs else { continue };
                    let both = [self.equals(x.1.into(), mine), self.equals(y.1.into(), theirs)];
                    self.clause([!condition, !both[0], !both[1]])?;
                }
                Ok(())
            }
            // Which side is the greater is then something that a nogood can speak of.
            _ => {
                let below = self.boolean();
                let above =
                    if self.truth(condition) == Truth::True { !below } else { self.boolean() };
                self.clause([!condition, below, above])?;
                self.inequality(above, sum.negated().strict())?;
                self.inequality(below, sum.strict())
            }
        }
    }
}
